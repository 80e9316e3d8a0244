namespace MeshHub.Plugins.Refine;

public sealed record DerefineOptions
{
    [Option("How to coarsen. By default undo where there is history, else collapse.")]
    public string? Strategy { get; init; }

    [Option("How many levels to take back, selecting anew each time. By default one, or as many as --size allows.", Min = 0)]
    public int? Levels { get; init; }

    [Option("Coarsen as long as edges stay within this length.")]
    public IExpression? Size { get; init; }

    [Option("Make no cell of lower quality than this.", Min = 0, Max = 1)]
    public double? MinQuality { get; init; }

    [Option("Write each cell's refinement level to the cell field 'level'.")]
    public bool LevelField { get; init; }
}

/// <summary>Hands the mesh to a coarsening strategy.</summary>
[Stage("derefine", "Merge cells: undo refinement, or collapse edges.")]
public sealed class DerefineStage(DerefineOptions options) : IStage, IDistributable
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        mesh = options.Strategy is null or "undo" ? GeometryRepair.TakeBack(mesh) : mesh;
        IDerefinementStrategy strategy =
            context.Strategy<IDerefinementStrategy>(options.Strategy ?? (mesh.History is null ? "collapse" : "undo"));
        mesh = strategy.Derefine(new(mesh, context)
        {
            Levels = options.Levels,
            Size = options.Size,
            MinQuality = options.MinQuality,
        });
        return options.LevelField ? LevelField.Write(mesh) : mesh;
    }
}

[Strategy("undo", "Merges the families that nested refinement made. With no selection a level is the latest refinement.",
    "derefine")]
public sealed class UndoStrategy : IDerefinementStrategy, IDistributable
{
    public Mesh Derefine(DerefinementRequest request)
    {
        (Mesh mesh, IStageContext context) = request;
        if (mesh.History is null)
            context.Warn("there is no refinement to undo; --history FILE keeps it between runs");
        int levels = request.Levels ?? (request.Size is null ? 1 : int.MaxValue);
        for (int level = 0; level < levels; level++)
        {
            ReadOnlyArray<bool> selected = context.HasSelection || request.Size is not null ? context.SelectCells(mesh) : default;
            Mesh merged = context.Apply(mesh, SpecialCells.Keep(mesh, selected, (body, chosen) =>
                SecondOrder.Keep(body, linear => Subdivision.Undo(linear, chosen, Acceptance(request, linear)))));
            if (ReferenceEquals(merged, mesh))
            {
                if (level == 0 && mesh.History is not null)
                    context.Warn("no whole family is selected that can be merged, so nothing is undone");
                break;
            }
            mesh = merged;
        }
        return mesh;
    }

    // Whether a parent is short enough and good enough to come back.
    private static Func<CellShape, ReadOnlySpan<int>, bool>? Acceptance(DerefinementRequest request, Mesh mesh)
    {
        if (request.Size is null && request.MinQuality is null)
            return null;
        Func<Vec3, double>? size = request.Size?.Anywhere(mesh);
        return (shape, corners) =>
        {
            ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
            for (int k = 0; size is not null && k < edges.Length; k += 2)
            {
                Vec3 a = mesh.Points[corners[edges[k]]], b = mesh.Points[corners[edges[k + 1]]];
                if (!((a - b).Length <= size(Vec3.Midpoint(a, b)) * (1 + 1e-9)))
                    return false;
            }
            return request.MinQuality is not { } least || CellQuality.Of(shape, mesh.Points, corners, default) >= least;
        };
    }
}
