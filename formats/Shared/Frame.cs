namespace MeshHub.Formats;

/// <summary>A right-handed rectangular coordinate system: its origin and unit axes in global coordinates.</summary>
internal sealed record Frame(Vec3 Origin, Vec3 X, Vec3 Y, Vec3 Z)
{
    public static Frame Global { get; } = new(default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    /// <summary>The frame with that z axis and with x towards another direction; null if the two span no plane.</summary>
    public static Frame? Along(Vec3 origin, Vec3 z, Vec3 towardsX)
    {
        z = z.Normalized();
        Vec3 y = z.Cross(towardsX.Normalized());
        return y.Length > 1e-12 ? new(origin, y.Normalized().Cross(z), y.Normalized(), z) : null;
    }

    /// <summary>The rectangular form of a radius, an angle in degrees and a height. Right angles are exact.</summary>
    public static Vec3 FromCylindrical(double radius, double degrees, double z)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        return new(radius * cos, radius * sin, z);
    }

    /// <summary>The same for a radius, an angle about the z axis, and an angle up from the xy plane.</summary>
    public static Vec3 FromSpherical(double radius, double azimuth, double elevation)
    {
        (double sin, double cos) = double.SinCosPi(elevation / 180);
        return FromCylindrical(radius * cos, azimuth, radius * sin);
    }

    /// <summary>The first, second or third axis, counted from 0.</summary>
    public Vec3 Axis(int axis) => axis == 0 ? X : axis == 1 ? Y : Z;

    /// <summary>Global coordinates. Those that already are stay the same to the bit.</summary>
    public Vec3 ToGlobal(Vec3 local) =>
        ReferenceEquals(this, Global) ? local : Origin + (X * local.X) + (Y * local.Y) + (Z * local.Z);
}
