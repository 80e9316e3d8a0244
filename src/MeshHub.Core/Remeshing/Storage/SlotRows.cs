using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// For each vertex an unordered set of slots, side by side in memory. The rows have one width, and the rare set that outgrows
/// it has an array of its own meanwhile. Threads may change the sets of different vertices at once.
/// </summary>
internal sealed class SlotRows(int width)
{
    // A search compares this many slots at once, so every array has as many to spare at its end.
    private const int Window = 32;

    private int[] slots = [], counts = [];
    private int[]?[] spills = [];

    public int CountAt(int vertex) => counts[vertex];

    public WorkMesh.Star this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => counts[vertex] is var count && count <= width
            ? new(slots, vertex * width, count) : new(spills[vertex]!, 0, count);
    }

    /// <summary>Makes room for so many vertices, and keeps the sets of the first few.</summary>
    public void MakeRoom(int room, int kept)
    {
        WorkMesh.Grow(ref slots, ((long)room * width) + Window, kept * width);
        WorkMesh.Grow(ref counts, room, kept);
        if (spills.Length < room)
            Array.Resize(ref spills, room);
    }

    /// <summary>Empties the sets of a range of vertices.</summary>
    public void Clear(int first, int count) => counts.AsSpan(first, count).Clear();

    /// <summary>Lends the rows' memory, of at least a length, to a caller who then clears all sets.</summary>
    public int[] Lend(long length)
    {
        WorkMesh.Grow(ref slots, length, 0);
        return slots;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int vertex, int slot)
    {
        int count = counts[vertex]++;
        if (count < width)
            slots[(vertex * width) + count] = slot;
        else
            Spill(vertex, count)[count] = slot;
    }

    /// <summary>Removes a slot that is in the set, whose place the last one takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int vertex, int slot)
    {
        int last = --counts[vertex];
        Span<int> row = last < width ? slots.AsSpan(vertex * width) : spills[vertex];
        int at = 0;
        uint found;
        while ((found = Matches(row.Slice(at, Window), Vector256.Create(slot))) == 0)
            at += Window;
        row[at + BitOperations.TrailingZeroCount(found)] = row[last];
        if (last == width)
            row[..width].CopyTo(slots.AsSpan(vertex * width));
    }

    /// <summary>A bit for each of the first 32 numbers that is the wanted one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Matches(ReadOnlySpan<int> window, Vector256<int> wanted) =>
        Vector256.Equals(Vector256.Create(window), wanted).ExtractMostSignificantBits() |
        (Vector256.Equals(Vector256.Create(window[8..]), wanted).ExtractMostSignificantBits() << 8) |
        (Vector256.Equals(Vector256.Create(window[16..]), wanted).ExtractMostSignificantBits() << 16) |
        (Vector256.Equals(Vector256.Create(window[24..]), wanted).ExtractMostSignificantBits() << 24);

    // The vertex's own array, with the slots that it has so far and room for one more.
    private int[] Spill(int vertex, int count)
    {
        if (spills[vertex] is not { } own || own.Length <= count + Window)
            Array.Resize(ref spills[vertex], (2 * count) + Window + 1);
        if (count == width)
            slots.AsSpan(vertex * width, width).CopyTo(spills[vertex]);
        return spills[vertex]!;
    }
}
