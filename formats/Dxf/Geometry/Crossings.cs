namespace MeshHub.Formats.Dxf;

/// <summary>
/// Finds where the curves of a plane cross or touch, away from their ends. Along the shorter of two nearly straight stretches,
/// the signed distance from the other is sampled: a change of sign is a crossing, and a dip may hide a touch or two crossings.
/// </summary>
internal sealed class Crossings(Crossings.Stretch one, Crossings.Stretch other, Vec3 normal, double tolerance)
{
    /// <summary>
    /// Calls <paramref name="cut"/> with the wire and the parameter, for both wires and perhaps more than once.
    /// </summary>
    public static void Find(WireIndex index, Vec3 normal, Action<int, double> cut)
    {
        double tolerance = index.Tolerance;
        double Size(int stretch) => index.BoxOf(stretch).Diagonal;
        for (int i = 0; i < index.Stretches.Length; i++)
        {
            Work.ThrowIfCancelled();
            (int a, int chord) = index.Stretches[i];
            foreach (int j in index.Meeting(index.BoxOf(i).Grown(tolerance)))
            {
                (int b, int otherChord) = index.Stretches[j];
                if ((Size(j), j).CompareTo((Size(i), i)) <= 0 || (a == b && Math.Abs(j - i) <= 2))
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
        int steps = one.Curve is Segment && other.Curve is Segment ? 1 : 6;
        List<double> zeros = [];
        (double Place, double Offset) clear = default;
        for (int k = 0; k <= steps; k++)
        {
            double place = double.Lerp(one.From, one.To, (double)k / steps), offset = Offset(place);
            if (Math.Abs(offset) <= tolerance)
                continue;
            if (offset * clear.Offset < 0)
                zeros.Add(Bisect(clear.Place, place, Math.Sign(clear.Offset)));
            clear = (place, offset);
        }
        if (zeros.Count > 0 || steps == 1 || clear.Offset == 0)
            return zeros;

        bool clearFirst = Math.Abs(Offset(one.From)) > tolerance, clearLast = Math.Abs(Offset(one.To)) > tolerance;
        int side = Math.Sign(clear.Offset);
        double turn = Lowest(side), depth = side * Offset(turn);
        if (depth >= -tolerance)
            return depth <= tolerance && clearFirst && clearLast ? [turn] : [];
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
                double.Lerp(t[chord], t[Math.Max(chord - 1, 0)], 0.3),
                double.Lerp(t[chord + 1], t[Math.Min(chord + 2, t.Length - 1)], 0.3));
        }

        public double Closest(Vec3 point) => Curve.Closest(point, From, To);
    }
}
