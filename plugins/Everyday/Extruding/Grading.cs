namespace MeshHub.Plugins.Everyday;

/// <summary>The heights of the layers of an extrusion, which are a geometric series.</summary>
internal static class Grading
{
    public const int MostLayers = 1_000_000;
    private const double DegreesOfLayer = 15;

    /// <summary>Where each layer starts and the last ends, as a share of the whole way.</summary>
    public static double[] Of(ExtrudeOptions options)
    {
        double whole = Math.Abs(options.Along?.Length ?? options.Thickness ?? options.Rotate ?? 0), ratio = options.Ratio ?? 1;
        int layers = options.Layers
            ?? (options is { Rotate: null } or { Ends: EndKind.Wedge } ? 1 : (int)Math.Ceiling(whole / DegreesOfLayer));
        if (options.First is { } first)
        {
            if (first == 0 || first > whole || (layers > 1 && first == whole) || (options.Layers == 1 && first < whole))
                throw new UsageException($"extrude: a first layer of {first:G6} does not fit a whole way of {whole:G6}");
            if (options.Layers is null)
                layers = CountFor(whole / first, ratio);
            else
                ratio = RatioFor(whole / first, layers);
        }

        double[] shares = new double[layers + 1];
        for (int layer = 0; layer < layers; layer++)
            shares[layer + 1] = shares[layer] + Math.Pow(ratio, layer);
        double start = options.Symmetric || options.Ends == EndKind.Wedge ? -0.5 : 0, sum = shares[^1];
        shares = Array.ConvertAll(shares, share => start + (share / sum));
        for (int layer = 0; layer < layers; layer++)
        {
            if (!(shares[layer + 1] - shares[layer] > 1e-13))
                throw new UsageException($"extrude: {layers:N0} layers at a ratio of {ratio:G6} leave one without height");
            if (options.Rotate is not null && whole * (shares[layer + 1] - shares[layer]) > 179.999)
                throw new UsageException("extrude: each layer must turn by less than 180 degrees; give more --layers");
        }
        return shares;
    }

    // The number of terms from 1 whose sum is nearest to the given one.
    private static int CountFor(double sum, double ratio)
    {
        double count = ratio == 1 ? sum : Math.Log(1 + (sum * (ratio - 1))) / Math.Log(ratio);
        return count <= MostLayers ? Math.Max((int)Math.Round(count), 1)
            : throw new UsageException($"extrude: with that --first, even {MostLayers:N0} layers do not reach the end");
    }

    private static double RatioFor(double sum, int count)
    {
        (double low, double high) = (0, sum);
        for (double middle = high / 2; middle > low && middle < high; middle = (low + high) / 2)
        {
            double reached = 0;
            for (int k = 0; k < count && reached <= sum; k++)
                reached = (reached * middle) + 1;
            (low, high) = reached <= sum ? (middle, high) : (low, middle);
        }
        return low;
    }
}
