namespace MeshHub.Hosting;

/// <summary>
/// Where a run takes place: in one process, or on ranks that each hold a piece of the mesh. All that differs between the two
/// is here, so the run itself never asks which it is.
/// </summary>
internal interface IRunSite : IDisposable
{
    /// <summary>Refuses, before any work, a run that cannot take place here.</summary>
    void Admit(Pipeline pipeline);

    /// <summary>The same for a step as it is written. The body of a repeat is admitted when it is planned.</summary>
    void Admit(Step step);

    /// <summary>The same for a stage whose options are bound.</summary>
    void Admit(StageStep written, PlannedStage stage);

    /// <summary>The same for an output whose format is known.</summary>
    void Admit(MeshOutput output);

    /// <summary>This process's part of the input, classified if there is a geometry.</summary>
    Mesh Read(Pipeline pipeline, Func<Mesh> readWhole, StageContext context);

    /// <summary>This process's part of a mesh that a first stage has made.</summary>
    Mesh Share(Mesh whole);

    void BeginStep();

    /// <summary>The sum of a count over all processes.</summary>
    long Total(long count);

    /// <summary>A step's figures for the whole mesh, from those of this process's part.</summary>
    StepSummary Total(Mesh part, StepSummary own);

    /// <summary>Writes an output under a hidden name.</summary>
    void Write(MeshOutput output, Mesh mesh);

    /// <summary>Puts every file of the run in place.</summary>
    void Commit(CancellationToken cancellation);

    /// <summary>Removes what the site has written beside the run's own pending files.</summary>
    void Discard();
}
