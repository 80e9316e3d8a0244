namespace MeshHub.Plugins.Cut;

/// <summary>
/// The function whose zero level is cut, and the ways onto that level. Nothing is assumed of it but that it changes sign there:
/// it may have kinks, as a field on a mesh has, or even jump.
/// </summary>
internal sealed class LevelSet
{
    // Of the size of the cells. Differences this wide see the trend of a function, and not its kinks.
    private const double Stencil = 0.02;

    // Of the change of the function over a cell. A value below this is zero but for rounding.
    private const double Rounding = 1e-11;

    private readonly Func<Vec3, double> function;

    public LevelSet(IExpression formula, Mesh mesh)
    {
        Values = formula.OnPoints(mesh);
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        SortedSet<int> near = [];
        foreach (int cell in body)
        {
            (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (int point in mesh.Cells.Corners(cell))
            {
                if (!double.IsFinite(Values[point]))
                    throw new MeshHubException($"cut: --at has no value at node {mesh.PointNumber(point)}, {mesh.Points[point]}");
                (least, most) = (Math.Min(least, Values[point]), Math.Max(most, Values[point]));
            }
            if (least <= 0 && most >= 0 && least < most)
                near.UnionWith(mesh.Cells.Corners(cell).ToArray());
        }
        Near = [.. near];
        Signs = Array.ConvertAll(Values, value => value > 0 ? 1 : value < 0 ? -1 : 0);
        foreach (int point in Near.Where(point => Math.Abs(Values[point]) <= NoiseAt(mesh, point)))
            Signs[point] = 0;

        // Values on cells jump at every side, where a cut would only follow the old cells. Their means at the points do not.
        function = formula.Anywhere(mesh);
        double noise = 1e-9 * Near.Select(point => Math.Abs(Values[point])).DefaultIfEmpty().Max();
        if (!Array.TrueForAll(Near, point => Math.Abs(function(mesh.Points[point]) - Values[point]) <= noise))
        {
            var locator = new CellLocator(mesh, body);
            function = position => CellLocator.Interpolate(mesh, locator.Nearest(position), position, Values);
        }
    }

    /// <summary>The value at each point of the given mesh.</summary>
    public double[] Values { get; }

    /// <summary>The sign of each of those, which is 0 within rounding.</summary>
    public int[] Signs { get; }

    /// <summary>The corners of the cells that the level crosses or touches.</summary>
    public int[] Near { get; }

    public double this[Vec3 position] => function(position);

    /// <summary>The part of a direction that is left to a point which <paramref name="confine"/> keeps on a wall.</summary>
    public static Vec3 Tangent(Vec3 direction, Vec3 at, Func<Vec3, Vec3> confine, double size)
    {
        double step = Stencil * size / direction.Length;
        return double.IsFinite(step) ? (confine(at + (step * direction)) - confine(at - (step * direction))) / (2 * step)
            : default;
    }

    /// <summary>The value that is zero but for rounding, near a point of the given mesh.</summary>
    public double NoiseAt(Mesh mesh, int point)
    {
        double noise = 0;
        foreach (int cell in mesh.Cells.PointCells[point])
        {
            foreach (int other in mesh.Cells.Corners(cell))
            {
                // Far from the origin, the rounding of the coordinates is what counts.
                double length = (mesh.Points[other] - mesh.Points[point]).Length;
                double change = Math.Abs(Values[other] - Values[point]);
                if (length > 0 && double.IsFinite(change))
                    noise = Math.Max(noise, change * (Rounding + (1e-15 * mesh.Points[point].Length / length)));
            }
        }
        return noise;
    }

    /// <summary>The gradient among cells of some size. Where the function ends, the difference is taken to one side.</summary>
    public Vec3 Gradient(Vec3 at, double size)
    {
        double step = Stencil * size;
        double Slope(Vec3 way) => (this[at + way], this[at - way]) switch
        {
            (var ahead, var behind) when double.IsFinite(ahead - behind) => (ahead - behind) / (2 * step),
            (var ahead, var behind) => (double.IsFinite(ahead) ? ahead - this[at] : this[at] - behind) / step,
        };
        Vec3 gradient = new(Slope(new(step, 0, 0)), Slope(new(0, step, 0)), Slope(new(0, 0, step)));
        return gradient.IsFinite ? gradient : default;
    }

    /// <summary>About how far a position is from the level.</summary>
    public double Distance(Vec3 at, double size) =>
        Settle(at, position => position, size) is { } root ? (root - at).Length : double.PositiveInfinity;

    /// <summary>The place on the level that is reached from a position by the steepest way along a wall, if it is near.</summary>
    public Vec3? Settle(Vec3 from, Func<Vec3, Vec3> confine, double size)
    {
        from = confine(from);
        double value = this[from];
        if (value == 0)
            return from;
        Vec3 slope = Tangent(Gradient(from, size), from, confine, size), way = -Math.CopySign(1, value) * slope.Normalized();
        double first = Math.Clamp(1.25 * Math.Abs(value) / slope.Length, 1e-14 * size, 0.3 * size);
        for (double reach = first; reach <= 0.6 * size; reach *= 2)
        {
            if (Root(from, from + (reach * way), confine, size) is { } root)
                return root;
        }
        return null;
    }

    /// <summary>The place on the level between two on its opposite sides, by the Illinois method; else null.</summary>
    public Vec3? Root(Vec3 from, Vec3 to, Func<Vec3, Vec3> confine, double size)
    {
        (Vec3 a, Vec3 b, double ta, double tb) = (confine(from), confine(to), 0, 1);
        (double fa, double fb) = (this[a], this[b]);
        if (!(Math.CopySign(1, fa) * fb <= 0) && fa != 0)
            return null;
        double rounding = 2e-16 * (size + a.Length), small = 1e-15 * Math.Abs(fa - fb);
        for (int round = 0; round < 200 && fa != 0 && fb != 0 && Math.Abs(tb - ta) * (to - from).Length > rounding; round++)
        {
            // Halving now and then bounds the work on a function that jumps.
            double t = round % 4 == 3 ? (ta + tb) / 2 : tb + ((ta - tb) * (fb / (fb - fa)));
            Vec3 at = confine(from + (t * (to - from)));
            double value = this[at];
            if (!(Math.Abs(value) > small))
                return double.IsNaN(value) ? null : at;
            (a, ta, fa) = value < 0 != fb < 0 ? (b, tb, fb) : (a, ta, fa / 2);
            (b, tb, fb) = (at, t, value);
        }

        // The closest place on a wall may jump too, and then there is no root between the two.
        return fb == 0 ? b : fa == 0 ? a : (a - b).Length <= (1e-9 * size) + (100 * rounding) ? b : null;
    }
}
