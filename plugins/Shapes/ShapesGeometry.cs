namespace MeshHub.Plugins.Shapes;

/// <summary>Opens shapes given by formulas.</summary>
[Geometry("shapes", "Shapes by formula, joined by '+': sphere(center=(0,0,0), radius=1).",
    "line circle plane cylinder sphere cone torus")]
public sealed class ShapesAdapter : IGeometryAdapter
{
    /// <inheritdoc/>
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context)
    {
        List<Shape> shapes = new ShapeParser(source).Parse();
        return new ShapesGeometry(shapes, shapes.Count > 1 && mesh is not null ? mesh().Points : default);
    }
}

/// <summary>
/// Untrimmed shapes that describe part of a boundary. Where two or three of them meet near the mesh there is a further
/// entity, so that a vertex there keeps to them all.
/// </summary>
internal sealed class ShapesGeometry : IGeometry
{
    // Shapes are taken to meet on the mesh if some point is within this share of its diagonal from each.
    private const double Near = 0.02;

    private readonly List<Shape[]> members = [];
    private readonly List<GeometryEntity> entities = [];
    private readonly double size;

    public ShapesGeometry(List<Shape> shapes, ReadOnlyArray<Vec3> points)
    {
        size = Box.Of(points).Diagonal;
        foreach (Shape shape in shapes)
            Add([shape], shape.Entity);
        for (int i = 0; i < shapes.Count; i++)
        {
            if (shapes[i] is Cone cone && new Apex(cone.At(default)) is var apex)
                Bound(i, Add([apex], apex.Entity));
        }
        AddIntersections(shapes, points);
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public bool IsPartial => true;

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        for (int i = 0; i < parameters.Length; i++)
            positions[i] = members[entity][0].At(parameters[i]);
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        Shape[] own = members[entity];
        for (int i = 0; i < points.Length; i++)
        {
            parameters[i] = own.Length == 1
                ? own[0].Closest(points[i])
                : Intersection.Closest(own, points[i], size) ?? new(double.NaN, double.NaN);
            positions[i] = own[0].At(parameters[i]);
        }
    }

    public void Dispose()
    {
    }

    private int Add(Shape[] own, GeometryEntity entity)
    {
        members.Add(own);
        entities.Add(entity);
        return entities.Count - 1;
    }

    private void Bound(int entity, int lower) =>
        entities[entity] = entities[entity] with { Boundary = [.. entities[entity].Boundary, lower] };

    private void AddIntersections(List<Shape> shapes, ReadOnlyArray<Vec3> points)
    {
        Vec3[] Keep(IEnumerable<Vec3> some, Shape shape) =>
            [.. some.Where(p => (shape.At(shape.Closest(p)) - p).Length <= Near * size)];
        Dictionary<(int, int), (int Entity, Vec3[] Points)> creases = [];
        for (int a = 0; a < shapes.Count; a++)
        {
            Vec3[] near = Keep(points, shapes[a]);
            for (int b = 0; b < a; b++)
            {
                if (Keep(near, shapes[b]) is not { Length: > 0 } both)
                    continue;
                (int low, int high) = shapes[a].Entity.Dimension < shapes[b].Entity.Dimension ? (a, b) : (b, a);
                if (shapes[low].Entity.Dimension == 2)
                    creases[(b, a)] = (AddMeeting([shapes[b], shapes[a]], 1, both, [b, a]), both);
                else if (shapes[high].Entity.Dimension == 2 && LiesIn(shapes[low], shapes[high]))
                    Bound(high, low);
                else
                    AddMeeting([shapes[low], shapes[high]], 0, both, [low, high]);
            }
        }
        foreach (((int a, int b), (int crease, Vec3[] both)) in creases)
        {
            for (int c = b + 1; c < shapes.Count; c++)
            {
                if (creases.TryGetValue((a, c), out var second) && creases.TryGetValue((b, c), out var third))
                    AddMeeting([shapes[a], shapes[b], shapes[c]], 0, Keep(both, shapes[c]),
                        [crease, second.Entity, third.Entity]);
            }
        }
    }

    private bool LiesIn(Shape curve, Shape surface) =>
        Enumerable.Range(0, 5).Select(k => curve.At(new(curve is Line ? k * size : k)))
        .All(p => (surface.At(surface.Closest(p)) - p).Length <= 1e-9 * size);

    private int AddMeeting(Shape[] own, int dimension, Vec3[] near, int[] bounded)
    {
        if (near.Length == 0)
            return -1;
        int entity = Add(own, new(dimension, Box.Of(near).Grown(Near * size), default) { IsPiecewise = true });
        foreach (int higher in bounded)
            Bound(higher, entity);
        return entity;
    }
}
