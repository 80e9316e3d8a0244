using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A mesh of any cells whose points move within their patches. They move by the colours of a <see cref="Schedule"/>, each
/// colour on all threads, with the same result on any number of them.
/// </summary>
internal sealed partial class MovingMesh
{
    private const int RunLength = 512;

    private readonly Features features;
    private readonly Balls? balls;

    // Balls read the positions from a copy in the order of the sweep, where neighbours are near. Put keeps the two in step.
    private readonly Vec3[] byPlace;
    private readonly byte[] rankByPlace;

    // Only the points that slide have a foot and a placement of their own. All others share the first, which is on no piece.
    private readonly int[] slots, sliding;
    private readonly Foot[] feet;
    private readonly Placement[] placements;
    private readonly Colour[] runColours, curvedColours;
    private readonly int[] tied, facePieces;
    private readonly bool[] isTied, isHeld;

    private readonly SweepOrder order;

    // For each point that may move and has no ball to say so, its neighbours along its own patch.
    private readonly IndexLists neighbours;

    public MovingMesh(Features features, ReferenceShape shape, Fidelity fidelity, SweepOrder order, ReadOnlyArray<int> held)
    {
        (this.features, Shape, Fidelity, this.order) = (features, shape, fidelity, order);
        Points = Arrays.Copy(features.Mesh.Points);
        (Mesh, Crew) = (new(Points, features.Mesh.Cells), features.Part?.Crew ?? Crew.Alone);
        Crew.Admit(held);
        PinTwins();
        neighbours = PatchNeighbours.Of(features, order, order.Balls is null ? Mesh.Dimension : 2);
        balls = order.Balls;
        byPlace = balls is null ? [] : Arrays.Gather<Vec3>(Points, order.Points);
        rankByPlace = Arrays.Gather<byte>(features.Ranks, order.Points);
        (Gauge, facePieces) = (new(features, Shape, Points), Shape.PiecesOfFaces());
        isTied = Arrays.FlagsOf([.. features.Periodicity.Points], Points.Length);
        isHeld = held.IsEmpty ? [] : Arrays.FlagsOf(held, Points.Length);
        sliding = Array.FindAll(order.Points, point => features.Ranks[point] is 1 or 2 || isTied[point]);
        (slots, feet) = (new int[Points.Length], Arrays.Filled(sliding.Length + 1, new Foot(default, -1, 0, default)));
        Work.ForRanges(sliding.Length, PlantFeet, 4096);
        placements = new Placement[features.Geometry is null ? 0 : feet.Length];
        (tied, int[] curved, int[] others) = SortFreePoints();

        // A move that the geometry has yet to confirm may be taken back, so no neighbour may move meanwhile.
        (curvedColours, runColours) = (Colours(curved, 1), Colours(others, RunLength));
    }

    /// <summary>What a move has to leave intact.</summary>
    public enum Guard
    {
        /// <summary>The least quality of the cells at the point, and the fit of the faces to their patch.</summary>
        Quality,

        /// <summary>
        /// Only that no cell is inverted or folded. Without a geometry the point may leave its patch, by the deviation.
        /// </summary>
        Validity,

        /// <summary>Nothing, as while untangling.</summary>
        None,
    }

    public Vec3[] Points { get; }

    /// <summary>The cells on the present positions.</summary>
    public Mesh Mesh { get; }

    /// <summary>The processes that move the points.</summary>
    public Crew Crew { get; }

    public ReferenceShape Shape { get; }

    public Fidelity Fidelity { get; }

    public CellGauge Gauge { get; }

    /// <summary>Whether the targets of a sweep are worked out from the cells, which are then worth fetching ahead.</summary>
    public bool ReadsCells { get; set; }

    /// <summary>How many cells untangling has left inverted.</summary>
    public int Tangled { get; set; }

    /// <summary>Whether a point moves only when no guard applies.</summary>
    public bool IsHeld(int point) => isHeld.Length > 0 && isHeld[point];

    /// <summary>The number of directions that a point may move in, and the normal or tangent that says which.</summary>
    public (int Rank, Vec3 Direction) Freedom(int point) => features.Ranks[point] is var rank && rank == 3
        ? (3, default)
        : (rank, Shape.Tangent(features.PointPatches[point], feet[slots[point]].Piece));

    /// <summary>Sweeps with the mean of each point's neighbours as its target, and keeps the least quality.</summary>
    public int Relax() => Sweep(null, Guard.Quality);

    /// <summary>Moves each free point towards its target, as far as the guard allows. Returns how many moved.</summary>
    public int Sweep(Func<int, Vec3>? target, Guard guard)
    {
        int Move(int[] places, int rangeSize) =>
            Work.MapRanges(places.Length, (start, end) => Advance(places.AsSpan(start..end), target, guard), rangeSize).Sum();

        // The stars are made on first use, which should have all threads.
        if (ReadsCells)
            _ = Gauge.Stars;
        int moved = 0;
        foreach ((int[] points, int[] places) in curvedColours)
        {
            Foot[] before = Array.ConvertAll(points, point => feet[slots[point]]);
            moved += Move(places, 128);
            Settle(points, before, guard);
            Share(points);
        }
        foreach ((int[] points, int[] places) in runColours)
        {
            moved += Move(places, RunLength);
            Share(points);
        }
        MoveJudge judge = Judge(guard);
        moved += tied.Count(point =>
            AdvanceImages(point, target?.Invoke(point) ?? Points[point] + MeanStep(Points, point), judge));
        Share(tied);
        return Crew.Sum(moved);
    }

    /// <summary>Takes note of all positions; the result puts them back.</summary>
    public Action Checkpoint()
    {
        (Vec3[] oldPoints, Foot[] oldFeet, Placement[] oldPlacements) = ([.. Points], [.. feet], [.. placements]);
        return () =>
        {
            oldPoints.CopyTo(Points, 0);
            oldFeet.CopyTo(feet, 0);
            oldPlacements.CopyTo(placements, 0);
            Array.ForEach(order.Points, point => Put(point, Points[point]));
        };
    }

    /// <summary>The given mesh, which has these points, with them where they are now.</summary>
    public Mesh Finish(Mesh mesh, bool denoises, IStageContext context)
    {
        if (features.Curved is not null)
            return new CurvedMoves(features, Shape, Points, !denoises || features.Geometry is not null).Finish(mesh, context);
        bool HasMoved(int point) => Points[point] != mesh.Points[point] && Crew.Moves(point);
        if (!Array.Exists(order.Points, HasMoved))
            return mesh;

        // A point that is on no patch needs looking at only for its values.
        int[] moved = Shape.NeedsParents
            ? Array.FindAll(Arrays.Sequence(Points.Length), HasMoved)
            : Array.FindAll(sliding, point => feet[slots[point]].Piece >= 0 && HasMoved(point));
        Arrival[] arrivals = Arrays.Allocate<Arrival>(moved.Length);
        Work.ForRanges(moved.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                arrivals[i] = Arrive(moved[i]);
        }, 4096);
        if (placements.Length > 0)
        {
            Arrival[] unsettled = Array.FindAll(arrivals, arrival => arrival.Foot.Piece >= 0 && !NeedsSettling(arrival.Point));
            foreach ((int i, Placement place) in Shape.Places(unsettled).Index())
                placements[slots[unsettled[i].Point]] = place;
        }
        Placement[] found = placements.Length == 0 ? [] : Array.ConvertAll(arrivals, arrival =>
            arrival.Foot.Piece < 0 ? new(-1, default, arrival.Position) : placements[slots[arrival.Point]]);
        return Shape.Apply(mesh, new(Points, mesh.Cells), arrivals, found, context);
    }

    private void Share(int[] points)
    {
        foreach ((int point, Vec3 position) in Crew.Share(points, Points))
            Put(point, position);
    }

    private void Put(int point, in Foot foot)
    {
        feet[slots[point]] = foot;
        Put(point, foot.Position);
    }

    private void Put(int point, Vec3 position) => Put(point, order.Places[point], position);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int point, int place, Vec3 position)
    {
        Points[point] = position;
        if (balls is not null)
            byPlace[place] = position;
    }

    // On a flat patch the reference shape is the geometry.
    private bool NeedsSettling(int point) => features.Geometry is not null && features.Ranks[point] < 3 && !isTied[point] &&
        feet[slots[point]].Piece >= 0 && IsCurved(features.PointPatches[point]);

    private Arrival Arrive(int point) => new(point, Points[point], feet[slots[point]].Piece < 0
        ? feet[slots[point]]
        : Shape.Project(Points[point], features.PointPatches[point], feet[slots[point]].Anchor, feet[slots[point]].Piece));

    // Points that move at once, and their places in the order.
    private sealed record Colour(int[] Points, int[] Places);
}
