using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Cuts faces into triangles by a rule that depends on their points alone, so that the cells on both sides of a face, and
/// a boundary cell on it, all cut it alike. Points are ranked by position, and a periodic copy ranks as its original.
/// </summary>
internal sealed class FaceSplitter(Mesh mesh)
{
    private readonly ReadOnlyArray<Vec3> points = mesh.Points, ranks = Ranks(mesh);
    private readonly EarClipper clipper = new(mesh.Points);
    private readonly List<int> loop = [];

    /// <summary>The position among some points of the one that ranks lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Lowest(ReadOnlySpan<int> some)
    {
        int lowest = 0;
        for (int k = 1; k < some.Length; k++)
            lowest = RanksBelow(some[k], some[lowest]) ? k : lowest;
        return lowest;
    }

    /// <summary>
    /// Appends three points for each triangle of a face. A quad of a solid is cut through its lowest corner unless that
    /// folds it; any other quad along the better diagonal. The repeated corners of a collapsed face count once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(ReadOnlySpan<int> face, bool ofSolid, List<int> triangles)
    {
        loop.Clear();
        for (int k = 0, first = Lowest(face); k < face.Length; k++)
        {
            int point = face[(first + k) % face.Length];
            if (k == 0 || point != loop[^1])
                loop.Add(point);
        }
        if (loop[^1] == loop[0])
            loop.RemoveAt(loop.Count - 1);
        if (loop.Count < 3)
            return;

        // Both cells walk the face in the same direction, so that they round alike.
        Span<int> c = CollectionsMarshal.AsSpan(loop);
        bool reversed = RanksBelow(c[^1], c[1]);
        if (reversed)
            c[1..].Reverse();
        int start = triangles.Count;
        if (c.Length == 3)
            triangles.AddRange(c);
        else if (c.Length > 4)
            clipper.Clip(c, triangles);
        else if (PrefersFirstDiagonal(c, ofSolid))
            triangles.AddRange([c[0], c[1], c[2], c[0], c[2], c[3]]);
        else
            triangles.AddRange([c[1], c[2], c[3], c[1], c[3], c[0]]);
        if (reversed)
            CollectionsMarshal.AsSpan(triangles)[start..].Reverse();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PrefersFirstDiagonal(ReadOnlySpan<int> quad, bool ofSolid)
    {
        Vec3 a = points[quad[0]], b = points[quad[1]], c = points[quad[2]], d = points[quad[3]], up = (c - a).Cross(d - b);
        double first = Math.Min(Simplex.TriangleMeanRatio(a, b, c, up), Simplex.TriangleMeanRatio(a, c, d, up));
        double second = Math.Min(Simplex.TriangleMeanRatio(b, c, d, up), Simplex.TriangleMeanRatio(b, d, a, up));

        // The margin keeps rounding from choosing between the equal diagonals of a rectangle.
        return first > (ofSolid ? 1e-6 : 1 - 1e-6) * second;
    }

    private bool RanksBelow(int a, int b) =>
        Vec3.Compare(ranks[a], ranks[b]) is not 0 and var byRank ? byRank < 0
        : Vec3.Compare(points[a], points[b]) is not 0 and var byPosition ? byPosition < 0 : a < b;

    private static ReadOnlyArray<Vec3> Ranks(Mesh mesh)
    {
        if (mesh.Periodic.IsEmpty)
            return mesh.Points;

        // A corner of a box that is periodic in every direction is a copy of a copy of a copy.
        Vec3[] ranks = mesh.Points.ToArray();
        for (int pass = 0; pass < 3; pass++)
        {
            foreach (PeriodicLink link in mesh.Periodic)
            {
                for (int i = 0; i < link.Points.Length; i++)
                    ranks[link.Points[i]] = ranks[link.MasterPoints[i]];
            }
        }
        return ranks;
    }
}
