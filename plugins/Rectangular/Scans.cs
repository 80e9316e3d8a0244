namespace MeshHub.Plugins.Rectangular;

/// <summary>
/// Simpson's refinement process ("Automatic local refinement for irregular rectangular meshes", 1979). Scans bisect cells
/// until none has a content, concentration times area, above the tolerance. After every scan the mesh meets the
/// <see cref="Restrictions"/>. A scan that would pass the cap is dropped and tried again at four times the tolerance.
/// </summary>
/// <param name="grid">The basic mesh.</param>
/// <param name="options">The user's choices.</param>
/// <param name="concentrationAt">The concentration anywhere, or null to interpolate it from cell to cell.</param>
/// <param name="selected">Which cells of the basic mesh may be bisected for their content.</param>
internal sealed class Scans(BoxGrid grid, RectangularOptions options, Func<Vec3, double>? concentrationAt, bool[] selected)
{
    // Mirror images differ by rounding, and must not decide differently for it.
    private const double Margin = 1 + 1e-9;

    // Beyond this a cell's middle could no longer be told from its ends.
    private const double LeastRelativeExtent = 1e-10;

    public BoxGrid Grid => grid;

    public double Tolerance { get; private set; } = options.Tolerance ?? 0;

    /// <summary>Runs one scan, and tells whether it changed anything.</summary>
    public bool Next()
    {
        BoxGrid? before = options.Cap is null ? null : grid.Copy();
        int count = grid.Count;
        bool wanted = options.Scan == ScanKind.Successive ? ScanSuccessively() : BisectTogether(Decide);
        if (!wanted && !options.LeaveBlocked)
            wanted = Unblock();
        while (BisectTogether(grid.RequiredAxis))
            Work.ThrowIfCancelled();
        if (before is null || grid.Count <= options.Cap)
            return grid.Count > count;
        (grid, Tolerance) = (before, 4 * Tolerance);
        return wanted && Enumerable.Range(0, count).Any(cell => IsTooFull(cell, Tolerance / 4));
    }

    /// <summary>Bisects each selected cell once across its longest extent, for a run without a concentration.</summary>
    public void BisectSelected()
    {
        BisectTogether(cell => selected[cell] ? PreferredAxis(cell, allowed: -1) : -1);
        while (BisectTogether(grid.RequiredAxis))
            Work.ThrowIfCancelled();
    }

    // The cell bisection decision: the axis, or -1.
    private int Decide(int cell)
    {
        if (grid.RequiredAxis(cell) is >= 0 and var required)
            return required;
        if (!IsTooFull(cell, Tolerance))
            return -1;
        int allowed = 0;
        for (int axis = 0; axis < grid.Dimension; axis++)
            allowed |= grid.HasOversized(cell, axis) ? 0 : 1 << axis;
        return PreferredAxis(cell, allowed);
    }

    private bool IsTooFull(int cell, double tolerance)
    {
        double content = grid[cell].Concentration;
        for (int axis = 0; axis < grid.Dimension; axis++)
            content *= grid[cell].Extent(axis);
        return selected[grid[cell].Source] && content > tolerance * Margin;
    }

    // The axis of the largest difference in concentration; where the gradients are alike, of the longest extent.
    private int PreferredAxis(int cell, int allowed)
    {
        Span<double> slopes = stackalloc double[grid.Dimension];
        double least = double.PositiveInfinity, most = 0, largest = 0;
        for (int axis = 0; axis < slopes.Length; axis++)
        {
            slopes[axis] = Math.Abs(Slope(cell, axis).Gradient);
            (least, most) = (Math.Min(least, slopes[axis]), Math.Max(most, slopes[axis]));
        }
        bool alike = most - least <= options.GradientTolerance * most ||
            most * grid[cell].Bounds.Diagonal <= 1e-9 * grid[cell].Concentration;
        int best = -1;
        for (int axis = slopes.Length - 1; axis >= 0; axis--)
        {
            double differential = (alike ? 1 : slopes[axis]) * grid[cell].Extent(axis);
            if (((allowed >> axis) & 1) != 0 && (best < 0 || differential > largest * Margin))
                (best, largest) = (axis, differential);
        }
        return best;
    }

    // The difference quotient between the neighbours on both sides, and the range of the values that it came from.
    private (double Gradient, double Least, double Most) Slope(int cell, int axis)
    {
        (double lowValue, double lowPlace) = SideMean(cell, 2 * axis);
        (double highValue, double highPlace) = SideMean(cell, (2 * axis) + 1);
        double own = grid[cell].Concentration;
        double gradient = highPlace > lowPlace ? (highValue - lowValue) / (highPlace - lowPlace) : 0;
        return (gradient, Math.Min(own, Math.Min(lowValue, highValue)), Math.Max(own, Math.Max(lowValue, highValue)));
    }

    private (double Value, double Place) SideMean(int cell, int side)
    {
        double value = 0, place = 0, count = 0;
        foreach (int corner in grid.CornersOf(side))
        {
            if (grid.Across(cell, side, corner) is >= 0 and var other)
                (value, place, count) =
                    (value + grid[other].Concentration, place + grid[other].Bounds.Center[side / 2], count + 1);
        }
        return count > 0 ? (value / count, place / count) : (grid[cell].Concentration, grid[cell].Bounds.Center[side / 2]);
    }

    private (double Lower, double Upper) ChildConcentrations(int cell, int axis)
    {
        GridCell parent = grid[cell];
        if (parent.Extent(axis) <
            LeastRelativeExtent * Math.Max(Math.Abs(parent.Bounds.Center[axis]), grid[parent.Source].Bounds.Diagonal))
            throw new MeshHubException(
                $"the concentration is too high to resolve near {parent.Bounds.Center}; limit it with min(), or give --cap");
        if (concentrationAt is not null && parent.Halves(axis) is var (lower, upper))
            return (concentrationAt(lower.Center), concentrationAt(upper.Center));
        (double gradient, double least, double most) = Slope(cell, axis);
        double step = gradient * parent.Extent(axis) / 4;
        return (Math.Clamp(parent.Concentration - step, least, most), Math.Clamp(parent.Concentration + step, least, most));
    }

    // Inspection, then bisection: every decision sees the same mesh, so the result has the symmetries of the data.
    private bool BisectTogether(Func<int, int> axisOf)
    {
        List<(int Cell, int Axis, (double, double) Concentrations)>[] lists = Work.MapRanges(grid.Count, (start, end) =>
        {
            List<(int, int, (double, double))> list = [];
            for (int cell = start; cell < end; cell++)
            {
                if (axisOf(cell) is >= 0 and var axis)
                    list.Add((cell, axis, ChildConcentrations(cell, axis)));
            }
            return list;
        }, 4096);
        foreach ((int cell, int axis, (double, double) concentrations) in lists.SelectMany(list => list))
            grid.Bisect(cell, axis, concentrations);
        return Array.Exists(lists, list => list.Count > 0);
    }

    private bool ScanSuccessively()
    {
        int count = grid.Count;
        for (int cell = 0; cell < count; cell++)
        {
            if (Decide(cell) is >= 0 and var axis)
                grid.Bisect(cell, axis, ChildConcentrations(cell, axis));
        }
        return grid.Count > count;
    }

    // The paper leaves a cell too full when it has oversized neighbours all round. Bisecting those lets it go on.
    private bool Unblock()
    {
        int[] axes = Arrays.Filled(grid.Count, -1);
        List<int> oversized = [];
        for (int cell = 0; cell < grid.Count; cell++)
        {
            if (!IsTooFull(cell, Tolerance))
                continue;
            int axis = PreferredAxis(cell, allowed: -1);
            oversized.Clear();
            grid.HasOversized(cell, axis, oversized);
            oversized.ForEach(neighbour => axes[neighbour] = Math.Max(axes[neighbour], axis));
        }
        return BisectTogether(cell => axes[cell]);
    }
}
