namespace MeshHub.Plugins.Layers;

/// <summary>The heights that the options ask for, at each column.</summary>
internal sealed class Heights
{
    private const double DefaultRatio = 1.2;

    // By default the last layer has this share of the width of a typical face of the wall.
    private const double LastShare = 0.4;

    // Below this share of the coordinates, rounding would decide a layer's shape.
    private const double LeastShare = 1e-11;

    private readonly double[] ratios;

    public Heights(Columns columns, LayersOptions options)
    {
        Count = options.Layers;
        double ratio = options.Ratio ?? DefaultRatio;
        double[]? first = Values(columns, options.First, "--first"), total = Values(columns, options.Thickness, "--thickness");
        ratios = Arrays.Filled(columns.Count, ratio);
        for (int column = 0; first is not null && total is not null && column < ratios.Length; column++)
        {
            double multiple = total[column] / first[column];
            if (Count == 1 ? Math.Abs(multiple - 1) > 1e-9 : !(multiple > 1))
            {
                throw new UsageException($"layers: a --thickness of {total[column]:G4} cannot be {Count} layers with a --first " +
                    $"of {first[column]:G4}");
            }
            bool isAsBefore = column > 0 && multiple == total[column - 1] / first[column - 1];
            ratios[column] = isAsBefore ? ratios[column - 1] : RatioFor(multiple);
        }
        first ??= total is null
            ? Arrays.Filled(columns.Count, LastShare * TypicalWidth(columns) / Math.Pow(Math.Max(ratio, 1), Count - 1))
            : [];
        Total = total ?? Array.ConvertAll(first, height => height * Sum(ratio, Count));
        RequireResolution(columns);
    }

    /// <summary>The number of layers.</summary>
    public int Count { get; }

    /// <summary>The height of all layers together.</summary>
    public double[] Total { get; }

    /// <summary>The share of a column's height that lies below a level, counted in half layers.</summary>
    public double Share(int column, int halves) =>
        (Sum(ratios[column], halves / 2) + Sum(ratios[column], (halves + 1) / 2)) / (2 * Sum(ratios[column], Count));

    private static double Sum(double ratio, int layers) =>
        Math.Abs(ratio - 1) < 1e-7 ? layers : (Math.Pow(ratio, layers) - 1) / (ratio - 1);

    private static double[]? Values(Columns columns, IExpression? formula, string option)
    {
        if (formula?.Anywhere(columns.Mesh) is not { } at)
            return null;
        return [.. Enumerable.Range(0, columns.Count).Select(column => at(columns.Foot(column)) is var value &&
            value > 0 && double.IsFinite(value) ? value : throw new MeshHubException(
                $"layers: {option} '{formula.Text}' is {value} at {columns.Foot(column)}; it must be positive"))];
    }

    // The median of the faces' shortest edges, leaving out those through a mesh that is one cell thick.
    private static double TypicalWidth(Columns columns)
    {
        double[] widths = new double[columns.Faces.Count];
        for (int face = 0; face < widths.Length; face++)
        {
            ReadOnlySpan<int> loop = columns.Faces[face];
            widths[face] = double.PositiveInfinity;
            for (int k = 0; k < loop.Length; k++)
            {
                (int a, int b) = (loop[k], loop[(k + 1) % loop.Length]);
                bool isThrough = loop.Length == 4 && columns.FacesAt[a].Length == 2 &&
                    columns.FacesAt[a].SequenceEqual(columns.FacesAt[b]);
                widths[face] = isThrough ? widths[face] : Math.Min(widths[face], columns.Distance(a, b));
            }
        }
        Array.Sort(widths);
        return widths[(widths.Length - 1) / 2];
    }

    private double RatioFor(double multiple)
    {
        (double low, double high) = (0, multiple);
        for (int step = 0; step < 100; step++)
            (low, high) = (low + high) / 2 is var middle && Sum(middle, Count) < multiple ? (middle, high) : (low, middle);
        return high;
    }

    private void RequireResolution(Columns columns)
    {
        Box box = Box.Of(columns.Mesh.Points);
        for (int column = 0; column < Total.Length; column++)
        {
            double least = Total[column] * Math.Min(Share(column, 2), 1 - Share(column, (2 * Count) - 2));
            if (!(least > LeastShare * (box.Diagonal + (1e-2 * box.Center.Length))))
            {
                throw new MeshHubException($"layers: a layer at {columns.Foot(column)} would be {least:G3} high, which the " +
                    "coordinates of this mesh cannot resolve; see --first, --ratio and --layers");
            }
        }
    }
}
