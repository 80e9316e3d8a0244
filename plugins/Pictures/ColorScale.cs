using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Gives each value a colour: from a ramp between two ends, and a colour of its own to a value that has no place there.
/// The page's scale.js follows the same rules.
/// </summary>
internal sealed record ColorScale(Ramp Ramp, double Low, double High, bool IsLog = false)
{
    // A value this near an end, as a share of the scale, is beyond it by rounding alone.
    private const double Slack = 1e-9, TickGap = 0.08;

    /// <summary>Where a logarithmic scale of the same values would start; null if none is positive.</summary>
    public double? LeastPositive { get; private init; }

    /// <summary>The linear scale from the least to the greatest finite value.</summary>
    public static ColorScale Of(Ramp ramp, double[] values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity, positive = double.PositiveInfinity;
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            positive = value > 0 && value < positive ? value : positive;
        }
        var scale = new ColorScale(ramp, 0, 0) { LeastPositive = double.IsFinite(positive) ? positive : null };
        return low <= high ? scale.Between(low, high, isLog: false) : scale;
    }

    /// <summary>The scale with other ends. Ends that differ by rounding alone are one value.</summary>
    public ColorScale Between(double low, double high, bool isLog) =>
        this with { Low = low, High = high - low > 1e-13 * Math.Abs(high) ? high : low, IsLog = isLog };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector3 ColorOf(double value) => double.IsNaN(value) ? Palette.Missing
        : IsLog && value <= 0 ? Palette.NotPositive
        : Place(value) switch { < -Slack => Ramp.Below, > 1 + Slack => Ramp.Above, var place => Ramp.At(place) };

    /// <summary>The colours off the ramp that some values have, from the top down, each with what it means.</summary>
    /// <param name="values">The values.</param>
    /// <param name="areInterpolated">Whether all that lies between them occurs too.</param>
    public IEnumerable<(string Name, Vector3 Color)> KeysFor(IEnumerable<double> values, bool areInterpolated)
    {
        double least = Low, most = High;
        bool anyMissing = false, anyNotPositive = false, anyPositive = false;
        foreach (double value in values)
        {
            if (double.IsNaN(value))
                anyMissing = true;
            else if (IsLog && value <= 0)
                anyNotPositive = true;
            else
                (least, most, anyPositive) = (Math.Min(least, value), Math.Max(most, value), true);
        }
        if (Place(most) > 1 + Slack)
            yield return ($"above {Text(High)}", Ramp.Above);
        if (Place(least) < -Slack || (areInterpolated && anyNotPositive && anyPositive))
            yield return ($"below {Text(Low)}", Ramp.Below);
        if (anyNotPositive)
            yield return ("zero or negative", Palette.NotPositive);
        if (anyMissing)
            yield return ("no value", Palette.Missing);
    }

    /// <summary>All values in steps of one colour, ascending, of which the given number are on the ramp.</summary>
    public (double From, Vector3 Color)[] Bands(int count)
    {
        double margin = High > Low ? 0 : Tolerance;
        return
        [
            (double.NegativeInfinity, IsLog ? Palette.NotPositive : Ramp.Below),
            .. IsLog ? [(double.Epsilon, Ramp.Below)] : Array.Empty<(double, Vector3)>(),
            .. High > Low
                ? Enumerable.Range(0, count).Select(k => (ValueAt(((double)k / count) - Slack), Ramp.At((k + 0.5) / count)))
                : [(Low - margin, Ramp.At(0.5))],
            (Math.BitIncrement(Math.Max(ValueAt(1 + Slack), High) + margin), Ramp.Above),
        ];
    }

    /// <summary>Round values along the scale, each with its place from 0 to 1. Both ends are always among them.</summary>
    public IEnumerable<(double Place, string Text)> Ticks()
    {
        yield return (Place(Low), Text(Low));
        if (!(High > Low))
            yield break;
        double last = 0;
        foreach (double value in IsLog && High > 8 * Low ? Powers() : Multiples())
        {
            if (Place(value) is var place && place > last + TickGap && place < 1 - TickGap)
                yield return (last = place, Text(value));
        }
        yield return (1, Text(High));
    }

    private double Tolerance => 1e-12 * Math.Abs(Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Place(double value) => !(High > Low) ? (Math.Abs(value - Low) <= Tolerance ? 0.5 : value > Low ? 2 : -1)
        : IsLog ? (Math.Log(value) - Math.Log(Low)) / (Math.Log(High) - Math.Log(Low))
        : (value - Low) / (High - Low);

    private double ValueAt(double place) =>
        IsLog ? Math.Exp(double.Lerp(Math.Log(Low), Math.Log(High), place)) : Low + (place * (High - Low));

    // Enough digits to tell the ends apart, and none for what is zero but for rounding.
    private string Text(double value) => Words.Of(!IsLog && Math.Abs(value) < Slack * (High - Low) ? 0 : value,
        High > Low ? Math.Clamp((int)Math.Log10(Math.Max(Math.Abs(Low), Math.Abs(High)) / (High - Low)) + 4, 4, 15) : 4);

    private IEnumerable<double> Multiples()
    {
        double span = High - Low, unit = Math.Pow(10, Math.Floor(Math.Log10(span / 4)));
        double step = unit * (span / unit > 30 ? 10 : span / unit > 14 ? 5 : span / unit > 7 ? 2 : 1);
        return Enumerable.Range(0, 8).Select(k => (Math.Ceiling(Low / step) + k) * step);
    }

    // Over few decades there is room for 2 and 5 as well, and over many only for every second or third power, and so on.
    private IEnumerable<double> Powers()
    {
        double decades = Math.Log10(High) - Math.Log10(Low), stride = Math.Ceiling(decades / 8);
        double[] factors = decades < 2.5 ? [1, 2, 5] : [1];
        return Enumerable.Range(0, 10).Select(k => Math.Pow(10, (Math.Floor(Math.Log10(Low) / stride) + k) * stride))
            .SelectMany(power => factors.Select(factor => factor * power));
    }
}
