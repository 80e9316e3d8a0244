using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds the corners that are at the place of another, exactly or within a gap that is nothing beside their cells. Most meshes
/// have none, and those cost one pass over the points, with no adjacency.
/// </summary>
internal static class DoubledPoints
{
    // The widest gap, as a share of the mean spacing of the points, and of the shortest edge at either of the two. Both are
    // wider than the distance at which a check takes a node to lie on a side.
    private const double OfSpacing = 4e-3, OfEdge = 1e-2;

    private static readonly ConditionalWeakTable<object, object?> Found = [];

    /// <summary>For each point the first at its place; null if each is alone.</summary>
    /// <param name="mesh">A mesh of faces or solids.</param>
    /// <param name="among">The points to look at, ascending; null for all.</param>
    public static int[]? Places(Mesh mesh, int[]? among = null)
    {
        ReadOnlySpan<Vec3> positions = among is null ? mesh.Points : Arrays.Gather(mesh.Points, among);
        double gap = OfSpacing * Box.Of(positions).Diagonal / Math.Pow(mesh.Points.Length, 1.0 / mesh.Dimension);
        if (mesh.Dimension < 2 || positions.IsEmpty || !double.IsFinite(gap))
            return null;
        int[] leaders = NearPoints.Leaders(positions, gap);
        bool[]? isCrowded = null;
        for (int i = 0; i < leaders.Length; i++)
        {
            if (leaders[i] != i)
                (isCrowded ??= new bool[mesh.Points.Length])[among?[i] ?? i] = isCrowded[among?[leaders[i]] ?? leaders[i]] = true;
        }
        if (isCrowded is null || Join(mesh, isCrowded, gap) is not { } places)
            return null;
        Found.TryAdd(mesh.Points.Identity!, null);
        return places;
    }

    /// <summary>Whether an earlier search has found any among these very points, with whatever cells. It costs nothing.</summary>
    public static bool WereFoundIn(Mesh mesh) => mesh.Points.Identity is { } points && Found.TryGetValue(points, out _);

    // Points are crowded in a boundary layer and in a fine zone too, but there the edges are as short as the gaps.
    private static int[]? Join(Mesh mesh, bool[] isCrowded, double gap)
    {
        double[] shortest = ShortestEdges(mesh, isCrowded);
        int[] corners = Array.FindAll(Arrays.IndicesOf(isCrowded), point => shortest[point] < double.PositiveInfinity);
        double Reach(int point) => Math.Min(gap, OfEdge * shortest[point]);
        Box BoxOf(int point) => new(mesh.Points[point], mesh.Points[point]);

        var tree = new BoxTree(corners.Length, i => BoxOf(corners[i]));
        DisjointSets? places = null;
        List<int> near = [];
        foreach (int point in corners)
        {
            tree.Candidates(BoxOf(point).Grown(Reach(point)), near);
            foreach (int candidate in near)
            {
                int other = corners[candidate];
                if (other < point && (mesh.Points[other] - mesh.Points[point]).Length <= Math.Min(Reach(point), Reach(other)))
                    (places ??= new(isCrowded.Length)).Join(point, other);
            }
        }
        return places is null ? null : Array.ConvertAll(Arrays.Sequence(isCrowded.Length), places.Find);
    }

    // Infinite at a point that is not wanted, or is no corner.
    private static double[] ShortestEdges(Mesh mesh, bool[] isWanted)
    {
        double[] shortest = Arrays.Filled(isWanted.Length, double.PositiveInfinity);
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            foreach (int point in corners)
            {
                foreach (int other in isWanted[point] ? corners : default)
                {
                    if ((mesh.Points[other] - mesh.Points[point]).Length is > 0 and var length && length < shortest[point])
                        shortest[point] = length;
                }
            }
        }
        return shortest;
    }
}
