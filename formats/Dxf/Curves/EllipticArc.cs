namespace MeshHub.Formats.Dxf;

/// <summary>
/// The curve centre + u cos a + v sin a. Circles, arcs, bulges and ellipses all have this form, and keep it under the
/// uneven scaling of a block. Angles are in half turns, so that the quarter points are exact.
/// </summary>
internal sealed class EllipticArc(Vec3 center, Vec3 u, Vec3 v, double first, double sweep) : Curve
{
    /// <summary>The arc anticlockwise from one angle to another. Angles that meet give the whole curve.</summary>
    public static EllipticArc Between(Vec3 center, Vec3 u, Vec3 v, double from, double to)
    {
        // Files round 2 pi to as few as six decimals, either way.
        double sweep = to - from - (2 * Math.Floor((to - from) / 2));
        bool whole = sweep > 2 - 1e-6 || sweep < (Math.Abs(to - from) > 1 ? 1e-6 : 1e-12);
        return new(center, u, v, from, whole ? 2 : sweep);
    }

    /// <summary>The arc of a polyline, parallel to the xy plane. The bulge is the tangent of a quarter of its angle.</summary>
    public static Curve OfBulge(Vec3 start, Vec3 end, double bulge)
    {
        Vec3 chord = end - start, left = new(-chord.Y, chord.X, 0);
        Vec3 center = Vec3.Midpoint(start, end) + (left * (((1 / bulge) - bulge) / 4)), u = start - center;
        return new EllipticArc(center, u, new(-u.Y, u.X, 0), 0, 4 * Math.Atan(bulge) / Math.PI).Trimmed(0, 1, start, end);
    }

    public override Vec3 At(double t)
    {
        (double sin, double cos) = double.SinCosPi(t == 1 && sweep == 2 ? first : first + (sweep * t));
        return center + ((u * cos) + (v * sin));
    }

    public override Vec3 Tangent(double t)
    {
        (double sin, double cos) = double.SinCosPi(first + (sweep * t));
        return ((v * cos) - (u * sin)) * (sweep * Math.PI);
    }

    public override double[] Breaks() => EvenSteps(Math.Max((int)Math.Ceiling((2 * Math.Abs(sweep)) - 1e-6), 1));

    public override Curve Mapped(Affine map) =>
        new EllipticArc(map.Point(center), map.Direction(u), map.Direction(v), first, sweep);
}
