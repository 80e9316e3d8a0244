namespace MeshHub.Plugins.Discrete;

/// <summary>
/// A few adjacent triangles, and the primitives that pass through all their vertices. The facets' normals only give first
/// guesses at an axis, since every normal of a surface of revolution meets it (Pottmann and Randrup).
/// </summary>
internal sealed class Seed
{
    private readonly Vec3[] normals, centers;
    private readonly Vec3 mean;
    private readonly double largest;

    public Seed(Facets facets, List<int> triangles, Precision precision)
    {
        Triangles = triangles;
        Points = [.. facets.PointsOf(triangles).Select(point => facets.Points[point])];
        (mean, largest) = (SmallSystems.Mean(Points), 1e3 * precision.Diagonal);
        Tolerance = precision.Within(Box.Of(Points).Diagonal);
        normals = [.. triangles.Select(facets.Normal)];
        centers = [.. triangles.Select(triangle => Circumcenter(facets, triangle) - mean)];
    }

    public List<int> Triangles { get; }

    public Vec3[] Points { get; }

    public double Tolerance { get; }

    /// <summary>The primitive of a kind that holds the vertices, if they are more than it takes to fix one.</summary>
    public Primitive? Fit(Kind kind)
    {
        if (Points.Length <= new Primitive { Kind = kind }.Freedom ||
            Array.TrueForAll(normals, n => n.Dot(normals[0]) > 1 - 1e-10))
            return null;
        foreach (Primitive guess in Guesses(kind))
        {
            Primitive shape = kind == Kind.Sphere ? guess : Fitting.Improve(guess, Points);
            if (Fitting.Worst(shape, Points) <= Tolerance && Math.Abs(shape.Radius) + shape.Tube < largest)
                return shape;
        }
        return null;
    }

    // The normal there meets the axis exactly if two corners are on one ring, as CAD exports have them.
    private static Vec3 Circumcenter(Facets facets, int triangle)
    {
        Vec3 a = facets.At(3 * triangle), u = facets.At((3 * triangle) + 1) - a, v = facets.At((3 * triangle) + 2) - a;
        Vec3 n = u.Cross(v), way = ((u.LengthSquared * v) - (v.LengthSquared * u)).Cross(n) / (2 * n.LengthSquared);
        return a + (way.LengthSquared < 4 * Math.Max(u.LengthSquared, v.LengthSquared) ? way : (u + v) / 3);
    }

    private IEnumerable<Primitive> Guesses(Kind kind)
    {
        if (kind == Kind.Sphere)
        {
            (Vec3 center, double radius) = SmallSystems.Ball(Points);
            return [new(kind, center, new(0, 0, 1), Tube: radius)];
        }
        Vec3[] spread = SmallSystems.Axes(normals);
        if (kind == Kind.Cylinder)
            return [Cylinder(spread[0])];
        Vec3 middle = SmallSystems.Mean(normals);
        Vec3 level = SmallSystems.Axes(Array.ConvertAll(normals, normal => normal - middle))[0];
        if (kind == Kind.Cone)
            return [About(level, kind), Cylinder(spread[0]) with { Kind = kind }];

        // A small piece of a torus hardly shows its axis, so the best few of a fan in each principal plane are tried too.
        IEnumerable<Vec3> fan = Enumerable.Range(0, 16).Select(
            k => (Math.Cos(k / 2 * Math.PI / 8) * spread[k % 2]) + (Math.Sin(k / 2 * Math.PI / 8) * spread[2]));
        return MetAxes().Concat(fan).Select(axis => About(axis, kind))
            .Select(shape => (shape, Error: Fitting.Error(shape, Points)))
            .Where(guess => double.IsFinite(guess.Error)).OrderBy(guess => guess.Error).Take(3).Select(guess => guess.shape);
    }

    private Primitive Cylinder(Vec3 axis)
    {
        (Vec3 x, Vec3 y) = Primitive.Frame(axis);
        (Vec3 center, double radius) =
            SmallSystems.Ball(Array.ConvertAll(Points, point => new Vec3((point - mean).Dot(x), (point - mean).Dot(y), 0)));
        return new(Kind.Cylinder, mean + (center.X * x) + (center.Y * y), axis, radius);
    }

    // The directions of the lines that come nearest to meeting every normal.
    private Vec3[] MetAxes()
    {
        Vec3[] moments = [.. centers.Zip(normals, (center, normal) => center.Cross(normal))];
        Span<double> system = stackalloc double[12], found = stackalloc double[3];
        var parts = new Vec3[3];
        for (int k = 0; k < 3; k++)
        {
            system.Clear();
            for (int i = 0; i < normals.Length; i++)
                SmallSystems.Add(system, [normals[i].X, normals[i].Y, normals[i].Z, moments[i][k]]);
            SmallSystems.Solve(system, found);
            parts[k] = new(found[0], found[1], found[2]);
        }
        return SmallSystems.Axes(
            [.. moments.Zip(normals, (moment, n) => moment - new Vec3(n.Dot(parts[0]), n.Dot(parts[1]), n.Dot(parts[2])))]);
    }

    // Places an axis of the given direction among the normals, and fits a line or a circle to the profile round it.
    private Primitive About(Vec3 axis, Kind kind)
    {
        (Vec3 x, Vec3 y) = Primitive.Frame(axis);
        Span<double> system = stackalloc double[6], found = stackalloc double[2];
        for (int i = 0; i < normals.Length; i++)
        {
            Vec3 round = axis.Cross(normals[i]);
            SmallSystems.Add(system, [round.Dot(x), round.Dot(y), round.Dot(centers[i])]);
        }
        SmallSystems.Solve(system, found);
        var shape = new Primitive(kind, mean + (found[0] * x) + (found[1] * y), axis);
        Vec3[] profile = Array.ConvertAll(Points, p => shape.Profile(p, out _) is var (r, z) ? new Vec3(r, z, 0) : default);
        if (kind == Kind.Torus)
        {
            (Vec3 center, double tube) = SmallSystems.Ball(profile);
            return shape with { Origin = shape.Origin + (center.Y * axis), Radius = center.X, Tube = tube };
        }
        system.Clear();
        foreach (Vec3 p in profile)
            SmallSystems.Add(system, [1, p.Y, p.X]);
        SmallSystems.Solve(system, found);
        return shape with { Radius = found[0], Slope = found[1] };
    }
}
