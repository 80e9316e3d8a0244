using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Turns cell-to-point lists around. Each of a few shares of the cells fills its part of every list.</summary>
internal static class PointAdjacency
{
    // Each share needs a count for every point.
    private const int MostShares = 4, LeastShare = 1 << 17;

    public static IndexLists CellsAround(CellList cells)
    {
        int share = Math.Max((cells.Count / Math.Min(Work.Threads, MostShares)) + 1, LeastShare);
        int[][] next =
            Work.MapRanges(cells.Count, (start, end) => Visit(cells, start, end, new int[cells.PointCount], null), share);
        int[] offsets = CountsToStarts(next, cells.PointCount), around = Arrays.Allocate<int>(offsets[^1]);
        Work.ForRanges(cells.Count, (start, end) => Visit(cells, start, end, next[start / share], around), share);
        return new(offsets, around);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CountsToStarts(int[][] counts, int pointCount)
    {
        int[] offsets = new int[pointCount + 1];
        for (int point = 0, total = 0; point < pointCount; offsets[++point] = total)
        {
            foreach (int[] own in counts)
                (own[point], total) = (total, checked(total + own[point]));
        }
        return offsets;
    }

    // Counts the corners of some cells, and enters the cells if there is a list for them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Visit(CellList cells, int start, int end, int[] next, int[]? around)
    {
        foreach (CellBlock block in cells.Blocks)
        {
            int first = cells.Start(block), corners = block.Type.Order == 1 ? int.MaxValue : block.Type.CornerCount;
            for (int cell = Math.Max(start, first), last = Math.Min(end, first + block.Count); cell < last; cell++)
            {
                ReadOnlySpan<int> nodes = block[cell - first];
                foreach (int point in nodes[..Math.Min(corners, nodes.Length)])
                {
                    int at = next[point]++;
                    around?[at] = cell;
                }
            }
        }
        return next;
    }
}
