using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Finds points that lie within a tolerance of each other, in linear time, on a hashed grid.</summary>
public static class NearPoints
{
    /// <summary>What counts as the same position where the user has not said: a billionth of the size, or rounding.</summary>
    public static double DefaultTolerance(ReadOnlySpan<Vec3> points) => Box.Of(points) is { IsEmpty: false } box
        ? (1e-9 * box.Diagonal) + (1e-15 * box.Center.Length)
        : 0;

    /// <summary>
    /// For each point its leader: the nearest earlier leader within the tolerance, or else itself. Followers lead nobody,
    /// so a row of close points does not shrink to one.
    /// </summary>
    /// <param name="points">The positions.</param>
    /// <param name="tolerance">The greatest distance to a leader.</param>
    /// <param name="considered">A flag for each point that may lead or follow; empty for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Leaders(ReadOnlySpan<Vec3> points, double tolerance, ReadOnlySpan<bool> considered = default)
    {
        // Boxes much wider than the tolerance mean that most points look into one box only. The offset keeps the round
        // coordinates of a regular grid away from the boxes' walls.
        Box box = Box.Of(points);
        double width = Math.Max(Math.Max(8 * tolerance, 1e-12 * box.Diagonal), 1e-300), reach = tolerance / width;
        int[] leaders = Arrays.Sequence(points.Length), next = Arrays.Allocate<int>(points.Length);
        int[] heads =
            Arrays.Filled((int)Math.Min(System.Numerics.BitOperations.RoundUpToPowerOf2((uint)points.Length + 1), 1u << 30), -1);
        for (int point = 0; point < points.Length; point++)
        {
            if (!considered.IsEmpty && !considered[point])
                continue;
            Vec3 at = ((points[point] - box.Min) / width) + new Vec3(1.37, 1.37, 1.37);
            double least = Math.BitIncrement(tolerance * tolerance);
            for (long i = (long)(at.X - reach); i <= (long)(at.X + reach); i++)
            {
                for (long j = (long)(at.Y - reach); j <= (long)(at.Y + reach); j++)
                {
                    for (long k = (long)(at.Z - reach); k <= (long)(at.Z + reach); k++)
                    {
                        for (int other = heads[Slot(i, j, k, heads.Length)]; other >= 0; other = next[other])
                        {
                            if ((points[other] - points[point]).LengthSquared is var distance && distance < least)
                                (least, leaders[point]) = (distance, other);
                        }
                    }
                }
            }
            if (leaders[point] != point)
                continue;
            int slot = Slot((long)at.X, (long)at.Y, (long)at.Z, heads.Length);
            (next[point], heads[slot]) = (heads[slot], point);
        }
        return leaders;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Slot(long i, long j, long k, int slots)
    {
        ulong hash = ((ulong)i * 0x9E3779B97F4A7C15) + ((ulong)j * 0xBF58476D1CE4E5B9) + ((ulong)k * 0x94D049BB133111EB);
        return (int)(((hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93) >> 33) & (slots - 1);
    }
}
