namespace MeshHub;

/// <summary>
/// The metric that spreads a solution's linear interpolation error evenly, from its second derivatives. Those are recovered
/// by fitting a quadratic to the values around each point, which is exact for a quadratic, at the boundary too.
/// </summary>
public sealed class HessianMetric
{
    private const int PatchRings = 4;

    private readonly Mesh mesh;
    private readonly MeshPiece? piece;
    private readonly Metric[] hessians;
    private readonly Vec3[] normals;
    private readonly double[] measures;

    /// <summary>Recovers the second derivatives of one value for each point of a mesh of faces or solids.</summary>
    public HessianMetric(Mesh mesh, ReadOnlyArray<double> values)
    {
        (hessians, normals, measures) = (new Metric[values.Length], new Vec3[values.Length], new double[values.Length]);
        (piece, MaxSize) = (mesh.Piece, mesh.WholeBounds().Diagonal / 4);
        (this.mesh, values) = piece is null ? (mesh, values) : Neighbourhood.Around(mesh, values, PatchRings);
        MinSize = 1e-5 * MaxSize;
        Work.ForRanges(hessians.Length, (start, end) =>
        {
            List<int> patch = [];
            for (int point = start; point < end; point++)
                hessians[point] = Recover(point, values, patch).Map(Math.Abs);
        }, 1024);
    }

    /// <summary>The least length. By default 1/400,000 of the mesh's diagonal.</summary>
    public double MinSize { get; set; }

    /// <summary>The greatest length, where the solution is linear. By default a quarter of the diagonal.</summary>
    public double MaxSize { get; set; }

    /// <summary>The most that one length may be of another at a point; 1 for cells that are not stretched.</summary>
    public double MaxStretch { get; set; } = 100;

    /// <summary>The metric, for <see cref="SizeGoal.Metric"/>, with which the largest error is about the given one.</summary>
    public Field ForError(double error)
    {
        double[] values = new double[6 * hessians.Length];
        Work.ForRanges(hessians.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                Metric m = At(point, error);
                ((ReadOnlySpan<double>)[m.XX, m.YY, m.ZZ, m.XY, m.YZ, m.XZ]).CopyTo(values.AsSpan(6 * point));
            }
        }, 2048);
        return Field.Real("metric", FieldLocation.Point, values, 6);
    }

    /// <summary>The error whose metric asks for about that many cells, before any limit on gradation.</summary>
    internal double ErrorForCells(double cells)
    {
        double largest = hessians.Length == 0 ? 0 : hessians.Max(hessian => hessian.Trace);
        largest = piece?.Ranks.Each(largest).Max() ?? largest;
        if (!(largest > 0))
            return 1;

        // Without limits on length, the count goes with this power of the error. The limits only slow the approach.
        long dimension = piece?.Ranks.Each(mesh.Dimension).Max() ?? mesh.Dimension;
        double error = 1e-2 * largest * MaxSize * MaxSize;
        for (int step = 0; step < 30 && Total(CellsFor(error)) / cells is var ratio && Math.Abs(ratio - 1) > 0.01; step++)
            error *= Math.Pow(ratio, 2.0 / dimension);
        return error;
    }

    private double Total(double own) => piece?.Ranks.Each(own).Sum() ?? own;

    private double CellsFor(double error) => Work.MapRanges(hessians.Length, (start, end) =>
    {
        double sum = 0;
        for (int point = start; point < end; point++)
        {
            if (piece?.Owns(point) == false)
                continue;
            Metric m = At(point, error);
            sum += measures[point] * Math.Sqrt(m.Determinant / (normals[point] == default ? 1 : m.Square(normals[point])));
        }
        return sum;
    }, 2048).Sum() / (mesh.Dimension == 2 ? Math.Sqrt(3) / 4 : Math.Sqrt(2) / 12);

    // On a cell that is regular in the metric c |H| / error, the error of a quadratic is at most that (Alauzet and Frey).
    private Metric At(int point, double error)
    {
        Metric metric = (mesh.Dimension == 2 ? 2.0 / 9 : 9.0 / 32) / error * hessians[point];
        double most = 1 / (MinSize * MinSize), top = 0;
        metric.Map(value => top = Math.Max(top, value));
        double least = Math.Max(1 / (MaxSize * MaxSize), Math.Min(top, most) / (MaxStretch * MaxStretch));
        return metric.Map(value => Math.Max(Math.Min(value, most), least));
    }

    private Metric Recover(int point, ReadOnlyArray<double> values, List<int> patch)
    {
        Vec3 normal = default;
        foreach (int cell in mesh.Cells.PointCells[point])
        {
            if (mesh.Cells.TypeOf(cell).Dimension != mesh.Dimension)
                continue;
            measures[point] += Math.Abs(mesh.Measure(cell)) / mesh.Cells.Corners(cell).Length;
            Vec3 area = mesh.Dimension == 2 ? CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell)) : default;
            normal += area.Dot(normal) < 0 ? -area : area;
        }
        if (!(measures[point] > 0))
            return default;
        if (!double.IsFinite(values[point]))
            throw new MeshHubException($"the solution has no finite value at point {mesh.PointNumber(point)}");
        normals[point] = normal.Normalized();

        // The patch grows by rings until it determines a quadratic.
        patch.Clear();
        patch.Add(point);
        for (int ring = 0, done = 0; ring < PatchRings; ring++)
        {
            for (int last = patch.Count; done < last; done++)
                AddNeighbours(patch[done], patch);
            if (patch.Count > (mesh.Dimension == 2 ? 6 : 13) && Fit(patch, values) is { } hessian)
                return hessian;
        }
        return default;
    }

    private void AddNeighbours(int point, List<int> patch)
    {
        foreach (int cell in mesh.Cells.PointCells[point])
        {
            foreach (int other in mesh.Cells.Corners(cell))
            {
                if (!patch.Contains(other))
                    patch.Add(other);
            }
        }
    }

    // Least squares in coordinates that make the patch round, so that a mesh which is stretched already fits as well.
    private Metric? Fit(List<int> patch, ReadOnlyArray<double> values)
    {
        Vec3 at = mesh.Points[patch[0]], normal = normals[patch[0]];
        Metric spread = default;
        foreach (int other in patch)
            spread += 1.0 / patch.Count * Metric.Outer(mesh.Points[other] - at);
        spread = normal == default ? spread : MetricField.Flatten(spread, normal);
        if (!spread.IsPositive)
            return null;
        Metric rounding = spread.Map(value => 1 / Math.Sqrt(value));
        Vec3 first = normal == default ? new(1, 0, 0) : normal.Cross(Math.Abs(normal.X) < 0.6 ? new(1, 0, 0) : new(0, 1, 0))
            .Normalized();
        Vec3 u = rounding * first, v = rounding * (normal == default ? new(0, 1, 0) : normal.Cross(first));
        Vec3 w = normal == default ? rounding * new Vec3(0, 0, 1) : default;

        int n = mesh.Dimension == 2 ? 5 : 9;
        Span<double> system = stackalloc double[n * (n + 1)];
        double noise = 0;
        foreach (int other in patch)
        {
            Vec3 offset = mesh.Points[other] - at;
            (double x, double y, double z) = (offset.Dot(u), offset.Dot(v), offset.Dot(w));
            ReadOnlySpan<double> terms = [x, y, x * x / 2, y * y / 2, x * y, z, z * z / 2, y * z, x * z];
            noise = Math.Max(noise, 1e-12 * Math.Abs(values[other]));
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j <= n; j++)
                    system[(i * (n + 1)) + j] += terms[i] * (j < n ? terms[j] : values[other] - values[patch[0]]);
            }
        }
        Span<double> c = stackalloc double[9];
        if (!Solve(system, n, 2e-3 * patch.Count, c))
            return null;
        foreach (ref double value in c)
            value = Math.Abs(value) > noise ? value : 0;
        static Metric Mixed(Vec3 a, Vec3 b) => Metric.Outer(a + b) + (-1 * (Metric.Outer(a) + Metric.Outer(b)));
        return (c[2] * Metric.Outer(u)) + (c[3] * Metric.Outer(v)) + (c[6] * Metric.Outer(w)) +
            (c[4] * Mixed(u, v)) + (c[7] * Mixed(v, w)) + (c[8] * Mixed(u, w));
    }

    // Gauss-Jordan on normal equations, which need no pivoting. A small pivot means that the patch leaves a term open.
    private static bool Solve(Span<double> system, int n, double leastPivot, Span<double> solution)
    {
        for (int k = 0; k < n; k++)
        {
            Span<double> pivot = system.Slice(k * (n + 1), n + 1);
            if (!(pivot[k] > leastPivot))
                return false;
            for (int i = 0; i < n; i++)
            {
                double factor = i == k ? 0 : system[(i * (n + 1)) + k] / pivot[k];
                for (int j = k; j <= n; j++)
                    system[(i * (n + 1)) + j] -= factor * pivot[j];
            }
        }
        for (int k = 0; k < n; k++)
            solution[k] = system[(k * (n + 1)) + n] / system[(k * (n + 1)) + k];
        return true;
    }
}
