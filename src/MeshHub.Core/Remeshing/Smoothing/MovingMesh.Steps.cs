using System.Runtime.CompilerServices;

namespace MeshHub;

// The step of one point towards its target, and what the guard says to it.
internal sealed partial class MovingMesh
{
    // The data of a point are asked for so many points before its turn.
    private const int Ahead = 4;

    /// <summary>The mean of the steps to a point's neighbours along its own patch, at some positions.</summary>
    /// <remarks>Sums of steps, and not of positions, keep a coordinate that all the neighbours share.</remarks>
    public Vec3 MeanStep(Vec3[] positions, int point)
    {
        bool hasBall = balls is not null && features.Ranks[point] == 3;
        ReadOnlySpan<int> around = hasBall ? BallAt(order.Places[point]).Neighbours : neighbours[point];
        Vec3 at = positions[point], sum = default;
        foreach (int other in around)
            sum += positions[hasBall ? order.Points[other] : other] - at;
        return around.IsEmpty ? default : 1.0 / around.Length * sum;
    }

    private MoveJudge Judge(Guard guard) => new(Points, byPlace, Gauge, guard);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Ball BallAt(int place) => balls is null ? default : balls.At(place);

    // Moves the points at some places.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance(ReadOnlySpan<int> run, Func<int, Vec3>? target, Guard guard)
    {
        (MoveJudge judge, int moved) = (Judge(guard), 0);
        Fetch(run);
        for (int i = 0; i < run.Length; i++)
        {
            if (i + Ahead < run.Length)
                Prefetch(run[i + Ahead]);
            int place = run[i], point = order.Points[place];
            if (guard != Guard.None && IsHeld(point))
                continue;
            Ball ball = BallAt(place);
            bool isInner = rankByPlace[place] == 3, isInBall = isInner && balls is not null;
            Vec3 from = isInBall ? byPlace[place] : Points[point], mean = judge.Begin(point, place, ball);
            Vec3 step = (target is not null ? target(point) : from + (isInBall ? mean : MeanStep(Points, point))) - from;
            if (!step.IsFinite || (step.X == 0 && step.Y == 0 && step.Z == 0))
                continue;
            if (!isInner)
            {
                moved += AdvanceOnPatch(point, ball, step, judge) ? 1 : 0;
                continue;
            }
            Verdicts verdicts = judge.Sift(ball, step);
            for (int trial = 0; trial < BallSieve.Trials; trial++, step *= BallSieve.Shortening)
            {
                if (!judge.Allows(ball, from + step, verdicts, trial))
                    continue;
                Put(point, place, from + step);
                moved++;
                break;
            }
        }
        return moved;
    }

    // Points that are near in space lie all over memory. Asking for a whole run's data at once lets the waits overlap.
    private void Fetch(ReadOnlySpan<int> run)
    {
        ReadOnlySpan<int> starts = neighbours.Offsets, listed = neighbours.Values;
        Span<int> points = stackalloc int[run.Length];
        for (int i = 0; i < run.Length; i++)
        {
            int point = points[i] = order.Points[run[i]];
            if (balls is not null && rankByPlace[run[i]] == 3)
                continue;
            Arrays.Prefetch(in slots[point]);
            Arrays.Prefetch(in features.PointPatches[point]);
            Arrays.Prefetch(in features.Ranks[point]);
            Arrays.Prefetch(in Points[point]);
            if (starts[point] < listed.Length)
                Arrays.Prefetch(in listed[starts[point]]);
        }
        if (balls is null || ReadsCells)
            Gauge.Prefetch(points);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(int place)
    {
        if (balls is null)
            return;
        Ball ball = balls.At(place);
        Vec3x4.Prefetch(in Points[order.Points[place]]);
        Arrays.Prefetch(in ball.Corners[^1]);
        Vec3[] positions = byPlace;
        foreach (int other in ball.Neighbours)
            Vec3x4.Prefetch(in positions[other]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AdvanceOnPatch(int point, in Ball ball, Vec3 step, MoveJudge judge)
    {
        (int rank, int patch, Guard guard) = (features.Ranks[point], features.PointPatches[point], judge.Guard);
        (Vec3 from, Vec3 flat, bool isFlat) = (Points[point], Shape.Flat[patch], !IsCurved(patch));
        Verdicts verdicts = isFlat ? judge.Sift(ball, ReferenceShape.SlideFlat(default, step, rank, flat)) : default;
        for (int trial = 0; trial < BallSieve.Trials; trial++, step *= BallSieve.Shortening)
        {
            // The search for the foot is slow, and on a flat patch can wait until the move is allowed.
            Foot foot = isFlat ? default : FootOf(point, from + step, guard);
            Vec3 position = isFlat ? ReferenceShape.SlideFlat(from, from + step, rank, flat) : foot.Position;
            if (!(isFlat ? judge.Allows(ball, position, verdicts, trial) : judge.Allows(ball, position)))
                continue;

            // In a plane, a face can fold over only with the tetrahedron that stands on it.
            if (!(rank == 2 && ((verdicts.Passes >> trial) & 1) != 0) && !FollowsPatches(point, position, guard))
                continue;
            if (rank <= Shape.Dimension && (!isFlat || HasLeftFoot(point, position)))
                feet[slots[point]] = isFlat ? FootOf(point, from + step, guard) : foot;
            Put(point, position);
            return true;
        }
        return false;
    }

    // On a flat patch the foot only tells where the last search starts, so it may lag behind by half an edge.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasLeftFoot(int point, Vec3 position) => neighbours[point] is not [var other, ..] ||
        4 * (position - feet[slots[point]].Position).LengthSquared > (position - Points[other]).LengthSquared;

    private bool AdvanceImages(int point, Vec3 target, MoveJudge judge)
    {
        if (target == Points[point] || !target.IsFinite)
            return false;

        // Each image has its turn and pulls all the others along, so each takes a short step.
        Guard guard = judge.Guard;
        Vec3 halfway = FootOf(point, Vec3.Midpoint(Points[point], target), guard).Position;
        List<(int Point, Foot Before)> done = [];
        foreach ((int image, Vec3 position) in features.Periodicity.Orbit(point, halfway, Points))
        {
            if (features.Ranks[image] != features.Ranks[point] || (IsHeld(image) && guard != Guard.None) ||
                !Allows(image, position, judge))
            {
                done.ForEach(old => Put(old.Point, old.Before));
                return false;
            }
            done.Add((image, feet[slots[image]]));
            Put(image, FootOf(image, position, guard) with { Position = position });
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
            MoveJudge judge = Judge(guard);
            for (int k = start; k < end; k++)
            {
                (int point, Foot old, Placement placement) = (points[rows[k]], before[rows[k]], exact[k]);
                Foot moved = feet[slots[point]] with { Position = placement.Position };
                Put(point, old);
                if (!Allows(point, placement.Position, judge))
                    continue;
                Put(point, moved);
                placements[slots[point]] = placement;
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

    private bool Allows(int point, Vec3 position, MoveJudge judge)
    {
        Ball ball = BallAt(order.Places[point]);
        judge.Begin(point, order.Places[point], ball);
        return judge.Allows(ball, position) && (features.Ranks[point] == 3 || FollowsPatches(point, position, judge.Guard));
    }
}
