namespace MeshHub;

/// <summary>
/// The pattern that marked edges give a triangle, quadrilateral or polygon, whether it is a cell or a solid's face.
/// </summary>
internal sealed class FacePatterns(CellForest forest)
{
    private readonly ForestPoints points = forest.Points;

    /// <summary>
    /// Edges that cross a solid's quadrilateral face between two midpoints, because its neighbour is two half bricks.
    /// </summary>
    public EdgeMap Cuts { get; } = new();

    /// <summary>
    /// Whether a node is a polygon, or a quad that is not convex and so cannot be split by a template. The corners of a curved
    /// quad say nothing of that.
    /// </summary>
    public bool IsOddPolygon(int node) => forest.Shape(node) == CellShape.Polygon ||
        (forest.Shape(node) == CellShape.Quad && forest.Mesh.Dimension == 2 && !IsCurved(node) &&
            CellQuality.Of(CellShape.Quad, points.Positions, forest.Corners(node), default) <= 0);

    /// <summary>
    /// For a triangle with two marked edges, the choice of <see cref="SimplexTemplates.Triangle"/>: the longer edge leads.
    /// </summary>
    public bool FirstLeads(ReadOnlySpan<int> c)
    {
        Span<int> mid = stackalloc int[3];
        if (FindMidpoints(c, mid) != 2)
            return false;
        int k = mid.IndexOf(-1);
        (int a, int b, int apex, int p, int q) = (c[k], c[(k + 1) % 3], c[(k + 2) % 3], mid[(k + 1) % 3], mid[(k + 2) % 3]);

        // Points may have moved since the cell on the other side was split, so a former choice stands.
        EdgeMap former = forest.FormerEdges;
        if (former.Count > 0 && former[p, q] > 0 && former[a, p] != former[b, q])
            return former[a, p] > 0;
        return points.IsLonger(b, apex, apex, a);
    }

    /// <summary>
    /// Adds the pieces of a face, turning as it does. A polygon stays one piece, with its midpoints as corners.
    /// </summary>
    public void Split(ReadOnlySpan<int> c, IndexListsBuilder pieces, bool asPolygon)
    {
        Span<int> mid = c.Length <= 64 ? stackalloc int[c.Length] : new int[c.Length];
        int marked = FindMidpoints(c, mid);
        if (asPolygon || marked == 0)
        {
            pieces.Add(Perimeter(c, mid, c.Length <= 64 ? stackalloc int[2 * c.Length] : new int[2 * c.Length]));
        }
        else if (c.Length == 3)
        {
            Span<int> children = stackalloc int[12];
            for (int i = 0, count = SimplexTemplates.Triangle(c, mid, FirstLeads(c), children); i < count; i++)
                pieces.Add(children.Slice(3 * i, 3));
        }
        else if (CutAcross(mid) is >= 0 and var k)
        {
            Split([c[k], mid[k], mid[k + 2], c[(k + 3) % 4]], pieces, asPolygon: false);
            Split([mid[k], c[k + 1], c[k + 2], mid[k + 2]], pieces, asPolygon: false);
        }
        else if (marked == 4)
        {
            for (int corner = 0; corner < 4; corner++)
                pieces.Add(c[corner], mid[corner], points.FaceCenter(c), mid[(corner + 3) % 4]);
        }
        else if (forest.Mesh.Dimension == 3)
        {
            // Of all triangulations of a warped face, only the fan around its centre encloses the same volume.
            ReadOnlySpan<int> loop = Perimeter(c, mid, stackalloc int[8]);
            for (int i = 0; i < loop.Length; i++)
                pieces.Add(loop[i], loop[(i + 1) % loop.Length], points.FaceCenter(c));
        }
        else
        {
            SplitQuad(c, mid, marked, pieces);
        }
    }

    /// <summary>
    /// Adds the pieces of a nine-node quad with one marked edge, or two that meet, around its centre. The usual triangles have no
    /// node there, so that one would be lost with its values. False for any other node.
    /// </summary>
    public bool SplitAroundCenter(int node, IndexListsBuilder pieces)
    {
        ReadOnlySpan<int> quad = forest.Corners(node);
        Span<int> mid = stackalloc int[4];
        if (forest.Shape(node) != CellShape.Quad || forest.Mesh.Dimension != 2 || !IsCurved(node) ||
            forest.Mesh.CurvedCells!.Find(new(CellShape.Quad, 2)) is null ||
            forest.Mesh.CurvedCells.TypeOf(forest.OldCell(node)).Serendipity || FindMidpoints(quad, mid) is not (1 or 2))
            return false;
        int k = FirstMark(mid);
        if (mid[(k + 2) % 4] >= 0)
            return false;
        (int a, int b, int c, int d) = (quad[k], quad[(k + 1) % 4], quad[(k + 2) % 4], quad[(k + 3) % 4]);
        (int ab, int bc, int center) = (mid[k], mid[(k + 1) % 4], points.FaceCenter(quad));
        pieces.Add(a, ab, center, d);
        pieces.Add(ab, b, bc < 0 ? c : bc, center);
        pieces.Add(bc < 0 ? [center, c, d] : [center, bc, c, d]);
        return true;
    }

    /// <summary>
    /// Adds the children of a polygon with every edge halved: quads around its centre if that is inside them all, else
    /// triangles.
    /// </summary>
    public void HalvePolygon(int node)
    {
        ReadOnlySpan<int> c = forest.Corners(node);
        Vec3 up = CellMeasures.AreaVector(points.Positions, c).Normalized();
        int n = c.Length, center = points.Blend(c, default);
        int[] quads = new int[4 * n];
        bool convex = true;
        for (int k = 0; k < n; k++)
        {
            int[] quad = [c[k], points.Midpoint(c[k], c[(k + 1) % n]), center, points.Midpoint(c[k], c[(k + n - 1) % n])];
            convex &= CellQuality.Of(CellShape.Quad, points.Positions, quad, up) > 0.05;
            quad.CopyTo(quads, 4 * k);
        }
        for (int k = 0; convex && k < n; k++)
            forest.AddChild(node, CellShape.Quad, quads.AsSpan(4 * k, 4));

        Span<int> children = stackalloc int[12];
        foreach (int[] t in convex ? [] : Triangles(c).Chunk(3))
        {
            SimplexTemplates.Triangle(t, [points.Midpoint(t[0], t[1]), points.Midpoint(t[1], t[2]), points.Midpoint(t[2], t[0])],
                false, children);
            for (int i = 0; i < 4; i++)
                forest.AddChild(node, CellShape.Triangle, children.Slice(3 * i, 3));
        }
    }

    /// <summary>The corners of triangles that fill a polygon.</summary>
    public int[] Triangles(ReadOnlySpan<int> polygon)
    {
        List<int> triangles = [];
        int[] loop = polygon.ToArray();
        new EarClipper(Array.ConvertAll(loop, point => points[point])).Clip(Arrays.Sequence(loop.Length), triangles);
        return [.. triangles.Select(corner => loop[corner])];
    }

    /// <summary>Which of a quad's first two edges a cut starts from, or -1.</summary>
    public int CutAcross(ReadOnlySpan<int> mid)
    {
        for (int k = 0; k < 2 && Cuts.Count > 0; k++)
        {
            if (mid[k] >= 0 && mid[k + 2] >= 0 && Cuts[mid[k], mid[k + 2]] > 0)
                return k;
        }
        return -1;
    }

    public int FindMidpoints(ReadOnlySpan<int> loop, Span<int> mid)
    {
        for (int k = 0; k < loop.Length; k++)
            mid[k] = points.FindMidpoint(loop[k], loop[(k + 1) % loop.Length]);
        return loop.Length - mid.Count(-1);
    }

    private bool IsCurved(int node) => forest.Mesh.CurvedCells?.TypeOf(forest.OldCell(node)).Order > 1;

    // Starting at a marked edge that follows an unmarked one leaves one template for each case and no choices.
    private static int FirstMark(ReadOnlySpan<int> mid)
    {
        int k = 0;
        while (mid[k] < 0 || mid[(k + 3) % 4] >= 0)
            k++;
        return k;
    }

    private static void SplitQuad(ReadOnlySpan<int> quad, ReadOnlySpan<int> mid, int marked, IndexListsBuilder pieces)
    {
        int k = FirstMark(mid);
        (int a, int b, int c, int d) = (quad[k], quad[(k + 1) % 4], quad[(k + 2) % 4], quad[(k + 3) % 4]);
        (int ab, int bc, int cd) = (mid[k], mid[(k + 1) % 4], mid[(k + 2) % 4]);
        int[][] template = (marked, bc >= 0) switch
        {
            (1, _) => [[a, ab, d], [ab, c, d], [ab, b, c]],
            (2, false) => [[a, ab, cd, d], [ab, b, c, cd]],
            (2, true) => [[a, ab, d], [ab, b, bc], [ab, bc, d], [bc, c, d]],
            _ => [[a, ab, cd, d], [ab, b, bc], [ab, bc, cd], [bc, c, cd]],
        };
        foreach (int[] piece in template)
            pieces.Add(piece);
    }

    private static ReadOnlySpan<int> Perimeter(ReadOnlySpan<int> c, ReadOnlySpan<int> mid, Span<int> loop)
    {
        int count = 0;
        for (int k = 0; k < c.Length; k++)
        {
            loop[count++] = c[k];
            if (mid[k] >= 0)
                loop[count++] = mid[k];
        }
        return loop[..count];
    }
}
