namespace MeshHub;

/// <summary>What is done to one part of a distributed mesh, and how near that is to its goal.</summary>
/// <param name="Edit">Runs the operators of one process. It is not called for a part with nothing to change.</param>
internal sealed record PartJob(Func<Mesh, RemeshLimits, IStageContext, Mesh> Edit)
{
    /// <summary>Measures the part, before or after, against the goal; null if the job asks for no size.</summary>
    public Func<Mesh, Yardstick>? Measure { get; init; }

    /// <summary>What the operators are told about the part.</summary>
    public MeshPart Part { get; init; } = new();
}

/// <summary>Sets a job up for this rank's part. All ranks take part.</summary>
/// <param name="part">The part.</param>
/// <param name="rim">Its points on cells that an earlier pass has finished.</param>
/// <param name="free">How many of its cells may change.</param>
internal delegate PartJob PartPlanner(Mesh part, int[] rim, int free);
