namespace MeshHub;

/// <summary>
/// Splits single leaves of a forest at their marked edges, where some edges stay whole. A solid with such edges is a face
/// swept along them, even a pyramid or tetrahedron, in which some corners of the face stay where they are. Its children are
/// the pieces of that face, swept alike. The pattern on a face depends on that face alone, so neighbours agree.
/// </summary>
internal sealed class SweptSplitter(CellForest forest, Func<int, int, bool> staysWhole)
{
    private readonly ForestPoints points = forest.Points;
    private readonly CellSplitter plain = new(forest);
    private readonly IndexListsBuilder below = new(), above = new();

    public bool StaysWhole(int a, int b) => a != b && staysWhole(a, b);

    public ReadOnlySpan<int> SideOf(int leaf, int side, Span<int> buffer) =>
        CellSplitter.Pick(forest.Corners(leaf), ReferenceCell.Side(forest.Shape(leaf), side), buffer);

    /// <summary>How many edges of a leaf are marked, and how many more could be.</summary>
    public (int Marked, int Unmarked) CountMarks(int leaf) =>
        Tally(leaf) is var (marked, unmarked, _) ? (marked, unmarked) : default;

    /// <summary>Whether two triangles with the same edges marked get the same pattern.</summary>
    public bool AreSplitAlike(ReadOnlySpan<int> bottom, ReadOnlySpan<int> top) =>
        plain.Faces.FirstLeads(bottom) == plain.Faces.FirstLeads(top);

    /// <summary>
    /// The number of corners of the face that a solid is swept from, with those corners and the ones above them; 0 if it is
    /// swept from none.
    /// </summary>
    public int FindSweep(int leaf, Span<int> bottom, Span<int> top)
    {
        CellShape shape = forest.Shape(leaf);
        if (forest.Dimension(leaf) < 3 || Tally(leaf).Whole == 0)
            return 0;
        for (int side = 0; side < ReferenceCell.SideCount(shape); side++)
        {
            int n = SideOf(leaf, side, bottom).Length;
            bottom[..n].Reverse();
            if (Rise(leaf, bottom[..n], top[..n]) && IsOtherSide(leaf, side, top[..n]))
                return n;
        }
        return 0;
    }

    /// <summary>Every family is a block, which undoing merges together with its neighbours.</summary>
    public void Split(int leaf)
    {
        CellShape shape = forest.Shape(leaf);
        (_, int unmarked, int whole) = Tally(leaf);
        if (whole == 0 && unmarked == 0)
        {
            plain.SplitRegularly(leaf, SplitKind.Block);
            return;
        }
        if (whole == 0 || shape == CellShape.Polygon)
        {
            plain.SplitAtMarks(leaf, 0, SplitKind.Block);
            return;
        }
        forest.Split(leaf, SplitKind.Block);
        below.Clear();
        if (forest.Dimension(leaf) == 3)
        {
            SplitSolid(leaf);
            return;
        }
        AddPieces(forest.Corners(leaf), below);
        for (int i = 0; i < below.Count; i++)
            forest.AddChild(leaf, ReferenceCell.SideShape(below[i].Length), below[i]);
    }

    private (int Marked, int Unmarked, int Whole) Tally(int leaf)
    {
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(forest.Shape(leaf));
        int marked = 0, unmarked = 0, whole = 0;
        for (int k = 0; k < (edges.IsEmpty ? c.Length : edges.Length / 2); k++)
        {
            (int a, int b) = edges.IsEmpty ? (c[k], c[(k + 1) % c.Length]) : (c[edges[2 * k]], c[edges[(2 * k) + 1]]);
            if (points.FindMidpoint(a, b) >= 0)
                marked++;
            else if (StaysWhole(a, b))
                whole++;
            else if (a != b)
                unmarked++;
        }
        return (marked, unmarked, whole);
    }

    // Finds the corner above each of a side. True if the whole edges that leave it reach every other corner once.
    private bool Rise(int leaf, ReadOnlySpan<int> bottom, Span<int> top)
    {
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(forest.Shape(leaf));
        bottom.CopyTo(top);
        for (int k = 0; k < edges.Length; k++)
        {
            (int from, int to) = (c[edges[k]], c[edges[k ^ 1]]);
            if (bottom.IndexOf(from) is not (>= 0 and var corner) || bottom.Contains(to) || !StaysWhole(from, to) ||
                top[corner] == to)
                continue;
            if (top[corner] != from || top.Contains(to))
                return false;
            top[corner] = to;
        }
        return !c.ContainsAnyExcept([.. bottom, .. top]);
    }

    private bool IsOtherSide(int leaf, int side, ReadOnlySpan<int> corners)
    {
        Span<int> buffer = stackalloc int[4];
        for (int other = 0; other < ReferenceCell.SideCount(forest.Shape(leaf)); other++)
        {
            if (other != side && SideOf(leaf, other, buffer) is var loop && loop.Length == corners.Length &&
                !loop.ContainsAnyExcept(corners))
                return true;
        }
        return false;
    }

    private void SplitSolid(int leaf)
    {
        Span<int> bottom = stackalloc int[4], top = stackalloc int[4], child = stackalloc int[8];
        if (FindSweep(leaf, bottom, top) is > 0 and var n)
        {
            above.Clear();
            AddPieces(bottom[..n], below);
            AddPieces(top[..n], above);
            if (AreSwept(child))
            {
                for (int i = 0; i < below.Count; i++)
                {
                    CellShape shape = SweptCell.Between(below[i], above[i], child)!.Value;
                    forest.AddChild(leaf, shape, child[..new CellType(shape).CornerCount]);
                }
                return;
            }
        }
        if (!HalveAcross(leaf))
            Cone(leaf);
    }

    private bool AreSwept(Span<int> buffer)
    {
        bool fits = below.Count == above.Count;
        for (int i = 0; fits && i < below.Count; i++)
            fits = below[i].Length == above[i].Length && SweptCell.Between(below[i], above[i], buffer) is not null;
        return fits;
    }

    // A prism whose triangles stay whole becomes two prisms.
    private bool HalveAcross(int leaf)
    {
        Span<int> middle = stackalloc int[3];
        ReadOnlySpan<int> c = forest.Corners(leaf);
        if (forest.Shape(leaf) != CellShape.Wedge || Tally(leaf) != (3, 0, 6))
            return false;
        for (int k = 0; k < 3; k++)
            middle[k] = points.FindMidpoint(c[k], c[k + 3]);
        if (middle.Contains(-1))
            return false;
        forest.AddChild(leaf, CellShape.Wedge, [.. c[..3], .. middle]);
        forest.AddChild(leaf, CellShape.Wedge, [.. middle, .. c[3..]]);
        return true;
    }

    // What is swept from no face, as where layers end, is filled from its centre.
    private void Cone(int leaf)
    {
        Span<int> buffer = stackalloc int[5];
        below.Clear();
        for (int side = 0; side < ReferenceCell.SideCount(forest.Shape(leaf)); side++)
            AddPieces(SideOf(leaf, side, buffer), below);
        int center = points.Blend(forest.Corners(leaf), default);
        for (int i = 0; i < below.Count; i++)
        {
            Span<int> cone = buffer[..(below[i].Length + 1)];
            cone[0] = center;
            below[i].CopyTo(cone[1..]);
            cone.Reverse();
            forest.AddChild(leaf, cone.Length == 4 ? CellShape.Tetrahedron : CellShape.Pyramid, cone);
        }
    }

    // A face with a whole edge is cut parallel to it.
    private void AddPieces(ReadOnlySpan<int> c, IndexListsBuilder pieces)
    {
        int n = c.Length;
        Span<int> mid = stackalloc int[n];
        int marked = plain.Faces.FindMidpoints(c, mid);
        for (int k = 0; marked == 2 && k < n; k++)
        {
            (int a, int b, int after, int before) = (c[k], c[(k + 1) % n], mid[(k + 1) % n], mid[(k + n - 1) % n]);
            if (after < 0 || before < 0 || !StaysWhole(a, b))
                continue;
            pieces.Add(a, b, after, before);
            pieces.Add(n == 3 ? [before, after, c[(k + 2) % n]] : [before, after, c[(k + 2) % n], c[(k + 3) % n]]);
            return;
        }
        plain.Faces.Split(c, pieces, asPolygon: false);
    }
}
