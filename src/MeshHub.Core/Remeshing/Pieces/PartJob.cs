namespace MeshHub;

/// <summary>What is done to one part of a distributed mesh, and how near that is to its goal.</summary>
/// <param name="Edit">Runs the operators of one process. It is not called for a part with nothing to change.</param>
internal sealed record PartJob(Func<Mesh, RemeshLimits, IStageContext, Mesh> Edit)
{
    /// <summary>Measures the part, before or after, against the goal; null if the job asks for no size.</summary>
    public Func<Mesh, Yardstick>? Measure { get; init; }

    /// <summary>Only the cells that are to become more than so many may change.</summary>
    public double? Above { get; init; }

    /// <summary>See <see cref="MeshPart.Reach"/>.</summary>
    public double? Reach { get; init; }
}

/// <summary>Sets a job up for this rank's part. All ranks take part.</summary>
/// <param name="part">The part.</param>
/// <param name="rim">Its points on cells that an earlier pass has finished.</param>
/// <param name="free">How many of its cells may change.</param>
internal delegate PartJob PartPlanner(Mesh part, int[] rim, int free);
