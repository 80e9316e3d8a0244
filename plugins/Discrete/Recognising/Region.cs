namespace MeshHub.Plugins.Discrete;

/// <summary>The triangles that a seed's primitive holds, found by spreading from the seed and fitting again on the way.</summary>
internal sealed class Region
{
    // Fits are to a sample, so that each costs the same however large the region is.
    private const int Sample = 150, LastSample = 3000, MostRounds = 80;

    // A fit to rounded vertices misses those beyond them by more than the tolerance. It may by this factor, on trial.
    private const double Trial = 30;

    private readonly Facets facets;
    private readonly Creasing features;
    private readonly int[] surfaceOf;
    private readonly HashSet<int> members = [], vertices = [];
    private readonly Queue<int> front = [];
    private readonly List<int> refused = [];

    /// <summary>Grows over the triangles that have no surface yet, and not across creases.</summary>
    public Region(Facets facets, Creasing features, int[] surfaceOf, Seed seed, Primitive shape)
    {
        (this.facets, this.features, this.surfaceOf, Shape, Tolerance) = (facets, features, surfaceOf, shape, seed.Tolerance);
        if (!seed.Triangles.TrueForAll(triangle => facets.Follows(triangle, shape)))
            return;
        seed.Triangles.ForEach(Add);
        for (int round = 0; round < MostRounds; round++)
        {
            int before = Triangles.Count;
            Spread(2 * before);
            if (Triangles.Count > before)
                Shape = Fitting.Improve(Shape, Some(Sample));
            else if (!TryNearMisses())
                break;
            refused.ForEach(front.Enqueue);
            refused.Clear();
        }
    }

    public Primitive Shape { get; private set; }

    public double Tolerance { get; }

    public List<int> Triangles { get; } = [];

    public List<Vec3> Points { get; } = [];

    public bool Contains(int triangle) => members.Contains(triangle);

    /// <summary>The median distance of the vertices from the best fit.</summary>
    public double TypicalGap() =>
        Some(Sample) is var points ? points.Select(Fitting.Polish(Shape, points).Gap).Order().ElementAt(points.Length / 2) : 0;

    /// <summary>The best fit, unless the fits on the way have drifted off some of the vertices.</summary>
    public Primitive? Finish()
    {
        // A torus may have shrunk to a sphere, and a cone opened to a cylinder.
        Vec3[] sample = Some(LastSample);
        Primitive simpler = Shape.Kind switch
        {
            Kind.Torus => Fitting.Improve(Shape with { Kind = Kind.Sphere, Radius = 0 }, Some(Sample)),
            Kind.Cone => Fitting.Improve(Shape with { Kind = Kind.Cylinder, Slope = 0 }, Some(Sample)),
            _ => Shape,
        };
        Primitive shape = Fitting.Polish(Fitting.Worst(simpler, sample) <= Tolerance ? simpler : Shape, sample);
        return Fitting.Worst(shape, [.. Points]) <= 3 * Tolerance ? shape : null;
    }

    private Vec3[] Some(int most) => Points.Count <= most
        ? [.. Points]
        : [.. Enumerable.Range(0, most).Select(k => Points[(int)(k * (Points.Count - 1L) / (most - 1))])];

    private void Add(int triangle)
    {
        members.Add(triangle);
        Triangles.Add(triangle);
        for (int corner = 3 * triangle; corner < 3 * (triangle + 1); corner++)
        {
            if (vertices.Add(facets.Triangles[corner]))
                Points.Add(facets.At(corner));
            if (features.Beside(corner) is >= 0 and var other && surfaceOf[other] < 0 && !members.Contains(other))
                front.Enqueue(other);
        }
    }

    private void Spread(int most)
    {
        while (Triangles.Count < most && front.TryDequeue(out int triangle))
        {
            if (members.Contains(triangle))
                continue;
            if (Holds(triangle, Tolerance))
                Add(triangle);
            else
                refused.Add(triangle);
        }
    }

    private bool Holds(int triangle, double tolerance) =>
        facets.Farthest(triangle, Shape) <= tolerance && facets.Follows(triangle, Shape);

    private bool TryNearMisses()
    {
        List<int> near =
            [.. refused.Where(triangle => !members.Contains(triangle) && Holds(triangle, Trial * Tolerance)).Take(Sample)];
        if (near.Count == 0)
            return false;
        Vec3[] points = [.. Some(Sample), .. facets.PointsOf(near).Select(point => facets.Points[point])];
        Primitive wider = Fitting.Improve(Shape, points);
        if (!(Fitting.Worst(wider, points) <= Tolerance))
            return false;
        Shape = wider;
        return true;
    }
}
