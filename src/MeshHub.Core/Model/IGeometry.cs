namespace MeshHub;

/// <summary>Parameters on a surface. A curve uses only <see cref="U"/>.</summary>
public readonly record struct UV(double U, double V = 0);

/// <summary>A corner, curve or trimmed surface of a geometry.</summary>
/// <param name="Dimension">0, 1 or 2.</param>
/// <param name="Bounds">A box around it; infinite for an unbounded shape.</param>
/// <param name="Boundary">The entities that bound it, as indices: ends of a curve; curves and any apex of a surface.</param>
public sealed record GeometryEntity(int Dimension, Box Bounds, ReadOnlyArray<int> Boundary)
{
    /// <summary>What messages call it.</summary>
    public string Name { get; init; } = "";

    /// <summary>The least parameters.</summary>
    public UV Min { get; init; }

    /// <summary>The greatest parameters.</summary>
    public UV Max { get; init; }

    /// <summary>The period of each parameter; 0 where it does not wrap round.</summary>
    public UV Period { get; init; }

    /// <summary>
    /// Whether parameters only name a position, as on a triangulated surface, so that a mean of them has no meaning.
    /// New vertices are then projected.
    /// </summary>
    public bool IsPiecewise { get; init; }
}

/// <summary>Corners, curves and surfaces, queried in batches. The host calls it from one thread at a time.</summary>
public interface IGeometry : IDisposable
{
    /// <summary>The entities; an entity is known by its index here.</summary>
    IReadOnlyList<GeometryEntity> Entities { get; }

    /// <summary>Whether it describes only part of a mesh's boundary. The rest then stays as it is, and is no misfit.</summary>
    bool IsPartial => false;

    /// <summary>The positions at given parameters. This should be cheap.</summary>
    void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions);

    /// <summary>
    /// The closest positions on the entity, within its trimming, and their parameters. This may be slow. Where none is
    /// found, the position is not finite.
    /// </summary>
    void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions);

    /// <summary>Expresses parameters on a corner or curve as parameters on an entity that it bounds.</summary>
    void Reparametrize(int entity, ReadOnlySpan<UV> parameters, int onto, Span<UV> result)
    {
        var positions = new Vec3[parameters.Length];
        Evaluate(entity, parameters, positions);
        Project(onto, positions, result, new Vec3[positions.Length]);
    }
}
