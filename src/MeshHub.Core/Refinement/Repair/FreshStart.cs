namespace MeshHub;

/// <summary>
/// One round of repair that remeshes a patch, for a spot where single steps only lead from one bad shape to the next. The cells
/// keep about the sizes that they have, or get finer towards the trouble.
/// </summary>
internal static class FreshStart
{
    // Finer edges grow by this much for each unit of distance from the trouble.
    private const double Growth = 0.5;

    /// <param name="mesh">A straight patch.</param>
    /// <param name="troubles">The corners at which the trouble is.</param>
    /// <param name="share">The length of the edges there, as a share of the present one.</param>
    /// <param name="context">The round's context.</param>
    public static Mesh Remesh(Mesh mesh, int[] troubles, double share, IStageContext context)
    {
        ReadOnlyArray<Vec3> x = mesh.Points;
        double[] lengths = [.. x.Select((at, point) => mesh.Cells.PointCells[point].ToArray()
            .SelectMany(cell => mesh.Cells.Corners(cell).ToArray()).Where(other => other != point).Distinct()
            .Average(other => (x[other] - at).Length))];
        var tree = new BoxTree(x.Length, point => new(x[point], x[point]));
        double Size(Vec3 at) => Math.Min(
            lengths[tree.Nearest(at, (point, from) => (x[point] - from).LengthSquared)],
            troubles.Min(point => (share * lengths[point]) + (Growth * (x[point] - at).Length)));
        return Remesher.Adapt(mesh, new() { Size = Size }, new(), context);
    }
}
