namespace MeshHub;

/// <summary>
/// A metric at the points of a mesh, and between them. Logarithms are interpolated (Arsigny and others), which keeps the
/// metric positive and its stretching intact. Safe for many threads.
/// </summary>
internal sealed class MetricField
{
    private readonly Mesh mesh;
    private readonly Metric[] logarithms;
    private readonly CellLocator locator;

    public MetricField(Mesh mesh, Field field)
    {
        if (field.Location != FieldLocation.Point || field.Components is not (1 or 3 or 4 or 6 or 9))
            throw new MeshHubException($"the metric '{field.Name}' must be a field on points with 1, 3, 4, 6 or 9 components");
        (this.mesh, logarithms) = (mesh, new Metric[mesh.Points.Length]);
        Vec3 normal = mesh.PlaneNormal();
        bool[] used = mesh.Cells.UsedPoints();
        Work.ForRanges(logarithms.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                if (!used[point])
                    continue;
                Metric given = normal == default ? Read(field, point) : Flatten(Read(field, point), normal);
                logarithms[point] = given.IsPositive ? given.Map(Math.Log) : throw new MeshHubException(
                    $"the metric '{field.Name}' is not positive definite at point {mesh.PointNumber(point)}" +
                    (field.Components == 6 ? "; its components are taken as xx, yy, zz, xy, yz, xz" : ""));
            }
        }, 2048);
        locator = new(mesh, mesh.Cells.OfDimension(mesh.Dimension));
    }

    /// <summary>The metric within a plane, with the mean of its values there across it, where a file often has zero.</summary>
    public static Metric Flatten(Metric metric, Vec3 normal)
    {
        Metric within = metric.Between(Metric.Diagonal(1) + (-1 * Metric.Outer(normal)));
        return within + (within.Trace / 2 * Metric.Outer(normal));
    }

    public Metric AtPoint(int point) => logarithms[point].Map(Math.Exp);

    public Metric At(Vec3 position)
    {
        int cell = locator.Nearest(position);
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        Span<double> weights = corners.Length <= 64 ? stackalloc double[corners.Length] : new double[corners.Length];
        CellLocator.Closest(mesh, cell, position, weights);
        Metric sum = default;
        for (int k = 0; k < corners.Length; k++)
            sum += weights[k] * logarithms[corners[k]];
        return sum.Map(Math.Exp);
    }

    private static Metric Read(Field field, int point)
    {
        double At(int k) => field.Last[(point * field.Components) + k];
        return field.Components switch
        {
            1 => At(0) > 0 ? Metric.OfSize(At(0)) : default,
            3 => new(At(0), At(2), 0, At(1), 0, 0),
            4 => new(At(0), At(3), 0, (At(1) + At(2)) / 2, 0, 0),
            6 => new(At(0), At(1), At(2), At(3), At(4), At(5)),
            _ => Metric.Symmetric(new(At(0), At(1), At(2)), new(At(3), At(4), At(5)), new(At(6), At(7), At(8))),
        };
    }
}
