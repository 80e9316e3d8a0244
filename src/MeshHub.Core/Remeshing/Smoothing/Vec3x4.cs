using System.Runtime.CompilerServices;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace MeshHub;

/// <summary>Four vectors side by side. The width is fixed, so that sums over lanes are the same on every processor.</summary>
internal readonly struct Vec3x4(Lanes x, Lanes y, Lanes z)
{
    public readonly Lanes X = x, Y = y, Z = z;

    public Lanes LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 operator +(in Vec3x4 a, in Vec3x4 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 operator -(in Vec3x4 a, in Vec3x4 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 operator *(Lanes s, in Vec3x4 a) => new(s * a.X, s * a.Y, s * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 Of(in Vec3 a) => new(Vector256.Create(a.X), Vector256.Create(a.Y), Vector256.Create(a.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 Of(in Vec3 a, in Vec3 b, in Vec3 c, in Vec3 d) =>
        new(Vector256.Create(a.X, b.X, c.X, d.X), Vector256.Create(a.Y, b.Y, c.Y, d.Y), Vector256.Create(a.Z, b.Z, c.Z, d.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Lanes a) => a[0] + a[1] + (a[2] + a[3]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Sum() => new(Sum(X), Sum(Y), Sum(Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(in Vec3x4 b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3x4 Cross(in Vec3x4 b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    /// <summary>The products xx, yy and zz with another vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3x4 Diagonal(in Vec3x4 b) => new(X * b.X, Y * b.Y, Z * b.Z);

    /// <summary>The products xy, yz and xz with another vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3x4 OffDiagonal(in Vec3x4 b) => new(X * b.Y, Y * b.Z, X * b.Z);
}
