using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Numbers positions in the order they first come, giving exactly equal ones the same index: for files that repeat each
/// corner in every face. There is no tolerance, so the result does not depend on the unit. 0 and -0 are equal.
/// </summary>
public sealed class PointWelder
{
    // Indices never depend on the hash, so a random seed costs no determinism, and no file can be built to collide.
    private readonly ulong seed = (ulong)Random.Shared.NextInt64();
    private Vec3[] points;

    // Open addressing. A slot holds 32 bits of hash above the index plus one, so most probes need not look at the point.
    private ulong[] slots;

    /// <summary>Makes room for about <paramref name="expected"/> distinct positions. More may be added.</summary>
    public PointWelder(int expected = 0)
    {
        expected = Math.Clamp(expected, 16, 1 << 29);
        points = Arrays.Allocate<Vec3>(expected);
        slots = Arrays.Filled((int)BitOperations.RoundUpToPowerOf2((uint)(expected + (expected / 2))), 0UL);
    }

    /// <summary>The number of distinct positions so far.</summary>
    public int Count { get; private set; }

    /// <summary>The distinct positions so far, valid until the next <see cref="Add"/>.</summary>
    public ReadOnlySpan<Vec3> Points => points.AsSpan(0, Count);

    /// <summary>The index of a position, which is <see cref="Count"/> if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(Vec3 point)
    {
        uint hash = (uint)(Mix(Mix(Mix(seed, point.X), point.Y), point.Z) >> 32);
        int mask = slots.Length - 1, at = (int)hash & mask;
        for (ulong slot; (slot = slots[at]) != 0; at = (at + 1) & mask)
        {
            if (slot >> 32 == hash && points[(int)slot - 1] == point)
                return (int)slot - 1;
        }
        if (Count == points.Length)
        {
            Vec3[] more = Arrays.Allocate<Vec3>(2L * Count);
            points.CopyTo(more, 0);
            points = more;
        }
        points[Count++] = point;
        slots[at] = ((ulong)hash << 32) | (uint)Count;
        if (Count > slots.Length / 4 * 3)
            GrowTable();
        return Count - 1;
    }

    // Adding zero turns -0 into 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong state, double coordinate)
    {
        state ^= BitConverter.DoubleToUInt64Bits(coordinate + 0.0);
        return (state ^ (state >> 32)) * 0x9E3779B97F4A7C15;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowTable()
    {
        ulong[] old = slots;
        slots = old.Length < 1 << 30
            ? Arrays.Filled(2 * old.Length, 0UL)
            : throw new MeshHubException("the mesh is too large for one process");
        int mask = slots.Length - 1;
        foreach (ulong slot in old)
        {
            if (slot == 0)
                continue;
            int at = (int)(slot >> 32) & mask;
            while (slots[at] != 0)
                at = (at + 1) & mask;
            slots[at] = slot;
        }
    }
}
