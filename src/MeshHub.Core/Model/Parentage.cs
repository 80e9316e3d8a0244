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
