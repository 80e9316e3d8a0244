namespace MeshHub.Formats.Dxf;

/// <summary>Joins points that are meant to be one. The first of each cluster stands for it, so clusters never creep.</summary>
internal sealed class Junctions(Box bounds, double tolerance)
{
    private readonly Dictionary<long, int> newestInSquare = [];
    private readonly List<int> older = [];
    private readonly double width = Math.Max(16 * tolerance, 1e-300);

    public List<Vec3> Points { get; } = [];

    /// <summary>A tolerance relative to a drawing's size that stays above the rounding of its coordinates.</summary>
    public static double Tolerance(Box bounds, double share) =>
        bounds.IsEmpty ? 0 : Math.Max(share * bounds.Diagonal, 1e-14 * bounds.Center.Length);

    /// <summary>The nearest junction within the tolerance, or -1.</summary>
    public int Find(Vec3 point)
    {
        int best = -1;
        double least = tolerance;
        Vec3 reach = new(tolerance, tolerance, tolerance);
        (long x0, long y0) = Square(point - reach);
        (long x1, long y1) = Square(point + reach);
        for (int k = 0; k < 4; k++)
        {
            if ((k % 2 == 1 && x0 == x1) || (k >= 2 && y0 == y1))
                continue;
            for (int i = newestInSquare.GetValueOrDefault(Key(k % 2 == 0 ? x0 : x1, k < 2 ? y0 : y1), -1); i >= 0; i = older[i])
            {
                if ((Points[i] - point).Length is var distance && distance <= least)
                    (best, least) = (i, distance);
            }
        }
        return best;
    }

    /// <summary>The junction at a point, made if there is none.</summary>
    public int Add(Vec3 point)
    {
        if (Find(point) is >= 0 and var known)
            return known;
        (long x, long y) = Square(point);
        older.Add(newestInSquare.GetValueOrDefault(Key(x, y), -1));
        Points.Add(point);
        return newestInSquare[Key(x, y)] = Points.Count - 1;
    }

    private static long Key(long x, long y) => (x * 0x1E3779B97F4A7C15) + y;

    // A slanted view, so that a drawing in the xz or yz plane spreads over the squares too.
    private (long X, long Y) Square(Vec3 point)
    {
        Vec3 p = (point - bounds.Min) / width;
        return ((long)(p.X + (0.37 * p.Z)), (long)(p.Y + (0.59 * p.Z)));
    }
}
