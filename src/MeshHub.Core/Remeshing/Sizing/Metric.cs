using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A symmetric tensor, with its components in VTK's order. As a metric M it measures a vector v as √(v·Mv), and asks for
/// edges of length 1.
/// </summary>
internal readonly record struct Metric(double XX, double YY, double ZZ, double XY, double YZ, double XZ)
{
    public double Determinant =>
        (XX * ((YY * ZZ) - (YZ * YZ))) - (XY * ((XY * ZZ) - (YZ * XZ))) + (XZ * ((XY * YZ) - (YY * XZ)));

    public double Trace => XX + YY + ZZ;

    public bool IsPositive => XX > 0 && (XX * YY) - (XY * XY) > 0 && Determinant > 0 && double.IsFinite(Determinant);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Metric operator +(in Metric a, in Metric b) =>
        new(a.XX + b.XX, a.YY + b.YY, a.ZZ + b.ZZ, a.XY + b.XY, a.YZ + b.YZ, a.XZ + b.XZ);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Metric operator *(double s, in Metric a) => new(s * a.XX, s * a.YY, s * a.ZZ, s * a.XY, s * a.YZ, s * a.XZ);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(in Metric m, Vec3 v) => new(
        (m.XX * v.X) + (m.XY * v.Y) + (m.XZ * v.Z), (m.XY * v.X) + (m.YY * v.Y) + (m.YZ * v.Z),
            (m.XZ * v.X) + (m.YZ * v.Y) + (m.ZZ * v.Z));

    public static Metric Diagonal(double value) => new(value, value, value, 0, 0, 0);

    public static Metric OfSize(double size) => Diagonal(1 / (size * size));

    /// <summary>The product of a vector with its own transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Metric Outer(Vec3 v) => new(v.X * v.X, v.Y * v.Y, v.Z * v.Z, v.X * v.Y, v.Y * v.Z, v.X * v.Z);

    /// <summary>The symmetric part of the matrix with these rows.</summary>
    public static Metric Symmetric(Vec3 x, Vec3 y, Vec3 z) =>
        new(x.X, y.Y, z.Z, (x.Y + y.X) / 2, (y.Z + z.Y) / 2, (x.Z + z.X) / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Square(Vec3 v) => v.Dot(this * v);

    /// <summary>The vector that this tensor turns into the given one.</summary>
    public Vec3 Solve(Vec3 v)
    {
        Metric adjugate = new(
            (YY * ZZ) - (YZ * YZ), (XX * ZZ) - (XZ * XZ), (XX * YY) - (XY * XY),
            (XZ * YZ) - (XY * ZZ), (XY * XZ) - (XX * YZ), (XY * YZ) - (XZ * YY));
        return adjugate * v / ((XX * adjugate.XX) + (XY * adjugate.XY) + (XZ * adjugate.XZ));
    }

    /// <summary>Like <see cref="Solve"/>, along a unit direction (rank 1), across it (rank 2), or freely (rank 3).</summary>
    public Vec3 SolveAlong(Vec3 v, int rank, Vec3 direction)
    {
        if (rank == 1)
            return direction * (direction.Dot(v) / Square(direction));
        Vec3 free = Solve(v), across = rank == 2 ? Solve(direction) : default;
        return rank == 2 ? free - (across * (free.Dot(direction) / across.Dot(direction))) : free;
    }

    /// <summary>The tensor with the same axes and a function of its eigenvalues, found by Jacobi's rotations.</summary>
    public Metric Map(Func<double, double> function)
    {
        Span<double> diagonal = [XX, YY, ZZ], off = [YZ, XZ, XY];
        Span<Vec3> axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        double negligible = 1e-15 * (Math.Abs(XX) + Math.Abs(YY) + Math.Abs(ZZ));
        for (int turn = 0; turn < 36 && Math.Abs(off[0]) + Math.Abs(off[1]) + Math.Abs(off[2]) > negligible; turn++)
        {
            // off[r] couples the two axes other than r.
            int r = turn % 3, p = (r + 1) % 3, q = (r + 2) % 3;
            if (off[r] == 0)
                continue;
            double theta = (diagonal[q] - diagonal[p]) / (2 * off[r]);
            double t = Math.CopySign(1, theta) / (Math.Abs(theta) + Math.Sqrt((theta * theta) + 1));
            double c = 1 / Math.Sqrt((t * t) + 1), s = t * c;
            (diagonal[p], diagonal[q], off[r]) = (diagonal[p] - (t * off[r]), diagonal[q] + (t * off[r]), 0);
            (off[q], off[p]) = ((c * off[q]) - (s * off[p]), (s * off[q]) + (c * off[p]));
            (axes[p], axes[q]) = ((c * axes[p]) - (s * axes[q]), (s * axes[p]) + (c * axes[q]));
        }
        return (function(diagonal[0]) * Outer(axes[0])) + (function(diagonal[1]) * Outer(axes[1])) +
            (function(diagonal[2]) * Outer(axes[2]));
    }

    /// <summary>The product A M A of this tensor M with another.</summary>
    public Metric Between(Metric a) => Symmetric(
        a * (this * new Vec3(a.XX, a.XY, a.XZ)), a * (this * new Vec3(a.XY, a.YY, a.YZ)),
            a * (this * new Vec3(a.XZ, a.YZ, a.ZZ)));

    /// <summary>The metric that asks, in every direction, for edges no longer than either does.</summary>
    public Metric Intersect(Metric other) =>
        other.Between(Map(value => 1 / Math.Sqrt(value))).Map(value => Math.Max(value, 1)).Between(Map(Math.Sqrt));

    /// <summary>
    /// Whether this metric asks for edges no longer than the other does, in every direction and to within a few percent.
    /// </summary>
    public bool Covers(in Metric other) => ((1.1 * this) + (-1 * other)).IsPositive;
}
