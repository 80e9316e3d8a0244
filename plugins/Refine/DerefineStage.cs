namespace MeshHub.Plugins.Refine;

public sealed record DerefineOptions
{
    [Option("Choose how to coarsen. The default is 'undo' if the mesh has a history of refinement, and 'collapse' if not.")]
    public string? Strategy { get; init; }

    [Option("Take back this many levels, and select the cells anew for each. The default is one, or as many as --size allows.",
        Min = 0)]
    public int? Levels { get; init; }

    [Option("Coarsen as long as no edge becomes longer than this.")]
    public IExpression? Size { get; init; }

    [Option("Make no cell whose quality (mean ratio) is below this.", Min = 0, Max = 1)]
    public double? MinQuality { get; init; }

    [Option("Write how often each cell has been refined to the cell field 'level'.")]
    public bool LevelField { get; init; }
}

/// <summary>Hands the mesh to a coarsening strategy.</summary>
[Stage("derefine", "Make the mesh coarser, by undoing refinement or by collapsing edges.",
    Example = "meshhub derefine square.msh coarse.msh --target-cells 40")]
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

[Strategy("undo", "Merges the cells that nested refinement has split. Without a selection, each level takes back the latest " +
    "refinement.", "derefine")]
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
