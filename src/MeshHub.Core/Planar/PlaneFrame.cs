using MeshHub.Planar;

namespace MeshHub;

/// <summary>The plane of some points. One that is parallel to two axes keeps those coordinates to the bit.</summary>
public sealed class PlaneFrame
{
    private static readonly Vec3[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
    private readonly Vec3 origin, u, v;

    /// <summary>Fits the plane. The order of the points does not matter.</summary>
    public PlaneFrame(ReadOnlySpan<Vec3> points)
    {
        Box box = points.IsEmpty ? default : Box.Of(points);
        int flat = 2;
        while (flat >= 0 && box.Max[flat] - box.Min[flat] > 1e-12 * box.Diagonal)
            flat--;
        if (flat >= 0)
        {
            (origin, u, v) = (Axes[flat] * box.Min[flat], Axes[(flat + 1) % 3], Axes[(flat + 2) % 3]);
            return;
        }

        Vec3 first = origin = Greatest(points, p => (p - box.Center).LengthSquared);
        Vec3 along = u = (Greatest(points, p => (p - first).LengthSquared) - first).Normalized();
        Vec3 normal = along.Cross(Greatest(points, p => along.Cross(p - first).LengthSquared) - first).Normalized();
        if (Vec3.Compare(new(normal.Z, normal.Y, normal.X), default) < 0)
            normal = -normal;
        v = normal.Cross(along);

        // Files keep as few as six digits, of coordinates that may be far larger than the part.
        Vec3 farthest = Greatest(points, p => Math.Abs(normal.Dot(p - first)));
        double tolerance = (1e-5 * box.Diagonal) + Math.Min(1e-6 * box.Center.Length, 1e-3 * box.Diagonal);
        Stray = Math.Abs(normal.Dot(farthest - first)) > tolerance ? farthest : null;
    }

    /// <summary>The unit normal, on the side of positive z if there is one.</summary>
    public Vec3 Normal => u.Cross(v);

    /// <summary>
    /// The point farthest from the plane, if it is farther than rounding explains: the points are then not planar.
    /// </summary>
    public Vec3? Stray { get; }

    internal Vec2 Flatten(Vec3 point) => new((point - origin).Dot(u), (point - origin).Dot(v));

    internal Vec3 Lift(Vec2 point) => origin + (u * point.X) + (v * point.Y);

    private static Vec3 Greatest(ReadOnlySpan<Vec3> points, Func<Vec3, double> measure)
    {
        (Vec3 best, double most) = (points[0], -1);
        foreach (Vec3 point in points)
        {
            if (measure(point) is var value && (value > most || (value == most && Vec3.Compare(point, best) < 0)))
                (best, most) = (point, value);
        }
        return best;
    }
}
