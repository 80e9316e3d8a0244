namespace MeshHub.Formats.Dxf;

/// <summary>Divides curves into straight chords.</summary>
internal static class Chords
{
    // A chord over the angle a is short of its arc by a^2 / 24, which is 0.05% here. A circle gets 64 chords.
    private const double DefaultTurn = 0.11;
    private const int MostChords = 1 << 20;
    private const int DeepestSplit = 12;

    /// <summary>
    /// The parameters of the chords' ends. No chord strays further than <paramref name="tolerance"/> from the curve;
    /// without one, their length is within 0.1% of the curve's.
    /// </summary>
    public static List<double> Of(Curve curve, double? tolerance = null)
    {
        double[] breaks = curve.Breaks();
        List<double> ends = [0];
        for (int i = 1; i < breaks.Length; i++)
            Divide(curve, breaks[i - 1], breaks[i], tolerance, ends, 0);
        return ends;
    }

    /// <summary>How far the curve strays from its chord between two parameters, measured at three places.</summary>
    private static double Sag(Curve curve, double from, double to)
    {
        Vec3 a = curve.At(from), b = curve.At(to);
        double sag = 0;
        for (int k = 1; k <= 3 && curve is not Segment; k++)
            sag = Math.Max(sag, Distance(curve.At(from + ((to - from) * k / 4)), a, b));
        return sag;
    }

    /// <summary>The distance from a point to the segment between two others.</summary>
    private static double Distance(Vec3 point, Vec3 a, Vec3 b)
    {
        Vec3 along = b - a, offset = point - a;
        double share = along.LengthSquared > 0 ? Math.Clamp(offset.Dot(along) / along.LengthSquared, 0, 1) : 0;
        return (offset - (along * share)).Length;
    }

    // A spline may make a hairpin bend so near an end that the sag does not show it.
    private static bool TurnsAtAnEnd(Curve curve, double from, double to, double leastCosine)
    {
        Vec3 along = (curve.At(to) - curve.At(from)).Normalized();
        bool Turns(double share) =>
            curve.Tangent(double.Lerp(from, to, share)) is var tangent && tangent.Dot(along) < leastCosine * tangent.Length;
        return curve is not Segment && (Turns(1e-4) || Turns(1 - 1e-4));
    }

    private static void Divide(Curve curve, double from, double to, double? tolerance, List<double> ends, int depth)
    {
        Vec3 start = curve.At(from);
        double chord = (curve.At(to) - start).Length, sag = Sag(curve, from, to);

        // The sag falls with the square of the chord, and the turn in proportion to it. Rounding noise is not curvature.
        double excess = sag <= 1e-14 * start.Length ? 0
            : tolerance is { } most ? Math.Sqrt(sag / most)
            : 8 * sag / (chord * DefaultTurn);
        if (!(excess > 1) && chord > (tolerance ?? 1e-12 * start.Length) &&
            TurnsAtAnEnd(curve, from, to, tolerance is null ? 0.98 : 0))
            excess = 3;
        if (!(excess > 1) || depth == DeepestSplit)
        {
            ends.Add(to);
            return;
        }
        if (ends.Count > MostChords)
            throw new MeshHubException($"the curve through {start} needs over {MostChords:N0} line cells; raise --dxf-tolerance");
        int parts = (int)Math.Ceiling(Math.Min(excess * 1.02, 16));
        for (int k = 1; k <= parts; k++)
            Divide(curve, ends[^1], k == parts ? to : from + ((to - from) * k / parts), tolerance, ends, depth + 1);
    }
}
