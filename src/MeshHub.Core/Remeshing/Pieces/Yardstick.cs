namespace MeshHub;

/// <summary>
/// A rough measure of a mesh against the size that it is to have, from the wishes at its points. It knows nothing of gradation
/// and features, and serves only to share out work and to find where that is unfinished.
/// </summary>
internal sealed class Yardstick
{
    private readonly Mesh mesh;

    // A density is the logarithm of the cells that a unit of measure is to have, up to a constant.
    private readonly double[] sizes, densities;
    private readonly Metric[]? metrics;

    /// <param name="mesh">The mesh.</param>
    /// <param name="size">The longest length that is wanted at a point.</param>
    /// <param name="metric">The metric at a point, if there is one.</param>
    public Yardstick(Mesh mesh, Func<int, double> size, Func<int, Metric>? metric = null)
    {
        int count = mesh.Points.Length;
        (this.mesh, sizes, densities) = (mesh, new double[count], new double[count]);
        metrics = metric is null ? null : new Metric[count];
        bool[] used = mesh.Cells.UsedPoints();
        Work.ForRanges(count, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                if (!used[point])
                    continue;
                densities[point] = -mesh.Dimension * Math.Log(sizes[point] = size(point));
                if (metrics is null)
                    continue;
                metrics[point] = metric!(point);
                densities[point] = Math.Max(densities[point], Math.Log(metrics[point].Determinant) * mesh.Dimension / 6);
            }
        }, 2048);
    }

    /// <summary>An edge's length as a multiple of the wanted one.</summary>
    public double Length(int a, int b)
    {
        Vec3 edge = mesh.Points[b] - mesh.Points[a];
        double length = 2 * edge.Length / (sizes[a] + sizes[b]);
        return metrics is null ? length : Math.Max(length, Math.Sqrt((metrics[a].Square(edge) + metrics[b].Square(edge)) / 2));
    }

    /// <summary>
    /// The longest edge of the cells that are not marked, rounded up to four bits as <see cref="Adaptation"/> has it.
    /// </summary>
    public double Longest(ReadOnlyArray<long> marks)
    {
        double longest = Work.MapRanges(mesh.Cells.Count, (start, end) =>
        {
            double most = 0;
            for (int cell = start; cell < end; cell++)
            {
                ReadOnlySpan<int> c =
                    mesh.Cells.TypeOf(cell).IsSimplex && (marks.IsEmpty || marks[cell] == 0) ? mesh.Cells[cell] : default;
                for (int i = 1; i < c.Length; i++)
                {
                    for (int j = 0; j < i; j++)
                        most = Math.Max(most, Length(c[i], c[j]));
                }
            }
            return most;
        }).DefaultIfEmpty().Max();
        return BitConverter.Int64BitsToDouble(((BitConverter.DoubleToInt64Bits(longest) >> 48) + 1) << 48);
    }

    /// <summary>
    /// By how much the quality of a simplex, in the metric if there is one, is below what <see cref="Adaptation"/> mends up to.
    /// </summary>
    public double Lack(int cell)
    {
        if (metrics is null)
            return 0.59 - mesh.Quality(cell, default);
        ReadOnlySpan<int> c = mesh.Cells[cell];
        Metric metric = default;
        foreach (int point in c)
            metric += metrics[point];
        double squares = 0;
        for (int i = 1; i < c.Length; i++)
        {
            for (int j = 0; j < i; j++)
                squares += metric.Square(mesh.Points[c[i]] - mesh.Points[c[j]]);
        }
        Vec3 area = Simplex.AreaVector(mesh.Points[c[0]], mesh.Points[c[1]], mesh.Points[c[2]]);
        return 0.44 - (c.Length == 3
            ? 4 * Math.Sqrt(3 * metric.Determinant * area.Dot(metric.Solve(area))) / squares
            : 12 * Math.Cbrt(metric.Determinant * Math.Pow(area.Dot(mesh.Points[c[3]] - mesh.Points[c[0]]), 2)) / squares);
    }

    /// <summary>About how many cells each simplex of highest dimension is to become; 1 for any other cell.</summary>
    public double[] Cells()
    {
        double[] counts = mesh.Measures();
        double regular = mesh.Dimension == 3 ? Math.Sqrt(2) / 12 : Math.Sqrt(3) / 4;
        Work.ForRanges(counts.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                double logarithm = 0;
                foreach (int point in mesh.Cells[cell])
                    logarithm += densities[point] / mesh.Cells[cell].Length;
                double count = Math.Min(Math.Abs(counts[cell]) * Math.Exp(logarithm) / regular, 1e30);
                CellType type = mesh.Cells.TypeOf(cell);
                counts[cell] = type.IsSimplex && type.Dimension == mesh.Dimension && count >= 0 ? count : 1;
            }
        });
        return counts;
    }
}
