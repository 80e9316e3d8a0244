namespace MeshHub.Hosting;

/// <summary>
/// MeshHub inside another program: finds the plugins once, then runs any number of pipelines, also at the same time.
/// Failures that a user can act on are <see cref="MeshHubException"/>s.
/// </summary>
public sealed class MeshHost
{
    /// <summary>A host with the bundled plugins, the user's, and those at the given paths.</summary>
    public MeshHost(params IEnumerable<string> pluginPaths) => Catalog = new(pluginPaths);

    internal MeshHost(PluginCatalog catalog) => Catalog = catalog;

    internal PluginCatalog Catalog { get; }

    /// <summary>The ranks of a distributed run, if they are not MPI's.</summary>
    internal Ranks? Ranks { get; init; }

    /// <summary>Runs a pipeline on one input. Its outputs appear only if all of it succeeds.</summary>
    public RunResult Run(Pipeline pipeline, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var scope = new RunScope();
        Ranks? ranks = RanksOf(pipeline);
        RunResult Execute()
        {
            using var run = new PipelineRun(For(pipeline).Catalog, Batch.Single(pipeline), progress, SiteOf);
            return run.Execute(cancellation);
        }

        return ranks?.Together(Execute) ?? Execute();
    }

    /// <summary>
    /// Runs a pipeline on each file that its input matches, side by side. In an output, <c>*</c> or <c>${name}</c> stands for
    /// the input's name. A file that fails is recorded, and does not stop the others.
    /// </summary>
    public IReadOnlyList<JobResult> RunBatch(Pipeline pipeline, IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        using var scope = new RunScope();
        return RanksOf(pipeline) is { } ranks
            ? ranks.Together(() =>
                BatchShares.Execute(For(pipeline).Runner(cancellation), pipeline, ranks, progress, cancellation))
            : BatchRun.WithIdleOptions(
                BatchRun.Execute(For(pipeline).Runner(cancellation), Batch.Jobs(pipeline), progress, cancellation), progress);
    }

    /// <summary>Checks every stage, option, condition, input and output of a pipeline, and does no work.</summary>
    public void Validate(Pipeline pipeline)
    {
        using var scope = new RunScope();
        bool isBatch = Batch.IsBatch(pipeline);
        Pipeline[] runs = isBatch
            ? [.. Batch.Jobs(pipeline.With("distributed", false)).Select(job => job.Pipeline)]
            : [Batch.Single(pipeline)];
        PluginCatalog catalog = For(pipeline).Catalog;
        using var run = new PipelineRun(catalog, runs[0], null, SiteOf);
        if (!isBatch)
            run.CheckOutputs();
        foreach (Pipeline each in runs)
            InputCheck.Run(catalog, each);
    }

    /// <summary>Reads a mesh in any installed format. The options are "from" and the format's.</summary>
    public Mesh Read(string path, params Setting[] options) => Run(Pipeline.From(path).With(options)).Mesh;

    /// <summary>Writes a mesh, and returns the warnings about what the format cannot hold.</summary>
    public IReadOnlyList<string> Write(Mesh mesh, string path, params Setting[] options) =>
        Run(Pipeline.From(mesh).Write(path, options)).Warnings;

    // Planning a run checks the names and values in its pipeline, but not its files.
    private JobRunner Runner(CancellationToken cancellation) =>
        new(job => new PipelineRun(Catalog, job, null, SiteOf).Dispose(), job => Run(job, null, cancellation));

    private IRunSite SiteOf(RunState run) =>
        run.Options.Distributed ? new OnRanks(run, () => Ranks ?? Mpi.Ranks) : new OneProcess(run);

    private Ranks? RanksOf(Pipeline pipeline) => RunOptions.Of(pipeline.Settings).Distributed ? Ranks ?? Mpi.Ranks : null;

    /// <summary>
    /// A host that also has the plugins that a pipeline names. A plugin is code, so a file needs leave to load one.
    /// </summary>
    private MeshHost For(Pipeline pipeline)
    {
        Setting[] more =
            [.. pipeline.Settings.Where(setting => setting.Name == "plugins" && !Catalog.Includes(setting.AsPath()))];
        if (Array.Find(more, setting => setting.Place is not null) is { } filed && !RunOptions.Of(pipeline.Settings).AllowExec)
            throw filed.Error(
                $"this would run the code in {filed.AsPath()}; if you trust it, pass --allow-exec or --plugins {filed.AsPath()}");
        return more.Length == 0 ? this : new(Catalog.Including(more.Select(setting => setting.AsPath())));
    }
}
