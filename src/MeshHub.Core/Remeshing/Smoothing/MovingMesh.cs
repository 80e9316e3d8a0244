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
    private readonly IndexLists neighbours;
    private readonly Balls? balls;

    // Only the points that slide have a foot and a place of their own. All others share the first, which is on no piece.
    private readonly int[] slots;
    private readonly Foot[] feet;
    private readonly Placement[] places;
    private readonly int[][] runColours, curvedColours;
    private readonly int[] tied;
    private readonly bool[] isTied, isHeld;

    public MovingMesh(Features features, RemeshLimits limits, Restraint restraint, ReadOnlyArray<int> held)
    {
        (this.features, Points) = (features, Arrays.Allocate<Vec3>(features.Mesh.Points.Length));
        features.Mesh.Points.Span.CopyTo(Points);
        (Mesh, Crew) = (new(Points, features.Mesh.Cells), features.Part?.Crew ?? Crew.Alone);
        Crew.Admit(held);

        // Numbering the edges is mostly work for one thread, and so is the rest.
        int[] order = [];
        Work.For(2, task =>
        {
            if (task == 0)
                (order, _) = (MortonCurve.Order(Points), Balls.BlockOf(Mesh.Cells) is null ? Mesh.Cells.Edges : null);
            else
                (Shape, _) = (new(features), features.Skin.Edges);
        });
        PinTwins(order);
        balls = Balls.Of(features, order);
        neighbours = PatchNeighbours.Of(features, order, balls is null ? Mesh.Dimension : 2);
        Fidelity = new(features, Shape, limits, restraint);
        Gauge = new(features, Shape, Points);
        isTied = Arrays.FlagsOf([.. features.Periodicity.Points], Points.Length);
        int[] sliding = Array.FindAll(order, point => features.Ranks[point] is 1 or 2 || isTied[point]);
        (slots, feet) = (new int[Points.Length], Arrays.Filled(sliding.Length + 1, new Foot(default, -1, 0, default)));
        foreach ((int i, int point) in sliding.Index())
            feet[slots[point] = i + 1] = new(Points[point], Shape.PieceAt(point, features.PointPatches[point]), point, default);
        places = new Placement[features.Geometry is null ? 0 : feet.Length];
        isHeld = Arrays.FlagsOf(held, Points.Length);
        int[] free = Array.FindAll(order, point => features.Ranks[point] > 0 && Gauge.Stars[point].Length > 0);
        tied = Array.FindAll(free, point => isTied[point] && Crew.Moves(point));

        // A move that the geometry has yet to confirm may be taken back, so no neighbour may move meanwhile.
        curvedColours = Crew.Colour(Mesh.Cells, Array.FindAll(free, NeedsSettling), 1);
        int[] others = Array.FindAll(free, point => !isTied[point] && !NeedsSettling(point));
        runColours = Crew.Colour(Mesh.Cells, others, RunLength);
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

    public ReferenceShape Shape { get; private set; } = null!;

    public Fidelity Fidelity { get; }

    public CellGauge Gauge { get; }

    /// <summary>Whether the targets of a sweep are worked out from the cells, which are then worth fetching ahead.</summary>
    public bool ReadsCells { get; set; }

    /// <summary>How many cells untangling has left inverted.</summary>
    public int Tangled { get; set; }

    /// <summary>For a point that may move, its neighbours along its own patch, in their order in space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> NeighboursOf(int point) =>
        balls is not null && features.Ranks[point] == 3 ? balls.Neighbours(point) : neighbours[point];

    /// <summary>Whether a point moves only when no guard applies.</summary>
    public bool IsHeld(int point) => isHeld[point];

    /// <summary>The number of directions that a point may move in, and the normal or tangent that says which.</summary>
    public (int Rank, Vec3 Direction) Freedom(int point) => features.Ranks[point] is var rank && rank == 3
        ? (3, default)
        : (rank, Shape.Tangent(features.PointPatches[point], feet[slots[point]].Piece));

    /// <summary>Moves each free point towards its target, as far as the guard allows. Returns how many moved.</summary>
    public int Sweep(Func<int, Vec3> target, Guard guard)
    {
        int Move(int[] points, int rangeSize) =>
            Work.MapRanges(points.Length, (start, end) => Advance(points.AsSpan(start..end), target, guard), rangeSize).Sum();

        int moved = 0;
        foreach (int[] points in curvedColours)
        {
            Foot[] before = Array.ConvertAll(points, point => feet[slots[point]]);
            moved += Move(points, 128);
            Settle(points, before, guard);
            Crew.Share(points, Points);
        }
        foreach (int[] points in runColours)
        {
            moved += Move(points, RunLength);
            Crew.Share(points, Points);
        }
        moved += tied.Count(point => AdvanceImages(point, target(point), guard));
        Crew.Share(tied, Points);
        return Crew.Sum(moved);
    }

    /// <summary>Takes note of all positions; the result puts them back.</summary>
    public Action Checkpoint()
    {
        (Vec3[] oldPoints, Foot[] oldFeet, Placement[] oldPlaces) = ([.. Points], [.. feet], [.. places]);
        return () =>
        {
            oldPoints.CopyTo(Points, 0);
            oldFeet.CopyTo(feet, 0);
            oldPlaces.CopyTo(places, 0);
        };
    }

    /// <summary>The given mesh, which has these points, with them where they are now.</summary>
    public Mesh Finish(Mesh mesh, bool denoises, IStageContext context)
    {
        if (features.Curved is not null)
            return new CurvedMoves(features, Shape, Points, !denoises || features.Geometry is not null).Finish(mesh, context);
        int[] moved =
            Array.FindAll(Arrays.Sequence(Points.Length), point => Points[point] != mesh.Points[point] && Crew.Moves(point));
        if (moved.Length == 0)
            return mesh;

        // A point that is on no patch needs looking at only for its values.
        moved = Shape.NeedsParents ? moved : Array.FindAll(moved, point => feet[slots[point]].Piece >= 0);
        Arrival[] arrivals = Arrays.Allocate<Arrival>(moved.Length);
        Work.ForRanges(moved.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                arrivals[i] = Arrive(moved[i]);
        }, 4096);
        if (places.Length > 0)
        {
            Arrival[] unsettled = Array.FindAll(arrivals, arrival => arrival.Foot.Piece >= 0 && !NeedsSettling(arrival.Point));
            foreach ((int i, Placement place) in Shape.Places(unsettled).Index())
                places[slots[unsettled[i].Point]] = place;
        }
        Placement[] found = places.Length == 0 ? [] : Array.ConvertAll(arrivals, arrival =>
            arrival.Foot.Piece < 0 ? new(-1, default, arrival.Position) : places[slots[arrival.Point]]);
        return Shape.Apply(mesh, new(Points, mesh.Cells), arrivals, found, context);
    }

    // Boundaries that meet node to node, as the lips of a crack or parts that were never welded do, would slide out of step.
    private void PinTwins(int[] order)
    {
        int last = -1, dimension = Mesh.Dimension;
        foreach (int point in order)
        {
            if (features.Ranks[point] >= dimension)
                continue;
            if (last >= 0 && Points[last] == Points[point])
                features.Ranks[last] = features.Ranks[point] = 0;
            last = point;
        }
    }

    // On a flat patch the reference shape is the geometry.
    private bool NeedsSettling(int point) => features.Geometry is not null && features.Ranks[point] < 3 && !isTied[point] &&
        feet[slots[point]].Piece >= 0 && Shape.Flat[features.PointPatches[point]] == default;

    private Arrival Arrive(int point) => new(point, Points[point], feet[slots[point]].Piece < 0
        ? feet[slots[point]]
        : Shape.Project(Points[point], features.PointPatches[point], feet[slots[point]].Anchor, feet[slots[point]].Piece));
}
