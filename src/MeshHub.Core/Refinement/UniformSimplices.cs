using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Halves every edge of a conforming mesh of simplices. This is the commonest job and the largest, so it needs no forest:
/// the midpoint of edge e is point N + e, and the children of each cell go straight to their place, on all threads.
/// </summary>
internal static class UniformSimplices
{
    // Children by the nodes of a quadratic cell. A tetrahedron has its four corner children, then the four around
    // whichever diagonal LatticeTemplate.ShortestDiagonal picks.
    private static ReadOnlySpan<byte> LineChildren => [0, 2, 2, 1];
    private static ReadOnlySpan<byte> TriangleChildren => [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];
    private static ReadOnlySpan<byte> CornerChildren => [0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3];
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
        {
            for (int edge = start; edge < end; edge++)
                points[first + edge] = Vec3.Midpoint(points[edges[edge].A], points[edges[edge].B]);
        });

        int[] parents = Arrays.Allocate<int>(mesh.Cells.Blocks.Sum(block => (long)block.Count << block.Type.Dimension));
        List<CellBlock> blocks = [];
        int next = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int[] nodes = Arrays.Allocate<int>((long)block.Nodes.Length << block.Type.Dimension);
            int firstChild = next;
            Work.ForRanges(block.Count, (start, end) =>
                SplitRange(mesh, block, start, end, nodes, parents.AsSpan(firstChild)), 8192);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SplitRange(Mesh mesh, CellBlock block, int start, int end, int[] nodes, Span<int> parents)
    {
        EdgeTable table = mesh.Cells.Edges;
        int dimension = block.Type.Dimension, first = mesh.Points.Length, firstCell = mesh.Cells.Start(block);
        ReadOnlySpan<int> edges = ReferenceCell.Edges(block.Type.Shape);
        ReadOnlySpan<byte> children =
            dimension switch { 0 => [0], 1 => LineChildren, 2 => TriangleChildren, _ => CornerChildren };
        Span<int> n = stackalloc int[10];
        for (int cell = start, at = (start * (dimension + 1)) << dimension; cell < end; cell++)
        {
            foreach (int point in block[Math.Min(cell + 6, end - 1)])
            {
                table.Prefetch(point);
                Arrays.Prefetch(in mesh.Points.Span[point]);
            }
            ReadOnlySpan<int> c = block[cell];
            for (int k = 0; k < c.Length; k++)
                n[k] = c[k];
            for (int k = 0, middle = c.Length; k < edges.Length; k += 2)
            {
                // A collapsed cell has an edge from a point to itself.
                int a = c[edges[k]], b = c[edges[k + 1]];
                n[middle++] = a == b ? a : first + table.Find(a, b);
            }
            foreach (byte node in children)
                nodes[at++] = n[node];
            foreach (byte node in dimension == 3 ? OctahedronChildren.Slice(16 * Diagonal(mesh.Points, c), 16) : default)
                nodes[at++] = n[node];
        }
        for (int child = start << dimension; child < end << dimension; child++)
            parents[child] = firstCell + (child >> dimension);
    }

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
