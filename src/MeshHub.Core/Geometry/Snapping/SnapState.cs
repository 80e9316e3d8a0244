using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A mesh while it is being snapped: where each vertex started, is and belongs, and how good each cell has to stay.
/// </summary>
internal sealed class SnapState
{
    /// <summary>The share of the straight cell's Jacobian that a curved one keeps: a tenth, and room for rounding.</summary>
    public const double LeastJacobian = 0.1001;

    // A cell is repaired when it falls below both of these: a share of its quality before snapping, and a plain value.
    private const double WantedShare = 0.6, WantedQuality = 0.3;

    // No cell falls below a share of the least quality as first read. The first edit leaves room for a second. From the third
    // on, a share of the least quality before the edit will do: a cell with two faces on one smooth surface halves its
    // quality at each level, whatever is done.
    private const double FloorAtFirstEdit = 0.33, FloorOfFirst = 0.26, FloorOfLast = 0.4;

    // The floor of a curved cell is a third of a straight one's. Its corners alone are held to this many times that.
    private const double FloorOfCorners = 2.25;

    private readonly Mesh before;
    private readonly double negligible;
    private readonly Mesh moving;
    private readonly Dictionary<int, Standard> remembered = [];
    private IndexLists? around;
    private double? floor;

    public SnapState(Mesh mesh, Mesh before)
    {
        (Mesh, this.before, On) = (mesh, before, mesh.Classification!);
        (Points, Parameters) = (Arrays.Copy(mesh.Points), Arrays.Copy(On.PointParameters));
        moving = new(Points, mesh.Cells);
        (IsMoved, Targets) = (new bool[Points.Length], []);
        Box box = before.Piece?.Surroundings?.Bounds ?? Box.Of(mesh.Points);
        negligible = (1e-14 * box.Diagonal) + (4e-16 * box.Center.Length);
        Links = new(this);
    }

    /// <summary>The mesh before any move.</summary>
    public Mesh Mesh { get; }

    public Classification On { get; }

    /// <summary>Whether the vertices part to open pinched holes, for which the walls have to slide as far as it takes.</summary>
    public bool OpensHoles { get; init; }

    public Vec3[] Points { get; }

    public UV[] Parameters { get; }

    /// <summary>The place of each vertex that was pending or has slid.</summary>
    public Dictionary<int, Vec3> Targets { get; }

    public bool[] IsMoved { get; }

    public SnapLinks Links { get; }

    /// <summary>The cells at each point, of every dimension and by any node.</summary>
    public IndexLists Around => around ??= MidNodes.AreIn(Mesh.Cells) ? AroundAllNodes() : Mesh.Cells.PointCells;

    /// <summary>
    /// Puts every pending vertex in its place. On a plane it is there already, and is not disturbed by rounding.
    /// </summary>
    public void MoveAll()
    {
        int[] pending = On.Pending.ToArray();
        Vec3[] places = EntitySearch.Evaluate(On.Geometry, On.PointEntities, On.PointParameters, pending);
        Targets.EnsureCapacity(pending.Length);
        for (int i = 0; i < pending.Length; i++)
        {
            bool stays = !((places[i] - Points[pending[i]]).Length > negligible);
            Move(pending[i], Targets[pending[i]] = stays ? Points[pending[i]] : places[i]);
        }
        Links.MatchImages();
        Links.Rehang();
    }

    public void Move(int point, Vec3 position)
    {
        IsMoved[point] |= position != Points[point];
        Points[point] = position;
    }

    /// <summary>The cells of highest dimension at moved vertices.</summary>
    public int[] FindTouched()
    {
        List<int> touched = [];
        if (!IsMoved.AsSpan().Contains(true))
            return [];
        foreach (CellBlock block in Mesh.Cells.Blocks.Where(block => block.Type.Dimension == Mesh.Dimension))
        {
            foreach (List<int> part in Work.MapRanges(block.Count, (start, end) => FindTouched(block, start, end)))
                touched.AddRange(part);
        }
        return [.. touched];
    }

    /// <summary>Those of some cells that are below the quality wanted of them, or else below their floor.</summary>
    public int[] FindHarmed(int[] cells, bool belowFloor = false)
    {
        if (cells.Length > 0)
            floor ??= FindFloor();
        Predicate<int> isHarmed = belowFloor ? cell => IsRuined(StandardOf(cell)) : cell => IsHarmed(StandardOf(cell));
        return [.. Work.MapRanges(cells.Length, (start, end) => Array.FindAll(cells[start..end], isHarmed), 1024)
            .SelectMany(part => part)];
    }

    public int[] FindHarmed(bool belowFloor = false) => FindHarmed(FindTouched(), belowFloor);

    /// <summary>
    /// What a cell of the highest dimension is held to. One that was tangled inside is held at its corners only.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Standard StandardOf(int cell)
    {
        Vec3 up = Mesh.Dimension == 2 ? CellMeasures.AreaVector(Mesh.Points, Mesh.Cells.Corners(cell)).Normalized() : default;
        int sign = Mesh.Dimension == 3 && Mesh.Quality(cell, up) < 0 ? -1 : 1;
        SnapQuality first = SnapQuality.Of(Mesh, cell, up, sign, throughout: true);
        bool throughout = first.Whole > 0;
        double start = throughout ? first.Whole : SnapQuality.Of(Mesh, cell, up, sign, throughout).Whole;
        double least = start >= floor ? floor.Value : (On.Floor is null ? 0.9 : 1) * start;
        double wanted = Math.Max(Math.Min(WantedShare * start, WantedQuality), Math.Min(2 * least, 0.95 * start));
        wanted = Math.Max(wanted, On.Snaps == 1 ? floor!.Value : least);
        Vec3 center = Mesh.Center(cell);
        if (!(start > 0))
            return new(cell, center, up, 0, false, 0, 0);
        return !throughout || Mesh.Cells.TypeOf(cell).Order == 1
            ? new(cell, center, up, sign, throughout, wanted, least)
            : new(cell, center, up, sign, throughout, wanted, least,
                first.Jacobian > LeastJacobian ? LeastJacobian : 0.9 * first.Jacobian,
                Math.Min(FloorOfCorners * floor!.Value, 0.9 * first.Straight));
    }

    /// <summary>
    /// The present quality of a cell, positive while it is turned as it was, and the figure to hold against its floor. The
    /// second is lower for a curved cell that is nearer to the limit of its Jacobian, or of its corners' quality.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Quality, double Fitness) Grade(in Standard standard)
    {
        if (standard.Sign == 0)
            return (1, 1);
        SnapQuality now = Quality(standard);
        if (standard.Jacobian == 0 || now.Straight <= 0)
            return (now.Whole, now.Whole);
        double room = Math.Min(
            SnapQuality.AsQuality(now.Jacobian / standard.Jacobian, Mesh.Dimension), now.Straight / standard.Straight);
        return (now.Whole, Math.Min(now.Whole, room * standard.Floor));
    }

    /// <summary>The present figures of a cell; for a curved one, also the terms of <see cref="CurvedJacobian.Ratio"/>.</summary>
    public SnapQuality Quality(in Standard standard, Span<double> terms = default) =>
        SnapQuality.Of(moving, standard.Cell, standard.Up, standard.Sign, standard.Throughout, terms);

    public bool IsHarmed(Standard standard) => Grade(standard) is var (quality, fitness) &&
        !(quality >= standard.Wanted && fitness >= standard.NearFloor);

    public bool IsNearFloor(Standard standard) => !(Grade(standard).Fitness >= standard.NearFloor);

    public bool IsRuined(Standard standard) => !(Grade(standard).Fitness >= standard.Floor);

    /// <summary>
    /// The standards of the cells of highest dimension at a point. They are in order of position, because repair magnifies
    /// the rounding of sums over them, and must not depend on how the cells are numbered or shared out over ranks.
    /// </summary>
    public void StandardsAt(int point, List<Standard> standards)
    {
        standards.Clear();
        foreach (int cell in Around[point])
        {
            if (Mesh.Cells.TypeOf(cell).Dimension == Mesh.Dimension)
                standards.Add(remembered.TryGetValue(cell, out Standard known) ? known : remembered[cell] = StandardOf(cell));
        }
        standards.Sort((a, b) => Vec3.Compare(a.Center, b.Center));
    }

    /// <summary>Sorts points by where they started, so that the order of work does not depend on their numbers.</summary>
    public int[] InSpaceOrder(IEnumerable<int> points)
    {
        int[] sorted = [.. points];
        Array.Sort(sorted, (a, b) => Vec3.Compare(Mesh.Points[a], Mesh.Points[b]) is not 0 and var order ? order : a - b);
        return sorted;
    }

    public Mesh Result()
    {
        float[] gaps = On.PointGaps.IsEmpty ? new float[Points.Length] : On.PointGaps.ToArray();
        List<int> pending = [];
        foreach ((int point, Vec3 target) in Targets)
        {
            double gap = (target - Points[point]).Length;
            gaps[point] = gap > 100 * negligible ? (float)gap : 0;
            if (gaps[point] > 0)
                pending.Add(point);
        }
        pending.Sort();
        Classification snapped = On with
        {
            PointParameters = Parameters,
            PointGaps = gaps,
            Pending = pending.ToArray(),
            Snaps = On.Snaps + 1,
        };
        return Mesh with { Points = Points, Classification = snapped };
    }

    private double FindFloor()
    {
        double first = Positive(On.FirstQuality);
        double last = Positive(before.Piece?.Surroundings?.LeastQuality ?? KnownQuality.Of(before).Least);
        double least = On.Floor ??
            Math.Min((On.Snaps == 0 ? FloorAtFirstEdit : FloorOfFirst) * first, (On.Snaps < 2 ? 0.9 : FloorOfLast) * last);

        // The quality of a curved cell is that of its worst spot, by a cautious bound.
        return MidNodes.AreIn(Mesh.Cells) ? least / 3 : least;
    }

    // A mesh that came with inverted cells gives no measure of what is good enough.
    private static double Positive(double quality) => quality > 0 ? quality : 0.05;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> FindTouched(CellBlock block, int start, int end)
    {
        List<int> found = [];
        int first = Mesh.Cells.Start(block);
        bool[] isMoved = IsMoved;
        for (int i = start; i < end; i++)
        {
            ReadOnlySpan<int> nodes = block[i];
            bool touched = false;
            for (; nodes.Length >= 4; nodes = nodes[4..])
                touched |= isMoved[nodes[0]] | isMoved[nodes[1]] | isMoved[nodes[2]] | isMoved[nodes[3]];
            foreach (int point in nodes)
                touched |= isMoved[point];
            if (touched)
                found.Add(first + i);
        }
        return found;
    }

    private IndexLists AroundAllNodes()
    {
        List<int> nodes = [], cells = [];
        for (int cell = 0; cell < Mesh.Cells.Count; cell++)
        {
            nodes.AddRange(Mesh.Cells[cell]);
            while (cells.Count < nodes.Count)
                cells.Add(cell);
        }
        IndexLists rows = IndexLists.ByKey(nodes.ToArray(), Points.Length);
        return rows with { Values = Arrays.Gather<int>(cells.ToArray(), rows.Values) };
    }

    /// <summary>
    /// A cell, which way it was turned, the quality that repair aims at, and the least that it may be left with. A curved
    /// cell also has limits for the ratio of its Jacobian, and for the quality of the straight cell on its corners.
    /// </summary>
    public readonly record struct Standard(
        int Cell, Vec3 Center, Vec3 Up, int Sign, bool Throughout, double Wanted, double Floor,
        double Jacobian = 0, double Straight = 0)
    {
        /// <summary>Below this, even the vertices that the edit left alone give way.</summary>
        public double NearFloor => Math.Min(Wanted, 1.265 * Floor);
    }
}
