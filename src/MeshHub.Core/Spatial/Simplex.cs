using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Measures of, and closest points on, single segments, triangles and tetrahedra.</summary>
public static class Simplex
{
    /// <summary>The signed volume: positive when a, b, c run anticlockwise seen from d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Volume(Vec3 a, Vec3 b, Vec3 c, Vec3 d) => (b - a).Cross(c - a).Dot(d - a) / 6;

    /// <summary>The triangle's normal, as long as its area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 AreaVector(Vec3 a, Vec3 b, Vec3 c) => (b - a).Cross(c - a) * 0.5;

    /// <summary>The mean ratio of a tetrahedron: 1 when regular, 0 when flat, negative when inverted.</summary>
    internal static double MeanRatio(Vec3 a, Vec3 b, Vec3 c, Vec3 d) => Math.Cbrt(MeanRatioCubed(a, b, c, d));

    /// <summary>The cube of the mean ratio. It ranks tetrahedra alike and spares the cube root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double MeanRatioCubed(Vec3 a, Vec3 b, Vec3 c, Vec3 d)
    {
        // In plain numbers: every stage ends with this for every cell, and the compiler keeps so many vectors in memory.
        double ux = b.X - a.X, uy = b.Y - a.Y, uz = b.Z - a.Z;
        double vx = c.X - a.X, vy = c.Y - a.Y, vz = c.Z - a.Z;
        double wx = d.X - a.X, wy = d.Y - a.Y, wz = d.Z - a.Z;
        double determinant = (((uy * vz) - (uz * vy)) * wx) + (((uz * vx) - (ux * vz)) * wy) + (((ux * vy) - (uy * vx)) * wz);
        double squares = Square(ux, uy, uz) + Square(vx, vy, vz) + Square(wx, wy, wz) +
            Square(ux - vx, uy - vy, uz - vz) + Square(vx - wx, vy - wy, vz - wz) + Square(wx - ux, wy - uy, wz - uz);
        return squares > 0 ? 432 * determinant * Math.Abs(determinant) / (squares * squares * squares) : 0;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Square(double x, double y, double z) => (x * x) + (y * y) + (z * z);
    }

    /// <summary>
    /// The mean ratio of a triangle, negative when it faces away from <paramref name="up"/>. A zero vector gives no sign.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double TriangleMeanRatio(Vec3 a, Vec3 b, Vec3 c, Vec3 up)
    {
        Vec3 area = AreaVector(a, b, c);
        double squares = (b - a).LengthSquared + (c - b).LengthSquared + (a - c).LengthSquared;
        double ratio = squares > 0 ? 4 * Math.Sqrt(3) * area.Length / squares : 0;
        return area.Dot(up) < 0 ? -ratio : ratio;
    }

    /// <summary>How far along the segment, from 0 to 1, its closest point to <paramref name="p"/> lies.</summary>
    public static double ClosestOnSegment(Vec3 p, Vec3 a, Vec3 b)
    {
        double squared = (b - a).LengthSquared;
        return squared > 0 ? Math.Clamp((p - a).Dot(b - a) / squared, 0, 1) : 0;
    }

    /// <summary>
    /// The closest point to <paramref name="p"/> on a simplex of one to four corners. Writes that point's barycentric
    /// weights and returns the square of the distance.
    /// </summary>
    public static double Closest(Vec3 p, ReadOnlySpan<Vec3> corners, Span<double> weights)
    {
        if (Project(p, corners, weights))
        {
            Vec3 offset = corners[0] - p;
            for (int k = 1; k < corners.Length; k++)
                offset += weights[k] * (corners[k] - corners[0]);
            return corners.Length == 4 ? 0 : offset.LengthSquared;
        }

        // The closest point is on a side that faces p, which is opposite a negative (or undefined) weight.
        int n = corners.Length;
        Span<double> outside = stackalloc double[4], trial = stackalloc double[3];
        Span<Vec3> side = stackalloc Vec3[3];
        weights[..n].CopyTo(outside);
        double least = double.PositiveInfinity;
        for (int skip = 0; skip < n; skip++)
        {
            if (outside[skip] >= 0)
                continue;
            for (int k = 0; k < n - 1; k++)
                side[k] = corners[k < skip ? k : k + 1];
            double distance = Closest(p, side[..(n - 1)], trial);
            if (distance >= least)
                continue;
            least = distance;
            for (int k = 0; k < n; k++)
                weights[k] = k == skip ? 0 : trial[k < skip ? k : k - 1];
        }
        return least;
    }

    // Barycentric weights of p's projection on the span of the corners; true when that lies inside.
    private static bool Project(Vec3 p, ReadOnlySpan<Vec3> x, Span<double> weights)
    {
        Vec3 r = p - x[0];
        if (x.Length == 2)
        {
            weights[1] = ClosestOnSegment(p, x[0], x[1]);
        }
        else if (x.Length > 2)
        {
            Vec3 u = x[1] - x[0], v = x[2] - x[0], w = x.Length == 4 ? x[3] - x[0] : u.Cross(v);
            double determinant = u.Cross(v).Dot(w), scale = determinant == 0 ? double.NaN : 1 / determinant;
            weights[1] = r.Cross(v).Dot(w) * scale;
            weights[2] = u.Cross(r).Dot(w) * scale;
            if (x.Length == 4)
                weights[3] = u.Cross(v).Dot(r) * scale;
        }
        bool inside = true;
        weights[0] = 1;
        for (int k = 1; k < x.Length; k++)
        {
            weights[0] -= weights[k];
            inside &= weights[k] >= 0;
        }
        return inside && weights[0] >= 0;
    }
}
