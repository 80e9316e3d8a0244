namespace MeshHub;

/// <summary>
/// A bounding-box hierarchy for nearest and overlap queries, safe to query from many threads. Items are sorted along a
/// Morton curve and the tree over them is implicit, like a binary heap.
/// </summary>
public sealed class BoxTree
{
    private const int LeafSize = 4;
    private readonly int[] items;
    private readonly Box[] nodes;
    private readonly int firstLeaf;

    /// <summary>Builds the tree over items 0 to <paramref name="count"/> - 1.</summary>
    public BoxTree(int count, Func<int, Box> boxOf)
    {
        Vec3[] centers = Arrays.Allocate<Vec3>(count);
        Work.ForRanges(count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                centers[i] = boxOf(i).Center;
        });
        items = MortonCurve.Order(centers);
        firstLeaf = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max((count + LeafSize - 1) / LeafSize, 1));
        nodes = Arrays.Filled(2 * firstLeaf, Box.Empty);
        Work.ForRanges(count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                nodes[firstLeaf + (i / LeafSize)] = nodes[firstLeaf + (i / LeafSize)].Including(boxOf(items[i]));
        });
        for (int node = firstLeaf - 1; node > 0; node--)
            nodes[node] = nodes[2 * node].Including(nodes[(2 * node) + 1]);
    }

    /// <summary>
    /// The item with the least <paramref name="distanceSquared"/> to the point, or -1 when none is within
    /// <paramref name="reach"/>. The search ends at once on an item at distance 0.
    /// </summary>
    public int Nearest(Vec3 point, Func<int, Vec3, double> distanceSquared, double reach = double.PositiveInfinity)
    {
        int best = -1, depth = 0;
        double least = Math.BitIncrement(reach * reach);
        Span<int> stack = stackalloc int[64];
        stack[depth++] = 1;
        while (depth > 0 && least > 0)
        {
            int node = stack[--depth];
            if (nodes[node].DistanceSquared(point) >= least)
                continue;
            if (node < firstLeaf)
            {
                int nearer = nodes[2 * node].DistanceSquared(point) <= nodes[(2 * node) + 1].DistanceSquared(point) ? 0 : 1;
                stack[depth++] = (2 * node) + 1 - nearer;
                stack[depth++] = (2 * node) + nearer;
                continue;
            }
            foreach (int item in Leaf(node))
            {
                double distance = distanceSquared(item, point);
                if (distance < least)
                    (least, best) = (distance, item);
            }
        }
        return best;
    }

    /// <summary>
    /// Replaces the list's contents by every item whose box meets the given one, and a few that are merely near.
    /// </summary>
    public void Candidates(Box box, List<int> found)
    {
        found.Clear();
        int depth = 0;
        Span<int> stack = stackalloc int[64];
        stack[depth++] = 1;
        while (depth > 0)
        {
            int node = stack[--depth];
            if (!nodes[node].Meets(box))
                continue;
            if (node >= firstLeaf)
            {
                found.AddRange(Leaf(node));
                continue;
            }
            stack[depth++] = (2 * node) + 1;
            stack[depth++] = 2 * node;
        }
    }

    private ReadOnlySpan<int> Leaf(int node)
    {
        int start = Math.Min((node - firstLeaf) * LeafSize, items.Length);
        return items.AsSpan(start, Math.Min(LeafSize, items.Length - start));
    }
}
