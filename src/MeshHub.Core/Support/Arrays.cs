using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MeshHub;

/// <summary>The few array operations that every mesh algorithm needs.</summary>
public static partial class Arrays
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    // A pass that only streams through memory is shared out in ranges of this many items.
    private const int LongRange = 1 << 18;

    /// <summary>
    /// An array with arbitrary contents, for a caller that writes every item. Faster than <c>new</c> when large.
    /// </summary>
    public static unsafe T[] Allocate<T>(long length)
        where T : unmanaged
    {
        if (length > Array.MaxLength)
            throw new MeshHubException($"the mesh needs an array of {length} items, and one process can hold {Array.MaxLength}");
        T[] array = GC.AllocateUninitializedArray<T>((int)length);
        long bytes = length * sizeof(T);
        if (bytes >= 2 * HugePage && OperatingSystem.IsLinux())
        {
            // Touching fresh memory 4 KB at a time costs more than most of our loops over it. The advice may be ignored.
            fixed (T* first = array)
            {
                nuint start = ((nuint)first + 4095) & ~(nuint)4095;
                _ = Madvise(start, (nuint)bytes - 4096, AdviseHugePages);
            }
        }
        return array;
    }

    /// <summary>An array that holds one value throughout.</summary>
    public static unsafe T[] Filled<T>(int length, T value)
        where T : unmanaged
    {
        T[] array = Allocate<T>(length);
        ReadOnlySpan<byte> bytes = new(&value, sizeof(T));
        if (bytes.ContainsAnyExcept(bytes[0]))
        {
            array.AsSpan().Fill(value);
            return array;
        }

        // Zero and -1 are the usual values, and filling by bytes is precompiled, which filling by items is not.
        fixed (T* first = array)
            NativeMemory.Fill(first, (nuint)length * (nuint)sizeof(T), bytes[0]);
        return array;
    }

    /// <summary>A copy that may be changed. Faster than <see cref="ReadOnlyArray{T}.ToArray"/> when large.</summary>
    internal static T[] Copy<T>(ReadOnlyArray<T> values)
        where T : unmanaged
    {
        T[] copy = Allocate<T>(values.Length);
        Work.ForRanges(copy.Length, (start, end) => values.Span[start..end].CopyTo(copy.AsSpan(start)), LongRange);
        return copy;
    }

    /// <summary>The numbers from <paramref name="first"/> upwards.</summary>
    public static int[] Sequence(int length, int first = 0)
    {
        int[] array = Allocate<int>(length);
        for (int i = 0; i < array.Length; i++)
            array[i] = first + i;
        return array;
    }

    /// <summary>
    /// The rows of <paramref name="values"/> named by <paramref name="rows"/>, each <paramref name="width"/> long.
    /// </summary>
    public static T[] Gather<T>(ReadOnlyArray<T> values, ReadOnlyArray<int> rows, int width = 1)
        where T : unmanaged
    {
        T[] result = Allocate<T>((long)rows.Length * width);
        Work.ForRanges(rows.Length, (start, end) =>
            GatherRange(values.Span, rows.Span[start..end], width, result.AsSpan(start * width, (end - start) * width)));
        return result;
    }

    /// <summary>The items of all the parts, one part after the other.</summary>
    public static T[] Concatenate<T>(IEnumerable<ReadOnlyArray<T>> parts)
        where T : unmanaged
    {
        ReadOnlyArray<T>[] listed = [.. parts];
        T[] all = Allocate<T>(listed.Sum(part => (long)part.Length));
        for (int i = 0, at = 0; i < listed.Length; at += listed[i++].Length)
            listed[i].Span.CopyTo(all.AsSpan(at));
        return all;
    }

    /// <summary>Whether every index is at least <paramref name="least"/> and below <paramref name="count"/>.</summary>
    internal static bool AllBelow(ReadOnlySpan<int> indices, int count, int least = 0) =>
        indices.IsEmpty || (Extremes(indices) is var (lowest, highest) && lowest >= least && highest < count);

    /// <summary>The same for a whole array, on all threads.</summary>
    internal static bool AllBelow(ReadOnlyArray<int> indices, int count, int least = 0) => Array.TrueForAll(
        Work.MapRanges(indices.Length, (start, end) => AllBelow(indices.Span[start..end], count, least), LongRange), all => all);

    /// <summary>The lowest and the highest of some values, of which there is at least one.</summary>
    internal static (int Lowest, int Highest) Extremes(ReadOnlySpan<int> values)
    {
        Vector128<int> low = Vector128.Create(values[0]), high = low;
        ReadOnlySpan<Vector128<int>> fours = MemoryMarshal.Cast<int, Vector128<int>>(values);
        foreach (Vector128<int> four in fours)
            (low, high) = (Vector128.Min(low, four), Vector128.Max(high, four));
        int lowest = Math.Min(Math.Min(low[0], low[1]), Math.Min(low[2], low[3]));
        int highest = Math.Max(Math.Max(high[0], high[1]), Math.Max(high[2], high[3]));
        foreach (int value in values[(4 * fours.Length)..])
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        return (lowest, highest);
    }

    /// <summary>The ascending positions of the flags that are set.</summary>
    public static int[] IndicesOf(ReadOnlySpan<bool> flags)
    {
        int[] indices = Allocate<int>(MemoryMarshal.AsBytes(flags).Count((byte)1));
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(flags);
        for (int i = bytes.IndexOf((byte)1), next = 0; next < indices.Length; i++)
        {
            indices[next] = i;
            next += bytes[i];
        }
        return indices;
    }

    /// <summary>Flags that are set at the given positions.</summary>
    public static bool[] FlagsOf(ReadOnlySpan<int> indices, int length)
    {
        bool[] flags = new bool[length];
        foreach (int index in indices)
            flags[index] = true;
        return flags;
    }

    /// <summary>Turns a map around: where each value stands in it, or -1. Negative values are skipped.</summary>
    public static int[] Invert(ReadOnlySpan<int> map, int length)
    {
        int[] inverse = Filled(length, -1);
        for (int i = map.Length - 1; i >= 0; i--)
        {
            if (map[i] >= 0)
                inverse[map[i]] = i;
        }
        return inverse;
    }

    /// <summary>Replaces each count by the sum of those before it, and returns the total.</summary>
    public static int CountsToOffsets(Span<int> counts)
    {
        long total = 0;
        foreach (ref int count in counts)
            (count, total) = ((int)total, total + count);
        return total <= Array.MaxLength ? (int)total : throw new MeshHubException("the mesh is too large for one process");
    }

    /// <summary>Whether the flags at all of some indices are set.</summary>
    internal static bool AllSet(ReadOnlySpan<bool> flags, ReadOnlySpan<int> indices)
    {
        foreach (int index in indices)
        {
            if (!flags[index])
                return false;
        }
        return true;
    }

    private static void GatherRange<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> rows, int width, Span<T> result)
    {
        if (width == 1)
        {
            for (int i = 0; i < rows.Length; i++)
                result[i] = values[rows[i]];
            return;
        }
        int next = 0;
        foreach (int row in rows)
        {
            foreach (T value in values.Slice(row * width, width))
                result[next++] = value;
        }
    }

    /// <summary>Asks the processor, where it can be asked, to start loading an item that will soon be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static unsafe void Prefetch<T>(in T item)
    {
        // The address is only a hint, so it does no harm if the collector moves the array.
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(in item));
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(nuint start, nuint length, int advice);
}
