namespace MeshHub.Plugins.Everyday;

/// <summary>A rotation about the origin and then a shift: the map of a periodic link, or of a sweep at one time.</summary>
internal readonly record struct RigidMap(LinearMap Turn, Vec3 Shift)
{
    public RigidMap Inverse => new(Turn.Transposed, -(Turn.Transposed * Shift));

    /// <summary>The map in the form of <see cref="PeriodicLink.Affine"/>.</summary>
    public double[] Affine =>
    [
        Turn.X.X, Turn.X.Y, Turn.X.Z, Shift.X, Turn.Y.X, Turn.Y.Y, Turn.Y.Z, Shift.Y, Turn.Z.X, Turn.Z.Y, Turn.Z.Z, Shift.Z,
        0, 0, 0, 1,
    ];

    public static Vec3 operator *(RigidMap map, Vec3 point) => (map.Turn * point) + map.Shift;

    public RigidMap Shifted(Vec3 step) => new(Turn, Shift + step);

    public static RigidMap Translation(Vec3 shift) => new(LinearMap.Identity, shift);

    public static RigidMap Rotation(Vec3 axis, Vec3 center, double degrees)
    {
        var turn = LinearMap.Rotation(axis, degrees);
        return new(turn, center - (turn * center));
    }

    public static RigidMap Of(ReadOnlySpan<double> a) =>
        new(new(new(a[0], a[1], a[2]), new(a[4], a[5], a[6]), new(a[8], a[9], a[10])), new(a[3], a[7], a[11]));
}
