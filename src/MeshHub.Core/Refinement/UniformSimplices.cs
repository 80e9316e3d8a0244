using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// Halves every edge of a conforming mesh of simplices. This is the commonest job and the largest, so it needs no forest:
/// the midpoint of edge e is point N + e, and the children of each cell go straight to their place, on all threads.
/// </summary>
internal static class UniformSimplices
{
    // The children of a range fill whole huge pages, so that two threads seldom wait for the same one to be cleared.
    private const int Range = 32768;

    // How many cells ahead to start loading, since neighbours in a file are seldom neighbours in space.
    private const int Ahead = 8;

    // Children by the nodes of a quadratic cell. A tetrahedron has its four corner children, then the four around
    // whichever diagonal LatticeTemplate.ShortestDiagonal picks.
    private static ReadOnlySpan<byte> LineChildren => [0, 2, 2, 1];
    private static ReadOnlySpan<byte> TriangleChildren => [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];
    private static ReadOnlySpan<byte> OctahedronChildren =>
    [
        4, 9, 5, 6, 4, 9, 6, 7, 4, 9, 7, 8, 4, 9, 8, 5,
        5, 7, 6, 4, 5, 7, 9, 6, 5, 7, 8, 9, 5, 7, 4, 8,
        6, 8, 4, 5, 6, 8, 5, 9, 6, 8, 9, 7, 6, 8, 7, 4,
    ];

    public static MeshEdit Refine(Mesh mesh)
    {
        EdgeTable edges = mesh.Cells.Edges;
        int first = mesh.Points.Length;
        Vec3[] points = Arrays.Allocate<Vec3>((long)first + edges.Count);
        mesh.Points.Span.CopyTo(points);
        Work.ForRanges(edges.Count, (start, end) =>
            PlaceMidpoints(mesh.Points, edges.Ends.Span[(2 * start)..], points.AsSpan((first + start)..(first + end))), 1 << 16);

        int[] parents = Arrays.Allocate<int>(mesh.Cells.Blocks.Sum(block => (long)block.Count << block.Type.Dimension));
        List<CellBlock> blocks = [];
        int next = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int[] nodes = Arrays.Allocate<int>((long)block.Nodes.Length << block.Type.Dimension);
            (int dimension, int firstCell, int firstChild) = (block.Type.Dimension, mesh.Cells.Start(block), next);
            Work.ForRanges(block.Count, (start, end) =>
            {
                ReadOnlySpan<int> cells = block.Nodes.Span[block.NodeOffset(start)..block.NodeOffset(end)];
                Span<int> children = nodes.AsSpan(block.NodeOffset(start) << dimension, cells.Length << dimension);
                if (dimension == 3)
                    SplitTetrahedra(mesh.Points, edges, cells, MemoryMarshal.Cast<int, Vector128<int>>(children));
                else
                    SplitOthers(block.Type, first, edges, cells, children);
                Span<int> own = parents.AsSpan(firstChild + (start << dimension), (end - start) << dimension);
                for (int child = 0; child < own.Length; child++)
                    own[child] = firstCell + start + (child >> dimension);
            }, Range);
            blocks.Add(new(block.Type, nodes));
            next += blocks[^1].Count;
        }

        // The history keeps only what it needs of the old mesh, and not its adjacency.
        ReadOnlyArray<int> ends = edges.Ends;
        var bare =
            new Mesh(mesh.Points, new(first, mesh.Cells.Blocks)) { History = mesh.History, CellNumbers = mesh.CellNumbers };
        return new(points, new(points.Length, blocks))
        {
            PointParents = new(Arrays.Sequence(edges.Count, first), IndexLists.OfEqualLength(ends, 2)),
            CellParents = parents,
            History = new(() => History(bare, ends)),
        };
    }

    private static void PlaceMidpoints(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> ends, Span<Vec3> midpoints)
    {
        for (int edge = 0; edge < midpoints.Length; edge++)
            midpoints[edge] = Vec3.Midpoint(points[ends[2 * edge]], points[ends[(2 * edge) + 1]]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SplitTetrahedra(
        ReadOnlySpan<Vec3> points, EdgeTable table, ReadOnlySpan<int> cells, Span<Vector128<int>> children)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(CellShape.Tetrahedron);
        Span<int> n = stackalloc int[10];
        for (int at = 0; at < cells.Length; at += 4)
        {
            foreach (int point in cells.Slice(Math.Min(at + (4 * Ahead), cells.Length - 4), 4))
            {
                table.Prefetch(point);
                Arrays.Prefetch(in points[point]);
            }
            ReadOnlySpan<int> c = cells.Slice(at, 4);
            for (int k = 0; k < 6; k++)
                n[4 + k] = Midpoint(table, points.Length, c[edges[2 * k]], c[edges[(2 * k) + 1]]);
            Span<Vector128<int>> own = children.Slice(2 * at, 8);
            own[0] = Vector128.Create(c[0], n[4], n[6], n[7]);
            own[1] = Vector128.Create(n[4], c[1], n[5], n[8]);
            own[2] = Vector128.Create(n[6], n[5], c[2], n[9]);
            own[3] = Vector128.Create(n[7], n[8], n[9], c[3]);
            ReadOnlySpan<byte> o = OctahedronChildren.Slice(16 * Diagonal(points, c), 16);
            own[4] = Vector128.Create(n[o[0]], n[o[1]], n[o[2]], n[o[3]]);
            own[5] = Vector128.Create(n[o[4]], n[o[5]], n[o[6]], n[o[7]]);
            own[6] = Vector128.Create(n[o[8]], n[o[9]], n[o[10]], n[o[11]]);
            own[7] = Vector128.Create(n[o[12]], n[o[13]], n[o[14]], n[o[15]]);
        }
    }

    private static void SplitOthers(CellType type, int first, EdgeTable table, ReadOnlySpan<int> cells, Span<int> nodes)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(type.Shape);
        ReadOnlySpan<byte> children = type.Dimension switch { 0 => [0], 1 => LineChildren, _ => TriangleChildren };
        Span<int> n = stackalloc int[6];
        for (int from = 0, at = 0, width = type.CornerCount; from < cells.Length; from += width)
        {
            foreach (int point in cells.Slice(Math.Min(from + (width * Ahead), cells.Length - width), width))
                table.Prefetch(point);
            for (int k = 0; k < width; k++)
                n[k] = cells[from + k];
            for (int k = 0, middle = width; k < edges.Length; k += 2)
                n[middle++] = Midpoint(table, first, n[edges[k]], n[edges[k + 1]]);
            foreach (byte node in children)
                nodes[at++] = n[node];
        }
    }

    // A collapsed cell has an edge from a point to itself.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Midpoint(EdgeTable table, int first, int a, int b) => a == b ? a : first + table.Find(a, b);

    // The midpoints are computed again: the old points fit in the cache, and the new ones do not.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Diagonal(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners)
    {
        Vec3 a = points[corners[0]], b = points[corners[1]], c = points[corners[2]], d = points[corners[3]];
        return LatticeTemplate.ShortestDiagonal(
            Vec3.Midpoint(a, b), Vec3.Midpoint(b, c), Vec3.Midpoint(c, a),
            Vec3.Midpoint(a, d), Vec3.Midpoint(b, d), Vec3.Midpoint(c, d));
    }

    private static Ancestry History(Mesh mesh, ReadOnlyArray<int> ends)
    {
        var before = Ancestry.Of(mesh);
        (int pass, int count, int next) = (before.LastPass + 1, before.Families.Length, 0);
        CellBlock[] split = [.. mesh.Cells.Blocks.Where(block => block.Type.Dimension > 0)];
        Family[] families = Arrays.Allocate<Family>(count + split.Sum(block => (long)block.Count));
        int[] cellFamilies = Arrays.Allocate<int>(mesh.Cells.Blocks.Sum(block => (long)block.Count << block.Type.Dimension));
        before.Families.Span.CopyTo(families);
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int first = mesh.Cells.Start(block), firstFamily = count, firstChild = next, children = 1 << block.Type.Dimension;
            Work.ForRanges(block.Count, (start, end) =>
            {
                for (int i = start; i < end; i++)
                {
                    cellFamilies.AsSpan(firstChild + (i * children), children).Fill(children == 1 ? -1 : firstFamily + i);
                    if (children > 1)
                    {
                        families[firstFamily + i] = new(block.Type.Shape, SplitKind.Regular, pass,
                            before.CellFamilies[first + i], mesh.CellNumber(first + i));
                    }
                }
            });
            (count, next) = (count + (children > 1 ? block.Count : 0), next + (block.Count * children));
        }
        return new(cellFamilies, families,
            Joined([before.Corners, .. split.Select(block => IndexLists.OfEqualLength(block.Nodes, block.Type.NodeCount))]),
            Joined([before.PointParents, IndexLists.OfEqualLength(ends, 2)]));
    }

    private static IndexLists Joined(IndexLists[] parts)
    {
        int[] offsets = Arrays.Allocate<int>(parts.Sum(part => (long)part.Count) + 1);
        (int list, int start) = (0, 0);
        foreach (IndexLists part in parts)
        {
            foreach (int offset in part.Offsets.Span[..part.Count])
                offsets[list++] = start + offset;
            start += part.Values.Length;
        }
        offsets[list] = start;
        return new(offsets, Arrays.Concatenate(parts.Select(part => part.Values)));
    }
}
