namespace MeshHub.Plugins.Remesh;

public sealed record CollapseOptions : RemeshLimits
{
    [Option("Collapse edges until this many faces or solids are left.", Min = 1)]
    public int? TargetCells { get; init; }
}

[Strategy("collapse", "Collapses edges of triangles, quads and tetrahedra. Each level doubles the length of the edges.",
    "derefine")]
public sealed class CollapseStrategy(CollapseOptions options) : IDerefinementStrategy, IDistributable
{
    public Mesh Derefine(DerefinementRequest request)
    {
        (Mesh mesh, IStageContext context) = request;
        int? levels = request.Levels ?? (request.Size is null && options.TargetCells is null ? 1 : null);
        CoarseningGoal goal = new()
        {
            Size = request.Size?.Anywhere(mesh),
            Cells = options.TargetCells ?? 0,
            Levels = levels,
            MinQuality = request.MinQuality,
        };
        Mesh result = Remesher.Coarsen(mesh, goal, options, context);
        long left = context.Total(result.Cells.CountOf(result.WholeDimension()));
        if (options.TargetCells is { } target && left > target && levels is null && request.Size is null)
            context.Warn(
                $"{left:N0} cells are left and not {target:N0}: features, --min-quality and --deviation allow no more collapses");
        return result;
    }
}
