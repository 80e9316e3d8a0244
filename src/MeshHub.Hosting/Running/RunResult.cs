namespace MeshHub.Hosting;

/// <summary>What one step of a run did.</summary>
/// <param name="Name">"read", "write" or the stage's name.</param>
/// <param name="Cells">The number of cells after it, of all dimensions.</param>
/// <param name="Points">The number of points after it.</param>
/// <param name="Time">How long it took.</param>
public sealed record StepSummary(string Name, long Cells, long Points, TimeSpan Time)
{
    /// <summary>The file read or written.</summary>
    public string? Path { get; init; }

    /// <summary>The least mean ratio among the cells of highest dimension, where it was measured.</summary>
    public double? LeastQuality { get; init; }

    /// <summary>Further figures that the step reports.</summary>
    public IReadOnlyDictionary<string, double> Notes { get; init; } = new Dictionary<string, double>();
}

/// <summary>The outcome of a run.</summary>
/// <param name="Mesh">The last mesh; in a distributed run, this rank's piece of it.</param>
/// <param name="Steps">What each step did.</param>
/// <param name="Warnings">Every warning, losses among them.</param>
public sealed record RunResult(Mesh Mesh, IReadOnlyList<StepSummary> Steps, IReadOnlyList<string> Warnings);

/// <summary>News from a run in progress.</summary>
/// <param name="Step">What is being done.</param>
/// <param name="Share">How far that has come, from 0 to 1, where known.</param>
/// <param name="Warning">A warning, if that is the news.</param>
public sealed record RunProgress(string Step, double? Share = null, string? Warning = null);
