namespace MeshHub.Formats.Dxf;

/// <summary>
/// Finds where the curves of a plane cross or touch, away from their ends. Over a pair of nearly straight stretches, the
/// signed distance of one from the other has at most one turning point, so its zeros can be bracketed.
/// </summary>
internal sealed class Crossings(Crossings.Stretch one, Crossings.Stretch other, Vec3 normal, double tolerance)
{
    /// <summary>Calls <paramref name="cut"/> with the wire and the parameter, for both wires and perhaps more than once.</summary>
    public static void Find(WireIndex index, Vec3 normal, Action<int, double> cut)
    {
        double tolerance = index.Tolerance;
        for (int i = 0; i < index.Stretches.Length; i++)
        {
            Work.ThrowIfCancelled();
            (int a, int chord) = index.Stretches[i];
            foreach (int j in index.Meeting(index.BoxOf(i).Grown(tolerance)))
            {
                (int b, int otherChord) = index.Stretches[j];
                if (j <= i || (a == b && j - i <= 2))
                    continue;
                Stretch one = Stretch.Around(index.Wires[a], chord), other = Stretch.Around(index.Wires[b], otherChord);
                var pair = new Crossings(one, other, normal, tolerance);
                foreach (double s in pair.Zeros())
                {
                    double t = other.Closest(one.Curve.At(s));
                    if ((other.Curve.At(t) - one.Curve.At(s)).Length > tolerance)
                        continue;
                    cut(a, s);
                    cut(b, t);
                }
            }
        }
    }

    // A zero at an end of the stretch is not wanted: it is an end of the curve, or lies well within the next stretch.
    private List<double> Zeros()
    {
        double first = Offset(one.From), last = Offset(one.To);
        bool clearFirst = Math.Abs(first) > tolerance, clearLast = Math.Abs(last) > tolerance;
        if (clearFirst && clearLast && first * last < 0)
            return [Bisect(one.From, one.To, Math.Sign(first))];
        if ((one.Curve is Segment && other.Curve is Segment) || !(clearFirst || clearLast))
            return [];

        int side = Math.Sign(clearFirst ? first : last);
        double turn = Lowest(side), depth = side * Offset(turn);
        if (depth >= -tolerance)
            return depth <= tolerance && clearFirst && clearLast ? [turn] : [];
        List<double> zeros = [];
        if (clearFirst)
            zeros.Add(Bisect(one.From, turn, side));
        if (clearLast)
            zeros.Add(Bisect(turn, one.To, -side));
        return zeros;
    }

    // Beyond the ends of the other stretch, this is the distance from its tangent there.
    private double Offset(double s)
    {
        Vec3 point = one.Curve.At(s);
        double t = other.Closest(point);
        Vec3 tangent = other.Curve.Tangent(t);
        tangent = tangent == default ? other.Curve.At(other.To) - other.Curve.At(other.From) : tangent;
        return tangent.Normalized().Cross(point - other.Curve.At(t)).Dot(normal);
    }

    private double Bisect(double low, double high, int signAtLow)
    {
        for (int step = 0; step < 54; step++)
            (low, high) = Offset((low + high) / 2) * signAtLow > 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return (low + high) / 2;
    }

    // By golden section.
    private double Lowest(int side)
    {
        const double Share = 0.3819660112501051;
        double low = one.From, high = one.To, best = double.Lerp(low, high, Share), least = side * Offset(best);
        for (int step = 0; step < 44; step++)
        {
            double probe = double.Lerp(best, high - best > best - low ? high : low, Share), value = side * Offset(probe);
            if (value < least)
                (best, probe, least) = (probe, best, value);
            (low, high) = probe < best ? (probe, high) : (low, probe);
        }
        return best;
    }

    internal readonly record struct Stretch(Curve Curve, double From, double To)
    {
        /// <summary>The stretch of a chord, reaching a little into its neighbours.</summary>
        public static Stretch Around(Wire wire, int chord)
        {
            double[] t = wire.Samples;
            return new(wire.Curve,
                double.Lerp(t[chord], t[Math.Max(chord - 1, 0)], 0.3), double.Lerp(t[chord + 1], t[Math.Min(chord + 2, t.Length - 1)], 0.3));
        }

        public double Closest(Vec3 point) => Curve.Closest(point, From, To);
    }
}
