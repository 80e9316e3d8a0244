namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Integration points on a reference cell, in the order of Abaqus and CalculiX: the first axis runs fastest, and on a
/// triangle or tetrahedron the n-th point is the one near the n-th corner.
/// </summary>
/// <param name="Places">The points, in the frame of <see cref="ReferenceCell.Nodes"/>.</param>
/// <param name="Weights">Their weights, which add up to the reference cell's measure.</param>
/// <param name="Blend">
/// For a place, the share of each point in the polynomial through them. Null if the rule only serves to integrate.
/// </param>
internal sealed record GaussRule(Vec3[] Places, double[] Weights, Func<Vec3, double[]>? Blend)
{
    /// <summary>The points at which the gradient of a solution of that order is most accurate.</summary>
    public static GaussRule ForSampling(CellShape shape, int order) => Of(shape, order);

    /// <summary>A rule for the square of a polynomial of that order.</summary>
    public static GaussRule ForSquares(CellShape shape, int order) => Of(shape, order + 1);

    /// <summary>The rule that a solver with that many points on the shape uses, or null if there is none.</summary>
    public static GaussRule? OfSolver(CellShape shape, int points) => (shape, points) switch
    {
        (_, 1) => Of(shape, 1),
        (CellShape.Line, 2 or 3) => Line(points),
        (CellShape.Triangle, 3) or (CellShape.Quad or CellShape.Tetrahedron, 4) or (CellShape.Wedge, 6) or
            (CellShape.Hexahedron or CellShape.Pyramid, 8) => Of(shape, 2),
        (CellShape.Quad, 9) or (CellShape.Hexahedron, 27) => Of(shape, 3),
        (CellShape.Wedge, 2) => Triangle(1).Along(2, Line(2)),
        (CellShape.Wedge, 9) => Triangle(2).Along(2, Line(3)),

        // CalculiX turns faces into solids, whose layers of points are averaged here.
        (CellShape.Triangle, 2) => Triangle(1).InLayers(2),
        (CellShape.Triangle, 9) => Triangle(2).InLayers(3),
        (CellShape.Quad, 8) => Of(shape, 2).InLayers(2),
        (CellShape.Quad, 27) => Of(shape, 3).InLayers(3),
        _ => null,
    };

    // The level is the number of points along each axis of a box, and gives a simplex a rule of like strength.
    private static GaussRule Of(CellShape shape, int level) => shape switch
    {
        CellShape.Line => Line(level),
        CellShape.Triangle => Triangle(level),
        CellShape.Quad => Line(level).Along(1, Line(level)),
        CellShape.Tetrahedron => Tetrahedron(level),
        CellShape.Wedge => Triangle(level).Along(2, Line(level)),
        CellShape.Pyramid when level == 1 => Single(new(0.5, 0.5, 0.25), 1.0 / 3),
        CellShape.Pyramid => Of(CellShape.Hexahedron, level).Collapsed(),
        _ => Of(CellShape.Quad, level).Along(2, Line(level)),
    };

    private static GaussRule Single(Vec3 place, double weight) => new([place], [weight], _ => [1]);

    private static GaussRule Line(int count)
    {
        double[] places = count switch
        {
            1 => [0.5],
            2 => [0.5 - Math.Sqrt(1.0 / 12), 0.5 + Math.Sqrt(1.0 / 12)],
            _ => [0.5 - Math.Sqrt(0.15), 0.5, 0.5 + Math.Sqrt(0.15)],
        };
        double Lagrange(double own, double x) =>
            places.Where(other => other != own).Aggregate(1.0, (product, other) => product * (x - other) / (own - other));
        return new([.. places.Select(x => new Vec3(x, 0, 0))],
            count == 3 ? [5.0 / 18, 8.0 / 18, 5.0 / 18] : Arrays.Filled(count, 1.0 / count),
            at => Array.ConvertAll(places, own => Lagrange(own, at.X)));
    }

    // The rule of six points is Strang and Fix's, of degree 4.
    private static GaussRule Triangle(int level) => level switch
    {
        1 => Single(new(1.0 / 3, 1.0 / 3, 0), 0.5),
        2 => NearCorners(2, 1.0 / 6, 1.0 / 6),
        _ => NearCorners(2, 0.445948490915965, 0.111690794839005).And(NearCorners(2, 0.091576213509771, 0.054975871827661)),
    };

    // The rule of fourteen points is of degree 5.
    private static GaussRule Tetrahedron(int level)
    {
        const double Near = 0.045503704125650, Far = 0.5 - Near;
        return level switch
        {
            1 => Single(new(0.25, 0.25, 0.25), 1.0 / 6),
            2 => NearCorners(3, (5 - Math.Sqrt(5)) / 20, 1.0 / 24),
            _ => NearCorners(3, 0.310885919263301, 0.018781320953003).And(NearCorners(3, 0.092735250310891, 0.012248840519394))
                .And(new([new(Far, Near, Near), new(Near, Far, Near), new(Near, Near, Far), new(Near, Far, Far),
                    new(Far, Near, Far), new(Far, Far, Near)], Arrays.Filled(6, 0.007091003462847), null)),
        };
    }

    // One point for each corner of a simplex, at which all the other corners have the given barycentric coordinate.
    private static GaussRule NearCorners(int dimension, double others, double weight)
    {
        double span = 1 - ((dimension + 1) * others);
        Vec3 first = new(others, others, dimension == 3 ? others : 0);
        CellShape shape = dimension == 3 ? CellShape.Tetrahedron : CellShape.Triangle;
        return new([.. ReferenceCell.Nodes(shape).Select(corner => first + (span * corner))],
            Arrays.Filled(dimension + 1, weight), at => ReferenceCell.Weights(shape, (at - first) / span));
    }

    private static double[] Products(double[] fast, double[] slow) => [.. slow.SelectMany(b => fast.Select(a => a * b))];

    private GaussRule And(GaussRule other) => new([.. Places, .. other.Places], [.. Weights, .. other.Weights], null);

    private GaussRule Along(int axis, GaussRule line) => new(
        [.. line.Places.SelectMany(step =>
            Places.Select(place => axis == 1 ? place with { Y = step.X } : place with { Z = step.X }))],
        Products(Weights, line.Weights),
        Blend is null ? null : at => Products(Blend(at), line.Blend!(new(at[axis], 0, 0))));

    private GaussRule InLayers(int count) =>
        Along(2, new(new Vec3[count], Line(count).Weights, _ => Line(count).Weights));

    // A pyramid is a cube whose top has shrunk to a point.
    private GaussRule Collapsed()
    {
        static Vec3 Scaled(Vec3 at, double factor) => new(0.5 + ((at.X - 0.5) * factor), 0.5 + ((at.Y - 0.5) * factor), at.Z);
        return new([.. Places.Select(at => Scaled(at, 1 - at.Z))],
            [.. Weights.Zip(Places, (weight, at) => weight * (1 - at.Z) * (1 - at.Z))],
            at => Blend!(Scaled(at, 1 / (1 - at.Z))));
    }
}
