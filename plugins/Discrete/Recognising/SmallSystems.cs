namespace MeshHub.Plugins.Discrete;

/// <summary>Least squares in a few unknowns. A system is its normal equations: n rows of n + 1 numbers.</summary>
internal static class SmallSystems
{
    /// <summary>Adds an equation, given as its coefficients and then its right side.</summary>
    public static void Add(Span<double> system, ReadOnlySpan<double> row, double weight = 1)
    {
        for (int i = 0; i < row.Length - 1; i++)
        {
            double factor = weight * row[i];
            Span<double> sums = system.Slice(i * row.Length, row.Length);
            for (int k = i; k < row.Length; k++)
                sums[k] += factor * row[k];
        }
    }

    /// <summary>Solves with the diagonal raised by a share. An unknown that the equations leave open is 0.</summary>
    public static void Solve(ReadOnlySpan<double> system, Span<double> unknowns, double damping = 0)
    {
        int n = unknowns.Length, width = n + 1;
        Span<double> m = stackalloc double[system.Length];
        system.CopyTo(m);
        for (int i = 0; i < n; i++)
            m[i * (width + 1)] *= 1 + damping;
        for (int pivot = 0; pivot < n; pivot++)
        {
            ref double diagonal = ref m[pivot * (width + 1)];
            diagonal = diagonal > 1e-15 * system[pivot * (width + 1)] ? diagonal : double.PositiveInfinity;
            for (int i = pivot + 1; i < n; i++)
            {
                double factor = m[(pivot * width) + i] / diagonal;
                for (int k = i; k <= n; k++)
                    m[(i * width) + k] -= factor * m[(pivot * width) + k];
            }
        }
        for (int i = n - 1; i >= 0; i--)
        {
            double rest = m[(i * width) + n];
            for (int k = i + 1; k < n; k++)
                rest -= m[(i * width) + k] * unknowns[k];
            unknowns[i] = rest / m[i * (width + 1)];
        }
    }

    /// <summary>The unit eigenvectors of the sum of each vector's outer product, by rising eigenvalue (Jacobi).</summary>
    public static Vec3[] Axes(ReadOnlySpan<Vec3> vectors)
    {
        Vec3 x = default, y = default, z = default;
        foreach (Vec3 v in vectors)
            (x, y, z) = (x + (v.X * v), y + (v.Y * v), z + (v.Z * v));
        double Form(Vec3 a, Vec3 b) => a.Dot((b.X * x) + (b.Y * y) + (b.Z * z));
        Vec3[] axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        for (int turn = 0; turn < 15; turn++)
        {
            (Vec3 a, Vec3 b) = (axes[turn % 3], axes[(turn + 1) % 3]);
            double mixed = Form(a, b), difference = Form(a, a) - Form(b, b);
            if (Math.Abs(mixed) <= 1e-16 * Math.Abs(difference))
                continue;
            (double sin, double cos) = Math.SinCos(Math.Atan(2 * mixed / difference) / 2);
            (axes[turn % 3], axes[(turn + 1) % 3]) = ((cos * a) + (sin * b), (cos * b) - (sin * a));
        }
        Array.Sort([Form(axes[0], axes[0]), Form(axes[1], axes[1]), Form(axes[2], axes[2])], axes);
        return axes;
    }

    public static Vec3 Mean(ReadOnlySpan<Vec3> points)
    {
        Vec3 sum = default;
        foreach (Vec3 point in points)
            sum += point - points[0];
        return points[0] + (sum / points.Length);
    }

    /// <summary>The sphere nearest to some points, by Kåsa's linear fit; a circle if they all have the same z.</summary>
    public static (Vec3 Center, double Radius) Ball(ReadOnlySpan<Vec3> points)
    {
        Vec3 mean = Mean(points);
        Span<double> system = stackalloc double[20], found = stackalloc double[4];
        foreach (Vec3 point in points)
        {
            Vec3 p = point - mean;
            Add(system, [2 * p.X, 2 * p.Y, 2 * p.Z, 1, p.LengthSquared]);
        }
        Solve(system, found);
        var center = new Vec3(found[0], found[1], found[2]);
        return (mean + center, Math.Sqrt(found[3] + center.LengthSquared));
    }
}
