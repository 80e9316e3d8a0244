using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Describes any number of overlapping sets by one value for each item. A family is a combination of sets that some item
/// is in; each family gets a value, and each set is the list of its families' values. Items in no set have the value 0.
/// Families are found a piece at a time, and found again when the values are written, so no array of all items is made.
/// </summary>
internal sealed class Families
{
    private const int Piece = 1 << 15;
    private readonly IReadOnlyList<ReadOnlyArray<int>> sets;
    private readonly int itemCount;

    // A tree: each family is its parent's sets and one more. Family 0 is the empty combination.
    private readonly List<int> parents = [0], lastSets = [-1];
    private readonly Dictionary<long, int> children = [];
    private readonly long[] values;

    /// <param name="sets">The items of each set, ascending.</param>
    /// <param name="itemCount">The number of items.</param>
    /// <param name="wanted">The value for the items that are in that set alone, or 0 for any free one.</param>
    /// <param name="ranks">The ranks whose items are to have the same values, if there are such.</param>
    public Families(IReadOnlyList<ReadOnlyArray<int>> sets, int itemCount, int[] wanted, Ranks? ranks = null)
    {
        (this.sets, this.itemCount) = (sets, itemCount);
        HashSet<int> used = ranks is null ? FindFamilies() : OfAll(FindFamilies(), ranks);
        values = new long[parents.Count];
        SetValues = new List<long>[sets.Count];
        long free = 1;
        foreach (int value in wanted)
            free = Math.Max(free, value + 1L);
        for (int set = 0; set < sets.Count; set++)
        {
            SetValues[set] = [];
            long value = wanted[set] > 0 ? wanted[set] : free++;
            if (children.TryGetValue(set, out int alone))
                values[alone] = value;
        }
        for (int family = 1; family < values.Length; family++)
        {
            if (!used.Contains(family))
                continue;
            values[family] = values[family] > 0 ? values[family] : free++;
            for (int at = family; at > 0; at = parents[at])
                SetValues[lastSets[at]].Add(values[family]);
        }
        Type = free <= 256 ? NumberType.UInt8 : free <= int.MaxValue ? NumberType.Int32 : NumberType.Int64;
    }

    /// <summary>For each set, the values that its items have.</summary>
    public List<long>[] SetValues { get; }

    private NumberType Type { get; }

    /// <summary>The members that lie in a range of items.</summary>
    public static ReadOnlySpan<int> Within(ReadOnlySpan<int> members, int start, int count) =>
        members[FirstFrom(members, start)..FirstFrom(members, start + count)];

    /// <summary>The other way: the items of each set, ascending, from the value of each item.</summary>
    public static int[][] Members(ReadOnlySpan<long> itemValues, IReadOnlyList<IReadOnlyList<long>> setValues)
    {
        Dictionary<long, List<int>> setsOf = [];
        for (int set = 0; set < setValues.Count; set++)
        {
            foreach (long value in setValues[set])
            {
                if (!setsOf.TryGetValue(value, out List<int>? list))
                    setsOf[value] = list = [];
                if (list.Count == 0 || list[^1] != set)
                    list.Add(set);
            }
        }
        int[] counts = new int[setValues.Count];
        Distribute(itemValues, setsOf, counts, null);
        int[][] members = Array.ConvertAll(counts, count => Arrays.Allocate<int>(count));
        Distribute(itemValues, setsOf, new int[counts.Length], members);
        return members;
    }

    public FlatArray ToArray(string name, FieldLocation location) => new(name, location, 1, Type, itemCount, (start, raw) =>
    {
        int size = Type.Size();
        int[] rented = System.Buffers.ArrayPool<int>.Shared.Rent(raw.Length / size);
        Span<int> families = rented.AsSpan(0, raw.Length / size);
        Classify((int)start, families);
        for (int i = 0, run; i < families.Length; i += run)
        {
            run = RunLength(families[i..]);
            Span<byte> part = raw.Slice(i * size, run * size);
            if (size == 1)
                part.Fill((byte)values[families[i]]);
            else if (size == 4)
                System.Runtime.InteropServices.MemoryMarshal.Cast<byte, int>(part).Fill((int)values[families[i]]);
            else
                System.Runtime.InteropServices.MemoryMarshal.Cast<byte, long>(part).Fill(values[families[i]]);
        }
        System.Buffers.ArrayPool<int>.Shared.Return(rented);
    });

    private HashSet<int> FindFamilies()
    {
        HashSet<int> used = [];
        int[] buffer = Arrays.Allocate<int>(Math.Min(Piece, itemCount));
        for (long start = 0; start < itemCount; start += Piece)
        {
            Span<int> families = buffer.AsSpan(0, (int)Math.Min(Piece, itemCount - start));
            Classify((int)start, families);
            for (int i = 0; i < families.Length; i += RunLength(families[i..]))
                used.Add(families[i]);
        }
        return used;
    }

    // Every rank grows the tree anew from the families of all, each told as its sets and a -1.
    private HashSet<int> OfAll(HashSet<int> own, Ranks ranks)
    {
        IEnumerable<int> SetsOf(int family) => family == 0 ? [] : SetsOf(parents[family]).Append(lastSets[family]);
        int[][] told = ranks.Gather([.. own.Order().SelectMany(family => SetsOf(family).Append(-1))]);
        parents.RemoveRange(1, parents.Count - 1);
        lastSets.RemoveRange(1, lastSets.Count - 1);
        children.Clear();
        HashSet<int> used = [];
        int at = 0;
        foreach (int set in told.SelectMany(list => list))
        {
            if (set < 0)
                used.Add(at);
            at = set < 0 ? 0 : Child(at, set);
        }
        return used;
    }

    // Adds to the tree only while the constructor runs: later calls meet the same combinations, so they may be parallel.
    private void Classify(int start, Span<int> families)
    {
        families.Clear();
        for (int set = 0; set < sets.Count; set++)
        {
            ReadOnlySpan<int> members = Within(sets[set], start, families.Length);
            bool unbroken = !members.IsEmpty && members[^1] - members[0] == members.Length - 1;
            int from = -1, to = 0;
            for (int i = 0, run; i < members.Length; i += run)
            {
                Span<int> rest = families.Slice(members[i] - start, unbroken ? members.Length - i : 1);
                if (rest[0] != from)
                    to = Child(from = rest[0], set);
                run = unbroken ? RunLength(rest) : 1;
                if (run == 1)
                    rest[0] = to;
                else
                    rest[..run].Fill(to);
            }
        }
    }

    private int Child(int family, int set)
    {
        long key = ((long)family * sets.Count) + set;
        if (!children.TryGetValue(key, out int child))
        {
            children[key] = child = parents.Count;
            parents.Add(family);
            lastSets.Add(set);
        }
        return child;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Distribute(ReadOnlySpan<long> itemValues, Dictionary<long, List<int>> setsOf, int[] counts,
        int[][]? members)
    {
        for (int start = 0, end = 0; start < itemValues.Length; start = end)
        {
            while (end < itemValues.Length && itemValues[end] == itemValues[start])
                end++;
            if (!setsOf.TryGetValue(itemValues[start], out List<int>? list))
                continue;
            foreach (int set in list)
            {
                for (int item = start; members is not null && item < end; item++)
                    members[set][counts[set] + item - start] = item;
                counts[set] += end - start;
            }
        }
    }

    private static int RunLength(ReadOnlySpan<int> items) =>
        items.IndexOfAnyExcept(items[0]) is >= 0 and var run ? run : items.Length;

    private static int FirstFrom(ReadOnlySpan<int> members, int item)
    {
        int low = 0;
        for (int high = members.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = members[middle] < item ? (middle + 1, high) : (low, middle);
        }
        return low;
    }
}
