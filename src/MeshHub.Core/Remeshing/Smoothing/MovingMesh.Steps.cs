using System.Runtime.CompilerServices;

namespace MeshHub;

// The step of one point towards its target, and what the guard says to it.
internal sealed partial class MovingMesh
{
    // How many lengths of a step are tried, and what each leaves of the one before.
    private const int Trials = 3;
    private const double Shortening = 0.4;

    // The merit of a cell of quality 0.05.
    private const double BarelyValid = 0.05 * 0.05 * 0.05;

    [ThreadStatic]
    private static BallGauge? ballGauge;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance(ReadOnlySpan<int> run, Func<int, Vec3> target, Guard guard)
    {
        // Points that are near in space lie all over memory. Asking for a whole run's data at once lets the waits overlap.
        ReadOnlySpan<int> starts = neighbours.Offsets, listed = neighbours.Values;
        Span<int> withoutBall = stackalloc int[run.Length];
        int count = 0, moved = 0;
        foreach (int point in run)
        {
            Arrays.Prefetch(in Points[point]);
            if (balls is not null && features.Ranks[point] == 3 && !ReadsCells)
                continue;
            withoutBall[count++] = point;
            if (starts[point] < listed.Length)
                Arrays.Prefetch(in listed[starts[point]]);
        }
        Gauge.Prefetch(withoutBall[..count]);
        foreach (int point in run)
        {
            if (guard != Guard.None && isHeld[point])
                continue;
            ReadOnlySpan<byte> triangles = balls is null || guard == Guard.None ? default : balls.Triangles(point);
            moved += (triangles.IsEmpty ? Advance(point, target(point), guard) : Advance(point, triangles, target(point), guard))
                ? 1
                : 0;
        }
        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(int point, ReadOnlySpan<byte> triangles, Vec3 target, Guard guard)
    {
        Vec3 from = Points[point], step = target - from;
        if (!step.IsFinite || step == default)
            return false;
        BallGauge gauge = ballGauge ??= new();
        double least = gauge.Load(Points, point, balls!.Neighbours(point), triangles);
        for (int trial = 0; trial < Trials; trial++, step *= Shortening)
        {
            if (!gauge.Allows(from + step - from, guard == Guard.Quality ? least : Math.Min(least, BarelyValid)))
                continue;
            Points[point] = from + step;
            return true;
        }
        return false;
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
        for (int trial = 0; trial < Trials; trial++, step *= Shortening)
        {
            // The search for the foot is slow, and on a flat patch can wait until the move is allowed.
            Vec3 pushed = Points[point] + step;
            Foot? foot = rank < 3 && flat == default ? FootOf(point, pushed, guard) : null;
            Vec3 position = foot?.Position ?? (rank == 3 ? pushed : ReferenceShape.SlideFlat(Points[point], pushed, rank, flat));
            if (!Allows(point, position, guard, before))
                continue;
            if (rank <= Shape.Dimension)
                feet[slots[point]] = foot ?? FootOf(point, pushed, guard);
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
                done.ForEach(old => (feet[slots[old.Point]], Points[old.Point]) = (old.Before, old.Before.Position));
                return false;
            }
            done.Add((image, feet[slots[image]]));
            (feet[slots[image]], Points[image]) = (FootOf(image, position, guard) with { Position = position }, position);
        }
        return true;
    }

    // The reference shape only stands in for the geometry. Each move is made again, to its exact place, or taken back.
    private void Settle(int[] points, Foot[] before, Guard guard)
    {
        int[] rows = [.. Enumerable.Range(0, points.Length).Where(i => before[i].Position != Points[points[i]])];
        Placement[] exact = rows.Length == 0
            ? []
            : Shape.Places(Array.ConvertAll(rows, i => new Arrival(points[i], Points[points[i]], feet[slots[points[i]]])));
        Work.ForRanges(rows.Length, (start, end) =>
        {
            for (int k = start; k < end; k++)
            {
                (int point, Foot old, Placement place) = (points[rows[k]], before[rows[k]], exact[k]);
                Foot moved = feet[slots[point]] with { Position = place.Position };
                (feet[slots[point]], Points[point]) = (old, old.Position);
                if (Allows(point, place.Position, guard, Gauge.At(point)))
                    (feet[slots[point]], Points[point], places[slots[point]]) = (moved, moved.Position, place);
            }
        }, 128);
    }

    private Foot FootOf(int point, Vec3 position, Guard guard)
    {
        (int rank, int patch) = (features.Ranks[point], features.PointPatches[point]);
        if (rank == 3)
            return feet[slots[point]] with { Position = position };
        Foot foot = Shape.Slide(Points[point], position, rank, patch, feet[slots[point]].Anchor, feet[slots[point]].Piece);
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
        double tolerance = Fidelity.Tolerances[feet[slots[point]].Piece];

        // The point itself is on the patch, which spares the search for what is near it.
        bool Strays(Vec3 was, Vec3 now, int patch) => measure && Shape.Flat[patch] == default &&
            (now - position).Length > tolerance &&
            Distance(now, patch) is var distance && distance > tolerance && distance > Distance(was, patch);
        double Distance(Vec3 at, int patch) =>
            (Shape.Project(at, patch, feet[slots[point]].Anchor, feet[slots[point]].Piece).Position - at).Length;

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
        foreach (int other in features.Ranks[point] == 1 ? neighbours[point] : default)
        {
            if (Strays(Vec3.Midpoint(old, Points[other]), Vec3.Midpoint(position, Points[other]), features.PointPatches[point]))
                return false;
        }
        return true;
    }
}
