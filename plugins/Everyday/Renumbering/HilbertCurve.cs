namespace MeshHub.Plugins.Everyday;

/// <summary>Orders points along a Hilbert curve through the cube, or for a flat mesh the square, around them.</summary>
internal static class HilbertCurve
{
    public static int[] Order(ReadOnlyArray<Vec3> points)
    {
        Box box = Box.Of(points);
        Vec3 extent = box.Max - box.Min;
        double size = Math.Max(extent.X, Math.Max(extent.Y, extent.Z));
        int[] axes = [.. Enumerable.Range(0, 3).Where(axis => extent[axis] > 1e-9 * size)];
        int[] order = Arrays.Sequence(points.Length);
        int bits = axes.Length == 3 ? 21 : 31;
        var keys = new (ulong Place, int Point)[points.Length];
        Work.ForRanges(points.Length, (start, end) =>
        {
            Span<uint> x = stackalloc uint[axes.Length];
            for (int point = start; point < end; point++)
            {
                for (int k = 0; k < x.Length; k++)
                    x[k] = (uint)Math.Min((points[point] - box.Min)[axes[k]] / size * (1L << bits), (1L << bits) - 1);
                keys[point] = (x.IsEmpty ? 0 : Place(x, bits), point);
            }
        });
        Array.Sort(keys, order);
        return order;
    }

    // Skilling, "Programming the Hilbert curve" (2004): each level's turn and mirror is undone in the bits below it, which
    // leaves the Gray code of the place, spread over the coordinates.
    private static ulong Place(Span<uint> x, int bits)
    {
        ulong code = 0;
        for (int level = bits - 1; level >= 0; level--)
        {
            uint below = (1u << level) - 1;
            for (int k = 0; k < x.Length; k++)
            {
                uint bit = (x[k] >> level) & 1, exchanged = bit == 1 ? 0 : (x[0] ^ x[k]) & below;
                x[0] ^= bit == 1 ? below : exchanged;
                x[k] ^= exchanged;
                code = (code << 1) + bit;
            }
        }
        for (int shift = 1; shift < 64; shift *= 2)
            code ^= code >> shift;
        return code;
    }
}
