namespace MeshHub;

/// <summary>Union-find over the numbers below a count. A set is known by its least member.</summary>
public sealed class DisjointSets(int count)
{
    private readonly int[] parents = Arrays.Sequence(count);

    /// <summary>The least member of the set that holds an item.</summary>
    public int Find(int item)
    {
        while (parents[item] != item)
            item = parents[item] = parents[parents[item]];
        return item;
    }

    /// <summary>Merges the sets of two items.</summary>
    public void Join(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }
}
