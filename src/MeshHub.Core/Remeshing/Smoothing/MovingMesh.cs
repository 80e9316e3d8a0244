using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A mesh of any cells whose points move within their patches. They move by the colours of a <see cref="Schedule"/>, each
/// colour on all threads, with the same result on any number of them.
/// </summary>
internal sealed class MovingMesh
{
    private const int RunLength = 512;

    // The merit of a cell of quality 0.05.
    private const double BarelyValid = 0.05 * 0.05 * 0.05;

    private readonly Features features;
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
                _ = Mesh.Cells.Edges;
            else
                (Shape, order, _) = (new(features), MortonCurve.Order(Points), features.Skin.Edges);
        });
        PinTwins(order);
        Neighbours = PatchNeighbours.Of(features, order);
        Fidelity = new(features, Shape, limits, restraint);
        Gauge = new(features, Shape, Points);
        feet = Arrays.Allocate<Foot>(Points.Length);
        for (int point = 0; point < feet.Length; point++)
            feet[point] = new(Points[point], Shape.PieceAt(point, features.PointPatches[point]), point, default);
        places = new Placement[features.Geometry is null ? 0 : Points.Length];
        isTied = Arrays.FlagsOf([.. features.Periodicity.Points], Points.Length);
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

    /// <summary>How many cells untangling has left inverted.</summary>
    public int Tangled { get; set; }

    /// <summary>For each point that may move, its neighbours along its own patch, in their order in space.</summary>
    public IndexLists Neighbours { get; }

    /// <summary>Whether a point moves only when no guard applies.</summary>
    public bool IsHeld(int point) => isHeld[point];

    /// <summary>The number of directions that a point may move in, and the normal or tangent that says which.</summary>
    public (int Rank, Vec3 Direction) Freedom(int point) => features.Ranks[point] is var rank && rank == 3
        ? (3, default)
        : (rank, Shape.Tangent(features.PointPatches[point], feet[point].Piece));

    /// <summary>Moves each free point towards its target, as far as the guard allows. Returns how many moved.</summary>
    public int Sweep(Func<int, Vec3> target, Guard guard)
    {
        int Move(int[] points, int rangeSize) =>
            Work.MapRanges(points.Length, (start, end) => Advance(points.AsSpan(start..end), target, guard), rangeSize).Sum();

        int moved = 0;
        foreach (int[] points in curvedColours)
        {
            Foot[] before = Arrays.Gather<Foot>(feet, points);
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
                places[unsettled[i].Point] = place;
        }
        Placement[] found = places.Length == 0 ? [] : Array.ConvertAll(arrivals, arrival =>
            arrival.Foot.Piece < 0 ? new(-1, default, arrival.Position) : places[arrival.Point]);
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
        feet[point].Piece >= 0 && Shape.Flat[features.PointPatches[point]] == default;

    private Arrival Arrive(int point) => new(point, Points[point], feet[point].Piece < 0
        ? feet[point]
        : Shape.Project(Points[point], features.PointPatches[point], feet[point].Anchor, feet[point].Piece));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance(ReadOnlySpan<int> run, Func<int, Vec3> target, Guard guard)
    {
        // Points that are near in space lie all over memory. Asking for a whole run's data at once lets the waits overlap.
        ReadOnlySpan<int> starts = Neighbours.Offsets, neighbours = Neighbours.Values;
        foreach (int point in run)
        {
            Arrays.Prefetch(in Points[point]);
            if (starts[point] < neighbours.Length)
                Arrays.Prefetch(in neighbours[starts[point]]);
        }
        Gauge.Prefetch(run);
        int moved = 0;
        foreach (int point in run)
            moved += (guard == Guard.None || !isHeld[point]) && Advance(point, target(point), guard) ? 1 : 0;
        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(int point, Vec3 target, Guard guard)
    {
        Vec3 step = target - Points[point];
        if (!step.IsFinite || step == default)
            return false;
        int rank = features.Ranks[point];
        Vec3 flat = rank == 3 ? default : Shape.Flat[features.PointPatches[point]];
        Standing before = Gauge.At(point);
        for (int trial = 0; trial < 3; trial++, step *= 0.4)
        {
            // The search for the foot is slow, and on a flat patch can wait until the move is allowed.
            Vec3 pushed = Points[point] + step;
            Foot? foot = rank < 3 && flat == default ? FootOf(point, pushed, guard) : null;
            Vec3 position = foot?.Position ?? (rank == 3 ? pushed : ReferenceShape.SlideFlat(Points[point], pushed, rank, flat));
            if (!Allows(point, position, guard, before))
                continue;
            if (rank <= Shape.Dimension)
                feet[point] = foot ?? FootOf(point, pushed, guard);
            Points[point] = position;
            return true;
        }
        return false;
    }

    private bool AdvanceImages(int point, Vec3 target, Guard guard)
    {
        if (target == Points[point] || !target.IsFinite)
            return false;

        // Each image has its turn and pulls all the others along, so each takes a short step.
        Vec3 halfway = FootOf(point, Vec3.Midpoint(Points[point], target), guard).Position;
        List<(int Point, Foot Before)> done = [];
        foreach ((int image, Vec3 position) in features.Periodicity.Orbit(point, halfway, Points))
        {
            if (features.Ranks[image] != features.Ranks[point] || (isHeld[image] && guard != Guard.None) ||
                !Allows(image, position, guard, Gauge.At(image)))
            {
                done.ForEach(old => (feet[old.Point], Points[old.Point]) = (old.Before, old.Before.Position));
                return false;
            }
            done.Add((image, feet[image]));
            (feet[image], Points[image]) = (FootOf(image, position, guard) with { Position = position }, position);
        }
        return true;
    }

    // The reference shape only stands in for the geometry. Each move is made again, to its exact place, or taken back.
    private void Settle(int[] points, Foot[] before, Guard guard)
    {
        int[] rows = [.. Enumerable.Range(0, points.Length).Where(i => before[i].Position != Points[points[i]])];
        Placement[] exact = rows.Length == 0
            ? []
            : Shape.Places(Array.ConvertAll(rows, i => new Arrival(points[i], Points[points[i]], feet[points[i]])));
        Work.ForRanges(rows.Length, (start, end) =>
        {
            for (int k = start; k < end; k++)
            {
                (int point, Foot old, Placement place) = (points[rows[k]], before[rows[k]], exact[k]);
                Foot moved = feet[point] with { Position = place.Position };
                (feet[point], Points[point]) = (old, old.Position);
                if (Allows(point, place.Position, guard, Gauge.At(point)))
                    (feet[point], Points[point], places[point]) = (moved, moved.Position, place);
            }
        }, 128);
    }

    private Foot FootOf(int point, Vec3 position, Guard guard)
    {
        (int rank, int patch) = (features.Ranks[point], features.PointPatches[point]);
        if (rank == 3)
            return feet[point] with { Position = position };
        Foot foot = Shape.Slide(Points[point], position, rank, patch, feet[point].Anchor, feet[point].Piece);
        if (guard != Guard.Validity || features.Geometry is not null || Shape.Flat[patch] != default)
            return foot;
        Vec3 height = position - foot.Position;
        double tolerance = Fidelity.Tolerances[foot.Piece];
        return foot with { Position = height.Length <= tolerance ? position : foot.Position + (tolerance * height.Normalized()) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Allows(int point, Vec3 position, Guard guard, in Standing before)
    {
        if (guard == Guard.None)
            return true;
        double floor = guard == Guard.Quality ? before.Least : Math.Min(before.Least, BarelyValid);
        (Vec3 old, Points[point]) = (Points[point], position);
        Standing after = Gauge.At(point, floor);
        Points[point] = old;

        // Where an earlier attempt has lost a measure, faces too must stay near their patches: sliding alone cuts corners.
        bool measure = guard == Guard.Quality || (Fidelity.Restraint.Factors is { Length: > 0 } factors && factors[point] < 1);
        return after.Least >= floor && (after.Inverted & ~before.Inverted) == 0 &&
            (features.Ranks[point] == 3 || FollowsPatches(point, position, measure));
    }

    // No face folds over, and none ends farther from its patch than is allowed or than it was.
    private bool FollowsPatches(int point, Vec3 position, bool measure)
    {
        Vec3 old = Points[point];
        double tolerance = Fidelity.Tolerances[feet[point].Piece];

        // The point itself is on the patch, which spares the search for what is near it.
        bool Strays(Vec3 was, Vec3 now, int patch) => measure && Shape.Flat[patch] == default &&
            (now - position).Length > tolerance &&
            Distance(now, patch) is var distance && distance > tolerance && distance > Distance(was, patch);
        double Distance(Vec3 at, int patch) =>
            (Shape.Project(at, patch, feet[point].Anchor, feet[point].Piece).Position - at).Length;

        foreach (int face in features.PlaneNormal == default ? features.Skin.PointCells[point] : default)
        {
            ReadOnlySpan<int> loop = features.Skin.Corners(face);
            if (features.Skin.TypeOf(face).Dimension != 2)
                continue;
            Vec3 normal = CellMeasures.AreaVector(Points, loop).Normalized(), center = Mesh.Center(loop);
            Points[point] = position;
            bool folds = normal != default && CellMeasures.AreaVector(Points, loop).Normalized().Dot(normal) < 0.5;
            Points[point] = old;
            if (folds || Strays(center, center + ((position - old) / loop.Length), features.FacePatches[face]))
                return false;
        }
        foreach (int other in features.Ranks[point] == 1 ? Neighbours[point] : default)
        {
            if (Strays(Vec3.Midpoint(old, Points[other]), Vec3.Midpoint(position, Points[other]), features.PointPatches[point]))
                return false;
        }
        return true;
    }
}
