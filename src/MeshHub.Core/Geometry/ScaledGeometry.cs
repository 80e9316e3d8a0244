namespace MeshHub;

/// <summary>A geometry in other units. Its parameters stay as they are, and it does not own the original.</summary>
internal sealed class ScaledGeometry(IGeometry original, double scale) : IGeometry
{
    public IReadOnlyList<GeometryEntity> Entities { get; } =
        [.. original.Entities.Select(
            entity => entity with { Bounds = new(scale * entity.Bounds.Min, scale * entity.Bounds.Max) })];

    public bool IsPartial => original.IsPartial;

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        original.Evaluate(entity, parameters, positions);
        Scale(positions, scale);
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        Vec3[] unscaled = points.ToArray();
        Scale(unscaled, 1 / scale);
        original.Project(entity, unscaled, parameters, positions);
        Scale(positions, scale);
    }

    public void Reparametrize(int entity, ReadOnlySpan<UV> parameters, int onto, Span<UV> result) =>
        original.Reparametrize(entity, parameters, onto, result);

    public void Dispose()
    {
    }

    private static void Scale(Span<Vec3> positions, double factor)
    {
        foreach (ref Vec3 position in positions)
            position *= factor;
    }
}
