namespace MeshHub.Plugins.Refine;

public enum Axis
{
    X,
    Y,
    Z,
}

/// <summary>
/// The strategy behind <c>--directions</c> and <c>--along-walls</c>, for one run of the stage. The layers are recognised once
/// and then followed from level to level, since each level makes them less thin.
/// </summary>
internal sealed class DirectedRefinement(RefineOptions options) : IRefinementStrategy
{
    private Group? floors;
    private WholeEdges whole = null!;

    // The cells of this level in an order that keeps their points in the cache.
    private ReadOnlyArray<int> order;

    /// <summary>Null if the options ask for neither.</summary>
    public static DirectedRefinement? For(RefineOptions options) =>
        options is { Directions: [], AlongWalls: false } ? null
        : options.Strategy is null ? new(options)
        : throw new UsageException(
            "refine --directions and --along-walls halve cells in their own way, and take no --strategy or --factor");

    /// <summary>For a refinement in all directions: says so if that spoils a two-dimensional case.</summary>
    public static void WarnOfThickness(Mesh mesh, IStageContext context)
    {
        if (mesh.Dimension == 3 &&
            mesh.Groups.FirstOrDefault(group => group.Role is "openfoam:empty" or "openfoam:wedge") is { } end)
        {
            context.Warn($"the patch '{end.Label}' needs a mesh that is one cell thick, and this divides the thickness too; " +
                "--directions names the axes to divide, such as x,y");
        }
    }

    /// <summary>Finds the edges that stay whole in the next level.</summary>
    public void Prepare(Mesh mesh, IStageContext context, int level)
    {
        order = mesh.InSpaceOrder();
        whole = new(mesh, order);
        Axis[] axes = [.. options.Directions.Distinct().Order()];
        if (axes.Length > 0 && whole.KeepAcross(axes) is > 0 and var outvoted && level == 0)
        {
            context.Warn($"rows of cells bend between {WholeEdges.Words(axes)} and the other directions, so {outvoted:N0} " +
                "edges are divided or left whole as most of their row is");
        }
        if (options.AlongWalls)
        {
            floors ??= FindFloors(mesh, context);
            whole.KeepAbove(floors.Members.Zip(floors.Sides));
        }
        whole.Settle();
        if (level == 0 && mesh.Hanging.Count > 0 && !options.Hanging)
            context.Warn($"the mesh has {mesh.Hanging.Count:N0} hanging nodes, so it is refined as with --hanging");
    }

    /// <summary>Takes the layers across the edit of a level.</summary>
    public void Follow(Mesh mesh, MeshEdit edit)
    {
        if (floors is not null)
            floors = Transfer.Apply(new(mesh.Points, mesh.Cells) { Groups = [floors] }, edit).Groups[0];
    }

    public MeshEdit Refine(RefinementRequest request)
    {
        Mesh mesh = request.Mesh;
        bool[] selected = request.Selected.ToArray();
        long cells = mesh.Cells.Count;
        foreach (int cell in order.Where(cell => selected[cell]))
        {
            int halvings = Halvings(request, cell);
            (selected[cell], cells) = (halvings > 0, cells + (1 << halvings) - 1);
        }
        request.Context.RequireRoom(cells);
        if (cells == mesh.Cells.Count && request.IsTooLong is null)
            request.Context.Warn("the selected cells have no edge that may be divided, so nothing is refined");
        return DirectedSubdivision.Halve(mesh, selected, request.Hanging, whole.Contains);
    }

    private static Group FindFloors(Mesh mesh, IStageContext context)
    {
        var layers = BoundaryLayers.Of(mesh);
        int stacked = layers.Stacked.DistinctBy(floor => floor.Cell).Count();
        context.Note("layer cells", stacked);
        if (layers.HasSimplices)
        {
            context.Lose($"{layers.Cells.Length - stacked:N0} cells are in boundary layers that were cut into triangles or " +
                "tetrahedra; those cannot be divided along the wall only, and their heights are halved");
        }
        else if (stacked == 0)
        {
            context.Warn("no boundary layers were found, so --along-walls changes nothing");
        }
        return new("", GroupKind.Sides, [.. layers.Stacked.Select(floor => floor.Cell)])
        {
            Sides = [.. layers.Stacked.Select(floor => floor.Side)],
        };
    }

    // In how many directions a cell is divided, going by the edges at its first corner; 0 if it is fine enough.
    private int Halvings(RefinementRequest request, int cell)
    {
        CellType type = request.Mesh.Cells.TypeOf(cell);
        ReadOnlySpan<int> c = request.Mesh.Cells.Corners(cell), edges = ReferenceCell.Edges(type.Shape);
        (int count, bool isWanted) = (type.Dimension, edges.IsEmpty);
        for (int k = 0; k < edges.Length; k += 2)
        {
            (int a, int b) = (c[edges[k]], c[edges[k + 1]]);
            if (whole.Contains(a, b))
                count -= edges[k] == 0 || edges[k + 1] == 0 ? 1 : 0;
            else
                isWanted |= request.IsTooLong?.Invoke(a, b) != false;
        }
        return isWanted ? Math.Max(count, Math.Min(type.Dimension, 1)) : 0;
    }
}
