namespace MeshHub.Formats;

/// <summary>
/// What has become of the nodes, elements and faces that a deck names. Arguments are points and cells of the source, the mesh
/// as it was read; results are those of the present mesh. A new or moved node is known by its row in <see cref="Blends"/>.
/// </summary>
internal sealed class Succession
{
    private readonly IndexLists children, sides;
    private readonly bool[] isIntact, isDisturbed;
    private readonly Dictionary<string, NodeCover> covers = [];

    public Succession(Mesh mesh)
    {
        (Mesh, Lineage) = (mesh, mesh.Lineage ?? throw new ArgumentException("the mesh has no model", nameof(mesh)));
        children = IndexLists.ByKey(Lineage.CellOrigins, Source.Cells.Count);
        sides = IndexLists.ByKey([.. Lineage.Sides.Select(side => side.Label)], Lineage.Model.Sides.Length);
        Origins = Arrays.Invert(Lineage.Heirs, mesh.Points.Length);
        (isIntact, isDisturbed) = (new bool[Source.Cells.Count], new bool[Source.Points.Length]);
        for (int point = 0; point < isDisturbed.Length; point++)
        {
            int heir = Heir(point);
            isDisturbed[point] = heir < 0 || mesh.PointNumber(heir) != Source.PointNumber(point) || Blends.RowOf(heir) >= 0;
        }
        for (int cell = 0; cell < isIntact.Length; cell++)
        {
            isIntact[cell] = HasSameRecord(cell);
            foreach (int point in isIntact[cell] ? default : Source.Cells[cell])
                isDisturbed[point] = true;
        }
        HasSameElements = !isIntact.AsSpan().Contains(false) && mesh.Cells.Count == Source.Cells.Count;
        IsUnchanged = HasSameElements && !isDisturbed.AsSpan().Contains(true) && mesh.Points.Length == Source.Points.Length;
    }

    public Mesh Mesh { get; }

    public Lineage Lineage { get; }

    public Mesh Source => Lineage.Source;

    public Parentage Blends => Lineage.Blends;

    /// <summary>For each present point, a point of the source that it is, or -1.</summary>
    public int[] Origins { get; }

    /// <summary>Whether every node and element is as it was, except perhaps that all were transformed together.</summary>
    public bool IsUnchanged { get; }

    /// <summary>Whether every element has its number and its node numbers as it had, wherever the nodes have moved.</summary>
    public bool HasSameElements { get; }

    /// <summary>The point that a point is now, or -1.</summary>
    public int Heir(int point) => Lineage.Heirs[point];

    /// <summary>The cells that have taken a cell's place. After merging or remeshing there may be none.</summary>
    public ReadOnlySpan<int> Children(int cell) => children[cell];

    /// <summary>The children of several cells, in the order of those.</summary>
    public int[] ChildrenOf(IEnumerable<int> cells)
    {
        List<int> all = [];
        foreach (int cell in cells)
            all.AddRange(children[cell]);
        return [.. all];
    }

    /// <summary>Whether a cell is still there, with the same number and the same node numbers in the same order.</summary>
    public bool IsIntact(int cell) => isIntact[cell];

    /// <summary>Whether a point is gone or has moved, or a cell at it has changed.</summary>
    public bool IsDisturbed(int point) => isDisturbed[point];

    public bool Hangs(int presentPoint) => Mesh.Hanging.RowOf(presentPoint) >= 0;

    /// <summary>Whether a row of <see cref="Blends"/> is a new node, and not an old one that has moved.</summary>
    public bool IsNew(int row) => Origins[Blends.Children[row]] < 0;

    /// <summary>The sides that lie on one of the model's, given by its place in <see cref="SolverModel.Sides"/>.</summary>
    public IEnumerable<LabelledSide> SidesOn(int modelSide) => sides[modelSide].ToArray().Select(row => Lineage.Sides[row]);

    /// <summary>What some points cover in the source. The same points are often asked for again, for another direction.</summary>
    public NodeCover CoverOf(IEnumerable<int> points)
    {
        int[] sorted = [.. points.Distinct().Order()];
        string key = new(System.Runtime.InteropServices.MemoryMarshal.Cast<int, char>(sorted));
        if (covers.Count > 8 && !covers.ContainsKey(key))
            covers.Clear();
        return covers.TryGetValue(key, out NodeCover? known) ? known : covers[key] = new(Source, sorted);
    }

    /// <summary>The rows of the new and moved nodes that lie on what some points cover.</summary>
    public int[] RowsOn(IReadOnlyCollection<int> points) =>
        points.Count < 2 || !points.Any(IsDisturbed) ? [] : CoverOf(points).RowsIn(Lineage);

    /// <summary>
    /// The same for several sets that get the same treatment, such as a support. Sets may complete each other, as rows of nodes
    /// make a face. But two sets that are whole faces already do not reach across the one element between them.
    /// </summary>
    public HashSet<int> RowsOn(IReadOnlyList<IReadOnlyCollection<int>> sets)
    {
        int[] all = [.. sets.SelectMany(set => set)];
        HashSet<int> rows = [.. RowsOn(all)], onSides = [];
        if (sets.Count < 2 || !all.Any(IsDisturbed))
            return rows;
        NodeCover together = CoverOf(all);
        HashSet<int> across = [.. rows.Where(row => Blends.Parents[row].ToArray().All(point =>
            together.DimensionAt(point) > 1 && together.DimensionAt(point) == DimensionAround(point)))];
        foreach (IReadOnlyCollection<int> set in sets.Where(set => set.Count > 1))
        {
            int[] own = RowsOn(set);
            rows.UnionWith(own);
            across.ExceptWith(own);
            if (across.Count > 0 && CoverOf(set) is var cover)
                onSides.UnionWith(set.Where(point => cover.DimensionAt(point) == DimensionAround(point) - 1));
        }
        rows.ExceptWith(across.Where(row => onSides.IsSupersetOf(Blends.Parents[row].ToArray())));
        return rows;
    }

    /// <summary>The same for supports, where two sets at the ends of <see cref="NodeCover.Spans"/> leave them free.</summary>
    public HashSet<int> RowsHeldBy(IReadOnlyList<IReadOnlyCollection<int>> sets)
    {
        HashSet<int> rows = RowsOn(sets);
        if (sets.Count < 2 || rows.Count == 0 ||
            NodeCover.Spans(Source, [.. sets.SelectMany(set => set).Distinct()]) is not [_, ..] spans)
            return rows;
        ILookup<int, int> setsOf = sets.SelectMany((set, k) => set.Select(point => (point, k)))
            .ToLookup(pair => pair.point, pair => pair.k);
        bool AreApart(int a, int b) => !setsOf[a].Intersect(setsOf[b]).Any();
        IEnumerable<(int, int)> Pairs(int a, int b) =>
            AreApart(a, b) ? setsOf[a].SelectMany(one => setsOf[b], (one, other) => (one, other)) : [];
        HashSet<(int, int)> apart = [.. spans.SelectMany(span => Pairs(span.A, span.B))];
        rows.RemoveWhere(row => Blends.Parents[row].ToArray() is var parents &&
            parents.Any(a => parents.Any(b => apart.Overlaps(Pairs(a, b)))));
        return rows;
    }

    /// <summary>Whether there are new nodes on the edge between two points.</summary>
    public bool HasNodesOn(int a, int b) =>
        Lineage.BlendsOf([a]).Any(row => IsNew(row) && Blends.Parents[row] is [_, _] parents && parents.Contains(b));

    /// <summary>The present point that is this blend of the source's points, or -1.</summary>
    public int Find(IReadOnlyDictionary<int, double> blend)
    {
        if (blend.Count == 1)
            return Heir(blend.Keys.First());
        foreach (int row in Lineage.BlendsOf([blend.Keys.First()]))
        {
            ReadOnlySpan<int> parents = Blends.Parents[row];
            bool same = parents.Length == blend.Count;
            for (int k = 0; same && k < parents.Length; k++)
                same = Math.Abs(blend.GetValueOrDefault(parents[k]) - Blends.Weight(row, k)) < 1e-9;
            if (same)
                return Blends.Children[row];
        }
        return -1;
    }

    // A mid-node is no corner of any cell, and then the mesh's dimension must do.
    private int DimensionAround(int point)
    {
        int dimension = 0;
        foreach (int cell in Source.Cells.PointCells[point])
            dimension = Math.Max(dimension, Source.Cells.TypeOf(cell).Dimension);
        return dimension > 0 ? dimension : Source.Dimension;
    }

    private bool HasSameRecord(int cell)
    {
        if (children[cell] is not [var child] || Mesh.Cells.TypeOf(child) != Source.Cells.TypeOf(cell) ||
            Mesh.CellNumber(child) != Source.CellNumber(cell))
            return false;
        ReadOnlySpan<int> before = Source.Cells[cell], now = Mesh.Cells[child];
        for (int k = 0; k < now.Length; k++)
        {
            if (now[k] != Heir(before[k]) || Mesh.PointNumber(now[k]) != Source.PointNumber(before[k]))
                return false;
        }
        return true;
    }
}
