using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Judges whether a mesh is valid, in linear time. Conventions that differ between
/// programs are told apart from defects; see <see cref="FindingKind"/>.
/// </summary>
public sealed class MeshCheck
{
    // Rounding leaves a flat cell with a mean ratio of up to about this.
    private const double FlatSolid = 1e-10, FlatFace = 1e-14;
    // Neighbours are judged on the true shapes of collapsed cells. The sense, and every finding, speak of the stored cells.
    private readonly Mesh mesh, stored;
    private readonly TrueShapes? shapes;
    private readonly CellSense sense;
    private readonly int[] body;
    private readonly List<Finding> findings = [];

    private MeshCheck(Mesh stored)
    {
        (this.stored, shapes, sense) = (stored, TrueShapes.Of(stored), new(stored));
        mesh = shapes?.View ?? stored;
        body = mesh.Cells.OfDimension(mesh.Dimension);
    }

    /// <summary>What was found, defects first. Kinds of which there is nothing are left out.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether no finding is a defect.</summary>
    public bool IsValid => !findings.Exists(finding => finding.IsDefect);

    /// <summary>Checks a mesh.</summary>
    public static MeshCheck Of(Mesh mesh)
    {
        var check = new MeshCheck(mesh);
        check.FindInverted();
        check.FindDuplicates();
        check.FindHanging();
        check.FindNonManifold();
        check.FindTurned();
        check.findings.Sort((a, b) => a.Kind - b.Kind);
        return check;
    }

    /// <summary>Looks only for nodes that hang or touch.</summary>
    internal static MeshCheck OfHanging(Mesh mesh)
    {
        var check = new MeshCheck(mesh);
        check.FindHanging();
        return check;
    }

    /// <summary>The finding of one kind, which may be empty.</summary>
    public Finding this[FindingKind kind] => findings.Find(finding => finding.Kind == kind) ?? new(kind, default);

    /// <summary>The same as <see cref="QualityStatistics.Of(Mesh)"/>, for less work.</summary>
    internal IReadOnlyList<QualityStatistics> Quality() => QualityStatistics.Of(sense);

    private void FindInverted()
    {
        int[] poor = Where(body, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (cell) =>
            !(sense.Quality(Stored(cell)) > (mesh.Dimension == 3 ? FlatSolid : FlatFace)));
        int[] tangled = MidNodes.AreIn(mesh.Cells) && (mesh.Dimension == 3 || sense.IsPlanar)
            ? Where(body, cell => CurvedJacobian.IsTangled(mesh, cell) && Array.BinarySearch(poor, cell) < 0)
            : [];
        int[] odd = Where(poor, IsSoundThoughCollapsed), inverted = [.. poor.Except(odd).Concat(tangled).Order()];
        Add(FindingKind.Inverted, inverted);
        if (shapes is not null || odd.Length > 0)
        {
            Add(FindingKind.Collapsed, [.. odd, .. Where(body, cell =>
                mesh.Cells.TypeOf(cell) != stored.Cells.TypeOf(Stored(cell)) && Array.BinarySearch(inverted, cell) < 0)]);
        }
    }

    // In a cell of no standard shape, the repeated corner has no shape to judge, so only the whole is.
    private bool IsSoundThoughCollapsed(int cell)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        if (mesh.Cells.TypeOf(cell).IsSimplex || FreeSides.HasExtent(corners, corners.Length))
            return false;
        double measure = sense.IsPlanar
            ? CellMeasures.AreaVector(mesh.Points, corners).Dot(sense.Up(Stored(cell)))
            : sense.Mesh.Measure(Stored(cell));
        return measure > FlatFace * Math.Pow(mesh.LongestEdge(cell), mesh.Dimension);
    }

    // A part that was pasted in twice has points of its own, so the body is compared by position. Lower cells are not:
    // the two faces of a contact rightly coincide.
    private void FindDuplicates()
    {
        bool[] used = stored.Cells.UsedPoints();
        int[] points = Arrays.Sequence(used.Length),
            leaders = NearPoints.Leaders(mesh.Points, 1e-3 * NearPoints.DefaultTolerance(mesh.Points));
        int[] doubled = Where(points, point => leaders[point] != point);
        Add(FindingKind.UnusedPoints, [], Where(points, point => !used[point]));
        Add(FindingKind.DuplicatePoints, [], doubled);

        int[] originals = DuplicateCells.Originals(doubled.Length == 0
            ? mesh.Cells
            : new(used.Length, mesh.Cells.Blocks.Select(block =>
            block.Type.Dimension == mesh.Dimension ? block.WithNodes(Arrays.Gather<int>(leaders, block.Nodes)) : block)));
        Add(FindingKind.Duplicate,
            Where(Arrays.Sequence(originals.Length), cell => originals[cell] != cell &&
                mesh.Cells.TypeOf(cell).Dimension > 0 && sense.Roles?[Stored(cell)] != CellRole.Discrete));
    }

    private void FindHanging()
    {
        Add(FindingKind.MarkedHanging, [], mesh.Hanging.Children.ToArray());
        List<(int Point, int Cell)> found = HangingSearch.Run(mesh);
        if (found.Count == 0)
            return;
        Parentage marked = HangingCorners.Of(mesh);
        found.RemoveAll(hit => marked.RowOf(hit.Point) >= 0);
        var parts = new DisjointSets(mesh.Points.Length);
        foreach (int cell in body)
        {
            foreach (int corner in mesh.Cells.Corners(cell))
                parts.Join(corner, mesh.Cells[cell][0]);
        }
        foreach (var hits in found.GroupBy(hit => parts.Find(hit.Point) == parts.Find(mesh.Cells[hit.Cell][0])))
        {
            Add(hits.Key ? FindingKind.Hanging : FindingKind.Touching,
                [.. hits.Select(hit => hit.Cell).Distinct().Order()], [.. hits.Select(hit => hit.Point).Distinct().Order()]);
        }
    }

    // Lines may branch, as in a truss.
    private void FindNonManifold()
    {
        if (mesh.Dimension < 2)
            return;
        SideTable sides = mesh.Cells.Sides;
        Add(FindingKind.NonManifold, Where(Where(body, cell => sides[cell].Contains(SideTable.NonManifold)), cell =>
        {
            Span<int> buffer = stackalloc int[16];
            for (int side = 0; side < sides[cell].Length; side++)
            {
                if (sides[cell][side] == SideTable.NonManifold
                    && FreeSides.HasExtent(mesh.Cells.Side(cell, side, buffer), mesh.Dimension))
                    return true;
            }
            return false;
        }));
    }

    private void FindTurned()
    {
        Finding[] ofSense = [new(FindingKind.MirroredWedges, sense.Wedges), new(FindingKind.OppositeSurfaces, sense.Opposite)];
        findings.AddRange(ofSense.Where(finding => finding.Count > 0));
        if (mesh.Dimension != 2 || sense.IsPlanar)
            return;
        (int[] sheets, bool[] turned) = FaceOrientation.Spread(mesh.Cells, 2);
        int[] balance = new int[sheets.Length];
        foreach (int cell in body)
            balance[sheets[cell]] += turned[cell] ? 1 : -1;
        int[] against = Where(body, cell => turned[cell] != balance[sheets[cell]] > 0);

        // A one-sided surface has a seam even where no face is in the minority.
        Add(FindingKind.InconsistentOrientation, against.Length > 0 ? against : Where(body, DisagreesWithNeighbour));
    }

    private bool DisagreesWithNeighbour(int cell)
    {
        ReadOnlySpan<int> across = mesh.Cells.Sides[cell];
        for (int side = 0; side < across.Length; side++)
        {
            if (across[side] >= 0 && !mesh.Cells.AgreesAcross(cell, side))
                return true;
        }
        return false;
    }

    private void Add(FindingKind kind, int[] cells, int[]? points = null)
    {
        if (cells.Length > 0 || points?.Length > 0)
            findings.Add(new(kind, shapes is null ? cells : [.. cells.Select(Stored).Order()], points));
    }

    private int Stored(int cell) => shapes is null ? cell : shapes.Parents[cell];

    private static int[] Where(int[] items, Func<int, bool> holds)
    {
        bool[] flags = new bool[items.Length];
        Work.ForRanges(items.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int i = start; i < end; i++)
                flags[i] = holds(items[i]);
        });
        return Arrays.Gather<int>(items, Arrays.IndicesOf(flags));
    }
}
