namespace MeshHub;

/// <summary>
/// Undoes one level of nested refinement and keeps the mesh conforming.
/// </summary>
/// <remarks>
/// A point is held while a cell that stays has it as a corner. A family merges only if what is then held on its edges can
/// be closed by transition cells; a bisection only if nothing is. One that must stay holds its own points, which may make
/// others stay. Rounds go on down through the splits of the same pass.
/// </remarks>
internal sealed class FamilyMerging(CellForest forest, FamilyRules rules, Func<CellShape, ReadOnlySpan<int>, bool>? accepts)
{
    private readonly CellSplitter splitter = new(forest);
    private readonly List<int> inner = [];
    private readonly MeshPiece? piece = forest.Mesh.Piece;
    private bool[] wanted = [], held = [];
    private bool wholePass;

    /// <summary>Merges the families whose cells are all selected; with no selection, those of the latest pass.</summary>
    public MeshEdit Undo(ReadOnlyArray<bool> selected)
    {
        HangingNodes.Close(forest, splitter);
        bool merged = false;
        bool hasSelection = forest.OnAnyPiece(!selected.IsEmpty);
        if (hasSelection)
        {
            wanted = FullySelected(selected);
            merged = MergeInRounds();
        }

        // A pass that cannot be undone, because a group now divides its families, must not block the ones before it.
        int last = (int)(piece?.Ranks.Each(forest.Pass).Max() ?? forest.Pass) - 1;
        for (int pass = last; !hasSelection && !merged && pass > 0; pass--)
        {
            wanted = [.. Enumerable.Range(0, forest.FirstCell).Select(family => forest.PassOf(family) >= pass)];
            wholePass = Enumerable.Range(0, forest.FirstCell).All(f => !wanted[f] || forest.IsTransient(f) || IsCandidate(f));
            wholePass = !forest.OnAnyPiece(!wholePass);
            merged = MergeInRounds();
        }
        return !merged
            ? MeshEdit.None(forest.Mesh)
            : ForestEdit.Of(forest, forest.Mesh.Hanging.Count > 0 ? HangingNodes.Open(forest, rules.MayMerge) : []);
    }

    // For each family: whether all its cells are selected, and it is no more than one level above any of them.
    private bool[] FullySelected(ReadOnlyArray<bool> selected)
    {
        CellList cells = forest.Mesh.Cells;
        bool[] near = new bool[cells.PointCount], all = Arrays.Filled(forest.FirstCell, true);
        foreach (int cell in Arrays.IndicesOf(selected))
        {
            foreach (int point in cells[cell])
                near[point] = true;
        }
        foreach ((int point, _) in piece?.Tell(piece.Shared.Where(point => near[point]), _ => true) ?? [])
            near[point] = true;
        for (int cell = 0; cell < cells.Count; cell++)
        {
            // Boundary cells follow the cells that they lie on.
            bool follows = cells.TypeOf(cell).Dimension < cells.Dimension;
            foreach (int point in follows ? cells[cell] : default)
                follows &= near[point];
            if (!selected[cell] && !follows && forest.Parent(forest.FirstCell + cell) is >= 0 and var family)
                all[family] = false;
        }
        for (int family = forest.FirstCell - 1; family >= 0; family--)
        {
            if (forest.Parent(family) is >= 0 and var parent)
                all[parent] &= all[family] &&
                    (forest.IsTransient(family) ? rules.HasOnlyLeaves(family) : forest.PassOf(family) == forest.PassOf(parent));
        }
        return all;
    }

    private bool MergeInRounds()
    {
        List<int> open =
            [.. Enumerable.Range(0, forest.FirstCell).Where(family => wanted[family] && !forest.IsTransient(family))];
        bool any = false;
        while (MergeRound([.. open.Where(IsCandidate)]))
        {
            any = true;
            open.RemoveAll(family => !forest.IsSplit(family) || forest.IsTransient(family));
        }
        return any;
    }

    private bool MergeRound(List<int> candidates)
    {
        Work.ThrowIfCancelled();
        bool[] merges = Arrays.FlagsOf(candidates.ToArray(), forest.Count);
        List<int> closures = [.. Enumerable.Range(0, forest.Count).Where(IsRemovableClosure)];
        closures.ForEach(family => merges[family] = true);
        Refuse(candidates, merges);
        candidates.RemoveAll(family => !merges[family]);
        if (!forest.OnAnyPiece(candidates.Count > 0))
            return false;

        List<int> freed = [];
        foreach (int family in candidates.Concat(closures).Where(forest.IsSplit))
        {
            inner.Clear();
            forest.AddInnerPoints(family, inner);

            // A merged block closes onto the points held on it, and onto the face centres of transition cells that stay.
            foreach (int point in inner)
            {
                ReadOnlySpan<int> parents = forest.Points.Parents(point);
                if (forest.Kind(family) == SplitKind.Block ? held[point] : forest.IsTransient(family) && parents.Length == 4)
                    forest.Points.Recall(point, parents);
            }
            inner.RemoveAll(point => held[point] || forest.Points.Parents(point).Length != 2);
            if (inner.Count == 0 && forest.IsTransient(family))
                continue;
            freed.AddRange(inner);
            forest.Merge(family);
        }
        foreach (int point in freed)
        {
            if (forest.Points.Parents(point) is [var a, var b] && forest.Points.FindMidpoint(a, b) == point)
                forest.Points.SetMidpoint(a, b, -1);
        }
        HangingNodes.Close(forest, splitter);
        return true;
    }

    // Starts from the points that would be corners if every flagged family merged. Each point that becomes held then
    // puts the families around it in question again.
    private void Refuse(List<int> candidates, bool[] merges)
    {
        List<int> points = [], owners = [];
        foreach (int family in candidates)
        {
            forest.AddInnerPoints(family, points);
            while (owners.Count < points.Count)
                owners.Add(family);
        }
        held = new bool[forest.Points.Count];
        IndexLists sharers = IndexLists.ByKey(points.ToArray(), held.Length);
        Stack<int> unsettled = new(candidates);

        void Hold(ReadOnlySpan<int> corners)
        {
            foreach (int point in corners)
            {
                if (held[point])
                    continue;
                held[point] = true;
                foreach (int row in sharers[point])
                    unsettled.Push(owners[row]);
                Hold(forest.Points.PeriodicImagesOf(point));
            }
        }

        for (int node = 0; node < forest.Count; node++)
        {
            if ((forest.IsLeaf(node) || merges[node]) && !(forest.Parent(node) is >= 0 and var parent && merges[parent]))
                Hold(forest.Corners(node));
        }
        for (bool goesOn = true; goesOn;)
        {
            while (unsettled.TryPop(out int family))
            {
                if (!merges[family] || CanMerge(family))
                    continue;
                merges[family] = false;
                foreach (int child in forest.Children(family))
                    Hold(forest.Corners(child));
            }

            // What one piece holds on a seam is held in the others too.
            (int Point, bool)[] told = piece?.Tell(piece.Shared.Where(point => held[point]), _ => true) ?? [];
            int[] news = [.. told.Select(entry => entry.Point).Where(point => !held[point])];
            Hold(news);
            goesOn = forest.OnAnyPiece(news.Length > 0);
        }
    }

    private bool CanMerge(int family)
    {
        inner.Clear();
        forest.AddInnerPoints(family, inner);
        ReadOnlySpan<int> c = forest.Corners(family), edges = ReferenceCell.Edges(forest.Shape(family));
        int marks = 0, midpoints = 0;
        foreach (int point in inner)
        {
            if (!held[point])
                continue;
            if (forest.Kind(family) is SplitKind.Bisection or SplitKind.Block)
                return wholePass && forest.Kind(family) == SplitKind.Block;

            // A held point that is not on the parent's own edges or faces is two levels down.
            ReadOnlySpan<int> parents = forest.Points.Parents(point);
            if (parents.ContainsAnyExcept(c))
                return false;
            midpoints += parents.Length == 2 ? 1 : 0;
            for (int k = 0; parents.Length == 2 && k < edges.Length; k += 2)
                marks |= parents.Contains(c[edges[k]]) && parents.Contains(c[edges[k + 1]]) ? 1 << (k / 2) : 0;
        }
        if (forest.Shape(family) == CellShape.Polygon)
            return midpoints < c.Length;
        return splitter.IsAdmissible(family, marks) &&
            (forest.Kind(family) != SplitKind.Partial || inner.Exists(point => !held[point]));
    }

    private bool IsCandidate(int family) => IsLowest(family) && rules.MayMerge(family) &&
        (accepts is null || forest.Dimension(family) < forest.Mesh.Dimension ||
            accepts(forest.Shape(family), forest.Corners(family)));

    // Whether each child is a leaf, or is split only by transition cells.
    private bool IsLowest(int family)
    {
        foreach (int child in forest.Children(family))
        {
            if (!forest.IsLeaf(child) && !(forest.IsTransient(child) && rules.HasOnlyLeaves(child)))
                return false;
        }
        return true;
    }

    private bool IsRemovableClosure(int node) => forest.IsTransient(node) && rules.HasOnlyLeaves(node) && rules.MayMerge(node);
}
