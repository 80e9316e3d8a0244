namespace MeshHub.Hosting;

/// <summary>What one step of a run did.</summary>
/// <param name="Name">"read", "write" or the stage's name.</param>
/// <param name="Cells">The number of cells after it, of all dimensions; for a write, of those in the file.</param>
/// <param name="Points">The number of points after it, or in the file.</param>
/// <param name="Time">How long it took.</param>
public sealed record StepSummary(string Name, long Cells, long Points, TimeSpan Time)
{
    /// <summary>The file read or written.</summary>
    public string? Path { get; init; }

    /// <summary>The least mean ratio among the cells of highest dimension, where it was measured.</summary>
    public double? LeastQuality { get; init; }

    /// <summary>Further figures that the step reports.</summary>
    public IReadOnlyDictionary<string, double> Notes { get; init; } = new Dictionary<string, double>();

    /// <summary>For a write, the paths of the file and its companions.</summary>
    internal IReadOnlyList<string> Files { get; init; } = [];
}

/// <summary>The outcome of a run.</summary>
/// <param name="Mesh">The last mesh; in a distributed run, this rank's piece of it.</param>
/// <param name="Steps">What each step did.</param>
/// <param name="Warnings">Every warning, losses among them.</param>
public sealed record RunResult(Mesh Mesh, IReadOnlyList<StepSummary> Steps, IReadOnlyList<string> Warnings)
{
    /// <summary>The options that had no effect. Their warnings are among the others.</summary>
    internal IReadOnlyList<IdleOption> Idle { get; init; } = [];
}

/// <summary>News from a run in progress.</summary>
/// <param name="Step">What is being done.</param>
/// <param name="Share">How far that has come, from 0 to 1, where known.</param>
/// <param name="Warning">A warning, if that is the news.</param>
public sealed record RunProgress(string Step, double? Share = null, string? Warning = null)
{
    /// <summary>A step that has just ended, if that is the news. What it wrote is not in place yet.</summary>
    internal StepSummary? Finished { get; init; }
}
