public sealed record __Name__Options
{
    [Option("Split the edges that are at least this share of the longest one.", Min = 0, Max = 1)]
    public double Share { get; init; } = 0.8;
}

// meshhub refine IN OUT --strategy __name__ --share 0.9
[Strategy("__name__", "Splits the longest edges of the selected triangles and tetrahedra.")]
public sealed class __Name__Strategy(__Name__Options options) : IRefinementStrategy
{
    public MeshEdit Refine(RefinementRequest request)
    {
        Mesh mesh = request.Mesh;
        int[] selected = Arrays.IndicesOf(request.Selected);
        double least = options.Share * selected.Max(cell => mesh.LongestEdge(cell));
        HashSet<int> corners = [.. selected.SelectMany(cell => mesh.Cells.Corners(cell).ToArray())];

        // Only mark the edges. The cells around them, the groups, the fields and the geometry follow.
        return Subdivision.Edges(mesh, (a, b) =>
            corners.Contains(a) && corners.Contains(b) && (mesh.Points[a] - mesh.Points[b]).Length >= least);
    }
}
