using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Mends the cells that snapping has harmed by moving the vertices around them. Each vertex in turn takes Gauss-Newton
/// steps on its cells' shortfalls in quality; a cell that is good enough exerts no pull, so the repair stays local.
/// </summary>
internal sealed class SnapRepair(SnapState state, int[] harmed, Func<int, bool> isFresh)
{
    private const int MostRounds = 80;

    // The interior follows over this many times the length of a move, so no layer is squeezed by more than a third.
    private const double DragRange = 3;

    private readonly SnapFreedom freedom = new(state);
    private readonly List<SnapState.Standard> standards = [];
    private readonly HashSet<int> released = [];
    private readonly Dictionary<int, Vec3> homes = [];

    // Straight cells at a hollow wall gain from long faces that cut across the hollow. Vertices that slide apart for that undo a
    // refinement, which then never reaches its size. Curved faces follow the wall, and the rounds of a repair may change cells.
    private readonly bool shunsChords = !MidNodes.AreIn(state.Mesh.Cells) && state.On.Floor is null && !state.OpensHoles;
    private double[] residuals = [], trial = [], slopes = [];

    /// <summary>Takes the vertices near a move along with it, since it may have passed through several cells.</summary>
    public void DragInterior()
    {
        Dictionary<int, (double Distance, Vec3 Move)> drags = [];
        HashSet<int> seen = [];
        Queue<int> front = [];
        foreach (int source in state.InSpaceOrder(PointsOf(harmed).Where(point => state.IsMoved[point])))
        {
            Vec3 origin = state.Mesh.Points[source], move = state.Points[source] - origin;
            seen.Clear();
            for (front.Enqueue(source); front.TryDequeue(out int point);)
            {
                foreach (int other in PointsOf(state.Around[point]))
                {
                    double distance = (state.Mesh.Points[other] - origin).Length,
                        share = 1 - (distance / (DragRange * move.Length));
                    if (!(share > 0) || state.IsMoved[other] || !seen.Add(other) || !isFresh(other) || !freedom.CanMove(other))
                        continue;
                    front.Enqueue(other);
                    if (!drags.TryGetValue(other, out var known) || distance < known.Distance)
                        drags[other] = (distance, share * move);
                }
            }
        }

        int[] dragged = state.InSpaceOrder(drags.Keys);
        freedom.FindTangents(dragged);
        foreach (int point in dragged)
        {
            foreach (Vec3 direction in freedom.Directions(point))
                state.Move(point, state.Points[point] + (drags[point].Move.Dot(direction) * direction));
        }
        freedom.Land(dragged);
    }

    /// <summary>
    /// Optimises the interior around the cells that are near their floor; then the fresh vertices; and then, around cells that
    /// are still near it, all.
    /// </summary>
    public void Optimise()
    {
        // The wall may have passed an old inner vertex. If that stayed, fresh ones would slide apart until a chord covered it.
        int[] cells = state.FindHarmed();
        if (shunsChords && Array.Exists(cells, cell => state.IsNearFloor(state.StandardOf(cell))))
        {
            Sweep(cells, state.IsNearFloor, point => state.On.PointEntities[point] < 0);
            cells = state.FindHarmed();
        }
        Sweep(cells, state.IsHarmed, isFresh);
        Sweep(state.FindHarmed(), state.IsNearFloor, _ => true);
    }

    /// <summary>Lets one vertex of each cell that is still below its floor leave the geometry, by as little as will do.</summary>
    public void ReleaseStubborn()
    {
        for (int attempt = 0; attempt < 4 && state.FindHarmed(belowFloor: true) is { Length: > 0 } ruined; attempt++)
        {
            Array.Sort(ruined, (a, b) => Vec3.Compare(state.Mesh.Center(a), state.Mesh.Center(b)));
            foreach (int cell in ruined)
            {
                if (state.IsRuined(state.StandardOf(cell)) && BestToRelease(cell) is >= 0 and var point)
                {
                    released.Add(point);
                    Relax(point, freedom.Unbound, steps: 8);
                }
            }
            Sweep(ruined, state.IsRuined, _ => true);
        }
    }

    private HashSet<int> PointsOf(ReadOnlySpan<int> cells)
    {
        HashSet<int> points = [];
        foreach (int cell in cells)
        {
            foreach (int point in state.Mesh.Cells[cell])
                points.Add(point);
        }
        return points;
    }

    private void Sweep(int[] cells, Func<SnapState.Standard, bool> fallsShort, Func<int, bool> allowed)
    {
        for (int round = 0; round < MostRounds && cells.Length > 0; round++)
        {
            Work.ThrowIfCancelled();
            cells = Array.FindAll(cells, cell => fallsShort(state.StandardOf(cell)));
            int[] points = state.InSpaceOrder(
                PointsOf(cells).Where(point => released.Contains(point) || (allowed(point) && freedom.CanMove(point))));
            freedom.FindTangents(Array.FindAll(points, point => !released.Contains(point)));
            List<int> moved = [];
            HashSet<int> next = [];
            foreach (int point in points)
            {
                double stride = Relax(point, released.Contains(point) ? freedom.Unbound : freedom.Directions(point), steps: 2);
                if (stride > 0 && !released.Contains(point))
                    moved.Add(point);
                for (int k = 0; stride > 1e-3 && k < standards.Count; k++)
                    next.Add(standards[k].Cell);
            }
            freedom.Land([.. moved]);
            cells = [.. next];
        }
    }

    private int BestToRelease(int cell)
    {
        int best = -1;
        double most = 0;
        foreach (int point in state.InSpaceOrder(state.Mesh.Cells[cell].ToArray()))
        {
            if (!state.Targets.ContainsKey(point) || state.Links.IsTied(point) || state.Mesh.Dimension < 2 ||
                state.On.DimensionOf(point) == 0)
                continue;
            Vec3 at = state.Points[point];
            bool added = released.Add(point);
            Relax(point, freedom.Unbound, steps: 8);
            double after = Shortfall(point, trial);
            state.Points[point] = at;
            double gain = (Shortfall(point, trial) - after) * (added ? 1 : 4);
            if (added)
                released.Remove(point);
            if (gain > most)
                (most, best) = (gain, point);
        }
        return best;
    }

    // Returns how far the vertex went, as a share of its shortest edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Relax(int point, Vec3[] directions, int steps)
    {
        state.StandardsAt(point, standards);
        int rows = 2 * standards.Count;
        if (residuals.Length < rows)
            (residuals, trial, slopes) = (new double[rows], new double[rows], new double[3 * rows]);
        Vec3 start = state.Points[point];
        double size = freedom.SizeAt(point), nudge = (1e-5 * size) + (1e-14 * start.Length);

        // A long step along a tangent would leave a curved entity too far for the next to hold.
        double longest = (state.On.PointEntities[point] < 0 ? 0.3 : 0.1) * size;
        double leash = shunsChords && state.On.PointEntities[point] >= 0 ? size : double.PositiveInfinity;
        Vec3 home = homes.TryAdd(point, start) ? start : homes[point];
        var energy = new Shortfalls(this, state.Points, point, directions, nudge, longest, home, leash);
        new VertexDescent(steps, Trials: 6, Shrink: 0.4).Run(ref energy);
        state.IsMoved[point] |= state.Points[point] != start;
        return size > 0 ? (state.Points[point] - start).Length / size : 0;
    }

    // The damped least-squares step, by Cramer's rule. Directions that the vertex lacks have no slope, so get no share.
    private Vec3 Solve(int rows, Vec3[] directions)
    {
        Vec3 a = default, b = default, c = default, right = default;
        for (int row = 0; row < rows; row++)
        {
            double Slope(int d) => d < directions.Length ? slopes[(3 * row) + d] : 0;
            var slope = new Vec3(Slope(0), Slope(1), Slope(2));
            (a, b, c, right) =
                (a + (slope.X * slope), b + (slope.Y * slope), c + (slope.Z * slope), right - (residuals[row] * slope));
        }
        double scale = a.X + b.Y + c.Z;
        if (!(scale > 0))
            return default;
        const double damping = 1e-3;
        (a, b, c) = ((a / scale) + new Vec3(damping, 0, 0), (b / scale) + new Vec3(0, damping, 0),
            (c / scale) + new Vec3(0, 0, damping));
        Vec3 shares = new Vec3(right.Dot(b.Cross(c)), right.Dot(c.Cross(a)), right.Dot(a.Cross(b))) / (scale * a.Dot(b.Cross(c))),
            move = default;
        for (int d = 0; d < directions.Length; d++)
            move += shares[d] * directions[d];
        return move;
    }

    // Writes two shortfalls for each cell at the point, and returns the sum of their squares. For a slope, cells that have
    // none in `before` are passed over, which is most of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Shortfall(int point, double[] values, double[]? before = null)
    {
        bool floorOnly = released.Contains(point);
        double sum = 0;
        int row = 0;
        foreach (ref readonly SnapState.Standard standard in CollectionsMarshal.AsSpan(standards))
        {
            (double soft, double hard) =
                before is not null && before[row] + before[row + 1] == 0 ? default : SnapShortfall.Of(state, standard);
            soft = floorOnly ? 0 : soft;
            (values[row++], values[row++]) = (soft, hard);
            sum += (soft * soft) + (hard * hard);
        }
        return sum;
    }

    // The sum of the squared shortfalls at one vertex. Its slopes are finite differences, since any cell type may be there.
    private struct Shortfalls(
        SnapRepair repair, Vec3[] points, int point, Vec3[] directions, double nudge, double longest, Vec3 home, double leash)
        : IVertexEnergy
    {
        private Vec3 at;
        private double energy;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Propose(out Vec3 step)
        {
            (at, energy, step) = (points[point], repair.Shortfall(point, repair.residuals), default);
            if (!(energy > 0))
                return false;
            int rows = 2 * repair.standards.Count;
            for (int d = 0; d < directions.Length; d++)
            {
                points[point] = at + (nudge * directions[d]);
                repair.Shortfall(point, repair.trial, repair.residuals);
                for (int row = 0; row < rows; row++)
                    repair.slopes[(3 * row) + d] = (repair.trial[row] - repair.residuals[row]) / nudge;
            }
            step = repair.Solve(rows, directions);
            step = step.Length > longest ? step * (longest / step.Length) : step;
            if (at + step - home is var way && way.Length > leash)
                step = home + (way * (leash / way.Length)) - at;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly bool Take(Vec3 step)
        {
            points[point] = at + step;
            if (repair.Shortfall(point, repair.trial) < energy)
                return true;
            points[point] = at;
            return false;
        }
    }
}
