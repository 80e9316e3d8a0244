namespace MeshHub;

/// <summary>
/// Refinement of simplices that marks edges and then splits them: Rivara's bisections, and Ravichandran and Shephard's
/// templates. All cells rank their edges by one strict order, so a shared face is cut alike from both sides.
/// </summary>
internal sealed class BisectionRefinement
{
    private readonly CellForest forest;
    private readonly CellSplitter splitter;

    public BisectionRefinement(Mesh mesh)
    {
        forest = new(mesh);
        splitter = new(forest);
        HangingNodes.Close(forest, splitter);
    }

    /// <summary>Bisects each selected cell, and every cell with a hanging node, at its longest edge until none hangs.</summary>
    public MeshEdit LongestEdge(ReadOnlySpan<bool> selected)
    {
        double small = 1e-4 * Box.Of(forest.Mesh.Points).Diagonal;
        forest.Begin(Leaves(selected), leaf =>
        {
            if (!IsSpeck(forest.OldCell(leaf), small))
                BisectLongest(leaf, among: -1);
        });
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            for (int i = 0; i < leaves.Count; i++)
                BisectLongest(forest.Fetch(leaves, i), among: -1);
        }
        return ForestEdit.Of(forest, []);
    }

    /// <summary>Marks every edge of the selected cells, and the longest edge of every face with a mark; then bisects.</summary>
    public MeshEdit FourTriangle(ReadOnlySpan<bool> selected)
    {
        forest.Begin(Leaves(selected), splitter.MarkAll);
        List<int> marked = [];
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            // Only the marking itself is left to one thread. A leaf that gains a mark meanwhile comes again.
            foreach (List<int> ends in Work.MapRanges(leaves.Count, (start, end) => EdgesToMark(leaves, start, end), 1024))
            {
                for (int k = 0; k < ends.Count; k += 2)
                    forest.Points.Midpoint(ends[k], ends[k + 1]);
            }
            marked.AddRange(leaves);
        }
        Split(marked, bisect: true);
        return ForestEdit.Of(forest, []);
    }

    /// <summary>Splits exactly the mesh's edges that the test accepts, by template or by bisecting the longest first.</summary>
    public MeshEdit Edges(Func<int, int, bool> isMarked, bool bisect)
    {
        EdgeTable edges = forest.Mesh.Cells.Edges;
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (edges[edge] is var (a, b) && forest.Points.FindMidpoint(a, b) < 0 && isMarked(a, b))
                forest.Points.Midpoint(a, b);
        }
        List<int> leaves = [];
        while (forest.TakeDisturbed() is { Count: > 0 } more)
            leaves.AddRange(more);
        Split(leaves, bisect);
        return ForestEdit.Of(forest, []);
    }

    // No edge is marked from here on, and a leaf may be listed twice.
    private void Split(List<int> listed, bool bisect)
    {
        if (bisect)
            splitter.SplitAll(listed, SplitKind.Bisection, leaf => BisectAtMarks(leaf, splitter.Marks(leaf)));
        else
            splitter.SplitAll(listed, SplitKind.Partial, Partly);

        void Partly(int leaf) => splitter.SplitAtMarks(leaf, splitter.Marks(leaf), SplitKind.Partial);
    }

    // A cell that has collapsed to a point, as at the pole of a scanned or modelled surface. The needles around it could be
    // bisected for ever before its edges became their longest.
    private bool IsSpeck(int cell, double small)
    {
        Mesh mesh = forest.Mesh;
        ReadOnlySpan<int> corners = forest.Corners(forest.FirstCell + cell);
        if ((forest.Points[corners[0]] - forest.Points[corners[^1]]).Length > small)
            return false;
        double size = mesh.LongestEdge(cell);
        foreach (int other in size <= small ? mesh.Cells.PointCells[mesh.Cells[cell][0]] : default)
        {
            if (size <= 1e-4 * mesh.LongestEdge(other))
                return true;
        }
        return false;
    }

    // A selected cell that had hanging nodes is by now a family of transition cells.
    private List<int> Leaves(ReadOnlySpan<bool> selected)
    {
        List<int> leaves = [];
        foreach (int cell in Arrays.IndicesOf(selected))
        {
            if (forest.IsLeaf(forest.FirstCell + cell) && forest.Shape(forest.FirstCell + cell) != CellShape.Vertex)
                leaves.Add(forest.FirstCell + cell);
            foreach (int child in forest.Children(forest.FirstCell + cell))
            {
                if (forest.IsLeaf(child))
                    leaves.Add(child);
            }
        }
        return leaves;
    }

    // The ends of the longest edge of each face that has a mark, where that edge has none.
    private List<int> EdgesToMark(List<int> leaves, int start, int end)
    {
        List<int> ends = [];
        for (int i = start; i < end; i++)
        {
            int leaf = forest.Fetch(leaves, i), marks = splitter.Marks(leaf);
            CellShape shape = forest.Shape(leaf);
            ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(shape);
            foreach (int face in shape == CellShape.Tetrahedron
                ? [0b000111, 0b011001, 0b110010, 0b101100]
                : (ReadOnlySpan<int>)[CellSplitter.AllMarks(shape)])
            {
                if ((marks & face) == 0 || (marks & face) == face || Longest(leaf, face) is not (>= 0 and var k) ||
                    ((marks >> (k / 2)) & 1) != 0)
                    continue;
                ends.Add(c[edges[k]]);
                ends.Add(c[edges[k + 1]]);
            }
        }
        return ends;
    }

    private void BisectAtMarks(int node, int marks)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(forest.Shape(node));
        if (marks == 0 || Longest(node, marks) is not (>= 0 and var k))
            return;
        splitter.Bisect(node, edges[k], edges[k + 1]);

        // Each half has the marks of the edges that it keeps: those away from the other end.
        int last = forest.Count - 1, ofFirst = marks, ofSecond = marks;
        for (int end = 0; end < edges.Length; end++)
        {
            ofFirst &= edges[end] == edges[k + 1] ? ~(1 << (end / 2)) : -1;
            ofSecond &= edges[end] == edges[k] ? ~(1 << (end / 2)) : -1;
        }
        BisectAtMarks(last - 1, ofFirst);
        BisectAtMarks(last, ofSecond);
    }

    private void BisectLongest(int leaf, int among)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(forest.Shape(leaf));
        int k = Longest(leaf, among);
        if (k >= 0)
            splitter.Bisect(leaf, edges[k], edges[k + 1]);
    }

    // Where the longest of some edges stands in the reference list; -1 for a cell whose corners are all one point.
    private int Longest(int leaf, int among)
    {
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(forest.Shape(leaf));
        int best = -1;
        for (int k = 0; k < edges.Length; k += 2)
        {
            if (((among >> (k / 2)) & 1) != 0 && c[edges[k]] != c[edges[k + 1]] &&
                (best < 0 || forest.Points.IsLonger(c[edges[k]], c[edges[k + 1]], c[edges[best]], c[edges[best + 1]])))
            {
                best = k;
            }
        }
        return best;
    }
}
