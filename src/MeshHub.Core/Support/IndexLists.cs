using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Many short lists of indices in two flat arrays (compressed rows). The default value has no lists.</summary>
/// <param name="Offsets">Where each list starts in <paramref name="Values"/>, and one more entry for the end.</param>
/// <param name="Values">All lists, one after the other.</param>
public readonly record struct IndexLists(ReadOnlyArray<int> Offsets, ReadOnlyArray<int> Values)
{
    /// <summary>The number of lists.</summary>
    public int Count => Math.Max(Offsets.Length - 1, 0);

    /// <summary>One list.</summary>
    public ReadOnlySpan<int> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values.Span[Offsets[list]..Offsets[list + 1]];
    }

    /// <summary>Cuts the values into lists of one length.</summary>
    public static IndexLists OfEqualLength(ReadOnlyArray<int> values, int length)
    {
        int[] offsets = Arrays.Allocate<int>((values.Length / length) + 1);
        for (int i = 0; i < offsets.Length; i++)
            offsets[i] = i * length;
        return new(offsets, values);
    }

    /// <summary>
    /// For each key below <paramref name="keyCount"/>, the ascending positions that hold it. Negative keys are skipped.
    /// </summary>
    public static IndexLists ByKey(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] offsets = new int[keyCount + 1];
        foreach (int key in keys)
        {
            if (key >= 0)
                offsets[key]++;
        }
        int[] values = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        int[] next = offsets[..keyCount];
        for (int i = 0; i < keys.Length; i++)
        {
            if (keys[i] >= 0)
                values[next[keys[i]]++] = i;
        }
        return new(offsets, values);
    }
}

/// <summary>Collects <see cref="IndexLists"/> one list at a time.</summary>
public sealed class IndexListsBuilder
{
    private readonly List<int> offsets = [0];
    private readonly List<int> values = [];

    /// <summary>The number of lists so far.</summary>
    public int Count => offsets.Count - 1;

    /// <summary>A list added earlier, valid until the next <see cref="Add"/>.</summary>
    public ReadOnlySpan<int> this[int list] =>
        System.Runtime.InteropServices.CollectionsMarshal.AsSpan(values)[offsets[list]..offsets[list + 1]];

    /// <summary>Appends one list.</summary>
    public void Add(params ReadOnlySpan<int> list)
    {
        values.AddRange(list);
        offsets.Add(values.Count);
    }

    /// <summary>Starts again with no lists.</summary>
    internal void Clear()
    {
        offsets.RemoveRange(1, Count);
        values.Clear();
    }

    /// <summary>The lists so far.</summary>
    public IndexLists Build() => new(offsets.ToArray(), values.ToArray());
}
