namespace MeshHub.Plugins.Layers;

public sealed record LayersOptions
{
    [Option("Put the layers on this group of boundary or interface cells, sides or points. The option may be repeated.")]
    public required string[] Walls { get; init; }

    [Option("Make this many layers.", Min = 1, Max = 200)]
    public int Layers { get; init; } = 5;

    [Option("Give the layer at the wall this height. By default, the last layer is 0.4 times as high as the wall's cells are " +
        "wide.")]
    public IExpression? First { get; init; }

    [Option("Make each layer this many times as high as the one below it. The default is 1.2.", Min = 0.1, Max = 10)]
    public double? Ratio { get; init; }

    [Option("Give all layers together this height. With --first, that sets the ratio.")]
    public IExpression? Thickness { get; init; }
}

/// <summary>
/// Inserts layers between named walls and the cells on them. The wall keeps its nodes; the cells on it move to the top of
/// the layers, and the cells behind those make room.
/// </summary>
[Stage("layers", "Insert graded layers of prisms, bricks or quads at walls, and move the interior out of their way.",
    Example = "meshhub layers square.msh layered.msh --walls ymin --layers 4 --first 0.005")]
public sealed class LayersStage(LayersOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (options is { First: not null, Thickness: not null, Ratio: not null })
            throw new UsageException("layers takes two of --first, --ratio and --thickness, which fix the third");
        if (options is { Layers: 1, Ratio: not null })
            context.Warn("--ratio has no effect: there is only one layer");
        if (mesh.Dimension < 2)
            throw new MeshHubException("layers: the mesh has no faces or solids");
        if (mesh.Cells.Blocks.FirstOrDefault(one => one.Type is { Order: > 2 } or { Shape: CellShape.Polyhedron }) is { } odd)
        {
            throw new MeshHubException($"layers: the mesh has {odd.Count:N0} cells of type {odd.Type}; put " +
                $"'{(odd.Type.Order > 2 ? "order --order 2" : "triangulate")}' before this stage");
        }
        return Tracks.Run(mesh, context, tracks => Insert(tracks, context));
    }

    private Mesh Insert(Tracks tracks, IStageContext context)
    {
        var walls = new Walls(tracks, options.Walls, context);
        context.RequireRoom(tracks.Mesh.Cells.Count + ((long)walls.Sides.Count * options.Layers));
        var columns = new Columns(tracks, walls);
        var heights = new Heights(columns, options);
        Directions.Aim(columns, heights, new(tracks.Mesh, walls));
        var orbits = new Orbits(tracks, columns);
        var fitting = new Fitting(tracks, columns, orbits, heights);
        LayerEdit edit;
        do
        {
            fitting.Settle();
            edit = new(tracks, columns, heights, fitting.Positions);
        }
        while (fitting.GiveWay(edit.NodesOfUnfitCells()));
        Report(columns, heights, context);
        context.Note("layer cells", edit.LayerCells);
        return edit.Apply(orbits, context);
    }

    private static void Report(Columns columns, Heights heights, IStageContext context)
    {
        int[] all = Arrays.Sequence(columns.Count);
        int[] ended = Array.FindAll(all, columns.IsFlat), standing = Array.FindAll(all, column => !columns.IsFlat(column));
        if (standing.Length == 0)
            throw new MeshHubException("layers: there is no room for a layer on any of the walls");
        if (Array.FindAll(standing, column => columns.Reached(column) < 0.99) is [_, ..] thinned)
        {
            int worst = thinned.MinBy(columns.Reached);
            context.Lose($"the layers are thinner at {thinned.Length:N0} of {all.Length:N0} wall vertices, in narrow gaps or " +
                $"sharp corners; the thinnest have {100 * columns.Reached(worst):G2}% of their height, at {columns.Foot(worst)}");
        }
        if (ended.Length > 0)
        {
            context.Lose($"the layers taper to nothing at {ended.Length:N0} wall vertices, on sharp edges or where the " +
                $"cells may not change; the first is at {columns.Foot(ended[0])}");
        }
        context.Note("least first height",
            standing.Min(column => columns.Reached(column) * heights.Total[column] * heights.Share(column, 2)));
    }
}
