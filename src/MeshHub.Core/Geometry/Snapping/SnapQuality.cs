using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>The mean ratio, lowered by the harm that corners do not show: a face turning over, a twist, a curved edge.</summary>
/// <param name="Whole">The quality, all told.</param>
/// <param name="Straight">That of the straight cell on the same corners.</param>
/// <param name="Jacobian">The least ratio of the cell's Jacobian to that cell's.</param>
internal readonly record struct SnapQuality(double Whole, double Straight, double Jacobian = 1)
{
    /// <summary>
    /// Positive while a solid is turned as <paramref name="sign"/> says, or a face still looks along <paramref name="up"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SnapQuality Of(Mesh mesh, int cell, Vec3 up, int sign, bool throughout, Span<double> terms = default)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        double quality = sign * mesh.Quality(cell, up);
        if (type.Shape == CellShape.Triangle)
            quality *= Math.Abs(CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell)).Normalized().Dot(up));
        if (!throughout || quality <= 0)
            return new(quality, quality);
        if (type.Shape == CellShape.Hexahedron)
            quality = Math.Min(quality, Inside(mesh.Points, mesh.Cells.Corners(cell), sign));
        if (type.Order == 1 || quality <= 0)
            return new(quality, quality);
        double ratio = CurvedJacobian.Ratio(mesh, cell, terms);
        return new(quality * AsQuality(ratio, type.Dimension), quality, ratio);
    }

    /// <summary>The mean ratio of a solid goes with the power 2/3 of its Jacobian.</summary>
    public static double AsQuality(double ratio, int dimension) => dimension == 3 ? Math.Cbrt(ratio * Math.Abs(ratio)) : ratio;

    // A twisted hexahedron can be inverted inside though its corners are not, which shows once it is refined. So it is also
    // measured where its children's corners will be.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Inside(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c, int sign)
    {
        static Vec3 Blend(Vec3 a, Vec3 b, Vec3 c, Vec3 d, double s, double t) =>
            ((1 - t) * (a + (s * (b - a)))) + (t * (c + (s * (d - c))));
        Span<Vec3> u = stackalloc Vec3[9], v = stackalloc Vec3[9], w = stackalloc Vec3[9];
        for (int k = 0; k < 9; k++)
        {
            (double s, double t) = (k % 3 / 2.0, k / 3 / 2.0);
            u[k] = Blend(x[c[1]] - x[c[0]], x[c[2]] - x[c[3]], x[c[5]] - x[c[4]], x[c[6]] - x[c[7]], s, t);
            v[k] = Blend(x[c[3]] - x[c[0]], x[c[2]] - x[c[1]], x[c[7]] - x[c[4]], x[c[6]] - x[c[5]], s, t);
            w[k] = Blend(x[c[4]] - x[c[0]], x[c[5]] - x[c[1]], x[c[7]] - x[c[3]], x[c[6]] - x[c[2]], s, t);
        }
        double least = 1;
        for (int k = 0; k < 27; k++)
        {
            Vec3 a = u[k / 3], b = v[(k % 3) + (k / 9 * 3)], d = w[k % 9];
            double volume = sign * a.Cross(b).Dot(d), squares = (a.LengthSquared + b.LengthSquared + d.LengthSquared) / 3;
            least = Math.Min(least, volume * Math.Abs(volume) / (squares * squares * squares));
        }
        return Math.Cbrt(least);
    }
}
