namespace MeshHub.Plugins.Discrete;

/// <summary>
/// Tells whether a region is the primitive that fits it, or only happens to lie on one. Regular tessellations are full of
/// such accidents: any three rulings of an extrusion lie on a cylinder, and four if they are symmetric; any two rings of a
/// turned shape lie on a cone and on a sphere, and any three on a torus.
/// </summary>
internal sealed class Evidence(Facets facets, Creasing features, Precision precision, Func<int, Primitive?> surfaceOf)
{
    /// <summary>How many points on a circle are no accident.</summary>
    public const int Convincing = 5;

    /// <summary>In radians: how far a shape must turn to differ from any other smooth one, and what passes for tangent.</summary>
    public const double LeastTurn = 0.1, Tangent = 2e-3;

    // The share of a region's smooth border that must bear it out.
    private const double Most = 0.7;

    // A vertex is well off a surface at this many tolerances. Slivers that bend by less, in radians, may be on a bent pipe.
    private const double WellOff = 20, Kink = 0.17;

    /// <summary>
    /// Whether a kink or a known neighbour ends a band of slivers. Not until the tori are out: each strip between two of
    /// their meridians is very nearly a cylinder.
    /// </summary>
    public bool TrustsKinks { get; set; }

    public bool Supports(Region region)
    {
        Primitive shape = region.Shape;
        int spare = region.Points.Count - shape.Freedom;
        if (spare < 1)
            return false;
        double[] steps = shape.Kind == Kind.Sphere ? [] : Steps(region, round: true);
        int stations = shape.Kind == Kind.Sphere ? Convincing
            : shape.IsRuled ? steps.Length : Math.Min(steps.Length, Steps(region, round: false).Length);
        if (stations < 3)
            return false;
        Vec3 first = facets.Normal(region.Triangles[0]);
        double turn = region.Triangles.Max(triangle => (facets.Normal(triangle) - first).Length);
        (double smooth, double tangent, double ended, double abrupt, int inner) = Border(region, Math.Min(Tangent, 0.02 * turn));

        // A piece of any fine, smooth surface is near some torus. But it is not within rounding, and drifts off gradually.
        if (abrupt < Most * smooth && region.TypicalGap() > (precision.Noise / 4) + (2e-3 * region.Tolerance))
            return false;

        // To run tangentially into its neighbours is no accident, however few the vertices.
        if (smooth > 0 && tangent >= Most * smooth)
            return true;
        if (smooth == 0 && shape.IsRuled && spare >= 3)
            return stations >= Convincing || (stations == 4 && steps[2] < 1.02 * steps[0]);
        return stations >= Convincing && spare >= Math.Max(shape.Freedom, 5) && (turn >= LeastTurn || smooth == 0) &&
            (inner >= 2 || (shape.IsRuled && tangent + ended >= Most * smooth));
    }

    // The angles between successive rulings or meridians, or else between the rings of a torus, ascending.
    private static double[] Steps(Region region, bool round)
    {
        Primitive shape = region.Shape;
        (Vec3 x, Vec3 y) = Primitive.Frame(shape.Axis);
        List<double> angles = [];
        double reach = 0;
        foreach (Vec3 point in region.Points)
        {
            (double radius, double height) = shape.Profile(point, out Vec3 outward);
            reach = Math.Max(reach, round ? radius : shape.Tube);
            if (radius > 100 * region.Tolerance)
                angles.Add(round ? Math.Atan2(outward.Dot(y), outward.Dot(x)) : Math.Atan2(height, radius - shape.Radius));
        }
        angles.Sort();
        return [.. angles.Select((angle, k) => (k + 1 < angles.Count ? angles[k + 1] : angles[0] + Math.Tau) - angle)
            .Where(step => step > Math.Min(30 * region.Tolerance / reach, 0.5 * Math.Tau / angles.Count) + 1e-6).Order()];
    }

    // The length of the border that is no crease, of its tangent part, of the part where a ruled surface plainly ends,
    // and of the part beyond which the next vertex is well off; and the number of vertices that are on no border.
    private (double Smooth, double Tangent, double Ended, double Abrupt, int Inner) Border(Region region, double slack)
    {
        double smooth = 0, tangent = 0, ended = 0, abrupt = 0;
        HashSet<int> outer = [];
        for (int k = 0; k < 3 * region.Triangles.Count; k++)
        {
            int corner = (3 * region.Triangles[k / 3]) + (k % 3), other = features.Beside(corner);
            if (other >= 0 && region.Contains(other))
                continue;
            outer.Add(facets.Triangles[corner]);
            if (other < 0)
                continue;
            (Vec3 a, Vec3 b) = (facets.At(corner), facets.At(Facets.Next(corner)));
            double length = (b - a).Length;
            Primitive beyond = surfaceOf(other) ?? new(Kind.Plane, a, facets.Normal(other));
            smooth += length;
            if (surfaceOf(other) is not null || facets.Farthest(other, region.Shape) > WellOff * region.Tolerance)
                abrupt += length;
            if (Math.Max(Bend(region.Shape, beyond, a, length), Bend(region.Shape, beyond, b, length)) < slack)
                tangent += length;
            else if ((TrustsKinks && surfaceOf(other) is not null) || Ends(region.Shape, corner, other))
                ended += length;
        }
        return (smooth, tangent, ended, abrupt, region.Points.Count - outer.Count);
    }

    /// <summary>The sine of the angle between two surfaces at the end of an edge of the given length.</summary>
    public static double Bend(Primitive one, Primitive other, Vec3 end, double length) =>
        one.IsApex(end, length) || other.IsApex(end, length) ? 0 : one.Normal(end).Cross(other.Normal(end)).Length;

    // At a ruling, where the rulings are far longer than the facets beyond, or where slivers bend more along than round.
    private bool Ends(Primitive shape, int corner, int other)
    {
        (Vec3 a, Vec3 b) = (facets.At(corner), facets.At(Facets.Next(corner)));
        double step = (shape.Normal(a) - shape.Normal(b)).Length, area = facets.Area(corner / 3).Length;
        return step < Tangent || area > Rounding.StraightRun * facets.Area(other).Length ||
            (TrustsKinks && 2 * area > Rounding.StraightRun * (b - a).LengthSquared &&
                (facets.Normal(corner / 3) - facets.Normal(other)).Length > Math.Max(1.5 * step, Kink));
    }
}
