using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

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

    /// <summary>The same with fewer loads, for vectors that have been in memory for a while.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3x4 Load(in Vec3 a, in Vec3 b, in Vec3 c, in Vec3 d)
    {
        if (!Avx.IsSupported)
            return Of(a, b, c, d);
        Lanes even = Pairs(a, c, 0), odd = Pairs(b, d, 0);
        return new(Avx.UnpackLow(even, odd), Avx.UnpackHigh(even, odd), Avx.UnpackHigh(Pairs(a, c, 1), Pairs(b, d, 1)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Lanes Pairs(in Vec3 lower, in Vec3 upper, nuint axis) => Avx.InsertVector128(
            Vector128.LoadUnsafe(ref Unsafe.As<Vec3, double>(ref Unsafe.AsRef(in lower)), axis).ToVector256Unsafe(),
            Vector128.LoadUnsafe(ref Unsafe.As<Vec3, double>(ref Unsafe.AsRef(in upper)), axis), 1);
    }

    /// <summary>Starts to load both ends of a stored vector: one in four lies across two cache lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(in Vec3 a)
    {
        ref double first = ref Unsafe.As<Vec3, double>(ref Unsafe.AsRef(in a));
        Arrays.Prefetch(in first);
        Arrays.Prefetch(in Unsafe.Add(ref first, 2));
    }

    /// <summary><see cref="Simplex.MeanRatioCubed"/> to the bit, given the edges from each first corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MeanRatioCubed(in Vec3x4 u, in Vec3x4 v, in Vec3x4 w)
    {
        Lanes determinant = u.Cross(v).Dot(w), squares = u.LengthSquared + v.LengthSquared + w.LengthSquared +
            (u - v).LengthSquared + (v - w).LengthSquared + (w - u).LengthSquared;
        return (432 * determinant * Vector256.Abs(determinant) / (squares * squares * squares)) &
            Vector256.GreaterThan(squares, default);
    }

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
