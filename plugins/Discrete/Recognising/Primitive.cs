namespace MeshHub.Plugins.Discrete;

internal enum Kind
{
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
}

/// <summary>An unbounded plane or surface of revolution.</summary>
/// <param name="Kind">Which one.</param>
/// <param name="Origin">A point of the plane or the axis; the centre of a sphere or torus.</param>
/// <param name="Axis">The unit axis, or the plane's normal.</param>
/// <param name="Radius">Of a cylinder, of a cone at the origin, or of a torus's ring.</param>
/// <param name="Tube">The radius of a sphere, or of a torus's tube.</param>
/// <param name="Slope">How much a cone's radius grows for each length along the axis.</param>
internal readonly record struct Primitive(Kind Kind, Vec3 Origin, Vec3 Axis, double Radius = 0, double Tube = 0, double Slope = 0)
{
    /// <summary>Whether it is made of straight lines round an axis.</summary>
    public bool IsRuled => Kind is Kind.Cylinder or Kind.Cone;

    /// <summary>How many numbers fix it, and so how many points it passes through whatever they are.</summary>
    public int Freedom => Kind switch { Kind.Plane => 3, Kind.Sphere => 4, Kind.Cylinder => 5, Kind.Cone => 6, _ => 7 };

    /// <summary>Two unit vectors that make a right-handed frame with a third.</summary>
    public static (Vec3 X, Vec3 Y) Frame(Vec3 z)
    {
        Vec3 x = z.Cross(Math.Abs(z.X) < 0.6 ? new(1, 0, 0) : new(0, 1, 0)).Normalized();
        return (x, z.Cross(x));
    }

    /// <summary>The signed distance of a point, and the unit normal at its foot.</summary>
    public double Distance(Vec3 point, out Vec3 normal)
    {
        if (Kind == Kind.Plane)
            return (point - Origin).Dot(normal = Axis);
        if (Kind == Kind.Sphere)
        {
            double length = (point - Origin).Length;
            normal = length > 0 ? (point - Origin) / length : Axis;
            return length - Tube;
        }
        (double radius, double height) = Profile(point, out Vec3 outward);
        if (IsRuled)
        {
            double cos = 1 / Math.Sqrt(1 + (Slope * Slope));
            normal = cos * (outward - (Slope * Axis));
            return cos * (radius - Radius - (Slope * height));
        }
        Vec3 fromRing = ((radius - Radius) * outward) + (height * Axis);
        double away = fromRing.Length;
        normal = away > 0 ? fromRing / away : outward;
        return away - Tube;
    }

    public double Gap(Vec3 point) => Math.Abs(Distance(point, out _));

    public Vec3 Foot(Vec3 point) => point - (Distance(point, out Vec3 normal) * normal);

    public Vec3 Normal(Vec3 point)
    {
        Distance(point, out Vec3 normal);
        return normal;
    }

    /// <summary>A point's distance from the axis and height along it, and the unit vector from the axis to it.</summary>
    public (double Radius, double Height) Profile(Vec3 point, out Vec3 outward)
    {
        double height = (point - Origin).Dot(Axis);
        Vec3 across = point - Origin - (height * Axis);
        double radius = across.Length;
        outward = radius > 1e-12 * Math.Abs(height) ? across / radius : Frame(Axis).X;
        return (radius, height);
    }

    /// <summary>Whether the end of an edge of the given length is a cone's apex, which has no normal.</summary>
    public bool IsApex(Vec3 point, double length) => Kind == Kind.Cone && Profile(point, out _).Radius < 1e-3 * length;
}
