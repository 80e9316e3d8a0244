using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>A space-filling curve: points that are near on it are near in space.</summary>
public static class MortonCurve
{
    private const int Steps = (1 << 21) - 1;

    /// <summary>The indices of the points in the order that the curve visits them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Order(ReadOnlySpan<Vec3> points)
    {
        Box box = Box.Of(points);
        ulong[] keys = Arrays.Allocate<ulong>(points.Length);
        for (int i = 0; i < keys.Length; i++)
            keys[i] = Key(box, points[i]);
        int[] order = Arrays.Sequence(keys.Length);
        Sort(keys, order, Arrays.Allocate<int>(keys.Length), 63);
        return order;
    }

    /// <summary>How far along the curve through a box a point in it lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ulong Key(in Box box, Vec3 point)
    {
        Vec3 extent = box.Max - box.Min;
        double longest = Math.Max(extent.X, Math.Max(extent.Y, extent.Z));
        Vec3 cell = (point - box.Min) * (longest > 0 ? Steps / longest : 0);
        return Spread(cell.X) | (Spread(cell.Y) << 1) | (Spread(cell.Z) << 2);
    }

    // A stable radix sort from the top, of indices whose keys agree in all but so many low bits.
    private static void Sort(ulong[] keys, Span<int> order, Span<int> spare, int bits)
    {
        const int Digit = 9, Mask = (1 << Digit) - 1, Few = 48;
        if (order.Length <= Few || bits == 0)
        {
            for (int i = 1, j; i < order.Length; i++)
            {
                int index = order[i];
                for (j = i; j > 0 && keys[order[j - 1]] > keys[index]; j--)
                    order[j] = order[j - 1];
                order[j] = index;
            }
            return;
        }
        bits -= Digit;
        Span<int> ends = stackalloc int[Mask + 1];
        foreach (int index in order)
            ends[(int)(keys[index] >> bits) & Mask]++;
        Arrays.CountsToOffsets(ends);
        foreach (int index in order)
            spare[ends[(int)(keys[index] >> bits) & Mask]++] = index;
        spare[..order.Length].CopyTo(order);
        for (int digit = 0, start = 0; digit <= Mask; start = ends[digit++])
        {
            if (ends[digit] - start > 1)
                Sort(keys, order[start..ends[digit]], spare, bits);
        }
    }

    // Puts two zero bits after each of 21 bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
