namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Finds where the parts of a merge, once welded, still have free sides against each other, or cells in each other. It looks at
/// the centres of the cells of highest dimension and of their free sides, where one part reaches the box of another.
/// </summary>
internal sealed class Contact
{
    // Of a side's size. Two meshes of one curved surface are this far apart, and sides that face each other so closely are
    // seldom meant as a gap.
    private const double Near = 0.05;

    private readonly Mesh mesh;
    private readonly ReadOnlyArray<int> keptPoints;
    private readonly int[] partOf;
    private readonly double tolerance;
    private readonly List<Finding> findings = [];
    private readonly HashSet<int> onMatchedSides = [];

    public Contact(Joint joint, MeshEdit welded, double tolerance)
    {
        (mesh, keptPoints, this.tolerance) = (new(welded.Points, welded.Cells), welded.KeptPoints, tolerance);
        partOf = Arrays.Gather<int>(joint.PartOfCell, welded.CellParents);
        int[] near = mesh.Dimension < 2 ? [] : Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension),
            cell => joint.MeetsOther(partOf[cell], BoxOf(cell).Grown(tolerance + (Near * BoxOf(cell).Diagonal))));
        (int Cell, int Side)[] free = [.. near.SelectMany(ExamineSides)];
        bool[] touches = FindTouching(free);
        bool isSurface = mesh.Dimension == 2 && mesh.PlaneNormal() == default;
        var tree = new BoxTree(near.Length, i => BoxOf(near[i]));
        List<int> found = [];
        void Probe(int cell, Vec3 at, Trouble trouble)
        {
            tree.Candidates(new Box(at, at).Grown(tolerance), found);
            double reach = isSurface ? tolerance : 1e-9 * BoxOf(cell).Diagonal;
            if (found.FindIndex(i => partOf[near[i]] != partOf[cell]
                && CellLocator.Closest(mesh, near[i], at, []) <= reach * reach) is >= 0 and var hit)
                findings.Add(new(trouble, cell, near[found[hit]], at, 0));
        }

        // The edge of one surface may end on another, as a rib does on a plate.
        Array.ForEach(near, cell => Probe(cell, mesh.Center(cell), Trouble.Overlap));
        foreach ((int cell, int side) in free.Where((_, i) => !touches[i]))
            Probe(cell, mesh.Center(mesh.Cells.Side(cell, side, new int[4])), isSurface ? Trouble.Touch : Trouble.Overlap);
    }

    private enum Trouble
    {
        Overlap,
        Touch,
        Orders,
    }

    /// <summary>Tells the user of each two parts. Those that are to stay apart may touch as they like.</summary>
    public void Report(string[] names, bool apart, IStageContext context)
    {
        foreach (var kind in findings.GroupBy(found => (Math.Min(partOf[found.Cell], partOf[found.Other]),
            Math.Max(partOf[found.Cell], partOf[found.Other]), found.Trouble)).OrderBy(kind => kind.Key))
        {
            (int first, int second, Trouble trouble) = kind.Key;
            Box box = Box.Of([.. kind.Select(found => found.At)]);
            string both = $"{names[first]} and {names[second]}", where = $"between {box.Min} and {box.Max}";
            double gap = kind.Max(found => found.Gap);
            if (trouble == Trouble.Overlap)
                context.Lose($"{both} overlap in {kind.DistinctBy(found => found.Cell).Count():N0} cells {where}");
            else if (trouble == Trouble.Orders)
                context.Lose($"{both} differ in order at {kind.Count() / 2:N0} sides {where}, so nodes hang there; see 'order'");
            else if (!apart)
            {
                context.Warn($"{both} touch without matching at {kind.Count():N0} sides {where}, and are not joined there"
                    + (gap > tolerance ? $"; the gap is up to {gap:G3}, and --tolerance is {tolerance:G3}" : ""));
            }
        }
    }

    /// <summary>Takes back the welding of stray points where the parts do not match, which would leave nodes hanging.</summary>
    public void Release(int[] leaders)
    {
        HashSet<int> released = [.. findings.Where(found => found.Trouble != Trouble.Orders)
            .SelectMany(found => (int[])[.. mesh.Cells[found.Cell], .. mesh.Cells[found.Other]])
            .Where(point => !onMatchedSides.Contains(point)).Select(point => keptPoints[point])];
        for (int point = 0; point < leaders.Length && released.Count > 0; point++)
            leaders[point] = released.Contains(leaders[point]) ? point : leaders[point];
    }

    private Box BoxOf(int cell) => Box.Of(mesh.Points, mesh.Cells.Corners(cell));

    // Notes the sides of a cell that match one of another part, and returns those that are free.
    private List<(int Cell, int Side)> ExamineSides(int cell)
    {
        List<(int, int)> free = [];
        ReadOnlySpan<int> across = mesh.Cells.Sides[cell];
        for (int side = 0; side < across.Length; side++)
        {
            if (across[side] == SideTable.Boundary)
                free.Add((cell, side));
            if (across[side] is not (>= 0 and var other) || partOf[other] == partOf[cell])
                continue;
            onMatchedSides.UnionWith(mesh.Cells[cell].ToArray().Intersect(mesh.Cells[other].ToArray()));
            if (mesh.Cells.TypeOf(cell).Order != mesh.Cells.TypeOf(other).Order)
                findings.Add(new(Trouble.Orders, cell, other, mesh.Center(mesh.Cells.Side(cell, side, new int[4])), 0));
        }
        return free;
    }

    private bool[] FindTouching((int Cell, int Side)[] free)
    {
        var builder = new CellListBuilder();
        foreach ((int cell, int side) in free)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, new int[4]);
            builder.Add(ReferenceCell.SideShape(corners.Length), corners);
        }
        (CellList cells, int[] added) = builder.Build(mesh.Points.Length);
        var skin = new Mesh(mesh.Points, cells);
        Vec3[] normals = Array.ConvertAll(added, i => GroupSides.Outwards(mesh, free[i]).Normalized());
        double[] reaches = [.. added.Select((_, face) => tolerance + (Near * skin.LongestEdge(face)))];
        var tree = new BoxTree(added.Length, face => Box.Of(mesh.Points, cells[face]).Grown(reaches[face]));
        bool[] touches = new bool[free.Length];
        List<int> found = [];
        for (int face = 0; face < added.Length; face++)
        {
            (int cell, Vec3 at) = (free[added[face]].Cell, skin.Center(face));
            tree.Candidates(new Box(at, at).Grown(reaches[face]), found);
            (double gap, int other) = found
                .Where(f => partOf[free[added[f]].Cell] != partOf[cell] && normals[f].Dot(normals[face]) < -0.9)
                .Select(f => (Gap: Math.Sqrt(CellLocator.Closest(skin, f, at, [])), Face: f))
                .Where(near => near.Gap <= Math.Max(reaches[face], reaches[near.Face])).DefaultIfEmpty((0, -1)).Min();
            if (touches[added[face]] = other >= 0)
                findings.Add(new(Trouble.Touch, cell, free[added[other]].Cell, at, gap));
        }
        return touches;
    }

    private readonly record struct Finding(Trouble Trouble, int Cell, int Other, Vec3 At, double Gap);
}
