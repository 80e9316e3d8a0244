namespace MeshHub;

/// <summary>
/// Cuts a loop of points, convex or not, into triangles that face the way it does, always taking the best-shaped ear next.
/// A loop that crosses itself or has no area still gives two triangles fewer than it has corners.
/// </summary>
internal sealed class EarClipper(ReadOnlyArray<Vec3> points)
{
    // The sine of an angle below which three corners count as lying on one line.
    private const double Straight = 1e-10;
    private readonly PriorityQueue<int, double> ears = new();
    private readonly List<int> blockers = [];
    private Vec3[] x = [];
    private int[] before = [], after = [];
    private double[] quality = [];
    private Vec3 normal;

    /// <summary>Appends three points for each triangle.</summary>
    public void Clip(ReadOnlySpan<int> loop, List<int> triangles)
    {
        int left = loop.Length, at = 0;
        Link(loop);
        for (; left > 3 && NextEar(at, left) is >= 0 and var ear; left--)
        {
            int a = before[ear], b = after[ear];
            triangles.AddRange([loop[a], loop[ear], loop[b]]);
            (after[a], before[b], quality[ear], at) = (b, a, double.NaN, a);
            Judge(a);
            Judge(b);
        }
        for (int k = after[at]; left > 2; left--, k = after[k])
            triangles.AddRange([loop[at], loop[k], loop[after[k]]]);
    }

    private void Link(ReadOnlySpan<int> loop)
    {
        int n = loop.Length;
        if (x.Length < n)
            (x, before, after, quality) = (new Vec3[n], new int[n], new int[n], new double[n]);
        normal = CellMeasures.AreaVector(points, loop).Normalized();
        for (int k = 0; k < n; k++)
            (x[k], before[k], after[k], quality[k]) = (points[loop[k]], (k + n - 1) % n, (k + 1) % n, 0);
        ears.Clear();
        blockers.Clear();
        for (int k = 0; k < n; k++)
        {
            if (Turn(x[before[k]], x[k], x[after[k]]) <= Straight)
                blockers.Add(k);
        }
    }

    // The queue holds outdated entries too. When it runs dry, every corner is judged anew, once.
    private int NextEar(int at, int left)
    {
        for (int attempt = 0; attempt < 2; attempt++)
        {
            while (ears.TryDequeue(out int ear, out double priority))
            {
                if (quality[ear] == -priority)
                    return ear;
            }
            for (int k = 0; k < left && attempt == 0; k++, at = after[at])
                Judge(at);
        }
        return -1;
    }

    private void Judge(int corner)
    {
        Vec3 a = x[before[corner]], b = x[corner], c = x[after[corner]];
        quality[corner] = 0;
        if (Turn(a, b, c) <= Straight)
            return;
        foreach (int other in blockers)
        {
            // A loop around a hole visits the ends of its bridge twice.
            Vec3 p = x[other];
            if (!double.IsNaN(quality[other]) && p != a && p != b && p != c &&
                Turn(c, a, p) >= -Straight && Turn(a, b, p) >= -Straight && Turn(b, c, p) >= -Straight)
            {
                return;
            }
        }
        quality[corner] = Simplex.TriangleMeanRatio(a, b, c, default);
        ears.Enqueue(corner, -quality[corner]);
    }

    // The sine of the angle by which the path from a through b to c turns left.
    private double Turn(Vec3 a, Vec3 b, Vec3 c) =>
        Math.Sqrt((b - a).LengthSquared * (c - b).LengthSquared) is > 0 and var scale
            ? (b - a).Cross(c - b).Dot(normal) / scale
            : 0;
}
