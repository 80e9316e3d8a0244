namespace MeshHub;

/// <summary>
/// The cells, faces and edges that a set of nodes stands for. A set names nodes only, so a face counts if all its nodes are
/// members. But that also happens by accident: three nodes of a rim make a triangle at its corner, and four nodes of a skin
/// make a tetrahedron. Such ears are told from true parts by what the set does around them.
/// </summary>
/// <remarks>
/// The parts are settled from the highest dimension down. A cluster of candidates is an ear if it is thin and the set runs
/// on beyond it. An edge that only joins two parts already found is a chord. Mid-nodes leave no such doubt.
/// </remarks>
public sealed partial class NodeCover
{
    private const int Chord = 0, Covered = 1;
    private readonly Mesh mesh;
    private readonly CellList cells;
    private readonly bool[] member, coveredCell;
    private readonly byte[] dimensionAt;
    private readonly HashSet<(int Cell, int Side)> coveredSides = [];
    private readonly EdgeMap edges = new();
    private readonly NodeMaps maps = new();
    private readonly Dictionary<CellType, int[][]> edgeNodes = [];
    private readonly Dictionary<int, int[]> cornersOfMidNode = [];

    // The cells that have a member as a corner.
    private readonly int[] near;
    private readonly int[] members;

    /// <summary>Finds what some points of a mesh cover. The work grows with their number.</summary>
    public NodeCover(Mesh mesh, ReadOnlySpan<int> points)
    {
        this.mesh = TrueShapes.Of(mesh)?.View ?? mesh;
        cells = this.mesh.Cells;
        (member, dimensionAt) = (Arrays.FlagsOf(points, cells.PointCount), new byte[cells.PointCount]);
        coveredCell = new bool[cells.Count];
        (members, near) = (points.ToArray(), CellsAround(points));
        CoverSolids();
        CollectSurface();
        CoverSurface();
        CoverCreases();
        CoverInnerFaces();
        CoverOtherEdges();
    }

    /// <summary>The highest dimension of a covered part that has the point as a node; 0 if there is none.</summary>
    public int DimensionAt(int point) => dimensionAt[point];

    /// <summary>Whether a blend of these points lies on what is covered.</summary>
    public bool Holds(ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (!member[point] || (points.Length > 1 && dimensionAt[point] == 0))
                return false;
        }
        points = Corners(points);
        if (points.Length < 2)
            return points.Length == 1;
        if (points is [var a, var b] && edges[a, b] >= 0)
            return edges[a, b] == Covered;
        bool inOneCell = false;
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells.PointCells[points[0]])
        {
            if (points.ContainsAnyExcept(cells.Corners(cell)))
                continue;
            if (coveredCell[cell])
                return true;
            inOneCell = true;
            for (int side = 0; coveredSides.Count > 0 && side < cells.SideCount(cell); side++)
            {
                if (coveredSides.Contains((cell, side)) && !points.ContainsAnyExcept(cells.Side(cell, side, buffer)))
                    return true;
            }
        }
        return !inOneCell && !SpansChord(points);
    }

    /// <summary>For a cover in a lineage's source: the rows of its blends that lie on what is covered.</summary>
    public int[] RowsIn(Lineage lineage) =>
        Array.FindAll(lineage.BlendsOf(members), row => Holds(lineage.Blends.Parents[row]));

    /// <summary>The same as points of the edited mesh, with those members that are still there, ascending.</summary>
    public int[] PointsIn(Lineage lineage) =>
    [
        .. members.Select(point => lineage.Heirs[point]).Where(point => point >= 0)
            .Concat(RowsIn(lineage).Select(row => lineage.Blends.Children[row])).Distinct().Order(),
    ];

    private int[] CellsAround(ReadOnlySpan<int> points)
    {
        bool[] isNear = new bool[cells.Count];
        foreach (int point in points)
        {
            foreach (int cell in cells.PointCells[point])
                isNear[cell] = true;
        }
        foreach (Group group in mesh.Groups.Where(group => group is { Kind: GroupKind.Cells, Role: CellRoles.Discrete }))
        {
            foreach (int cell in group.Members)
                isNear[cell] = false;
        }
        return Arrays.IndicesOf(isNear);
    }

    private void CoverSolids()
    {
        int[] candidates = Array.FindAll(near, cell => cells.TypeOf(cell).Dimension == 3 && AreMembers(cells[cell]));
        if (candidates.Length == 0)
            return;
        int[] rowOf = Arrays.Invert(candidates, cells.Count);
        var clusters = new DisjointSets(candidates.Length);
        for (int row = 0; row < candidates.Length; row++)
        {
            foreach (int across in cells.Sides[candidates[row]])
            {
                if (across >= 0 && rowOf[across] >= 0)
                    clusters.Join(row, rowOf[across]);
            }
        }
        IndexLists rows = IndexLists.ByKey([.. Enumerable.Range(0, candidates.Length).Select(clusters.Find)], candidates.Length);
        for (int first = 0; first < rows.Count; first++)
        {
            int[] cluster = rows[first].IsEmpty ? [] : Arrays.Gather<int>(candidates, rows[first].ToArray());
            if (cluster.Length == 0 || !IsBody(cluster, cell => rowOf[cell] >= 0 && clusters.Find(rowOf[cell]) == first))
                continue;
            foreach (int cell in cluster)
            {
                coveredCell[cell] = true;
                Touch(cells.TypeOf(cell), cells[cell]);
            }
            bodies.Add(cluster);
        }
    }

    // A cluster with a point in its midst is a body. So is a thin one, such as half of a plate, where the set ends with it.
    private bool IsBody(int[] cluster, Func<int, bool> isInside)
    {
        bool allTetrahedra = true, hasInnerPoint = false, runsOn = false, bordersOnInterior = false, isWhole = true;
        HashSet<int> seen = [];
        List<int> outside = [];
        foreach (int cell in cluster)
        {
            CellType type = cells.TypeOf(cell);
            if (type is { IsSimplex: true, Order: > 1 })
                return true;
            allTetrahedra &= type.IsSimplex;
            foreach (int point in cells.Corners(cell))
            {
                if (!seen.Add(point))
                    continue;
                int before = outside.Count;
                foreach (int other in cells.PointCells[point])
                {
                    if (cells.TypeOf(other).Dimension == 3 && !isInside(other))
                        outside.Add(other);
                }
                if (cells.IsOnBoundary(point))
                    continue;
                if (outside.Count == before || !type.IsSimplex)
                    return true;
                hasInnerPoint = true;
            }
        }
        foreach (int cell in outside)
        {
            isWhole = false;
            foreach (int point in cells.Corners(cell))
            {
                runsOn |= member[point] && !seen.Contains(point);
                bordersOnInterior = bordersOnInterior || (!hasInnerPoint && !member[point] && !cells.IsOnBoundary(point));
            }
        }
        return isWhole || (!runsOn && !bordersOnInterior && (cluster.Length > 1 || !allTetrahedra));
    }

    // A section or an interface. The nodes of a skin also make faces inside, which have no node of their own.
    private void CoverInnerFaces()
    {
        List<(int Cell, int Side)> found = [];
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in near)
        {
            for (int side = 0; !coveredCell[cell] && cells.TypeOf(cell).Dimension == 3 && side < cells.SideCount(cell); side++)
            {
                int across = cells.Sides[cell][side];
                ReadOnlySpan<int> corners = cells.Side(cell, side, buffer);
                if (across == SideTable.Boundary || (across >= 0 && (across < cell || coveredCell[across])) ||
                    !AreMembers(corners) || !AreMembers(SideOf(cell, side).Nodes))
                    continue;
                bool ownNode = false, innerNode = false;
                foreach (int point in corners)
                    (ownNode, innerNode) = (ownNode || dimensionAt[point] == 0, innerNode || !onSurface.Contains(point));
                if (cells.TypeOf(cell).Order > 1 || (ownNode && (innerNode || corners.Length > 3)))
                    found.Add((cell, side));
            }
        }
        int patch = patchCount++;
        foreach ((int cell, int side) in found)
            CoverFace(cell, side, patch);
    }

    // First the edges on the surface and then those inside, since each kind makes chords of the next.
    private void CoverOtherEdges()
    {
        List<(int Cell, int Edge)>[] tiers = [[], []];
        var listed = new EdgeMap();
        foreach (int cell in near)
        {
            for (int edge = 0; !coveredCell[cell] && cells.TypeOf(cell).Dimension > 1 && edge < EdgeCount(cell); edge++)
            {
                (int a, int b) = Ends(cell, edge);
                if (a == b || !member[a] || !member[b] || edges[a, b] >= 0 || listed[a, b] >= 0 || InCoveredCell(a, b))
                    continue;
                listed[a, b] = 1;
                tiers[surfaceEdges[a, b] >= 0 ? 0 : 1].Add((cell, edge));
            }
        }
        foreach (List<(int Cell, int Edge)> tier in tiers)
        {
            List<(int Cell, int Edge)> found = tier.FindAll(item =>
            {
                (int a, int b) = Ends(item.Cell, item.Edge);
                edges[a, b] = Chord;
                return cells.TypeOf(item.Cell).Order > 1 ? AreMembers(EdgeOf(item.Cell, item.Edge).Nodes)
                    : (dimensionAt[a] == 0 || dimensionAt[b] == 0) && earChords[a, b] < 0 &&
                        (tier == tiers[0] || !onSurface.Contains(a) || !onSurface.Contains(b));
            });
            found.ForEach(item => CoverEdge(item.Cell, item.Edge));
        }
    }

    private bool InCoveredCell(int a, int b)
    {
        foreach (int cell in dimensionAt[a] == 3 ? cells.PointCells[a] : default)
        {
            if (coveredCell[cell] && cells.Corners(cell).Contains(b))
                return true;
        }
        return false;
    }

    private bool SpansChord(ReadOnlySpan<int> points)
    {
        foreach (int a in points)
        {
            foreach (int b in points)
            {
                if (a < b && edges[a, b] == Chord)
                    return true;
            }
        }
        return false;
    }

    private bool AreMembers(ReadOnlySpan<int> points) => Arrays.AllSet(member, points);
}
