namespace MeshHub.Plugins.Refine;

public sealed record RefineOptions
{
    [Option("How to split cells. By default uniform with no selection or size, " +
        "else longest-edge on simplices and red-green on the rest.")]
    public string? Strategy { get; init; }

    [Option("How many times to refine, selecting anew each time. By default once, or as often as --size needs.",
        Min = 0, Max = 1000)]
    public int? Levels { get; init; }

    [Option("Refine until no edge of a selected cell is longer than this.")]
    public IExpression? Size { get; init; }

    [Option("Leave hanging nodes, marked with their parents, in place of transition cells.")]
    public bool Hanging { get; init; }

    [Option("Divide quads, prisms and bricks along these axes only, as x,y for a mesh that is one cell thick in z.")]
    public Axis[] Directions { get; init; } = [];

    [Option("Divide boundary layers along the wall only, so that they keep their count and heights.")]
    public bool AlongWalls { get; init; }

    [Option("Write each cell's refinement level to the cell field 'level'.")]
    public bool LevelField { get; init; }

    [Option("Write the element number of the input cell that each cell came from to the cell field 'parent'.")]
    public bool ParentField { get; init; }
}

/// <summary>Selects cells and hands them to a strategy, once for each level.</summary>
[Stage("refine", "Split cells: all of them, a selection, or down to a size.")]
public sealed class RefineStage(RefineOptions options) : IStage, IDistributable
{
    // Bisection halves an edge in about three levels, so this allows a size 2^-60 of the mesh's.
    private const int MostLevelsForSize = 200;

    public Mesh Run(Mesh mesh, IStageContext context) =>
        GeometryRepair.After(GeometryRepair.TakeBack(mesh), context, nested => Refine(nested, context));

    private Mesh Refine(Mesh mesh, IStageContext context)
    {
        DirectedRefinement? directed = DirectedRefinement.For(options);
        IRefinementStrategy strategy =
            directed ?? context.Strategy<IRefinementStrategy>(options.Strategy ?? DefaultStrategy(mesh, context));
        if (options.Directions.Length == 0)
            DirectedRefinement.WarnOfThickness(mesh, context);
        int levels = options.Levels ?? (options.Size is null ? 1 : MostLevelsForSize);
        if (strategy is UniformStrategy uniform && !context.HasSelection && options.Size is null)
            uniform.RequireRoom(mesh, levels, context);
        if (options.ParentField)
            mesh = mesh.WithField(Field.Labels("parent", FieldLocation.Cell,
                [.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.CellNumber)]));

        for (int level = 0; level < levels; level++)
        {
            context.Progress(options.Levels is null ? 1 - Math.Pow(0.8, level) : (double)level / levels);
            directed?.Prepare(mesh, context, level);
            if (Level(mesh, strategy, context, level) is not { } edit)
                break;
            Mesh refined = context.Apply(mesh, edit);
            if (ReferenceEquals(refined, mesh))
                break;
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
    private MeshEdit? Level(Mesh mesh, IRefinementStrategy strategy, IStageContext context, int level)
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
            RefinementRequest? request = Request(body, chosen, context, level);
            isDone = request is null;
            return request is null
                ? MeshEdit.None(body)
                : SecondOrder.Keep(body, linear => strategy.Refine(request with { Mesh = linear }));
        });
        return isDone ? null : edit;
    }

    private RefinementRequest? Request(Mesh mesh, ReadOnlyArray<bool> selected, IStageContext context, int level)
    {
        if (level == 0 && context.Total(selected.Span.Count(true)) == 0)
            context.Warn("only springs, trusses and other discrete elements are selected, and those are never cut");
        var request = new RefinementRequest(mesh, selected, context) { Hanging = options.Hanging };
        if (options.Size is not null)
            request = SizeMarking.Narrow(request, options.Size, limited: options.Levels is not null);
        int count = request.Selected.Span.Count(true);
        context.RequireRoom(count > 0 && context.HasSelection ? (long)mesh.Cells.Count + count : 0);
        return context.Total(count) > 0 ? request : null;
    }
}
