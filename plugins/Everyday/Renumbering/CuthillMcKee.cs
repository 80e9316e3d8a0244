namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The reverse Cuthill-McKee order of a mesh's nodes, of which two are neighbours if they share a cell. Each connected part is
/// searched breadth first from a few nodes at its far ends (George and Liu), and the search with the narrowest band is kept.
/// Ties break on position, so the order does not depend on the numbers that there were.
/// </summary>
internal sealed class CuthillMcKee
{
    private const int Starts = 6;

    private readonly IndexLists neighbours;
    private readonly int[] ranks, byRank, places, queue;

    private CuthillMcKee(Mesh mesh)
    {
        neighbours = Neighbours(mesh.Cells);
        byRank = Arrays.Sequence(mesh.Points.Length);
        Array.Sort(byRank, (a, b) => neighbours[a].Length - neighbours[b].Length is not 0 and var fewer ? fewer
            : Vec3.Compare(mesh.Points[a], mesh.Points[b]) is not 0 and var lower ? lower : a - b);
        (ranks, places, queue) = (Arrays.Invert(byRank, byRank.Length), Arrays.Filled(byRank.Length, -1), new int[byRank.Length]);
    }

    /// <summary>The points in their new order. Those of no cell come last.</summary>
    public static int[] Reversed(Mesh mesh)
    {
        var graph = new CuthillMcKee(mesh);
        int done = 0;
        foreach (int point in graph.byRank)
            done = graph.places[point] < 0 ? graph.OrderPart(point, done) : done;
        Array.Reverse(graph.queue);
        return graph.queue;
    }

    private static IndexLists Neighbours(CellList cells)
    {
        int[] nodes = Arrays.Concatenate(cells.Blocks.Select(block => block.Nodes)), cellAt = Arrays.Allocate<int>(nodes.Length);
        for (int cell = 0, row = 0; cell < cells.Count; row += cells[cell++].Length)
            cellAt.AsSpan(row, cells[cell].Length).Fill(cell);
        IndexLists rows = IndexLists.ByKey(nodes, cells.PointCount);
        int[] offsets = new int[cells.PointCount + 1];
        int[][] parts = Work.MapRanges(cells.PointCount, (start, end) =>
        {
            List<int> all = [];
            HashSet<int> own = [];
            for (int point = start; point < end; point++)
            {
                own.Clear();
                foreach (int row in rows[point])
                {
                    foreach (int other in cells[cellAt[row]])
                        own.Add(other);
                }
                offsets[point] = own.Count;
                all.AddRange(own);
            }
            return all.ToArray();
        });
        Arrays.CountsToOffsets(offsets);
        return new(offsets, Arrays.Concatenate(parts.Select(part => (ReadOnlyArray<int>)part)));
    }

    // Leaves the part in the queue from a place on, and returns where it ends.
    private int OrderPart(int start, int first)
    {
        List<int> tried = [];
        (int best, int least) = (start, int.MaxValue);
        while (tried.Count < Starts && start >= 0)
        {
            Work.ThrowIfCancelled();
            (int end, int lastLevel, int band) = Search(start, first);
            (best, least) = band < least ? (start, band) : (best, least);
            tried.Add(start);
            start = queue[lastLevel..end].Except(tried).OrderBy(point => ranks[point]).FirstOrDefault(-1);
            foreach (int point in queue.AsSpan(first..end))
                places[point] = -1;
        }
        return Search(best, first).End;
    }

    private (int End, int LastLevel, int Band) Search(int start, int first)
    {
        (int end, int level, int levelEnd, int band) = (first + 1, first, first + 1, 0);
        (queue[first], places[start]) = (start, first);
        for (int at = first; at < end; at++)
        {
            (level, levelEnd) = at == levelEnd ? (at, end) : (level, levelEnd);
            int before = end;
            foreach (int other in neighbours[queue[at]])
            {
                if (places[other] < 0)
                    (places[other], queue[end++]) = (at, ranks[other]);
            }
            Span<int> found = queue.AsSpan(before..end);
            found.Sort();
            foreach (ref int point in found)
                point = byRank[point];
            band = Math.Max(band, end - 1 - at);
        }
        return (end, level, band);
    }
}
