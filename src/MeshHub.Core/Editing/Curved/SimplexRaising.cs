using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Raises a plain mesh of linear simplices to second order, with the result of a <see cref="CurvedEdit"/>. Its table of edges
/// takes the place of hashing, so all but the numbering runs on every thread.
/// </summary>
internal static class SimplexRaising
{
    // How many cells ahead to start loading, since neighbours in a file are seldom neighbours in space.
    private const int Ahead = 8;

    public static bool Takes(Mesh mesh) => mesh is { History: null, Hanging.Count: 0 } &&
        mesh.Cells.Blocks.All(block => block.Type is { IsSimplex: true, Order: 1 });

    public static MeshEdit Raise(Mesh mesh)
    {
        CellList cells = mesh.Cells;
        CellType[] types = [.. cells.Blocks.Select(block => CurvedTypes.Quadratic(block.Type.Shape, serendipity: false))];
        int[][] nodes = [.. cells.Blocks.Zip(types, (block, type) => WithEdges(block, type, cells.Edges))];

        // A new node is numbered by the first cell that has it, which keeps the nodes of a cell close together in memory.
        int oldCount = mesh.Points.Length, count = 0;
        int[] numbers = Arrays.Filled(cells.Edges.Count, -1), edges = Arrays.Allocate<int>(numbers.Length);
        foreach (int b in Enumerable.Range(0, types.Length).OrderByDescending(b => types[b].Dimension))
            Number(nodes[b], numbers, edges, oldCount, ref count);

        int[] parents = Arrays.Gather(cells.Edges.Ends, edges, 2);
        Vec3[] points = Arrays.Allocate<Vec3>((long)oldCount + count);
        mesh.Points.Span.CopyTo(points);
        Work.ForRanges(count, (start, end) => PlaceMiddles(points, parents, oldCount, start, end));
        return new(points, new(points.Length, types.Zip(nodes, (type, own) => new CellBlock(type, own))))
        {
            PointParents = new(Arrays.Sequence(count, oldCount), IndexLists.OfEqualLength(parents, 2)),
            CellParents = Arrays.Sequence(cells.Count),
            SideOverlaps = (_, side, _, oldSide) => side == oldSide,
        };
    }

    // The corners of each cell, and then the complement of each edge's number. An edge of no length has its corner for a node.
    private static int[] WithEdges(CellBlock block, CellType type, EdgeTable table)
    {
        int[] nodes = Arrays.Allocate<int>((long)block.Count * type.NodeCount);
        int[] ends = type.Order == 1 ? [] : [.. ShapeFunctions.Supports(type).Skip(type.CornerCount).SelectMany(pair => pair)];
        Work.ForRanges(block.Count, (start, end) => FindEdges(block, ends, table, nodes, start, end));
        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindEdges(CellBlock block, int[] ends, EdgeTable table, int[] nodes, int start, int end)
    {
        ReadOnlySpan<int> all = block.Nodes;
        int width = block.Type.CornerCount, at = start * (width + (ends.Length / 2));
        for (int i = start; i < end; i++)
        {
            foreach (int corner in i + Ahead < end ? all.Slice((i + Ahead) * width, width) : default)
                table.Prefetch(corner);
            ReadOnlySpan<int> corners = all.Slice(i * width, width);
            foreach (int corner in corners)
                nodes[at++] = corner;
            for (int k = 0; k < ends.Length; k += 2)
            {
                (int a, int b) = (corners[ends[k]], corners[ends[k + 1]]);
                nodes[at++] = a == b ? a : ~table.Find(a, b);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Number(Span<int> nodes, int[] numbers, int[] edges, int first, ref int count)
    {
        int next = count;
        foreach (ref int node in nodes)
        {
            if (node >= 0)
                continue;

            // Without a branch on whether the edge is new, many look-ups are under way at once. An unnumbered edge has -1.
            int edge = ~node, known = numbers[edge], isNew = known >>> 31;
            numbers[edge] = node = known + (isNew * (first + next + 1));
            if (next < edges.Length)
                edges[next] = edge;
            next += isNew;
        }
        count = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PlaceMiddles(Vec3[] points, int[] parents, int first, int start, int end)
    {
        for (int i = start; i < end; i++)
            points[first + i] = (points[parents[2 * i]] + points[parents[(2 * i) + 1]]) / 2;
    }
}
