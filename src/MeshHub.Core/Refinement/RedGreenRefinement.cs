namespace MeshHub;

/// <summary>
/// Red-green refinement: Bank, Sherman and Weiser's on triangles, González-Yuste et al.'s on tetrahedra, and the same
/// rules on every other shape. Selected cells are split regularly (red), and their neighbours closed with transition cells
/// (green). A transition cell is never split: its family is merged first. So quality does not fall with depth, and
/// neighbours differ by at most one level.
/// </summary>
internal sealed class RedGreenRefinement(CellForest forest, FamilyRules rules)
{
    private readonly CellSplitter splitter = new(forest);
    private readonly List<int> pending = [];
    private HashSet<int> frozen = [];

    public MeshEdit Refine(ReadOnlySpan<bool> selected, bool hanging)
    {
        HangingNodes.Close(forest, splitter);
        frozen = FindFrozenFamilies();
        forest.Begin([.. Array.ConvertAll(Arrays.IndicesOf(selected), cell => forest.FirstCell + cell)], MarkSelected);

        // Earlier transition cells will go as well, so their parents are judged again: one may be behind a periodic side.
        for (int node = 0; hanging && !forest.Mesh.Periodic.IsEmpty && node < forest.Count; node++)
        {
            if (IsReplaceable(node) && forest.Dimension(node) == forest.Mesh.Dimension)
                forest.Merge(node);
        }

        // The children of a reinstated parent can have marked edges at once, hence more than one round.
        while (SpreadMarks(hanging))
            SplitPending();
        return ForestEdit.Of(forest, hanging ? HangingNodes.Open(forest, family => !frozen.Contains(family)) : []);
    }

    private void MarkSelected(int node)
    {
        if (IsReplaceable(forest.Parent(node)) && forest.IsLeaf(node))
            forest.Merge(forest.Parent(node));
        node = forest.Survivor(node);
        if (IsReplaceable(node))
            forest.Merge(node);
        if (forest.IsLeaf(node))
            splitter.MarkAll(node);
        foreach (int child in forest.Children(node))
            splitter.MarkAll(child);
    }

    // Marks edges until every leaf has a template. Returns whether any leaf is to be split.
    private bool SpreadMarks(bool hanging)
    {
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            // A leaf that gains a mark meanwhile comes again.
            int[] found = splitter.Marks(leaves);
            for (int i = 0; i < found.Length; i++)
            {
                (int leaf, int marks) = (leaves[i], found[i]);
                if (!forest.IsLeaf(leaf))
                    continue;
                if (IsReplaceable(forest.Parent(leaf)))
                    Reinstate(forest.Parent(leaf));
                else if (marks != CellSplitter.AllMarks(forest.Shape(leaf)) &&
                    (!splitter.IsAdmissible(leaf, marks) || (hanging && HasSplitPeriodicSide(leaf))))
                    splitter.MarkAll(leaf);
                pending.Add(leaf);
            }
        }
        return forest.OnAnyPiece(pending.Count > 0);
    }

    // Nodes cannot hang across a periodic link, so the cell behind the image of a split side turns red too.
    private bool HasSplitPeriodicSide(int leaf)
    {
        CellShape shape = forest.Shape(leaf);
        if (forest.Mesh.Periodic.IsEmpty || shape == CellShape.Polygon || forest.Dimension(leaf) != forest.Mesh.Dimension)
            return false;
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; side < ReferenceCell.SideCount(shape); side++)
        {
            ReadOnlySpan<int> loop = CellSplitter.Pick(forest.Corners(leaf), ReferenceCell.Side(shape, side), buffer);
            bool split = true;
            for (int k = 0; split && k < loop.Length; k++)
            {
                split = forest.Points.FindMidpoint(loop[k], loop[(k + 1) % loop.Length]) is >= 0 and var midpoint &&
                    !forest.Points.PeriodicImagesOf(midpoint).IsEmpty;
            }
            if (split)
                return true;
        }
        return false;
    }

    // The 1-irregular rule: a mark on an edge that the parent does not have is two levels down, so the parent turns red.
    private void Reinstate(int family)
    {
        bool tooFine = false;
        ReadOnlySpan<int> parent = forest.Corners(family);
        foreach (int child in forest.Children(family))
        {
            ReadOnlySpan<int> c = forest.Corners(child);
            for (int i = 0; i < c.Length; i++)
            {
                for (int j = 0; j < c.Length && !parent.Contains(c[i]); j++)
                    tooFine |= forest.Points.FindMidpoint(c[i], c[j]) >= 0;
            }
        }
        forest.Merge(family);
        if (tooFine)
            splitter.MarkAll(family);
    }

    private void SplitPending()
    {
        splitter.SplitAll(pending, SplitKind.Transient, leaf =>
        {
            int marks = splitter.Marks(leaf);
            if (marks == CellSplitter.AllMarks(forest.Shape(leaf)))
                splitter.SplitRegularly(leaf);
            else
                splitter.SplitAtMarks(leaf, marks, SplitKind.Transient);
        });
        pending.Clear();
    }

    private bool IsReplaceable(int family) => forest.IsTransient(family) && !frozen.Contains(family);

    // Transition cells that another strategy has split, or that a group divides, count as ordinary cells. In space so do
    // all that share a midpoint with such cells, since the pattern on their common face can no longer change.
    private HashSet<int> FindFrozenFamilies()
    {
        HashSet<int> found = [];
        List<int> spreading = [], pairs = [], owners = [];
        for (int node = 0; node < forest.Count && forest.Count > forest.Mesh.Cells.Count; node++)
        {
            if (!forest.IsSplit(node) || forest.Kind(node) is not (SplitKind.Transient or SplitKind.Partial))
                continue;
            if (forest.Kind(node) == SplitKind.Partial || !rules.HasOnlyLeaves(node) || !rules.MayMerge(node) || HasCut(node))
            {
                found.Add(node);
                spreading.Add(node);
            }
            forest.AddInnerPoints(node, pairs);
            owners.AddRange(Enumerable.Repeat(node, pairs.Count - owners.Count));
        }
        if (!forest.OnAnyPiece(forest.Mesh.Dimension == 3 && found.Count > 0))
            return found;

        IndexLists sharers = IndexLists.ByKey(pairs.ToArray(), forest.Points.Count);
        while (forest.OnAnyPiece(spreading.Count > 0))
        {
            List<int> points = [];
            spreading.ForEach(family => forest.AddInnerPoints(family, points));
            spreading.Clear();
            points.AddRange(forest.Mesh.Piece?.Tell(points, _ => true).Select(news => news.Point) ?? []);
            foreach (int point in points)
            {
                foreach (int row in sharers[point])
                {
                    if (found.Add(owners[row]))
                        spreading.Add(owners[row]);
                }
            }
        }
        return found;
    }

    // A pyramid on half a face, with two of the parent's corners, comes from a neighbour that is two half bricks.
    private bool HasCut(int family)
    {
        if (forest.Shape(family) != CellShape.Hexahedron)
            return false;
        ReadOnlySpan<int> parent = forest.Corners(family);
        foreach (int child in forest.Children(family))
        {
            int own = 0;
            foreach (int point in forest.Corners(child)[..^1])
                own += parent.Contains(point) ? 1 : 0;
            if (forest.Shape(child) == CellShape.Pyramid ? own == 2 : own == 0)
                return true;
        }
        return false;
    }
}
