namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Gathers the mean and the second moments of some weighted positions, near an origin so as to keep their digits.
/// </summary>
internal struct Spread(Vec3 origin)
{
    private Vec3 sum, rowX, rowY, rowZ;

    public double Weight { get; private set; }

    public readonly Vec3 Mean => origin + (sum / Weight);

    public void Add(Vec3 position, double weight)
    {
        Vec3 offset = position - origin, weighted = weight * offset;
        (Weight, sum) = (Weight + weight, sum + weighted);
        (rowX, rowY, rowZ) = (rowX + (offset.X * weighted), rowY + (offset.Y * weighted), rowZ + (offset.Z * weighted));
    }

    /// <summary>
    /// Factors the covariance by Cholesky's method with pivots, which finds the line or plane that the positions lie in.
    /// </summary>
    /// <param name="axes">One for each dimension. The sum of their outer squares is the covariance.</param>
    /// <param name="duals">What an offset from the mean is multiplied by to give its coordinates along those axes.</param>
    public readonly void Factor(Span<Vec3> axes, Span<Vec3> duals)
    {
        Vec3 mean = sum / Weight;
        Span<Vec3> rows =
            [(rowX / Weight) - (mean.X * mean), (rowY / Weight) - (mean.Y * mean), (rowZ / Weight) - (mean.Z * mean)];
        for (int a = 0; a < axes.Length; a++)
        {
            int pivot = rows[1].Y > rows[0].X ? 1 : 0;
            pivot = rows[2].Z > rows[pivot][pivot] ? 2 : pivot;
            double length = Math.Sqrt(rows[pivot][pivot]);
            Vec3 dual = new(pivot == 0 ? 1 : 0, pivot == 1 ? 1 : 0, pivot == 2 ? 1 : 0);
            for (int earlier = 0; earlier < a; earlier++)
                dual -= axes[earlier][pivot] * duals[earlier];
            (axes[a], duals[a]) = length > 0 ? (rows[pivot] / length, dual / length) : default;
            for (int i = 0; i < 3; i++)
                rows[i] -= axes[a][i] * axes[a];
        }
    }
}
