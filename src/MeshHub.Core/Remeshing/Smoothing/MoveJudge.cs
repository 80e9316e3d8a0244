using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Says whether the cells at a point can bear its move, by the quickest means that can tell: the <see cref="BallSieve"/>, the
/// <see cref="BallGauge"/>, or for a point without a ball the cells themselves. For one thread, and one point at a time.
/// </summary>
/// <param name="points">The positions.</param>
/// <param name="byPlace">The same by place, if there are balls.</param>
/// <param name="cells">Measures the cells.</param>
/// <param name="guard">What a move has to leave intact.</param>
internal sealed class MoveJudge(Vec3[] points, Vec3[] byPlace, CellGauge cells, MovingMesh.Guard guard)
{
    // The merit of a cell of quality 0.05.
    private const double BarelyValid = 0.05 * 0.05 * 0.05;

    // On fewer points, compiling the sieve takes longer than it saves.
    private const int LeastSifted = 1 << 14;

    // A judge serves for a few hundred points only, so its tools outlive it.
    [ThreadStatic]
    private static (BallSieve Sieve, BallGauge Gauge)? toolsOfThread;

    private readonly (BallSieve Sieve, BallGauge Gauge) tools = toolsOfThread ??= (new(), new());
    private readonly double enough = guard == MovingMesh.Guard.Quality ? double.PositiveInfinity : BarelyValid;
    private readonly bool sifts = guard != MovingMesh.Guard.None && byPlace.Length >= LeastSifted;
    private int point, place;
    private bool isMeasured;
    private Standing before;

    public MovingMesh.Guard Guard => guard;

    /// <summary>Turns to a point. Neither it nor a neighbour may move before the last question about it.</summary>
    /// <returns>The mean of the steps to the neighbours in its ball.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Begin(int nextPoint, int nextPlace, in Ball ball)
    {
        (point, place, isMeasured) = (nextPoint, nextPlace, false);
        return ball.Neighbours.IsEmpty ? default : tools.Sieve.Load(byPlace, nextPlace, ball.Neighbours);
    }

    /// <summary>What is quickly known of the trials of a straight step. Where one passes, all cells are and stay valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdicts Sift(in Ball ball, in Vec3 step) => sifts ? tools.Sieve.Sift(ball, step, enough) : default;

    /// <summary>Whether the point may go to the position of one of the trials that have been sifted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allows(in Ball ball, Vec3 position, Verdicts verdicts, int trial) =>
        ((verdicts.Fails >> trial) & 1) == 0 && (((verdicts.Passes >> trial) & 1) != 0 || Measure(ball, position));

    /// <summary>Whether the point may go to any position.</summary>
    public bool Allows(in Ball ball, Vec3 position) => Allows(ball, position, Sift(ball, position - points[point]), 0);

    private bool Measure(in Ball ball, Vec3 position)
    {
        if (guard == MovingMesh.Guard.None)
            return true;
        if (!isMeasured)
            (before, isMeasured) = (ball.Count > 0 ? new(tools.Gauge.Load(byPlace, place, ball), 0) : cells.At(point), true);
        double floor = Math.Min(before.Least, enough);
        if (ball.Count > 0)
            return tools.Gauge.Allows(position - byPlace[place], floor);
        (Vec3 old, points[point]) = (points[point], position);
        Standing after = cells.At(point, floor);
        points[point] = old;
        return after.Least >= floor && (after.Inverted & ~before.Inverted) == 0;
    }
}
