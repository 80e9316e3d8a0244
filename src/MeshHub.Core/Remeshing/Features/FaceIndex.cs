using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Numbers faces in the order that they first come. A face is known by its three least corners.</summary>
/// <param name="capacity">The most faces that will come.</param>
internal sealed class FaceIndex(int capacity)
{
    /// <summary>So many faces before its turn, a face is worth a <see cref="Prefetch"/>.</summary>
    public const int Ahead = 12;

    private readonly int[] table = Arrays.Filled((int)BitOperations.RoundUpToPowerOf2((uint)(capacity + (capacity / 2) + 2)), -1);
    private readonly int[] keys = Arrays.Allocate<int>(3L * capacity);

    public int Count { get; private set; }

    /// <summary>The number of a face. That of a new one is the <see cref="Count"/> before.</summary>
    public int Enter(ReadOnlySpan<int> loop)
    {
        (int a, int b, int c) = KeyOf(loop);
        for (int at = Hash(a, b, c); ; at++)
        {
            ref int face = ref table[at &= table.Length - 1];
            if (face < 0)
            {
                (keys[3 * Count], keys[(3 * Count) + 1], keys[(3 * Count) + 2]) = (a, b, c);
                return face = Count++;
            }
            if (keys[3 * face] == a && keys[(3 * face) + 1] == b && keys[(3 * face) + 2] == c)
                return face;
        }
    }

    /// <summary>Starts to load what <see cref="Enter"/> will read for a face.</summary>
    public void Prefetch(ReadOnlySpan<int> loop)
    {
        (int a, int b, int c) = KeyOf(loop);
        Arrays.Prefetch(in table[Hash(a, b, c) & (table.Length - 1)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int, int, int) KeyOf(ReadOnlySpan<int> loop)
    {
        int a = int.MaxValue, b = a, c = a;
        foreach (int corner in loop)
            (a, b, c) = (Lesser(a, corner), Lesser(b, Greater(a, corner)), Lesser(c, Greater(b, corner)));
        return (a, b, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int a, int b, int c) => (int)(Labels.Mix(((ulong)a << 42) + ((ulong)b << 21) + (ulong)c) >> 33);

    // A branch would be mispredicted half the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Lesser(int a, int b) => b + ((a - b) & ((a - b) >> 31));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Greater(int a, int b) => a ^ b ^ Lesser(a, b);
}
