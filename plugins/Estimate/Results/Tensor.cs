namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Symmetric tensors as rows of xx, yy, zz, xy, yz, xz, with the last three times √2 (Mandel's form). The length of a row is
/// then the tensor's norm, which no rotation changes.
/// </summary>
internal static class Tensor
{
    public const int Width = 6;
    public const double Shear = 1.4142135623730951;

    /// <summary>The symmetric part of a matrix.</summary>
    public static void Symmetric(ReadOnlySpan<Vec3> matrix, Span<double> row)
    {
        (Vec3 x, Vec3 y, Vec3 z) = (matrix[0], matrix[1], matrix[2]);
        (row[0], row[1], row[2]) = (x.X, y.Y, z.Z);
        (row[3], row[4], row[5]) = ((x.Y + y.X) / Shear, (y.Z + z.Y) / Shear, (x.Z + z.X) / Shear);
    }

    public static Vec3 Times(ReadOnlySpan<double> row, Vec3 v) => new(
        (row[0] * v.X) + (((row[3] * v.Y) + (row[5] * v.Z)) / Shear),
        (row[1] * v.Y) + (((row[3] * v.X) + (row[4] * v.Z)) / Shear),
        (row[2] * v.Z) + (((row[5] * v.X) + (row[4] * v.Y)) / Shear));

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int c = 0; c < a.Length; c++)
            sum += a[c] * b[c];
        return sum;
    }
}
