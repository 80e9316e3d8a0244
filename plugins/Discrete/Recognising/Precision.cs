namespace MeshHub.Plugins.Discrete;

/// <summary>How far vertices may be from the shape that they were taken from, judged by the digits that they have.</summary>
internal sealed class Precision
{
    // Shares of the diagonal: what a CAD kernel's own curves are off by, and the most that is put down to few digits.
    private const double Kernel = 5e-7, Coarsest = 1e-5;
    private const int Sample = 2000;

    public Precision(Facets facets)
    {
        // A mesher may have filled a surface of few digits with points of many, so only the surface's own count.
        int[] used = [.. facets.Triangles, .. facets.Wires.SelectMany(wire => new[] { wire.A, wire.B })];
        int count = Math.Min(used.Length, Sample);
        Vec3[] points = [.. Enumerable.Range(0, count).Select(k => facets.Points[used[(long)k * used.Length / count]])];
        Box box = Box.Of(facets.Points, used);
        Diagonal = box.IsEmpty ? 0 : box.Diagonal;
        bool All(Func<double, bool> holds) => Array.TrueForAll(points, p => holds(p.X) && holds(p.Y) && holds(p.Z));
        static bool IsWhole(double x) => Math.Abs(x - Math.Round(x)) < 1e-5;
        static double Decade(double x) => Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(x))));

        // Text rounds to a number of digits, and the largest coordinate has the coarsest last one.
        Vec3 far = box.IsEmpty ? default : Vec3.Max(box.Max, -box.Min);
        double decade = Decade(Math.Max(far.X, Math.Max(far.Y, far.Z))), last = 0;
        for (double unit = 1e-9; unit < 2e-5 && All(x => x == 0 || IsWhole(x / (unit * Decade(x)))); unit *= 10)
            last = unit * decade;
        Noise = Math.Max(Math.Min(1.5 * last, Coarsest * Diagonal), (All(x => (float)x == x) ? 1.2e-7 : 1e-14) * far.Length);
    }

    public double Diagonal { get; }

    /// <summary>What rounding alone accounts for.</summary>
    public double Noise { get; }

    /// <summary>How far a vertex may be from a shape that is fitted to a feature of the given extent.</summary>
    public double Within(double extent) => Math.Max(Math.Min(Noise, 2e-3 * extent), Math.Min(Kernel * Diagonal, 1e-5 * extent));
}
