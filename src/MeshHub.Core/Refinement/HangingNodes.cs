namespace MeshHub;

/// <summary>Moves a forest between its two forms: with hanging nodes, and with transition cells that close them.</summary>
internal static class HangingNodes
{
    /// <summary>Closes every marked edge with transition cells, and marks no further edge.</summary>
    public static void Close(CellForest forest, CellSplitter splitter)
    {
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            if (forest.Mesh.Cells.Find(CellShape.Hexahedron) is not null || forest.FormerEdges.Count > 0)
                FindCuts(forest, splitter.Faces, leaves);
            foreach (int leaf in leaves)
            {
                if (splitter.Marks(leaf) is not 0 and var marks)
                    splitter.SplitAtMarks(leaf, marks, SplitKind.Transient);
            }
        }
    }

    /// <summary>
    /// Takes away the transition cells that <paramref name="mayMerge"/> allows, and lists the nodes that then hang.
    /// </summary>
    public static List<(int Point, int[] Parents)> Open(CellForest forest, Func<int, bool> mayMerge)
    {
        int top = forest.Mesh.Dimension, count = forest.Count;
        for (int node = 0; node < count; node++)
        {
            if (forest.IsTransient(node) && forest.Dimension(node) == top && mayMerge(node))
                forest.Merge(node);
        }

        bool[] used = new bool[forest.Points.Count];
        List<int> leaves = [.. Enumerable.Range(0, count).Where(node => forest.IsLeaf(node) && forest.Dimension(node) == top)];
        foreach (int leaf in leaves)
        {
            foreach (int point in forest.Corners(leaf))
                used[point] = true;
        }
        if (top == 3)
            MergeUnsupportedFaces(forest, leaves, used);

        SortedDictionary<int, int[]> hanging = [];
        foreach (int leaf in leaves)
            FindHanging(forest, leaf, used, hanging);
        return [.. hanging.Select(pair => (pair.Key, pair.Value))];
    }

    // A boundary cell stays split only while its pieces are faces of solids, which holds when its inner edges are theirs.
    private static void MergeUnsupportedFaces(CellForest forest, List<int> solids, bool[] used)
    {
        var solidEdges = new EdgeMap();
        bool[] onFace = new bool[used.Length];
        List<int> families =
            [.. Enumerable.Range(0, forest.Count).Where(node => forest.IsSplit(node) && forest.Dimension(node) == 2)];
        families.ForEach(family => ForEachChildEdge(forest, family, (a, b) => onFace[a] = onFace[b] = true));
        solids.ForEach(solid => ForEachEdge(forest, solid, (a, b) =>
        {
            if (onFace[a] && onFace[b])
                solidEdges[a, b] = 1;
        }));
        foreach (int family in families)
        {
            bool supported = true, ofLeaves = true;
            ForEachChildEdge(forest, family, (a, b) => supported &= solidEdges[a, b] > 0);
            foreach (int child in forest.Children(family))
                ofLeaves &= forest.IsLeaf(child);
            bool onSolid = true;
            ForEachEdge(forest, family, (a, b) => onSolid &= solidEdges[a, b] > 0);
            if (!supported && onSolid && ofLeaves && forest.IsSplit(family))
                forest.Merge(family);
        }
    }

    private static void FindHanging(CellForest forest, int leaf, bool[] used, SortedDictionary<int, int[]> hanging)
    {
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(forest.Shape(leaf));
        bool any = false;
        for (int k = 0; k < (edges.IsEmpty ? c.Length : edges.Length / 2); k++)
        {
            (int a, int b) = edges.IsEmpty ? (c[k], c[(k + 1) % c.Length]) : (c[edges[2 * k]], c[edges[(2 * k) + 1]]);
            if (forest.Points.FindMidpoint(a, b) is >= 0 and var midpoint && used[midpoint])
                (hanging[midpoint], any) = ([a, b], true);
        }
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; any && forest.Dimension(leaf) == 3 && side < ReferenceCell.SideCount(forest.Shape(leaf)); side++)
        {
            ReadOnlySpan<int> face = CellSplitter.Pick(c, ReferenceCell.Side(forest.Shape(leaf), side), buffer);
            if (face.Length == 4 && forest.Points.FindFaceCenter(face) is >= 0 and var center && used[center])
                hanging[center] = face.ToArray();
        }
    }

    // Notes each solid's edge that joins the midpoints of two opposite edges of another solid's face.
    private static void FindCuts(CellForest forest, FacePatterns faces, List<int> leaves)
    {
        var candidates = new EdgeMap();
        Span<int> buffer = stackalloc int[4], mid = stackalloc int[4];
        foreach (int leaf in leaves)
        {
            for (int side = 0; forest.Shape(leaf) == CellShape.Hexahedron && side < 6; side++)
            {
                faces.FindMidpoints(
                    CellSplitter.Pick(forest.Corners(leaf), ReferenceCell.Side(CellShape.Hexahedron, side), buffer), mid);
                for (int k = 0; k < 2; k++)
                {
                    if (mid[k] >= 0 && mid[k + 2] >= 0)
                        faces.Cuts[mid[k], mid[k + 2]] = candidates[mid[k], mid[k + 2]] = 0;
                }
            }
        }
        for (int node = 0; candidates.Count > 0 && node < forest.Count; node++)
        {
            if (forest.Shape(node) == CellShape.Hexahedron && (forest.IsLeaf(node) || forest.IsTransient(node)))
                ForEachEdge(forest, node, Note);
        }

        void Note(int a, int b)
        {
            if (candidates[a, b] == 0)
                faces.Cuts[a, b] = 1;
        }
    }

    private static void ForEachChildEdge(CellForest forest, int family, Action<int, int> visit)
    {
        foreach (int child in forest.Children(family))
            ForEachEdge(forest, child, visit);
    }

    private static void ForEachEdge(CellForest forest, int node, Action<int, int> visit)
    {
        ReadOnlySpan<int> c = forest.Corners(node), edges = ReferenceCell.Edges(forest.Shape(node));
        for (int k = 0; k < edges.Length; k += 2)
            visit(c[edges[k]], c[edges[k + 1]]);
    }
}
