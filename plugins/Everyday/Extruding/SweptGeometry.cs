namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The corners and curves of a plane geometry, swept as its mesh was, so that later stages still snap to a cylinder that was a
/// circle. Each gives three entities: its sweep, whose last parameter is the time, and its copies at the two ends. The ends
/// themselves are flat and need none. It does not own the original.
/// </summary>
internal sealed class SweptGeometry : IGeometry
{
    private readonly IGeometry plane;
    private readonly Motion motion;
    private readonly Vec3 origin, normal;
    private readonly double start, end;
    private readonly List<GeometryEntity> entities = [];

    // For each entity here, the one that it comes from, and its time unless it is a sweep.
    private readonly List<(int Entity, double? Time)> sources = [];

    private SweptGeometry(IGeometry plane, Motion motion, Vec3 origin, Vec3 normal, double start, double end)
    {
        (this.plane, this.motion, this.origin, this.normal, this.start, this.end) = (plane, motion, origin, normal, start, end);
        double?[] times = Math.Abs(motion.Degrees) == 360 ? [null] : [null, start, end];
        int[] used = [.. Enumerable.Range(0, plane.Entities.Count).Where(entity => plane.Entities[entity].Dimension < 2)];
        sources.AddRange(used.SelectMany(entity => times.Select(time => (entity, time))));
        Dictionary<(int, double?), int> indices = sources.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        foreach ((int entity, double? time) in sources)
        {
            GeometryEntity flat = plane.Entities[entity];
            int[] boundary = [.. flat.Boundary.Select(lower => indices[(lower, time)])];
            entities.Add(time is { } at ? flat with { Bounds = Bounds(flat.Bounds, at, at), Boundary = boundary }
                : Swept(flat, [.. boundary, .. times.Skip(1).Select(other => indices[(entity, other)])]));
        }
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public bool IsPartial => true;

    /// <summary>The swept geometry; null unless the mesh is plane, and any axis lies in its plane.</summary>
    public static SweptGeometry? Of(IGeometry plane, Sweep sweep, Motion motion)
    {
        Mesh mesh = sweep.Feet.Mesh;
        Vec3 normal = mesh.PlaneNormal();
        if (normal == default || !motion.IsRigid || sweep.Feet.Extends || plane.Entities.All(entity => entity.Dimension > 1))
            return null;
        int[] corners = [.. sweep.Feet.Top.SelectMany(foot => sweep.Feet.Cells.Corners(foot).ToArray())];
        int farthest = corners.MaxBy(point => motion.Heading(point).LengthSquared);
        return motion.Degrees == 0 || motion.Heading(farthest).Normalized().Cross(normal).Length < 1e-6
            ? new(plane, motion, mesh.Points[farthest], normal, sweep.Times[0], sweep.Times[^1]) : null;
    }

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        (int source, double? time) = sources[entity];
        bool isPath = time is null && entities[entity].Dimension == 1;
        plane.Evaluate(source, Array.ConvertAll(parameters.ToArray(), at => isPath ? default : new UV(at.U)), positions);
        for (int i = 0; i < positions.Length; i++)
            positions[i] = motion.MapAt(time ?? (isPath ? parameters[i].U : parameters[i].V)) * positions[i];
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        (int source, double? time) = sources[entity];
        double[] times = Array.ConvertAll(points.ToArray(), point => time ?? TimeOf(point));
        plane.Project(source, [.. points.ToArray().Select((point, i) => motion.MapAt(times[i]).Inverse * point)], parameters,
            positions);
        for (int i = 0; i < positions.Length; i++)
        {
            positions[i] = motion.MapAt(times[i]) * positions[i];
            if (time is null)
                parameters[i] = entities[entity].Dimension == 1 ? new(times[i]) : new(parameters[i].U, times[i]);
        }
    }

    public void Dispose()
    {
    }

    private GeometryEntity Swept(GeometryEntity flat, int[] boundary)
    {
        UV Pair(UV own, double time) => flat.Dimension == 0 ? new(time) : new(own.U, time);
        return flat with
        {
            Dimension = flat.Dimension + 1,
            Bounds = Bounds(flat.Bounds, start, end),
            Boundary = boundary,
            Min = Pair(flat.Min, start),
            Max = Pair(flat.Max, end),
            Period = Pair(flat.Period, Math.Abs(motion.Degrees) == 360 ? 1 : 0),
        };
    }

    // When the plane passes through a position, or else comes nearest to it.
    private double TimeOf(Vec3 point)
    {
        if (motion.Degrees == 0)
            return Math.Clamp((point - origin).Dot(normal) / motion.Step.Dot(normal), start, end);
        double middle = (start + end) / 2;
        Vec3 from = motion.Axis.Cross((motion.MapAt(middle) * origin) - motion.Center);
        Vec3 to = motion.Axis.Cross(point - motion.Center);
        double degrees = double.RadiansToDegrees(Math.Atan2(from.Cross(to).Dot(motion.Axis), from.Dot(to)));
        return Math.Clamp(middle + (degrees / motion.Degrees), start, end);
    }

    // Between two of the samples, an arc bulges by less than a hundredth of its radius.
    private Box Bounds(Box flat, double from, double to)
    {
        if (!double.IsFinite(flat.Diagonal))
            return new(double.NegativeInfinity * new Vec3(1, 1, 1), double.PositiveInfinity * new Vec3(1, 1, 1));
        int steps = 1 + (int)(Math.Abs(motion.Degrees) * (to - from) / 15);
        Box box = Box.Empty;
        for (int step = 0; step <= steps; step++)
        {
            RigidMap map = motion.MapAt(double.Lerp(from, to, (double)step / steps));
            for (int k = 0; k < 8; k++)
            {
                box = box.Including(map * new Vec3((k & 1) == 0 ? flat.Min.X : flat.Max.X, (k & 2) == 0 ? flat.Min.Y : flat.Max.Y,
                    (k & 4) == 0 ? flat.Min.Z : flat.Max.Z));
            }
        }
        return motion.Degrees == 0 ? box
            : box.Grown(0.01 * (motion.Axis.Cross(flat.Center - motion.Center).Length + flat.Diagonal));
    }
}
