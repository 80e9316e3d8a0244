namespace MeshHub.Formats.Dxf;

/// <summary>An exact curve with a parameter from 0 to 1.</summary>
internal abstract class Curve
{
    public Vec3 Start => At(0);

    public Vec3 End => At(1);

    public abstract Vec3 At(double t);

    /// <summary>The derivative by the parameter.</summary>
    public abstract Vec3 Tangent(double t);

    /// <summary>Ascending parameters from 0 to 1, between which the curve is smooth and has no hidden turns.</summary>
    public abstract double[] Breaks();

    /// <summary>The inner parameters at which the direction jumps.</summary>
    public virtual IEnumerable<double> Kinks() => [];

    public abstract Curve Mapped(Affine map);

    /// <summary>The stretch between two parameters, with its ends pulled to given points nearby.</summary>
    public virtual Curve Trimmed(double from, double to, Vec3 start, Vec3 end) =>
        from == 0 && to == 1 && start == Start && end == End ? this : new TrimmedCurve(this, from, to, start, end);

    /// <summary>
    /// The unit direction in which the curve leaves one parameter for another. It is that of this side of a kink, and is
    /// known also where repeated control points bring a spline to a halt. It is zero if the curve stays there.
    /// </summary>
    public Vec3 Heading(double t, double towards)
    {
        Vec3 tangent = Tangent(double.Lerp(t, towards, 1e-9)) * (towards - t);
        return (IsHalted(t, towards, tangent) ? At(double.Lerp(t, towards, 1e-3)) - At(t) : tangent).Normalized();
    }

    /// <summary>The parameter closest to a point, within a stretch that is nearly straight.</summary>
    public double Closest(Vec3 point, double from, double to)
    {
        (double first, double last) = (from, to);
        double Slope(double t) => (At(t) - point).Dot(t - first < last - t ? Heading(t, last) : -Heading(t, first));
        double low = Slope(from), high = Slope(to);
        if (!(low < 0 && high > 0))
            return (At(from) - point).LengthSquared <= (At(to) - point).LengthSquared ? from : to;

        // False position. Halving the value at an end that stays put makes both ends close in (the Illinois rule).
        double t = from;
        for (int step = 0, side = 0; step < 60; step++)
        {
            double next = from + ((to - from) * low / (low - high)), slope = Slope(next);
            if (Math.Abs(next - t) < 1e-16 || slope == 0)
                return next;
            t = next;
            if (slope < 0)
                (from, low, high, side) = (t, slope, side < 0 ? high / 2 : high, -1);
            else
                (to, high, low, side) = (t, slope, side > 0 ? low / 2 : low, 1);
        }
        return t;
    }

    /// <summary>Whether a tangent, scaled to the stretch between two parameters, is as nothing beside that stretch.</summary>
    protected bool IsHalted(double t, double towards, Vec3 tangent) =>
        tangent.LengthSquared <= 1e-12 * (At(towards) - At(t)).LengthSquared;

    protected static double[] EvenSteps(int count)
    {
        double[] steps = new double[count + 1];
        for (int i = 1; i <= count; i++)
            steps[i] = (double)i / count;
        return steps;
    }
}

/// <summary>A straight line.</summary>
internal sealed class Segment(Vec3 start, Vec3 end) : Curve
{
    public override Vec3 At(double t) => t == 1 ? end : start + ((end - start) * t);

    public override Vec3 Tangent(double t) => end - start;

    public override double[] Breaks() => [0, 1];

    public override Curve Mapped(Affine map) => new Segment(map.Point(start), map.Point(end));

    public override Curve Trimmed(double from, double to, Vec3 start, Vec3 end) => new Segment(start, end);
}

/// <summary>
/// A stretch of another curve. The pull on each end fades linearly along it, so a joint has neither gap nor step.
/// </summary>
internal sealed class TrimmedCurve(Curve whole, double from, double to, Vec3 start, Vec3 end) : Curve
{
    private readonly Vec3 startPull = start - whole.At(from), endPull = end - whole.At(to);

    public override Vec3 At(double t) =>
        t == 0 ? start : t == 1 ? end : whole.At(from + ((to - from) * t)) + (startPull * (1 - t)) + (endPull * t);

    public override Vec3 Tangent(double t) => (whole.Tangent(from + ((to - from) * t)) * (to - from)) + endPull - startPull;

    public override double[] Breaks() =>
        [0, .. whole.Breaks().Select(t => (t - from) / (to - from)).Where(t => t is > 1e-6 and < 1 - 1e-6), 1];

    public override Curve Mapped(Affine map) => new TrimmedCurve(whole.Mapped(map), from, to, map.Point(start), map.Point(end));
}
