namespace MeshHub.Plugins.Delaunay;

/// <summary>The options of <c>refine --strategy delaunay</c>.</summary>
public sealed record DelaunayOptions
{
    /// <summary>The least angle of a new triangle, in degrees. Beyond the limit, refinement does not come to an end.</summary>
    [Option("Give new triangles no angle below this many degrees, except at sharper corners of the boundary.", Min = 0, Max = 33)]
    public double MinAngle { get; init; } = 25;
}

/// <summary>Refines by inserting points. The new triangles do not nest in the old, so there is no history to undo.</summary>
[Strategy("delaunay", "Inserts points among planar triangles (Watson). It improves the angles, and cannot be undone.")]
public sealed class DelaunayStrategy(DelaunayOptions options) : IRefinementStrategy
{
    /// <inheritdoc/>
    public MeshEdit Refine(RefinementRequest request) => request.Hanging
        ? throw new UsageException("the strategy 'delaunay' leaves no hanging nodes; 'red-green' can")
        : DelaunayMeshing.Refine(request, options.MinAngle);
}
