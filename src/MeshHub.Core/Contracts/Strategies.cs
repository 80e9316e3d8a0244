namespace MeshHub;

/// <summary>A way to refine: <c>refine --strategy NAME</c>. The stage repeats it for each level and applies each edit.</summary>
public interface IRefinementStrategy
{
    /// <summary>One level of refinement.</summary>
    MeshEdit Refine(RefinementRequest request);
}

/// <summary>What to refine. The host warns of an option whose part of this a strategy never reads.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Selected">A flag for each cell; at least one is set, unless the mesh is a piece of a distributed one.</param>
/// <param name="Context">The running stage's context.</param>
public sealed record RefinementRequest(Mesh Mesh, ReadOnlyArray<bool> Selected, IStageContext Context)
{
    /// <summary>A flag for each cell; at least one is set, unless the mesh is a piece of a distributed one.</summary>
    public ReadOnlyArray<bool> Selected { get => RequestReads.Of(Reads, RequestParts.Selection, field); init; } = Selected;

    /// <summary>Whether the user asked for hanging nodes in place of transition cells.</summary>
    public bool Hanging { get => RequestReads.Of(Reads, RequestParts.Hanging, field); init; }

    /// <summary>With <c>--size</c>: whether the edge between two points is too long. Selected cells have such an edge.</summary>
    public Func<int, int, bool>? IsTooLong { get; init; }

    internal RequestReads? Reads { get; init; }
}

/// <summary>A way to coarsen: <c>derefine --strategy NAME</c>.</summary>
public interface IDerefinementStrategy
{
    /// <summary>The coarser mesh, made through <see cref="IStageContext.Apply"/>.</summary>
    Mesh Derefine(DerefinementRequest request);
}

/// <summary>What to coarsen. The cells are those of <see cref="IStageContext.SelectCells"/>.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Context">The running stage's context.</param>
public sealed record DerefinementRequest(Mesh Mesh, IStageContext Context)
{
    /// <summary>How many levels to take back, if the user said.</summary>
    public int? Levels { get => RequestReads.Of(Reads, RequestParts.Levels, field); init; }

    /// <summary>The edge length to coarsen up to, if the user said.</summary>
    public IExpression? Size { get => RequestReads.Of(Reads, RequestParts.Size, field); init; }

    /// <summary>The quality that no new cell may fall below, if the user said.</summary>
    public double? MinQuality { get => RequestReads.Of(Reads, RequestParts.MinQuality, field); init; }

    internal RequestReads? Reads { get; init; }
}
