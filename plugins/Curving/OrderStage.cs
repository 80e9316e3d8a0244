namespace MeshHub.Plugins.Curving;

/// <summary>The options of <c>order</c>.</summary>
public sealed record OrderOptions
{
    /// <summary>The order wanted.</summary>
    [Option("2 puts a node on every edge, and 1 leaves only the corners.", Min = 1, Max = 2)]
    public int Order { get; init; } = 2;

    /// <summary>Whether to leave out face and interior nodes.</summary>
    [Option("Put no nodes inside faces and cells: quad8 and hexahedron20 in place of quad9 and hexahedron27.")]
    public bool Serendipity { get; init; }

    /// <summary>Whether the cells must stay as they are.</summary>
    [Option("Never split a cell, even if a mid-node then has to stay off the geometry.")]
    public bool KeepCells { get; init; }
}

/// <summary>Raises cells to second order, or lowers them to first.</summary>
[Stage("order", "Raise cells to second order, with mid-nodes on the geometry, or lower them.")]
public sealed class OrderStage(OrderOptions options) : IStage
{
    /// <inheritdoc/>
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (options.Order == 1)
            return context.Apply(mesh, OrderLowering.ToLinear(mesh));
        mesh = context.Apply(mesh, OrderLowering.ToQuadratic(mesh));
        Mesh raised = Raise(mesh, context);
        if (!options.KeepCells && CountOff(raised) > CountOff(mesh) && SplitChords(mesh, raised, context) is var split && split != mesh &&
            Raise(split, context) is var second && CountOff(second) < CountOff(raised))
        {
            context.Note("cells added", second.Cells.Count - raised.Cells.Count);
            raised = second;
        }
        context.Note("least jacobian", SecondOrder.LeastJacobian(raised));
        return raised;
    }

    private static int CountOff(Mesh mesh) => mesh.Classification?.FindOff().Points.Length ?? 0;

    // A simplex with two sides on one smooth surface is flat between them once they are curved, and no move of a node mends
    // that. Halving the edge that crosses the interior from one side to the other gives each its own cell.
    private static Mesh SplitChords(Mesh mesh, Mesh raised, IStageContext context)
    {
        if (!mesh.Cells.Blocks.All(block => block.Type is { IsSimplex: true, Order: 1 }))
            return mesh;

        // Raising linear cells only appends nodes, so the corners have the same indices in both meshes.
        Classification on = raised.Classification!;
        var chords = new EdgeMap();
        foreach (int cell in raised.Cells.OfDimension(raised.Dimension))
        {
            ReadOnlySpan<int> nodes = raised.Cells[cell], edges = ReferenceCell.Edges(raised.Cells.TypeOf(cell).Shape);
            bool isHeldBack = false;
            foreach (int node in nodes)
                isHeldBack |= on.PointGaps[node] > 0;
            for (int k = 0; isHeldBack && k < edges.Length; k += 2)
            {
                (int a, int b) = (nodes[edges[k]], nodes[edges[k + 1]]);
                if (on.PointEntities[a] >= 0 && on.PointEntities[b] >= 0 && !mesh.Cells.IsOnBoundary(a, b))
                    chords[a, b] = 1;
            }
        }
        return chords.Count == 0 ? mesh : context.Apply(mesh, Subdivision.Edges(mesh, (a, b) => chords[a, b] > 0));
    }

    private Mesh Raise(Mesh mesh, IStageContext context) => context.Apply(mesh, SecondOrder.Raise(mesh, options.Serendipity));
}
