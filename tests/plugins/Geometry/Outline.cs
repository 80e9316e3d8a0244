namespace MeshHub.Tests.Geometry;

/// <summary>A path of lines and tangent arcs in the xy plane, and the surfaces that a CAD export makes of it.</summary>
internal sealed class Outline(double x, double y, double degrees)
{
    private readonly List<Func<Vec3, double>> gaps = [];
    private double heading = double.DegreesToRadians(degrees);

    public List<Vec3> Points { get; } = [new(x, y, 0)];

    private Vec3 Ahead => new(Math.Cos(heading), Math.Sin(heading), 0);

    public Outline Turn(double angle)
    {
        heading += double.DegreesToRadians(angle);
        return this;
    }

    public Outline Line(double length, int steps = 1)
    {
        (Vec3 a, Vec3 way) = (Points[^1], length * Ahead);
        Points.AddRange(Enumerable.Range(1, steps).Select(k => a + (way * k / steps)));
        gaps.Add(p => (a + (Simplex.ClosestOnSegment(p, a, a + way) * way) - p).Length);
        return this;
    }

    /// <summary>An arc to the left, or to the right if the angle is negative.</summary>
    public Outline Arc(double radius, double angle, int steps)
    {
        Vec3 Spoke() => Math.Sign(angle) * radius * new Vec3(Ahead.Y, -Ahead.X, 0);
        (Vec3 center, Vec3 a) = (Points[^1] - Spoke(), Points[^1]);
        for (int k = 0; k < steps; k++)
            Turn(angle / steps).Points.Add(center + Spoke());
        (Vec3 b, Vec3 inner) = (Points[^1], Points[^2]);
        double Side(Vec3 p) => (b - a).Cross(p - a).Z;
        gaps.Add(p => Side(p) * Side(inner) > 0
            ? Math.Abs((p - center).Length - radius)
            : Math.Min((p - a).Length, (p - b).Length));
        return this;
    }

    /// <summary>The distance of a point in the plane from the true path.</summary>
    public double Gap(Vec3 p) => gaps.Min(gap => gap(p));

    /// <summary>The distance from the surface that the path sweeps about the y axis.</summary>
    public double TurnedGap(Vec3 p) => Gap(new(double.Hypot(p.X, p.Z), p.Y, 0));

    public Mesh Turned(int steps) => Sheet(Points.Count - 1, steps, (i, k) => Math.SinCos(Math.Tau * k / steps) is var (sin, cos)
        ? new(Points[i].X * cos, Points[i].Y, Points[i].X * sin)
        : default);

    public Mesh Extruded(double height, int steps = 1) =>
        Sheet(Points.Count - 1, steps, (i, k) => Points[i] with { Z = height * k / steps });

    /// <summary>The inside of a closed path, as a fan from a point that sees all of it.</summary>
    public Mesh Filled(Vec3 center) => Sheet(Points.Count - 1, 1, (i, k) => k == 0 ? center : Points[i]);

    /// <summary>A grid of triangles. Points that coincide are joined, which closes seams and poles.</summary>
    public static Mesh Sheet(int rows, int columns, Func<int, int, Vec3> at)
    {
        List<Vec3> points = [];
        Dictionary<(long, long, long), int> known = [];
        int Point(int i, int k)
        {
            static long Cell(double value) => (long)Math.Floor((value * 1e8) + 0.37);
            Vec3 p = at(i, k);
            if (known.TryAdd((Cell(p.X), Cell(p.Y), Cell(p.Z)), points.Count))
                points.Add(p);
            return known[(Cell(p.X), Cell(p.Y), Cell(p.Z))];
        }

        int[] nodes = [.. from i in Enumerable.Range(0, rows)
                          from k in Enumerable.Range(0, columns)
                          from far in (int[])[0, 1]
                          let triangle = (int[])[Point(i, k), Point(i + far, k + 1), Point(i + 1, k + 1 - far)]
                          where triangle.Distinct().Count() == 3
                          from node in triangle
                          select node];
        return Meshes.Of(CellShape.Triangle, [.. points], nodes);
    }
}
