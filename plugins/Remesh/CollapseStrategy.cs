namespace MeshHub.Plugins.Remesh;

public sealed record CollapseOptions : RemeshLimits
{
    [Option("Collapse until this many triangles or tetrahedra are left.", Min = 1)]
    public int? TargetCells { get; init; }
}

[Strategy("collapse", "Collapses edges of triangles and tetrahedra. A level doubles their length.", "derefine")]
public sealed class CollapseStrategy(CollapseOptions options) : IDerefinementStrategy
{
    public Mesh Derefine(DerefinementRequest request)
    {
        (Mesh mesh, IStageContext context) = request;
        int[] cells = mesh.Cells.OfDimension(mesh.Dimension);
        ReadOnlyArray<bool> selected = context.SelectCells(mesh);

        // A level takes back what one level of uniform refinement would have added to the selected cells.
        int? levels = request.Levels ?? (request.Size is null && options.TargetCells is null ? 1 : null);
        double removable = levels is { } n ? cells.Count(cell =>
            selected[cell]) * (1 - Math.Pow(0.5, (double)mesh.Dimension * n)) : cells.Length;
        int target = Math.Max(options.TargetCells ?? 0, cells.Length - (int)removable);
        int others = cells.Count(cell => !mesh.Cells.TypeOf(cell).IsSimplex);

        CoarseningGoal goal =
            new() { Size = request.Size?.Anywhere(mesh), Cells = Math.Max(target - others, 0), MinQuality = request.MinQuality };
        Mesh result = Remesher.Coarsen(mesh, goal, options, context);
        int left = result.Cells.CountOf(result.Dimension);
        if (options.TargetCells == target && request.Size is null && left > target)
            context.Warn(
                $"{left:N0} cells are left and not {target:N0}: features, --min-quality and --deviation allow no more collapses");
        return result;
    }
}
