namespace MeshHub.Plugins.Pictures;

/// <summary>A parallel projection: three unit vectors at right angles.</summary>
internal readonly record struct Camera(Vec3 Right, Vec3 Up, Vec3 Eye)
{
    /// <summary>Whether the mesh is flat and seen along its normal.</summary>
    public bool IsFaceOn { get; private init; }

    /// <summary>
    /// Looks from the given side; else face on at what is flat, or from above a corner and towards any cut. z is up.
    /// </summary>
    public static Camera For(Mesh mesh, Vec3? from, CutPlane? cut = null)
    {
        Vec3 normal = FlatSide(mesh), corner = new(0.62, -0.95, 0.66), across = cut?.Normal.Normalized() ?? default;
        corner += (across.Dot(corner) < 0 ? -1 : 1) * (1.4 - Math.Abs(across.Dot(corner))) * across;
        Vec3 eye = (from ?? (normal != default ? normal : corner)).Normalized();
        Vec3 right = (Math.Abs(eye.Z) > 1 - 1e-9 ? new Vec3(0, 1, 0) : new(0, 0, 1)).Cross(eye).Normalized();
        return new(right, eye.Cross(right), eye) { IsFaceOn = Math.Abs(eye.Dot(normal)) > 1 - 1e-9 };
    }

    /// <summary>To the right, downwards as on a screen, and towards the eye.</summary>
    public Vec3 See(Vec3 offset) => new(Right.Dot(offset), -Up.Dot(offset), Eye.Dot(offset));

    private static Vec3 FlatSide(Mesh mesh)
    {
        Box box = Box.Of(mesh.Points);
        Vec3 extent = box.Max - box.Min, n = mesh.PlaneNormal();
        double thin = 1e-9 * box.Diagonal;
        return extent.Z <= thin ? new(0, 0, 1) : extent.Y <= thin ? new(0, -1, 0) : extent.X <= thin ? new(1, 0, 0)
            : n.Z < 0 ? -n : n;
    }
}
