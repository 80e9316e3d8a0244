namespace MeshHub.Plugins.Everyday;

/// <summary>A 3 by 3 matrix, row by row.</summary>
internal readonly record struct LinearMap(Vec3 X, Vec3 Y, Vec3 Z)
{
    public static LinearMap Identity => Scaling(new(1, 1, 1));

    public double Determinant => X.Dot(Y.Cross(Z));

    public LinearMap Transposed => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public LinearMap Inverse =>
        new LinearMap(Y.Cross(Z) / Determinant, Z.Cross(X) / Determinant, X.Cross(Y) / Determinant).Transposed;

    public static Vec3 operator *(LinearMap m, Vec3 v) => new(m.X.Dot(v), m.Y.Dot(v), m.Z.Dot(v));

    public static LinearMap operator *(LinearMap a, LinearMap b) =>
        new(b.Transposed * a.X, b.Transposed * a.Y, b.Transposed * a.Z);

    public static LinearMap operator +(LinearMap a, LinearMap b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static LinearMap Scaling(Vec3 factors) => new(new(factors.X, 0, 0), new(0, factors.Y, 0), new(0, 0, factors.Z));

    public static LinearMap Outer(Vec3 a, Vec3 b) => new(a.X * b, a.Y * b, a.Z * b);

    /// <summary>Rodrigues' formula. Quarter turns about a coordinate axis are exact, and so is the coordinate along it.</summary>
    public static LinearMap Rotation(Vec3 axis, double degrees)
    {
        (double sine, double cosine) = double.SinCosPi(degrees / 180);
        Vec3 a = axis.Normalized();
        Vec3 Turn(Vec3 v) => (a.Dot(v) * a) + (cosine * (v - (a.Dot(v) * a))) + (sine * a.Cross(v));
        return new LinearMap(Turn(Identity.X), Turn(Identity.Y), Turn(Identity.Z)).Transposed;
    }
}
