namespace MeshHub;

/// <summary>A space-filling curve: points that are near on it are near in space.</summary>
internal static class MortonCurve
{
    private const int Steps = (1 << 21) - 1;

    /// <summary>The indices of the points in the order that the curve visits them.</summary>
    public static int[] Order(ReadOnlySpan<Vec3> points)
    {
        Box box = Box.Of(points);
        ulong[] keys = Arrays.Allocate<ulong>(points.Length);
        for (int i = 0; i < keys.Length; i++)
            keys[i] = Key(box, points[i]);
        int[] order = Arrays.Sequence(keys.Length);
        Array.Sort(keys, order);
        return order;
    }

    /// <summary>How far along the curve through a box a point in it lies.</summary>
    internal static ulong Key(in Box box, Vec3 point)
    {
        Vec3 extent = box.Max - box.Min;
        double longest = Math.Max(extent.X, Math.Max(extent.Y, extent.Z));
        Vec3 cell = (point - box.Min) * (longest > 0 ? Steps / longest : 0);
        return Spread(cell.X) | (Spread(cell.Y) << 1) | (Spread(cell.Z) << 2);
    }

    // Puts two zero bits after each of 21 bits.
    private static ulong Spread(double coordinate)
    {
        ulong x = (ulong)coordinate & Steps;
        x = (x | (x << 32)) & 0x1f00000000ffff;
        x = (x | (x << 16)) & 0x1f0000ff0000ff;
        x = (x | (x << 8)) & 0x100f00f00f00f00f;
        x = (x | (x << 4)) & 0x10c30c30c30c30c3;
        return (x | (x << 2)) & 0x1249249249249249;
    }
}
