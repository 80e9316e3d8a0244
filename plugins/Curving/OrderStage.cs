namespace MeshHub.Plugins.Curving;

/// <summary>The options of <c>order</c>.</summary>
public sealed record OrderOptions
{
    /// <summary>The order wanted.</summary>
    [Option("Give the cells this order: 2 puts a node on every edge, and 1 leaves only the corners.", Min = 1, Max = 2)]
    public int Order { get; init; } = 2;

    /// <summary>Whether to leave out face and interior nodes.</summary>
    [Option("Put no nodes inside faces and cells, which gives quad8 and hexahedron20 in place of quad9 and hexahedron27.")]
    public bool Serendipity { get; init; }
}

/// <summary>Raises cells to second order, or lowers them to first.</summary>
[Stage("order", "Raise cells to second order, with the new nodes on the geometry, or lower them to first order.",
    Example = "meshhub order box.msh quadratic.msh --order 2")]
public sealed class OrderStage(OrderOptions options) : IStage
{
    /// <inheritdoc/>
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        static MeshEdit Edit(Mesh old, Func<Mesh, MeshEdit> edit) => SpecialCells.Keep(old, default, (body, _) => edit(body));
        Mesh Apply(Mesh old, Func<Mesh, MeshEdit> edit) => context.Apply(old, Edit(old, edit));
        if (options.Order == 1)
        {
            if (options.Serendipity)
                context.Warn("--serendipity has no effect: --order 1 leaves only the corners");
            return GeometryRepair.After(mesh, context,
                given => context.Apply(given, MeasureChange.Watch(given, Edit(given, OrderLowering.ToLinear), context)));
        }
        mesh = GeometryRepair.After(mesh, context,
            given => Apply(Apply(given, OrderLowering.ToQuadratic), body => SecondOrder.Raise(body, options.Serendipity)));
        context.Note("least jacobian", SecondOrder.LeastJacobian(mesh));
        return mesh;
    }
}
