using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A hash table from unordered pairs of point indices to non-negative numbers. Many threads may read while none writes.
/// </summary>
public sealed class EdgeMap
{
    private Slot[] slots = Arrays.Filled(64, Slot.Free);

    /// <summary>The number of pairs held.</summary>
    public int Count { get; private set; }

    /// <summary>The value of a pair, or -1.</summary>
    public int this[int a, int b]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Probe(Math.Min(a, b), Math.Max(a, b)).Value;
        set
        {
            if (2 * Count >= slots.Length)
                Grow(checked(2 * slots.Length));
            ref Slot slot = ref Probe(Math.Min(a, b), Math.Max(a, b));
            Count += slot.Lower < 0 ? 1 : 0;
            slot = new(Math.Min(a, b), Math.Max(a, b), value);
        }
    }

    /// <summary>Makes room for about so many more pairs at once, which is quicker than growing step by step.</summary>
    internal void Reserve(long more)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(2 * (Count + more), 1 << 28));
        if (length > slots.Length)
            Grow(length);
    }

    /// <summary>Starts to load what a look-up of a pair will read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Prefetch(int a, int b) => Arrays.Prefetch(in slots[Hash(Math.Min(a, b), Math.Max(a, b)) & (slots.Length - 1)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int lower, int upper) =>
        (int)(((((ulong)(uint)lower << 32) | (uint)upper) * 0x9E3779B97F4A7C15) >> 33);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Probe(int lower, int upper)
    {
        Slot[] table = slots;
        for (int at = Hash(lower, upper); ; at++)
        {
            ref Slot slot = ref table[at & (table.Length - 1)];
            if ((slot.Lower == lower && slot.Upper == upper) || slot.Lower < 0)
                return ref slot;
        }
    }

    private void Grow(int length)
    {
        Slot[] old = slots;
        slots = Arrays.Filled(length, Slot.Free);
        foreach (Slot slot in old)
        {
            if (slot.Lower >= 0)
                Probe(slot.Lower, slot.Upper) = slot;
        }
    }

    private readonly record struct Slot(int Lower, int Upper, int Value)
    {
        public static Slot Free => new(-1, -1, -1);
    }
}
