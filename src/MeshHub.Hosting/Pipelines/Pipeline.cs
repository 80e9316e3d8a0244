namespace MeshHub.Hosting;

/// <summary>One step of a <see cref="Pipeline"/>.</summary>
internal abstract record Step
{
    /// <summary>Where it was written, as "file:line:column", for messages.</summary>
    public string? Place { get; init; }
}

internal sealed record StageStep(string Name, IReadOnlyList<Setting> Settings) : Step;

internal sealed record OutputStep(string Path, IReadOnlyList<Setting> Settings) : Step;

/// <summary>
/// What a run does: the same whether it came from a command line, a file or code. Each method returns a longer copy.
/// </summary>
/// <example><c>Pipeline.From("part.msh").With("geometry", "part.step").Then("refine", ("levels", 2)).Write("fine.vtu")</c></example>
public sealed record Pipeline
{
    internal Pipeline()
    {
    }

    internal string? Input { get; init; }

    internal Mesh? InputMesh { get; init; }

    internal IReadOnlyList<Setting> Settings { get; init; } = [];

    internal IReadOnlyList<Step> Steps { get; init; } = [];

    /// <summary>A pipeline with no input, whose first stage makes the mesh.</summary>
    public static Pipeline Empty { get; } = new();

    /// <summary>Starts from a file, or from standard input for "-".</summary>
    public static Pipeline From(string path) => new() { Input = path };

    /// <summary>Starts from a mesh in memory.</summary>
    public static Pipeline From(Mesh mesh) => new() { InputMesh = mesh };

    /// <summary>Sets a whole-run option, such as "geometry" or "threads".</summary>
    public Pipeline With(string option, object value) => this with { Settings = [.. Settings, (option, value)] };

    /// <summary>Adds a stage.</summary>
    public Pipeline Then(string stage, params Setting[] options) => this with { Steps = [.. Steps, new StageStep(stage, options)] };

    /// <summary>Writes the mesh as it is at this point. The options are "to", "ascii", "binary", "compress" and the format's.</summary>
    public Pipeline Write(string path, params Setting[] options) => this with { Steps = [.. Steps, new OutputStep(path, options)] };
}
