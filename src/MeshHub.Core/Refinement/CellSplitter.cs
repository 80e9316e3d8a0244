using System.Numerics;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Splits single leaves of a forest at their marked edges. The pattern on a face depends on that face alone, so two cells
/// that share it always agree.
/// </summary>
internal sealed class CellSplitter(CellForest forest)
{
    private readonly ForestPoints points = forest.Points;
    private readonly FacePatterns faces = new(forest);
    private readonly IndexListsBuilder pieces = new();
    private TetrahedronSplitter? tetrahedra;

    public FacePatterns Faces => faces;

    private TetrahedronSplitter Tetrahedra => tetrahedra ??= new(forest, faces);

    /// <summary>
    /// One bit for each marked edge of a node. For a polygon: 1 if any edge is marked, and all bits if all are.
    /// </summary>
    public int Marks(int node)
    {
        ReadOnlySpan<int> c = forest.Corners(node), edges = ReferenceCell.Edges(forest.Shape(node));
        if (!points.MayHaveMarks(c))
            return 0;
        int marks = 0, collapsed = 0;
        for (int k = 0; k < edges.Length; k += 2)
        {
            (int a, int b) = (c[edges[k]], c[edges[k + 1]]);
            marks |= points.FindMidpoint(a, b) < 0 ? 0 : 1 << (k / 2);
            collapsed |= a == b ? 1 << (k / 2) : 0;
        }

        // An edge from a point to itself cannot be marked, and must not keep its cell from being split regularly.
        if (!edges.IsEmpty)
            return marks != 0 && (marks | collapsed) == (1 << (edges.Length / 2)) - 1 ? marks | collapsed : marks;
        for (int k = 0; k < c.Length; k++)
        {
            marks += points.FindMidpoint(c[k], c[(k + 1) % c.Length]) < 0 ? 0 : 1;
            collapsed += c[k] == c[(k + 1) % c.Length] ? 1 : 0;
        }
        return marks > 0 && marks + collapsed == c.Length ? -1 : Math.Min(marks, 1);
    }

    /// <summary>The marks that some nodes have now, found on all threads.</summary>
    public int[] Marks(List<int> nodes)
    {
        int[] marks = Arrays.Allocate<int>(nodes.Count);
        Work.ForRanges(marks.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                marks[i] = Marks(forest.Fetch(nodes, i));
        }, 4096);
        return marks;
    }

    public static int AllMarks(CellShape shape) =>
        shape == CellShape.Polygon ? -1 : (1 << (ReferenceCell.Edges(shape).Length / 2)) - 1;

    /// <summary>
    /// Whether transition cells may close a node with these marks; if not, it is split regularly. Fewer marks are always
    /// admissible too, which makes the closure independent of the order of work.
    /// </summary>
    public bool IsAdmissible(int node, int marks)
    {
        int count = BitOperations.PopCount((uint)marks);
        CellShape shape = forest.Shape(node);
        return marks == 0 || (marks != AllMarks(shape) && shape switch
        {
            // Bank's 2-neighbour rule. The faces of solids follow their solids.
            CellShape.Triangle => count < 2 || forest.Mesh.Dimension == 3,
            CellShape.Quad => count < 3 || forest.Mesh.Dimension == 3,
            CellShape.Tetrahedron => count < 3 || marks is 0b000111 or 0b011001 or 0b110010 or 0b101100,
            _ => true,
        });
    }

    public void MarkAll(int node)
    {
        ReadOnlySpan<int> c = forest.Corners(node), edges = ReferenceCell.Edges(forest.Shape(node));
        for (int k = 0; k < edges.Length; k += 2)
            points.Midpoint(c[edges[k]], c[edges[k + 1]]);
        for (int k = 0; forest.Shape(node) == CellShape.Polygon && k < c.Length; k++)
            points.Midpoint(c[k], c[(k + 1) % c.Length]);
    }

    /// <summary>
    /// Splits the leaves among some nodes at their marks, each once and in order. Tetrahedra are split on all threads: regularly
    /// if all their edges are marked and else as <paramref name="kind"/>, or for a bisection at the longest mark first.
    /// </summary>
    public void SplitAll(List<int> listed, SplitKind kind, Action<int> splitOther)
    {
        List<int> nodes = [.. Arrays.IndicesOf(Arrays.FlagsOf(CollectionsMarshal.AsSpan(listed), forest.Count))];
        for (int start = 0, end; start < nodes.Count; start = Math.Max(end, start + 1))
        {
            end = start;
            while (end < nodes.Count && end - start < TetrahedronSplitter.MostAtOnce &&
                forest.Shape(nodes[end]) == CellShape.Tetrahedron)
                end++;
            if (end > start)
                Tetrahedra.Split(nodes, start, end, kind);
            else if (forest.Fetch(nodes, start) is var node && forest.IsLeaf(node))
                splitOther(node);
        }
    }

    /// <summary>Halves every edge.</summary>
    public void SplitRegularly(int node, SplitKind kind = SplitKind.Regular)
    {
        CellShape shape = forest.Shape(node);
        if (shape == CellShape.Vertex)
            return;
        forest.Split(node, kind);
        if (faces.IsOddPolygon(node))
        {
            faces.HalvePolygon(node);
            return;
        }

        ReadOnlySpan<int> c = forest.Corners(node);
        LatticeTemplate template = LatticeTemplate.Halving(shape, shape == CellShape.Tetrahedron ? Diagonal(c) : 0);
        Span<int> lattice = stackalloc int[27], buffer = stackalloc int[8];
        for (int i = 0; i < template.Points.Count; i++)
        {
            ReadOnlySpan<int> of = Pick(c, template.Points[i].Corners, buffer);
            lattice[i] = of.Length switch
            {
                1 => of[0],
                2 => points.Midpoint(of[0], of[1]),
                4 => points.FaceCenter(of),
                _ => points.Blend(of, default),
            };
        }
        foreach ((CellShape childShape, int[] picks) in template.Children)
            forest.AddChild(node, childShape, Pick(lattice, picks, buffer));
    }

    /// <summary>Splits at exactly the marked edges. Only a cell that is no simplex gets further points, at centres.</summary>
    public void SplitAtMarks(int node, int marks, SplitKind kind)
    {
        CellShape shape = forest.Shape(node);
        if (marks == AllMarks(shape) && new CellType(shape).IsSimplex)
        {
            SplitRegularly(node, kind == SplitKind.Partial ? SplitKind.Regular : kind);
            return;
        }
        forest.Split(node, kind);
        if (shape == CellShape.Tetrahedron)
            SplitTetrahedron(node);
        else if (forest.Dimension(node) == 2)
            SplitFace(node);
        else
            ConeOverFaces(node);
    }

    /// <summary>Cuts a simplex in two at the edge between two of its corners, given as positions among them.</summary>
    public void Bisect(int node, int first, int second)
    {
        ReadOnlySpan<int> c = forest.Corners(node);
        int midpoint = points.Midpoint(c[first], c[second]);
        Span<int> child = stackalloc int[4];
        forest.Split(node, SplitKind.Bisection);
        c.CopyTo(child);
        child[second] = midpoint;
        forest.AddChild(node, forest.Shape(node), child[..c.Length]);
        (child[first], child[second]) = (midpoint, c[second]);
        forest.AddChild(node, forest.Shape(node), child[..c.Length]);
    }

    public static ReadOnlySpan<int> Pick(ReadOnlySpan<int> from, ReadOnlySpan<int> positions, Span<int> buffer)
    {
        for (int k = 0; k < positions.Length; k++)
            buffer[k] = from[positions[k]];
        return buffer[..positions.Length];
    }

    private int Diagonal(ReadOnlySpan<int> c)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(CellShape.Tetrahedron);
        Span<Vec3> m = stackalloc Vec3[6];
        for (int k = 0; k < 6; k++)
            m[k] = points[points.Midpoint(c[edges[2 * k]], c[edges[(2 * k) + 1]])];
        return LatticeTemplate.ShortestDiagonal(m[0], m[1], m[2], m[3], m[4], m[5]);
    }

    private void SplitTetrahedron(int node)
    {
        Span<int> local = stackalloc int[10], buffer = stackalloc int[4];
        forest.Corners(node).CopyTo(local);
        int[] template = Tetrahedra.PartialTemplate(local);
        for (int k = 0; k < template.Length; k += 4)
            forest.AddChild(node, CellShape.Tetrahedron, Pick(local, template.AsSpan(k, 4), buffer));
    }

    private void SplitFace(int node)
    {
        pieces.Clear();
        if (!faces.SplitAroundCenter(node, pieces))
            faces.Split(forest.Corners(node), pieces, asPolygon: faces.IsOddPolygon(node));
        for (int i = 0; i < pieces.Count; i++)
            forest.AddChild(node, pieces.Count == 1 ? CellShape.Polygon : ReferenceCell.SideShape(pieces[i].Length), pieces[i]);
    }

    // Pyramids and tetrahedra from the cell's centre to the pieces of its faces.
    private void ConeOverFaces(int node)
    {
        ReadOnlySpan<int> c = forest.Corners(node);
        Span<int> buffer = stackalloc int[4];
        pieces.Clear();
        for (int side = 0; side < ReferenceCell.SideCount(forest.Shape(node)); side++)
            faces.Split(Pick(c, ReferenceCell.Side(forest.Shape(node), side), buffer), pieces, asPolygon: false);
        int center = points.Blend(c, forest.Shape(node) == CellShape.Pyramid ? PyramidCenter(c) : default);
        for (int i = 0; i < pieces.Count; i++)
        {
            ReadOnlySpan<int> f = pieces[i];
            if (f.Length == 3)
                forest.AddChild(node, CellShape.Tetrahedron, f[0], f[2], f[1], center);
            else
                forest.AddChild(node, CellShape.Pyramid, f[0], f[3], f[2], f[1], center);
        }
    }

    // The mean of a pyramid's corners is only a fifth of the way up, where a warped base can hide it from some pieces.
    private double[] PyramidCenter(ReadOnlySpan<int> c)
    {
        Vec3 bottom = Vec3.Midpoint(Vec3.Midpoint(points[c[0]], points[c[2]]), Vec3.Midpoint(points[c[1]], points[c[3]]));
        (double share, double best) = (0, double.NegativeInfinity);
        foreach (double candidate in (ReadOnlySpan<double>)[0.25, 0.375, 0.5, 0.625, 0.75, 0.875])
        {
            Vec3 center = bottom + (candidate * (points[c[4]] - bottom));
            double least = 1;
            for (int i = 0; i < pieces.Count; i++)
            {
                ReadOnlySpan<int> f = pieces[i];
                for (int k = 0; k < f.Length; k++)
                    least = Math.Min(least,
                        Simplex.MeanRatio(points[f[k]], points[f[(k + 2) % f.Length]], points[f[(k + 1) % f.Length]], center));
            }

            // The margin keeps rounding, which depends on the order of corners, from deciding.
            if (least > best + 1e-9)
                (share, best) = (candidate, least);
        }
        return [.. Enumerable.Repeat((1 - share) / 4, 4), share];
    }
}
