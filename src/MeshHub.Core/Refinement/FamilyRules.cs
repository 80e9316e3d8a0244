namespace MeshHub;

/// <summary>Which families may be merged without harming the mesh.</summary>
internal sealed class FamilyRules(CellForest forest, IReadOnlySet<int> pinned)
{
    private int[]? regions;

    /// <summary>
    /// Runs a pass that merges families. Smoothing and snapping can leave points where a parent, or a new split of it, is
    /// inverted. That is rare and shows only afterwards, so the pass is then repeated with those families pinned.
    /// </summary>
    public static MeshEdit Safely(Mesh mesh, Func<CellForest, FamilyRules, MeshEdit> pass) => Lips.Keep(mesh, linked =>
    {
        HashSet<int> pinned = [];
        while (true)
        {
            var forest = new CellForest(linked);
            MeshEdit edit = pass(forest, new(forest, pinned));
            int before = pinned.Count;
            PinInverted(forest, pinned);
            if (!forest.OnAnyPiece(pinned.Count > before))
                return edit;
        }
    });

    /// <summary>Whether a family is not pinned, and all its leaves have the same groups and entity.</summary>
    public bool MayMerge(int family)
    {
        int region = -1;
        return IsOneRegion(family, ref region);
    }

    public bool HasOnlyLeaves(int family)
    {
        foreach (int child in forest.Children(family))
        {
            if (!forest.IsLeaf(child))
                return false;
        }
        return true;
    }

    private bool IsOneRegion(int node, ref int region)
    {
        if (pinned.Contains(node))
            return false;
        if (forest.IsLeaf(node))
        {
            regions ??= Regions.Of(forest.Mesh);
            int own = regions[forest.OldCell(node)];
            return own == (region = region < 0 ? own : region);
        }
        foreach (int child in forest.Children(node))
        {
            if (!IsOneRegion(child, ref region))
                return false;
        }
        return true;
    }

    private static void PinInverted(CellForest forest, HashSet<int> pinned)
    {
        Mesh mesh = forest.Mesh;
        for (int node = 0; forest.MergedOrigins.Count > 0 && node < forest.Count; node++)
        {
            if (!forest.IsLeaf(node) || forest.Origin(node) >= 0 || forest.Dimension(node) != mesh.Dimension)
                continue;

            // The sign is judged against the cells that were there, which also serves on a curved surface.
            int old = forest.OldCell(node);
            Vec3 up = mesh.Dimension == 2 ? CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(old)).Normalized() : default;
            double quality = CellQuality.Of(forest.Shape(node), forest.Points.Positions, forest.Corners(node), up);
            if (quality < 1e-6 && mesh.Quality(old, up) > Math.Max(2 * quality, 0) &&
                !(mesh.Dimension == 2 && WasConcave(forest, node, up)))
                pinned.Add(forest.Survivor(forest.FirstCell + old));
        }
    }

    // A concave quad was split as a polygon, and may come back as it was.
    private static bool WasConcave(CellForest forest, int node, Vec3 up) => forest.Shape(node) == CellShape.Quad &&
        forest.Parent(node) < 0 && CellQuality.Of(CellShape.Polygon, forest.Points.Positions, forest.Corners(node), up) > 0;
}
