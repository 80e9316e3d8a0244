namespace MeshHub.Formats.Dxf;

/// <summary>An affine map, given by where it takes the three axes and the origin.</summary>
internal sealed record Affine(Vec3 X, Vec3 Y, Vec3 Z, Vec3 Origin)
{
    public static Affine Identity { get; } = new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), default);

    public bool Mirrors => X.Cross(Y).Dot(Z) < 0;

    /// <summary>From the object coordinate system of an extrusion direction to the world, by DXF's arbitrary axis rule.</summary>
    public static Affine OfExtrusion(Vec3 extrusion)
    {
        Vec3 z = extrusion.Normalized();
        if (z == default || z == Identity.Z)
            return Identity;
        Vec3 x = (Math.Abs(z.X) < 1.0 / 64 && Math.Abs(z.Y) < 1.0 / 64 ? Identity.Y : Identity.Z).Cross(z).Normalized();
        return new(x, z.Cross(x), z, default);
    }

    public Vec3 Direction(Vec3 v) => (X * v.X) + (Y * v.Y) + (Z * v.Z);

    public Vec3 Point(Vec3 p) => ReferenceEquals(this, Identity) ? p : Direction(p) + Origin;

    /// <summary>The map that applies <paramref name="inner"/> first and then this.</summary>
    public Affine After(Affine inner) => new(Direction(inner.X), Direction(inner.Y), Direction(inner.Z), Point(inner.Origin));
}
