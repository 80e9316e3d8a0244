using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>An axis-aligned box.</summary>
public readonly record struct Box(Vec3 Min, Vec3 Max)
{
    private const double Far = double.PositiveInfinity;

    /// <summary>The box that holds nothing.</summary>
    public static Box Empty => new(new(Far, Far, Far), new(-Far, -Far, -Far));

    /// <summary>Whether the box holds nothing.</summary>
    public bool IsEmpty => Min.X > Max.X;

    /// <summary>The length of the diagonal, which tolerances are relative to; 0 when empty.</summary>
    public double Diagonal => IsEmpty ? 0 : (Max - Min).Length;

    /// <summary>The middle.</summary>
    public Vec3 Center => Vec3.Midpoint(Min, Max);

    /// <summary>The least box around the points.</summary>
    public static Box Of(ReadOnlySpan<Vec3> points)
    {
        Box box = Empty;
        foreach (Vec3 point in points)
        {
            // Nearly every point is inside already, and comparing is quicker than Math.Min.
            if (!(point.X >= box.Min.X && point.X <= box.Max.X && point.Y >= box.Min.Y && point.Y <= box.Max.Y &&
                point.Z >= box.Min.Z && point.Z <= box.Max.Z))
                box = box.Including(point);
        }
        return box;
    }

    /// <summary>The least box around some of the points.</summary>
    public static Box Of(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> which)
    {
        Box box = Empty;
        foreach (int point in which)
            box = box.Including(points[point]);
        return box;
    }

    /// <summary>The least box around this one and a point.</summary>
    public Box Including(Vec3 point) => new(Vec3.Min(Min, point), Vec3.Max(Max, point));

    /// <summary>The least box around both.</summary>
    public Box Including(Box other) => new(Vec3.Min(Min, other.Min), Vec3.Max(Max, other.Max));

    /// <summary>The box with a margin on every side.</summary>
    public Box Grown(double margin) => new(Min - new Vec3(margin, margin, margin), Max + new Vec3(margin, margin, margin));

    /// <summary>Whether the boxes touch or overlap.</summary>
    public bool Meets(Box other) =>
        Min.X <= other.Max.X && other.Min.X <= Max.X && Min.Y <= other.Max.Y && other.Min.Y <= Max.Y &&
        Min.Z <= other.Max.Z && other.Min.Z <= Max.Z;

    /// <summary>The square of the distance to a point; 0 inside.</summary>
    public double DistanceSquared(Vec3 point) =>
        new Vec3(Gap(Min.X, Max.X, point.X), Gap(Min.Y, Max.Y, point.Y), Gap(Min.Z, Max.Z, point.Z)).LengthSquared;

    // Comparing is quicker than Math.Max.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Gap(double min, double max, double x) => x < min ? min - x : x <= max ? 0 : x - max;
}
