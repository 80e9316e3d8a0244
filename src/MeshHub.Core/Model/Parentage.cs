using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Says of some points, or cells, which others each is a blend of. The default value names none.</summary>
/// <param name="Children">The blended items, ascending.</param>
/// <param name="Parents">For each child, its parents.</param>
/// <param name="Weights">One weight for each parent, summing to 1 for each child. Empty for equal weights.</param>
public readonly record struct Parentage(ReadOnlyArray<int> Children, IndexLists Parents, ReadOnlyArray<double> Weights = default)
{
    /// <summary>The number of children.</summary>
    public int Count => Children.Length;

    /// <summary>The weight of the <paramref name="k"/>-th parent of the child in that row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int row, int k) => Weights.IsEmpty ? 1.0 / Parents[row].Length : Weights[Parents.Offsets[row] + k];

    /// <summary>The row of a child, or a negative number.</summary>
    public int RowOf(int child) => Children.Span.BinarySearch(child);

    /// <summary>Some items, and every child whose parents are all among them or among such children, ascending.</summary>
    public int[] Complete(IEnumerable<int> items)
    {
        HashSet<int> all = [.. items];
        for (int before = -1; before < all.Count && Count > 0;)
        {
            before = all.Count;
            for (int row = 0; row < Count; row++)
            {
                if (all.Contains(Parents[row][0]) && all.IsSupersetOf(Parents[row].ToArray()))
                    all.Add(Children[row]);
            }
        }
        return [.. all.Order()];
    }

    /// <summary>
    /// The same with other names for the children, and if given for the parents. A row with a name of -1 is left out.
    /// </summary>
    internal Parentage Renamed(int[] children, int[]? parents = null)
    {
        int[] names = Arrays.Gather<int>(children, Children);
        IndexLists lists = parents is null ? Parents : Parents with { Values = Arrays.Gather<int>(parents, Parents.Values) };
        Parentage renamed = new(names, lists, Weights);
        bool isWhole = !names.AsSpan().Contains(-1) && !lists.Values.Span.Contains(-1);
        for (int row = 1; isWhole && row < Count; row++)
            isWhole = names[row - 1] < names[row];
        return isWhole ? renamed : Of(Enumerable.Range(0, Count)
            .Where(row => names[row] >= 0 && !lists[row].Contains(-1)).Select(row => (renamed, row)));
    }

    /// <summary>These rows, and those of some other children that have none here.</summary>
    internal Parentage With(Parentage others, Func<int, bool> isWanted)
    {
        Parentage own = this;
        return Of(Enumerable.Range(0, Count).Select(row => (own, row)).Concat(
            Enumerable.Range(0, others.Count).Where(row => isWanted(others.Children[row])).Select(row => (others, row))));
    }

    /// <summary>For each of so many items, its parents here, or else its list among <paramref name="others"/> if any.</summary>
    internal IndexLists ListsOver(IndexLists others, int count)
    {
        if (Count == 0 && others.Count == count)
            return others;
        var lists = new IndexListsBuilder();
        int[] rows = Arrays.Invert(Children, count);
        for (int item = 0; item < count; item++)
            lists.Add(rows[item] >= 0 ? Parents[rows[item]] : item < others.Count ? others[item] : default);
        return lists.Build();
    }

    // Of several rows for one child, the first counts.
    private static Parentage Of(IEnumerable<(Parentage In, int Row)> rows)
    {
        var all = new ParentageBuilder();
        (int last, bool weighted) = (-1, false);
        foreach ((Parentage from, int row) in rows.OrderBy(entry => entry.In.Children[entry.Row]))
        {
            ReadOnlySpan<int> parents = from.Parents[row];
            ReadOnlySpan<double> weights = from.Weights.IsEmpty ? [] : from.Weights.Span[from.Parents.Offsets[row]..];
            if (from.Children[row] != last)
                all.Add(last = from.Children[row], parents, weights);
            weighted |= !weights.IsEmpty;
        }
        return weighted ? all.Build() : all.Build() with { Weights = default };
    }
}

/// <summary>Collects a <see cref="Parentage"/>, one child at a time in ascending order.</summary>
public sealed class ParentageBuilder
{
    private readonly List<int> children = [];
    private readonly IndexListsBuilder lists = new();
    private readonly List<double> allWeights = [];

    /// <summary>Adds a child. Without weights its parents count equally.</summary>
    public void Add(int child, ReadOnlySpan<int> parents, ReadOnlySpan<double> weights = default)
    {
        children.Add(child);
        lists.Add(parents);
        for (int k = 0; k < parents.Length; k++)
            allWeights.Add(weights.IsEmpty ? 1.0 / parents.Length : weights[k]);
    }

    /// <summary>The children so far.</summary>
    public Parentage Build() => new(children.ToArray(), lists.Build(), allWeights.ToArray());
}
