namespace MeshHub.Formats;

/// <summary>The rotation that takes one periodic boundary to the other.</summary>
/// <param name="Degrees">The angle, from 0 to 180.</param>
/// <param name="Axis">The unit direction of the axis, with its largest component positive.</param>
/// <param name="Center">The point of the axis that is nearest to the origin.</param>
internal sealed record PeriodicRotation(double Degrees, Vec3 Axis, Vec3 Center)
{
    // In radians. Less than this is the rounding in a translation.
    private const double LeastAngle = 1e-3;

    /// <summary>The rotation of a pair, from three points far apart and their images. Null for a translation.</summary>
    public static PeriodicRotation? Of(PeriodicFaces pair, FaceMesh faces)
    {
        if (pair.Images.Count < 2 || pair.Translation(faces.Points) is not null)
            return null;
        Vec3 At(int point) => faces.Points[point];
        int first = pair.Images.Keys.Min(), second = pair.Images.Keys.MaxBy(point => (At(point) - At(first)).LengthSquared);
        int third = pair.Images.Keys.MaxBy(point => (At(point) - At(first)).Cross(At(second) - At(first)).LengthSquared);
        Vec3[] FrameAt(int a, int b, int c)
        {
            Vec3 along = (At(b) - At(a)).Normalized();
            Vec3 normal = faces.Dimension == 2 ? new(0, 0, 1) : along.Cross(At(c) - At(a)).Normalized();
            return [along, normal, along.Cross(normal)];
        }
        (Vec3 From, Vec3 To)[] axes =
            [.. FrameAt(first, second, third).Zip(FrameAt(pair.Images[first], pair.Images[second], pair.Images[third]))];

        Vec3 turn = axes.Aggregate(default(Vec3), (sum, axis) => sum + axis.From.Cross(axis.To));
        double angle = Math.Atan2(turn.Length, axes.Sum(axis => axis.From.Dot(axis.To)) - 1);
        if (!(angle > LeastAngle))
            return null;

        // Half a turn has no sine, but then each vector and its image add up to one along the axis.
        Vec3 way = (turn.Length > LeastAngle ? turn : axes.Select(axis => axis.From + axis.To).MaxBy(sum => sum.Length))
            .Normalized();
        Vec3 chord = At(pair.Images[first]) - At(first);
        Vec3 center = At(first) + (chord / 2) + (way.Cross(chord) / (2 * Math.Tan(angle / 2)));
        double sign = Math.Sign(((double[])[way.X, way.Y, way.Z]).MaxBy(Math.Abs));
        return new(double.RadiansToDegrees(angle), Tidy(sign * way, 1),
            Tidy(center - (center.Dot(way) * way), At(first).Length + (At(second) - At(first)).Length));
    }

    // A component that is only the noise of rounding is 0.
    private static Vec3 Tidy(Vec3 vector, double size)
    {
        double Of(double value) => Math.Abs(value) < 1e-9 * size ? 0 : value;
        return new(Of(vector.X), Of(vector.Y), Of(vector.Z));
    }
}
