namespace MeshHub.Plugins.Everyday;

/// <summary>The path of each point in an extrusion, from time 0 where it is to time 1.</summary>
internal sealed class Motion
{
    // Of the mesh's size. Far above the rounding of a point that was computed to be on the axis, and below any real cell.
    private const double AxisWidth = 1e-8;

    private readonly ReadOnlyArray<Vec3> points;
    private readonly Vec3[]? offsets;

    /// <summary>A translation or a rotation. Either needs no look at the cells.</summary>
    public Motion(ReadOnlyArray<Vec3> points, ExtrudeOptions options)
    {
        this.points = points;
        (Step, Axis, Center) = (options.Along ?? default, options.Axis.Normalized(), options.Center);
        Degrees = options.Rotate ?? 0;
        double width = Degrees == 0 ? -1 : (AxisWidth * Box.Of(points).Diagonal) + NearPoints.DefaultTolerance(points);
        IsOnAxis = [.. points.Select(point => Axis.Cross(point - Center).Length <= width)];
    }

    private Motion(ReadOnlyArray<Vec3> points, Vec3[] offsets) =>
        (this.points, this.offsets, IsOnAxis) = (points, offsets, new bool[points.Length]);

    public Vec3 Step { get; }

    public Vec3 Axis { get; }

    public Vec3 Center { get; }

    public double Degrees { get; }

    public bool[] IsOnAxis { get; }

    /// <summary>Whether all points follow one <see cref="MapAt"/>.</summary>
    public bool IsRigid => offsets is null;

    public static Motion Of(Feet feet, ExtrudeOptions options)
    {
        if (options.Thickness is not { } thickness)
            return new(feet.Mesh.Points, options);

        // The faces of a plane mesh run either way, as its mesher liked, and that is not meant as a direction.
        Vec3 up = feet.Extends ? default : Directions.Upwards(new Mesh(feet.Mesh.Points, feet.Cells).PlaneNormal());
        return up != default ? new(feet.Mesh.Points, options with { Along = thickness * up })
            : new(feet.Mesh.Points, Array.ConvertAll(Offsets.Of(feet), offset => thickness * offset));
    }

    public RigidMap MapAt(double time) =>
        Degrees == 0 ? RigidMap.Translation(time * Step) : RigidMap.Rotation(Axis, Center, time * Degrees);

    /// <summary>Where a point is at a time, whose map is given to spare working it out for each point.</summary>
    public Vec3 Place(int point, double time, in RigidMap map) =>
        time == 0 || IsOnAxis[point] ? points[point]
        : offsets is null ? map * points[point] : points[point] + (time * offsets[point]);

    /// <summary>The direction in which a point sets out; none on the axis.</summary>
    public Vec3 Heading(int point) =>
        offsets?[point] ?? (Degrees == 0 ? Step : IsOnAxis[point] ? default : Degrees * Axis.Cross(points[point] - Center));
}
