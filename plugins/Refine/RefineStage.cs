namespace MeshHub.Plugins.Refine;

public sealed record RefineOptions
{
    [Option("Choose how to split cells. The default is 'uniform'. With a selection or --size, it is 'longest-edge' for " +
        "triangles and tetrahedra, and 'red-green' for other meshes.")]
    public string? Strategy { get; init; }

    [Option("Refine this many times, and select the cells anew each time. The default is once, or as often as --size needs.",
        Min = 0, Max = 1000)]
    public int? Levels { get; init; }

    [Option("Refine until no edge of a selected cell is longer than this.")]
    public IExpression? Size { get; init; }

    [Option("Leave hanging nodes at the border of the refined cells, in place of transition cells. Each is marked with its " +
        "parents.")]
    public bool Hanging { get; init; }

    [Option("Divide quads, prisms and bricks along these axes only. For a mesh that is one cell thick in z, give x,y.")]
    public Axis[] Directions { get; init; } = [];

    [Option("Divide boundary layers along the wall only, so that their number and their heights stay.")]
    public bool AlongWalls { get; init; }

    [Option("Write how often each cell has been refined to the cell field 'level'.")]
    public bool LevelField { get; init; }

    [Option("Write the cell field 'parent', with the element number of the input's cell that each cell came from.")]
    public bool ParentField { get; init; }
}

/// <summary>Selects cells and hands them to a strategy, once for each level.</summary>
[Stage("refine", "Split all cells or the selected ones, a number of times or down to a size.",
    Example = "meshhub refine box.msh fine.msh --levels 2\n" +
        "meshhub refine box.msh local.vtu --where \"x < 0.3\" --size 0.2 then smooth")]
public sealed class RefineStage(RefineOptions options) : IStage, IDistributable
{
    // Bisection halves an edge in about three levels, so this allows a size 2^-60 of the mesh's.
    private const int MostLevelsForSize = 200;

    public Mesh Run(Mesh mesh, IStageContext context) =>
        GeometryRepair.After(GeometryRepair.TakeBack(mesh), context, nested => Refine(nested, context));

    private Mesh Refine(Mesh mesh, IStageContext context)
    {
        DirectedRefinement? directed = DirectedRefinement.For(options);
        string? name = directed is null ? options.Strategy ?? DefaultStrategy(mesh, context) : null;
        IRefinementStrategy strategy = directed ?? context.Strategy<IRefinementStrategy>(name!);
        SizeProgress? progress = options.Size is null ? null : new(options.Size, context);
        if (options.Directions.Length == 0)
            DirectedRefinement.WarnOfThickness(mesh, context);
        int levels = options.Levels ?? (options.Size is null ? 1 : MostLevelsForSize);
        if (strategy is UniformStrategy uniform && !context.HasSelection && options.Size is null)
            uniform.RequireRoom(mesh, levels, context);
        if (strategy is UniformStrategy && options.Hanging && !context.HasSelection && mesh.Hanging.Count == 0)
            context.Warn("--hanging has no effect: the strategy 'uniform' divides every cell, which leaves no hanging nodes");
        if (options.ParentField)
            mesh = mesh.WithField(Field.Labels("parent", FieldLocation.Cell,
                [.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.CellNumber)]));

        for (int level = 0; level < levels; level++)
        {
            context.Progress(options.Levels is null ? 1 - Math.Pow(0.8, level) : (double)level / levels);
            directed?.Prepare(mesh, context, level);
            if (Level(mesh, strategy, progress, context, level) is not { } edit)
                break;

            // Refining in some directions leaves the other edges too long on purpose.
            if (name is not null && progress?.HasStalled(name, edit.Cells.Count - mesh.Cells.Count) == true)
                break;
            Mesh refined = context.Apply(mesh, edit);
            bool isSpent = ReferenceEquals(refined, mesh);
            if (name is not null && isSpent)
                progress?.ReportEnd(name);
            if (isSpent)
                break;
            if (level + 1 == MostLevelsForSize && options.Levels is null)
                context.Warn($"stopped after {MostLevelsForSize} levels, which may not reach --size; --levels allows more");
            RefinementLosses.Report(mesh, edit, refined, context);
            if (level + 1 < levels)
                directed?.Follow(mesh, edit);
            mesh = refined;
        }
        return options.LevelField ? LevelField.Write(mesh) : mesh;
    }

    private string DefaultStrategy(Mesh mesh, IStageContext context) =>
        !context.HasSelection && options.Size is null ? "uniform"
        : !options.Hanging && context.Total(mesh.Cells.Blocks.Count(block => !block.Type.IsSimplex)) == 0 ? "longest-edge"
        : "red-green";

    // Null when there is nothing left to refine.
    private MeshEdit? Level(Mesh mesh, IRefinementStrategy strategy, SizeProgress? progress, IStageContext context, int level)
    {
        ReadOnlyArray<bool> selected = context.SelectCells(mesh);
        if (context.Total(selected.Span.Count(true)) == 0)
        {
            context.Warn(level == 0 ? "no cell is selected, so nothing is refined" : $"no cell is selected after {level} levels");
            return null;
        }
        bool isDone = false;
        MeshEdit edit = SpecialCells.Keep(mesh, selected, (body, chosen) =>
        {
            RefinementRequest? request = Request(body, chosen, progress, context, level);
            isDone = request is null;
            return request is null ? MeshEdit.None(body) : SecondOrder.Keep(body, linear =>
            {
                MeshEdit split = strategy.Refine(request with { Mesh = linear });
                progress?.See(request, split);
                return split;
            });
        });
        return isDone ? null : edit;
    }

    private RefinementRequest? Request(Mesh mesh, ReadOnlyArray<bool> selected, SizeProgress? progress, IStageContext context,
        int level)
    {
        if (level == 0 && context.Total(selected.Span.Count(true)) == 0)
            context.Warn("only springs, trusses and other discrete elements are selected, and those are never cut");
        var request = new RefinementRequest(mesh, selected, context) { Hanging = options.Hanging };
        Func<Vec3, double>? sizeAt = options.Size?.Anywhere(mesh);
        if (sizeAt is not null)
            request = SizeMarking.Narrow(request, options.Size!, sizeAt, limited: options.Levels is not null);
        int count = request.Selected.Span.Count(true);
        context.RequireRoom(count > 0 && context.HasSelection ? (long)mesh.Cells.Count + count : 0);
        bool isDone = context.Total(count) == 0 || (options.Levels is null && progress?.Recedes(request, sizeAt!) == true);
        return isDone ? null : request;
    }
}
