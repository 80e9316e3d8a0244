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

    /// <summary>Runs a pipeline. Its outputs appear only if all of it succeeds.</summary>
    public RunResult Run(Pipeline pipeline, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        // The run's thread limit and cancellation must not outlive it in the caller's flow of control.
        using IDisposable limits = Work.KeepLimits();
        using var run = new PipelineRun(Catalog, pipeline, progress);
        return run.Execute(cancellation);
    }

    /// <summary>Checks every stage, option and output format of a pipeline, and does no work.</summary>
    public void Validate(Pipeline pipeline) => new PipelineRun(Catalog, pipeline, null).Dispose();

    /// <summary>Reads a mesh in any installed format.</summary>
    public Mesh Read(string path) => Run(Pipeline.From(path)).Mesh;

    /// <summary>Writes a mesh, and returns the warnings about what the format cannot hold.</summary>
    public IReadOnlyList<string> Write(Mesh mesh, string path, params Setting[] options) => Run(Pipeline.From(mesh).Write(path, options)).Warnings;
}
