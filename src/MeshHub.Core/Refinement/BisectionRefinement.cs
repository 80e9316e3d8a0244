using System.Runtime.CompilerServices;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MeshEdit LongestEdge(ReadOnlySpan<bool> selected)
    {
        double small = 1e-4 * Box.Of(forest.Mesh.Points).Diagonal;
        foreach (int leaf in Leaves(selected))
        {
            if (!IsSpeck(forest.OldCell(leaf), small))
                BisectLongest(leaf, among: -1);
        }
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            foreach (int leaf in leaves)
            {
                if (splitter.Marks(leaf) != 0)
                    BisectLongest(leaf, among: -1);
            }
        }
        return ForestEdit.Of(forest, []);
    }

    /// <summary>Marks every edge of the selected cells, and the longest edge of every face with a mark; then bisects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MeshEdit FourTriangle(ReadOnlySpan<bool> selected)
    {
        Leaves(selected).ForEach(splitter.MarkAll);
        List<int> marked = [];
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            foreach (int leaf in leaves)
            {
                if (splitter.Marks(leaf) is not (not 0 and var marks))
                    continue;
                marked.Add(leaf);
                MarkLongestOfFaces(leaf, marks);
            }
        }
        marked.Sort();
        marked.ForEach(BisectAtMarks);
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
        leaves.Sort();
        foreach (int leaf in leaves)
        {
            if (bisect)
                BisectAtMarks(leaf);
            else if (forest.IsLeaf(leaf) && splitter.Marks(leaf) is not 0 and var marks)
                splitter.SplitAtMarks(leaf, marks, SplitKind.Partial);
        }
        return ForestEdit.Of(forest, []);
    }

    // A cell that has collapsed to a point, as at the pole of a scanned or modelled surface. The needles around it could be
    // bisected for ever before its edges became their longest.
    private bool IsSpeck(int cell, double small)
    {
        Mesh mesh = forest.Mesh;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkLongestOfFaces(int leaf, int marks)
    {
        CellShape shape = forest.Shape(leaf);
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(shape);
        foreach (int face in shape == CellShape.Tetrahedron
            ? [0b000111, 0b011001, 0b110010, 0b101100]
            : (ReadOnlySpan<int>)[CellSplitter.AllMarks(shape)])
        {
            if ((marks & face) != 0 && (marks & face) != face && Longest(leaf, face) is var k)
                forest.Points.Midpoint(c[edges[k]], c[edges[k + 1]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BisectAtMarks(int node)
    {
        if (!forest.IsLeaf(node) || splitter.Marks(node) is not (not 0 and var marks))
            return;
        BisectLongest(node, marks);
        int last = forest.Count - 1;
        BisectAtMarks(last - 1);
        BisectAtMarks(last);
    }

    private void BisectLongest(int leaf, int among)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(forest.Shape(leaf));
        int k = Longest(leaf, among);
        if (k >= 0)
            splitter.Bisect(leaf, edges[k], edges[k + 1]);
    }

    // Where the longest of some edges stands in the reference list; -1 for a cell whose corners are all one point.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
