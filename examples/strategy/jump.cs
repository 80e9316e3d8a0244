// A whole refinement strategy: meshhub refine IN OUT --plugins jump.cs --strategy jump --across FIELD

public sealed record JumpOptions
{
    [Option("The point field to follow.")]
    public required string Across { get; init; }

    [Option("Split an edge where the field changes by more than this.", Min = 0)]
    public double Step { get; init; } = 0.1;
}

[Strategy("jump", "Splits the edges along which a field changes quickly.")]
public sealed class JumpStrategy(JumpOptions options) : IRefinementStrategy
{
    public MeshEdit Refine(RefinementRequest request) =>
        request.Mesh.FieldNamed(options.Across) is { Location: FieldLocation.Point, Components: 1, Last: var values }
            ? Subdivision.Edges(request.Mesh, (a, b) => Math.Abs(values[a] - values[b]) > options.Step)
            : throw new MeshHubException($"'{options.Across}' must have one value for each point");
}
