namespace MeshHub;

/// <summary>
/// Takes stacks of stretched cells along with the wall that they stand on, so that the layers keep their heights. Each
/// column of nodes makes the move of its foot, which fades only where the cells are thick enough not to notice.
/// </summary>
internal sealed class SnapLayers(SnapState state, Func<int, bool> isFresh)
{
    // A move fades as a parabola over this many times its length, which changes no height by more than a tenth.
    private const double Range = 20;

    // The cosine of the angle by which a column may bend at a node.
    private const double Bend = 0.8;

    private readonly Mesh mesh = state.Mesh;
    private readonly LayerColumns columns = new(state.Mesh, state.Around);
    private readonly SnapFreedom freedom = new(state);
    private readonly HashSet<int> hanging = [.. state.Mesh.Hanging.Children];
    private readonly Dictionary<int, Lift> lifts = [];

    /// <summary>Those of some cells that are stretched as in a layer.</summary>
    public static int[] FindStretched(Mesh mesh, int[] cells) => [.. Work
        .MapRanges(cells.Length, (start, end) =>
            Array.FindAll(cells[start..end], cell => LayerColumns.LongestStep(mesh, cell) > 0))
        .SelectMany(part => part)];

    /// <summary>Moves the columns that stand on the moved nodes of some stretched cells.</summary>
    /// <returns>
    /// The nodes that moved among simplices, each with where it was. Those of bricks and prisms take their values along.
    /// </returns>
    public (int Point, Vec3 From)[] Follow(int[] stretched)
    {
        foreach (int foot in state.InSpaceOrder(stretched.SelectMany(cell => mesh.Cells[cell].ToArray())
            .Where(point => state.IsMoved[point] && state.On.PointEntities[point] >= 0).Distinct()))
        {
            // An interface has layers on both sides.
            if (Next(foot, default, out bool inBox) is not (>= 0 and var first))
                continue;
            Climb(foot, first, inBox);
            if (Next(foot, (mesh.Points[foot] - mesh.Points[first]).Normalized(), out inBox) is >= 0 and var opposite)
                Climb(foot, opposite, inBox);
        }

        int[] points = state.InSpaceOrder(lifts.Keys);
        (int, Vec3)[] amongSimplices =
            [.. points.Where(point => !lifts[point].InBox).Select(point => (point, state.Points[point]))];
        foreach (int point in points)
            state.Move(point, state.Points[point] + (lifts[point].Move / Math.Max(lifts[point].Share, 1)));
        freedom.Land(points);
        state.Links.MatchImages();
        state.Links.Rehang();
        return amongSimplices;
    }

    // The nearest node across a stretched cell: ahead, or with no way given, any that is not along the wall.
    private int Next(int point, Vec3 way, out bool inBox) => columns.Next(point, cell => LayerColumns.LongestStep(mesh, cell),
        (other, step) => way == default ? !state.On.LieOn(state.On.PointEntities[point], other) : step.Dot(way) >= Bend,
        out inBox);

    private void Climb(int foot, int first, bool inBox)
    {
        Vec3 move = state.Points[foot] - mesh.Points[foot];
        double range = Range * move.Length, height = 0;
        bool isShared = false;
        List<(int Point, double Height, Vec3 Move)> column = [];
        for (int below = foot, point = first; point >= 0;)
        {
            Vec3 step = mesh.Points[point] - mesh.Points[below], way = step.Normalized();
            if ((height += step.Length) >= range)
                break;
            if (Allowed(foot, below, point, way, move) is not { } allowed)
            {
                (range, isShared) = (height, state.IsMoved[point]);
                break;
            }
            column.Add((point, height, allowed));
            (below, point) = (point, Next(point, way, out _));
        }

        // One thin simplex makes no layer. Between two walls that move, the shares of the two add up to one.
        foreach ((int point, double at, Vec3 allowed) in inBox || column.Count > 1 ? column : [])
        {
            double share = 1 - (isShared ? at / range : at * at / (range * range));
            Lift sum = lifts.GetValueOrDefault(point);
            lifts[point] = new(sum.Move + (share * allowed), sum.Share + share, sum.InBox || inBox);
        }
    }

    // The part of its foot's move that a node can make; null where the column ends.
    private Vec3? Allowed(int foot, int below, int point, Vec3 way, Vec3 move)
    {
        Classification on = state.On;
        if (hanging.Contains(point) || (isFresh(foot) && !isFresh(point)))
            return null;
        if (on.PointEntities[point] < 0)
            return freedom.WithinBorders(point, way, move);
        bool runsAlong = on.DimensionOf(point) > on.DimensionOf(foot) && on.LieOn(on.PointEntities[point], below);
        return runsAlong && !freedom.CameOff(point) ? move : null;
    }

    private readonly record struct Lift(Vec3 Move, double Share, bool InBox);
}
