namespace MeshHub.Formats.Dxf;

/// <summary>A rational B-spline, clamped or not, evaluated by de Boor's algorithm.</summary>
internal sealed class Nurbs(int degree, double[] knots, Vec3[] controls, double[] weights) : Curve
{
    private const int HighestDegree = 31;

    public int SpanCount => controls.Length - degree;

    private double First => knots[degree];

    private double Range => knots[controls.Length] - First;

    /// <summary>The spline of a file's numbers, or null where they make none. Knots and weights may be empty.</summary>
    public static Nurbs? Of(int degree, double[] knots, Vec3[] controls, double[] weights, bool closed)
    {
        int count = controls.Length;
        weights = weights.Length == 0 ? Arrays.Filled(count, 1.0) : weights;
        degree = knots.Length == 0 ? Math.Min(degree, count - 1) : degree;
        if (degree is < 1 or > HighestDegree || count <= degree || weights.Length != count || weights.Any(weight => weight <= 0))
            return null;
        if (knots.Length == 0)
            knots = [.. Enumerable.Range(-degree, count + degree + 1).Select(i => (double)Math.Clamp(i, 0, count - degree))];

        // Some programs give a closed spline one period of its knots and leave the wrapping to the reader.
        if (closed && knots.Length == count + 1)
        {
            double period = knots[^1] - knots[0];
            knots = [.. knots[^(degree + 1)..^1].Select(k => k - period), .. knots,
                .. knots[1..(degree + 1)].Select(k => k + period)];
            (controls, weights) = ([.. controls, .. controls[..degree]], [.. weights, .. weights[..degree]]);
        }
        for (int i = 1; i < knots.Length; i++)
        {
            if (knots[i] < knots[i - 1] - (1e-9 * (knots[^1] - knots[0])))
                return null;
            knots[i] = Math.Max(knots[i], knots[i - 1]);
        }
        return knots.Length == controls.Length + degree + 1 && knots[controls.Length] > knots[degree]
            ? new(degree, knots, controls, weights)
            : null;
    }

    /// <summary>
    /// The cubic through fit points, as CAD programs draw it: parameters by chord length, and no curvature at an end
    /// without a given (non-zero) tangent. Null with fewer than two distinct points.
    /// </summary>
    public static Nurbs? Through(Vec3[] fitPoints, Vec3 startTangent, Vec3 endTangent, bool closed)
    {
        List<Vec3> points = [.. fitPoints.Where((point, i) => i == 0 || point != fitPoints[i - 1])];
        if (points.Count < 2)
            return null;
        if (closed && points[0] != points[^1])
            points.Add(points[0]);
        Vec3[] slopes = Slopes(points, startTangent.Normalized(), endTangent.Normalized(), closed);
        List<Vec3> controls = [points[0]];
        List<double> knots = [0, 0, 0, 0];
        for (int i = 1; i < points.Count; i++)
        {
            double chord = (points[i] - points[i - 1]).Length, knot = knots[^1] + chord;
            controls.AddRange(points[i - 1] + (slopes[i - 1] * (chord / 3)), points[i] - (slopes[i] * (chord / 3)), points[i]);
            knots.AddRange(knot, knot, knot);
        }
        return Of(3, [.. knots, knots[^1]], [.. controls], [], closed: false);
    }

    public override Vec3 At(double t) =>
        t == 0 && knots[0] == First ? controls[0]
        : t == 1 && knots[^1] == knots[controls.Length] ? controls[^1]
        : Evaluate(t).Point;

    public override Vec3 Tangent(double t) => Evaluate(t).Tangent;

    public override double[] Breaks()
    {
        List<double> breaks = [0];
        for (int span = degree; span < controls.Length; span++)
        {
            double from = breaks[^1], to = (knots[span + 1] - First) / Range;
            if (to > from)
                breaks.AddRange(degree > 2 ? [(from + to) / 2, to] : [to]);
        }
        return [.. breaks];
    }

    public override IEnumerable<double> Kinks()
    {
        double[] joints = [.. knots[degree..(controls.Length + 1)].Select(knot => (knot - First) / Range).Distinct()];
        for (int k = 1; k < joints.Length - 1; k++)
        {
            // Repeated knots allow a kink, and so do repeated control points, at which the spline comes to a halt.
            (double before, double t, double after) = (joints[k - 1], joints[k], joints[k + 1]);
            bool Halts(double towards) => IsHalted(t, towards, Tangent(double.Lerp(t, towards, 1e-9)) * (towards - t));
            if (Halts(before) || Halts(after) || -Heading(t, before).Dot(Heading(t, after)) < 1 - 1e-5)
                yield return t;
        }
    }

    public override Curve Mapped(Affine map) => new Nurbs(degree, knots, Array.ConvertAll(controls, map.Point), weights);

    // The equations for continuous curvature have twice the weight on the diagonal, so each sweep at least halves the error.
    private static Vec3[] Slopes(List<Vec3> points, Vec3 startTangent, Vec3 endTangent, bool closed)
    {
        int last = points.Count - 1;
        var slopes = new Vec3[points.Count];
        Vec3 Inner(int before, int i)
        {
            Vec3 a = points[before + 1] - points[before], b = points[i + 1] - points[i];
            return ((((3 * a.Normalized()) - slopes[before]) * b.Length) + (((3 * b.Normalized()) - slopes[i + 1]) * a.Length))
                / (2 * (a.Length + b.Length));
        }
        Vec3 Outer(Vec3 given, Vec3 chord, Vec3 next) => given != default ? given : ((3 * chord.Normalized()) - next) / 2;

        for (int sweep = 0; sweep < 56; sweep++)
        {
            slopes[0] = closed ? Inner(last - 1, 0) : Outer(startTangent, points[1] - points[0], slopes[1]);
            for (int i = 1; i < last; i++)
                slopes[i] = Inner(i - 1, i);
            slopes[last] = closed ? slopes[0] : Outer(endTangent, points[last] - points[last - 1], slopes[last - 1]);
        }
        return slopes;
    }

    private (Vec3 Point, Vec3 Tangent) Evaluate(double t)
    {
        double u = Math.Clamp(First + (Range * t), First, knots[controls.Length]);
        int span = degree;
        for (int end = controls.Length; end - span > 1;)
        {
            int middle = (span + end) / 2;
            (span, end) = knots[middle] <= u && knots[middle] < knots[controls.Length] ? (middle, end) : (span, middle);
        }

        // Relative to a control point, so that a drawing far from the origin keeps its digits.
        Vec3 origin = controls[span], tangent = default;
        Span<Vec3> p = stackalloc Vec3[degree + 1];
        Span<double> w = stackalloc double[degree + 1];
        for (int k = 0; k <= degree; k++)
            (p[k], w[k]) = (controls[span - degree + k] - origin, weights[span - degree + k]);
        for (int round = 1; round <= degree; round++)
        {
            for (int k = degree; k >= round; k--)
            {
                double left = knots[span - degree + k], width = knots[span + 1 + k - round] - left, share = (u - left) / width;
                double weight = ((1 - share) * w[k - 1]) + (share * w[k]);
                if (round == degree)
                    tangent = (p[k] - p[k - 1]) * (degree * w[k - 1] * w[k] * Range / (width * weight * weight));
                (p[k], w[k]) = (p[k - 1] + ((p[k] - p[k - 1]) * (share * w[k] / weight)), weight);
            }
        }
        return (origin + p[degree], tangent);
    }
}
