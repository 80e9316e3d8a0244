using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds the feet of perpendiculars on a curve or surface from nearby parameters, by damped Gauss-Newton steps that need
/// only <see cref="IGeometry.Evaluate"/>. It keeps to the entity's range of parameters and ignores other trimming.
/// </summary>
public static class FootPoints
{
    private const int MostSteps = 40, MostRefusals = 2;

    // A plane to keep to counts this much more than the distance from the target.
    private const double PlaneWeight = 1e10;

    /// <summary>Moves parameters until their positions are as close to the targets as they can locally be.</summary>
    /// <param name="geometry">The geometry.</param>
    /// <param name="entity">A curve or surface that is not piecewise.</param>
    /// <param name="targets">The positions to approach.</param>
    /// <param name="tolerances">For each target, a step that is short enough to stop at. One value serves for all.</param>
    /// <param name="parameters">The first guesses, and then the results.</param>
    /// <param name="positions">Receives the positions.</param>
    /// <param name="planes">For each target, zero or the unit normal of a plane through it to keep to. May be empty.</param>
    /// <returns>For each target, whether a foot was found. None is at a pole, or beyond the range.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool[] Find(IGeometry geometry, int entity, ReadOnlySpan<Vec3> targets, ReadOnlySpan<double> tolerances,
        Span<UV> parameters, Span<Vec3> positions, ReadOnlySpan<Vec3> planes = default)
    {
        GeometryEntity shape = geometry.Entities[entity];
        int count = targets.Length;
        bool[] found = new bool[count];
        int[] open = Arrays.Sequence(count);
        double[] least = Arrays.Filled(count, double.PositiveInfinity);
        UV[] trials = parameters.ToArray(), steps = new UV[count];
        var singles = new UV[count];
        byte[] refusals = new byte[count];
        var frames = new (Vec3 At, Vec3 U, Vec3 V)[count];
        double size = Box.Of(targets).Diagonal;
        foreach (double tolerance in tolerances)
            size = Math.Max(size, tolerance);
        for (int round = 0; round < MostSteps && count > 0; round++)
        {
            Differentiate(geometry, entity, trials.AsSpan(0, count), size, frames);
            int kept = 0;
            for (int k = 0; k < count; k++)
            {
                int i = open[k];
                (Vec3 at, Vec3 u, Vec3 v) = frames[k];
                Vec3 offset = targets[i] - at, plane = planes.IsEmpty ? default : planes[i];
                double tolerance = tolerances[tolerances.Length == 1 ? 0 : i];

                // Far from the foot, the plane's full weight would refuse every step along a curved path.
                double distance = offset.Length + (8 * Math.Abs(offset.Dot(plane)));
                if (distance < least[i] || round == 0)
                {
                    (least[i], parameters[i], positions[i]) = (distance, trials[k], at);
                    steps[i] = Step(offset, u, v, plane, shape.Dimension, out bool regular);
                    refusals[i] = 0;
                    singles[i] = plane == default && IsLeap(shape, steps[i]) ? SingleStep(offset, u, v, tolerance) : default;
                    double stride = ((steps[i].U * u) + (steps[i].V * v)).Length;
                    if (!(stride > tolerance) && !(Math.Abs(offset.Dot(plane)) > 1e-9 * tolerance))
                    {
                        found[i] = regular || distance <= tolerance;
                        continue;
                    }
                }
                else
                {
                    // Where a spline stands still in one parameter, the step in that one is nonsense, and holds the other back.
                    bool goesAlone = ++refusals[i] == MostRefusals && singles[i] != default;
                    steps[i] = goesAlone ? singles[i] : new(steps[i].U / 3, steps[i].V / 3);
                    if (!((at - positions[i]).Length > tolerance))
                        continue;
                }
                open[kept] = i;
                trials[kept++] = Confine(shape, new(parameters[i].U + steps[i].U, parameters[i].V + steps[i].V));
            }
            count = kept;
        }
        return found;
    }

    /// <summary>The parameters wrapped or clamped into the entity's range.</summary>
    internal static UV Confine(GeometryEntity shape, UV at) =>
        new(Confine(at.U, shape.Min.U, shape.Max.U, shape.Period.U), Confine(at.V, shape.Min.V, shape.Max.V, shape.Period.V));

    /// <summary>
    /// Positions and first derivatives. A parameter without bounds is taken to be a length, of about that size.
    /// </summary>
    internal static void Differentiate(
        IGeometry geometry, int entity, ReadOnlySpan<UV> parameters, double size, Span<(Vec3 At, Vec3 U, Vec3 V)> frames)
    {
        GeometryEntity shape = geometry.Entities[entity];
        int n = parameters.Length;
        bool surface = shape.Dimension == 2;
        var at = new UV[(surface ? 3 : 2) * n];
        var x = new Vec3[at.Length];
        for (int i = 0; i < n; i++)
        {
            (double u, double v) = at[i] = parameters[i];
            at[n + i] = new(Beside(u, shape.Min.U, shape.Max.U, size), v);
            if (surface)
                at[(2 * n) + i] = new(u, Beside(v, shape.Min.V, shape.Max.V, size));
        }
        geometry.Evaluate(entity, at, x);
        for (int i = 0; i < n; i++)
        {
            Vec3 alongV = surface ? (x[(2 * n) + i] - x[i]) / (at[(2 * n) + i].V - at[i].V) : default;
            frames[i] = (x[i], (x[n + i] - x[i]) / (at[n + i].U - at[i].U), alongV);
        }
    }

    private static bool IsLeap(GeometryEntity shape, UV step) => shape.Dimension == 2 &&
        (Math.Abs(step.U) > shape.Max.U - shape.Min.U || Math.Abs(step.V) > shape.Max.V - shape.Min.V);

    // The step in the parameter that moves the position more; none if it is too short to matter.
    private static UV SingleStep(Vec3 offset, Vec3 u, Vec3 v, double tolerance)
    {
        Vec3 way = u.LengthSquared < v.LengthSquared ? v : u;
        double step = Math.Abs(offset.Dot(way)) > 1e3 * tolerance * way.Length ? offset.Dot(way) / way.LengthSquared : 0;
        return way == u ? new(step) : new(0, step);
    }

    private static double Beside(double t, double min, double max, double size)
    {
        double step = max > min && double.IsFinite(max - min) ? 2e-6 * (max - min) : (1e-4 * size) + (1e-9 * Math.Abs(t));
        return t + step <= max || max <= min ? t + step : t - step;
    }

    private static double Confine(double t, double min, double max, double period) =>
        period > 0 ? t - (period * Math.Floor((t - min) / period)) : max > min ? Math.Clamp(t, min, max) : t;

    private static UV Step(Vec3 offset, Vec3 u, Vec3 v, Vec3 plane, int dimension, out bool regular)
    {
        double uu = u.Dot(u), uv = u.Dot(v), vv = v.Dot(v), ru = u.Dot(offset), rv = v.Dot(offset);
        double determinant = (uu * vv) - (uv * uv);
        regular = dimension == 1 ? uu > 0 : determinant > 1e-18 * (uu + vv) * (uu + vv);
        if (dimension == 1 || !regular)
            return uu >= vv ? new(uu > 0 ? ru / uu : 0, 0) : new(0, rv / vv);
        var step = new UV(((vv * ru) - (uv * rv)) / determinant, ((uu * rv) - (uv * ru)) / determinant);
        if (plane == default)
            return step;

        // The least further step that brings the position into the plane.
        double pu = u.Dot(plane), pv = v.Dot(plane);
        var across = new UV(((vv * pu) - (uv * pv)) / determinant, ((uu * pv) - (uv * pu)) / determinant);
        double share =
            (offset.Dot(plane) - (step.U * pu) - (step.V * pv)) / ((across.U * pu) + (across.V * pv) + (1 / PlaneWeight));
        return new(step.U + (share * across.U), step.V + (share * across.V));
    }
}
