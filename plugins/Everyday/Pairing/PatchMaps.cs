namespace MeshHub.Plugins.Everyday;

/// <summary>Finds the translation or rotation that takes one patch onto another, and says such a map in words.</summary>
internal sealed class PatchMaps(double tolerance)
{
    private const int MostSectors = 1000;

    /// <summary>The map as the options that would give it.</summary>
    public static string Describe(RigidMap map)
    {
        static string Text(Vec3 v) => FormattableString.Invariant($"{v.X + 0:G6},{v.Y + 0:G6},{v.Z + 0:G6}");
        (Vec3 axis, double degrees) = AxisAndAngle(map.Turn);
        if (map.Turn == LinearMap.Identity)
            return $"--move {Text(map.Shift)}";
        Vec3 center = (map.Shift + (axis.Cross(map.Shift) / Math.Tan(double.DegreesToRadians(degrees / 2)))) / 2;
        center = Rounded(center, 1e-9 * center.Length);
        return FormattableString.Invariant($"--rotate {degrees:G8} --axis {Text(axis)}")
            + (center == default ? "" : $" --center {Text(center)}");
    }

    /// <summary>Whether a map leads the way that a person would give it: forwards along an axis, or anticlockwise.</summary>
    public static bool LeadsForward(RigidMap map) =>
        (map.Turn == LinearMap.Identity ? map.Shift : AxisAndAngle(map.Turn).Axis).Normalized() is var way
        && Directions.Upwards(way) == way;

    /// <summary>Whether a whole number of sectors of a rotation make a full turn.</summary>
    public static bool DividesTurn(RigidMap map) =>
        360 / AxisAndAngle(map.Turn).Degrees is < MostSectors and var count && Math.Abs(count - Math.Round(count)) < 1e-9 * count;

    public RigidMap? Translation(Patch from, Patch to)
    {
        var map = RigidMap.Translation(Rounded(to.Center - from.Center, tolerance));
        return map.Shift != default && from.Matches(to, map, tolerance) ? map : null;
    }

    /// <summary>
    /// The least rotation that fits. It takes the centre to the centre and the normal to the reversed normal, which leaves the
    /// spin about that: the farthest point must go to one that is as far out.
    /// </summary>
    public RigidMap? Rotation(Patch from, Patch to, Vec3 planeNormal)
    {
        (Vec3 normal, Vec3 opposite) = (from.Normal.Normalized(), -to.Normal.Normalized());
        if (from.Normal.Length < 1e-3 * from.Measure)
            return null;
        Vec3 arm = Enumerable.Range(0, from.Points.Length).Select(i => from[i] - from.Center)
            .MaxBy(v => normal.Cross(v).LengthSquared);
        IEnumerable<(Vec3 From, Vec3 To)> arms = planeNormal != default ? [(planeNormal, planeNormal)]
            : Enumerable.Range(0, to.Points.Length).Select(i => (From: arm, To: to[i] - to.Center))
                .Where(pair => Math.Abs(pair.To.Length - arm.Length) <= 2 * tolerance);
        foreach ((Vec3 axis, double degrees) in arms
            .Select(pair => Frame(opposite, pair.To).Transposed * Frame(normal, pair.From))
            .Select(AxisAndAngle).Where(turn => turn.Degrees > 0).OrderBy(turn => turn.Degrees))
        {
            // Rounded coordinates blur a map that is most likely a round one.
            double blur = Math.Min(tolerance / Math.Max(arm.Length, tolerance), 1e-2);
            foreach ((Vec3 way, double angle) in (ReadOnlySpan<(Vec3, double)>)
                [(Rounded(axis, blur), 360 / Math.Round(360 / degrees)), (Rounded(axis, blur), degrees), (axis, degrees)])
            {
                var turn = LinearMap.Rotation(way, angle);
                Vec3 shift = to.Center - (turn * from.Center), along = way.Normalized();
                var map = new RigidMap(turn, Rounded(shift - (shift.Dot(along) * along), tolerance / 4));
                if (from.Matches(to, map, tolerance))
                    return map;
            }
        }
        return null;
    }

    private static Vec3 Rounded(Vec3 v, double noise) =>
        new(Math.Abs(v.X) <= noise ? 0 : v.X, Math.Abs(v.Y) <= noise ? 0 : v.Y, Math.Abs(v.Z) <= noise ? 0 : v.Z);

    private static LinearMap Frame(Vec3 first, Vec3 other)
    {
        Vec3 second = first.Cross(other).Normalized();
        return new(first, second, first.Cross(second));
    }

    // Near a half turn the skew part vanishes, and the axis is in the symmetric part.
    private static (Vec3 Axis, double Degrees) AxisAndAngle(LinearMap m)
    {
        Vec3 skew = new Vec3(m.Z.Y - m.Y.Z, m.X.Z - m.Z.X, m.Y.X - m.X.Y) / 2, axis = skew;
        double cosine = (m.X.X + m.Y.Y + m.Z.Z - 1) / 2;
        if (cosine < -0.9 && m + m.Transposed + LinearMap.Scaling(-2 * cosine * new Vec3(1, 1, 1)) is var (x, y, z))
        {
            axis = Directions.Upwards(((Vec3[])[x, y, z]).MaxBy(row => row.LengthSquared).Normalized());
            axis = axis.Dot(skew) < -1e-9 ? -axis : axis;
        }
        return (axis.Normalized(), double.RadiansToDegrees(Math.Atan2(skew.Length, cosine)));
    }
}
