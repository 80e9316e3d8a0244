namespace MeshHub;

/// <summary>
/// Turns a strategy's smaller boxes into cells. It takes away earlier transition cells, lets the strategy cut the boxes,
/// finds the nodes that hang, splits boundary cells to match, and closes the mesh again unless hanging nodes are wanted.
/// </summary>
internal sealed class BoxRefinement(CellForest forest, FamilyRules rules)
{
    private readonly Dictionary<Vec3, int> pointAt = [];
    private readonly Dictionary<Vec3, int> ownerAt = [];
    private readonly Dictionary<Vec3, Vec3[]> hangsOn = [];
    private BoxCoordinates exact = null!;

    public MeshEdit Refine(bool hanging, Func<ReadOnlyArray<CellBox>, ReadOnlyArray<CellBox>> cut)
    {
        List<int> roots = OpenBoxes();
        ReadOnlyArray<CellBox> pieces =
            cut(roots.Select(node => new CellBox(exact.Bounds(node), forest.OldCell(node))).ToArray());
        IndexLists piecesOf = IndexLists.ByKey(pieces.Select(piece => piece.Source).ToArray(), roots.Count);
        List<int> lower = [.. Enumerable.Range(0, forest.Count)
            .Where(node => forest.IsLeaf(node) && forest.Dimension(node) < forest.Mesh.Dimension)];

        foreach (CellBox piece in pieces)
            Array.ForEach(CornersLike(roots[piece.Source], piece.Bounds), corner => ownerAt.TryAdd(corner, roots[piece.Source]));
        foreach (CellBox piece in pieces)
            FindHanging(roots[piece.Source], piece.Bounds);
        for (int root = 0; root < roots.Count; root++)
            Split(roots[root], [.. piecesOf[root].ToArray().Select(piece => pieces[piece].Bounds)]);
        SplitLowerCells(lower, roots, pieces, piecesOf);

        foreach ((Vec3 position, Vec3[] parents) in hangsOn)
            forest.Points.Recall(Point(position), Array.ConvertAll(parents, Point));
        if (!hanging)
            HangingNodes.Close(forest, new(forest));
        return ForestEdit.Of(forest, hanging ? HangingNodes.Open(forest, _ => false) : []);
    }

    private List<int> OpenBoxes()
    {
        for (int family = 0; family < forest.FirstCell; family++)
        {
            if (forest.IsTransient(family) && rules.HasOnlyLeaves(family) && rules.MayMerge(family))
                forest.Merge(family);
        }
        List<int> roots = [.. Enumerable.Range(0, forest.Count)
            .Where(node => forest.IsLeaf(node) && forest.Dimension(node) == forest.Mesh.Dimension)];
        exact = new(forest, roots);
        foreach (int node in roots)
        {
            if (!exact.IsBox(node))
            {
                throw new MeshHubException(
                    $"cell {forest.Mesh.CellNumber(forest.OldCell(node))} is a {new CellType(forest.Shape(node))} and not an " +
                    "axis-aligned rectangle or brick, which this strategy needs; the strategy 'red-green' takes any shape");
            }
            foreach (int point in forest.Corners(node))
            {
                if (!pointAt.TryAdd(exact[point], point) && pointAt[exact[point]] != point)
                    throw new MeshHubException($"two points coincide at {exact[point]}; " +
                        "the stage 'weld' joins them, and the strategy 'red-green' keeps them apart");
            }
        }
        return roots;
    }

    // The corners of a smaller box in the order, and so with the orientation, of a node's own.
    private Vec3[] CornersLike(int node, Box piece)
    {
        Vec3 low = exact.Bounds(node).Min;
        return Array.ConvertAll(forest.Corners(node).ToArray(), point => new Vec3(
            exact[point].X == low.X ? piece.Min.X : piece.Max.X,
            exact[point].Y == low.Y ? piece.Min.Y : piece.Max.Y,
            exact[point].Z == low.Z ? piece.Min.Z : piece.Max.Z));
    }

    private void FindHanging(int root, Box piece)
    {
        Vec3[] c = CornersLike(root, piece);
        ReadOnlySpan<int> edges = ReferenceCell.Edges(forest.Shape(root));
        for (int k = 0; k < edges.Length; k += 2)
        {
            if (Vec3.Midpoint(c[edges[k]], c[edges[k + 1]]) is var middle && ownerAt.ContainsKey(middle))
                hangsOn[middle] = [c[edges[k]], c[edges[k + 1]]];
        }
        for (int side = 0; c.Length == 8 && side < 6; side++)
        {
            ReadOnlySpan<int> f = ReferenceCell.Side(CellShape.Hexahedron, side);
            if (Vec3.Midpoint(c[f[0]], c[f[2]]) is var middle && ownerAt.ContainsKey(middle))
                hangsOn[middle] = [c[f[0]], c[f[1]], c[f[2]], c[f[3]]];
        }
    }

    private void Split(int node, List<Box> pieces)
    {
        if (pieces.Count < 2)
            return;
        forest.Split(node, SplitKind.Block);
        foreach (Box piece in pieces)
            forest.AddChild(node, forest.Shape(node), Array.ConvertAll(CornersLike(node, piece), Point));
    }

    // A line is halved wherever there is a point. A face takes the pieces of one brick that it lies on.
    private void SplitLowerCells(List<int> lower, List<int> roots, ReadOnlyArray<CellBox> pieces, IndexLists piecesOf)
    {
        Dictionary<Box, int> rootOfFace = [];
        for (int root = 0; forest.Mesh.Dimension == 3 && root < roots.Count; root++)
        {
            for (int side = 0; side < 6; side++)
            {
                ReadOnlySpan<int> f = ReferenceCell.Side(CellShape.Hexahedron, side), c = forest.Corners(roots[root]);
                rootOfFace.TryAdd(Box.Of([exact[c[f[0]]], exact[c[f[2]]]]), root);
            }
        }
        foreach (int node in lower)
        {
            Box bounds = exact.Bounds(node);
            List<Box> parts = [];
            if (forest.Shape(node) == CellShape.Line && BoxCoordinates.Axes(bounds.Max - bounds.Min) == 1)
                Halve(bounds, parts);
            foreach (int piece in forest.Shape(node) == CellShape.Quad && rootOfFace.TryGetValue(bounds, out int root)
                ? piecesOf[root]
                : default)
            {
                if (pieces[piece].Bounds.Meets(bounds))
                    parts.Add(
                        new(Vec3.Max(pieces[piece].Bounds.Min, bounds.Min), Vec3.Min(pieces[piece].Bounds.Max, bounds.Max)));
            }
            Split(node, parts);
        }
    }

    private void Halve(Box line, List<Box> parts)
    {
        if (!ownerAt.ContainsKey(line.Center))
        {
            parts.Add(line);
            return;
        }
        Halve(line with { Max = line.Center }, parts);
        Halve(line with { Min = line.Center }, parts);
    }

    // A hanging node descends from the edge or face that it hangs on, so that the history can find it there again.
    private int Point(Vec3 position)
    {
        if (pointAt.TryGetValue(position, out int known))
            return known;
        if (hangsOn.TryGetValue(position, out Vec3[]? ends))
            return pointAt[position] = forest.Points.Blend(Array.ConvertAll(ends, Point), default);

        int root = ownerAt[position];
        Box box = exact.Bounds(root);
        List<int> parents = [];
        List<double> weights = [];
        Vec3 noise = default;
        foreach (int corner in forest.Corners(root))
        {
            double weight = 1;
            for (int axis = 0; axis < forest.Mesh.Dimension; axis++)
                weight *= 1 - (Math.Abs(position[axis] - exact[corner][axis]) / (box.Max[axis] - box.Min[axis]));
            if (weight == 0)
                continue;
            parents.Add(corner);
            weights.Add(weight);
            noise += weight * (forest.Points[corner] - exact[corner]);
        }
        return pointAt[position] = forest.Points.Add(position + noise, [.. parents], [.. weights]);
    }
}
