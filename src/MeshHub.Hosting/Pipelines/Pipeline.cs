namespace MeshHub.Hosting;

/// <summary>
/// What a run does: the same whether it came from a command line, a file or code. Each method returns a longer copy.
/// </summary>
/// <example>
/// <c>Pipeline.From("part.msh").With("geometry", "part.step").Then("refine", ("levels", 2)).Write("fine.vtu")</c>
/// </example>
public sealed record Pipeline
{
    internal Pipeline()
    {
    }

    /// <summary>The inputs as written. More than one, or a pattern, makes the pipeline a <see cref="Batch"/>.</summary>
    internal IReadOnlyList<Setting> Inputs { get; init; } = [];

    /// <summary>The path of the one input of a single run.</summary>
    internal string? Input => Inputs.Count == 0 ? null : Inputs[0].AsPath();

    internal Mesh? InputMesh { get; init; }

    internal IReadOnlyList<Setting> Settings { get; init; } = [];

    internal IReadOnlyList<Step> Steps { get; init; } = [];

    /// <summary>The file that it was read from, if any.</summary>
    internal string? File { get; init; }

    /// <summary>What that file said, for the report.</summary>
    internal string? FileText { get; init; }

    /// <summary>The words after "meshhub" on the command line that runs it, if one does, for the report.</summary>
    internal IReadOnlyList<string>? Command { get; init; }

    /// <summary>A pipeline with no input, whose first stage makes the mesh.</summary>
    public static Pipeline Empty { get; } = new();

    /// <summary>Starts from a file, from standard input for "-", or for <see cref="MeshHost.RunBatch"/> from a pattern.</summary>
    public static Pipeline From(string path) => new() { Inputs = [new("input", path)] };

    /// <summary>Starts from a mesh in memory.</summary>
    public static Pipeline From(Mesh mesh) => new() { InputMesh = mesh };

    /// <summary>Reads a pipeline file, with values for its variables as <c>--set</c> gives them.</summary>
    public static Pipeline Load(string path, params Setting[] variables) => new PipelineFile(path, variables).Read();

    /// <summary>Sets a whole-run option, such as "geometry" or "threads", in place of any earlier value.</summary>
    public Pipeline With(string option, object value) => With([(option, value)]);

    /// <summary>Adds a stage.</summary>
    public Pipeline Then(string stage, params Setting[] options) => Add(new StageStep(stage, [.. options]));

    /// <summary>
    /// Writes the mesh as it is at this point. The options are "to", "ascii", "binary", "compress" and the format's.
    /// </summary>
    public Pipeline Write(string path, params Setting[] options) => Add(new OutputStep(path, [.. options]));

    /// <summary>Fails the run unless a condition on the mesh's figures holds: <c>min_quality &gt; 0.2</c>.</summary>
    public Pipeline Assert(string condition) => Add(new AssertStep(new("assert", condition)));

    /// <summary>Repeats some steps. In their options and paths, <c>${round}</c> counts from 1.</summary>
    /// <param name="count">The number of rounds, or with <paramref name="until"/> the most there may be.</param>
    /// <param name="body">Adds the steps of one round to the pipeline it is given.</param>
    /// <param name="until">A condition that is tested after each round, and ends the loop.</param>
    public Pipeline Repeat(int count, Func<Pipeline, Pipeline> body, string? until = null) =>
        Add(new RepeatStep(until is null ? [("count", count)] : [("count", count), ("until", until)], body(Empty).Steps));

    /// <summary>
    /// Has the <see cref="Repeat"/> just added follow a figure from round to round, for the report and for <c>change("name")</c>.
    /// </summary>
    /// <param name="name">The figure's name.</param>
    /// <param name="formula">Its formula, as in a condition: <c>peak("STRESS")</c>.</param>
    public Pipeline Watch(string name, string formula) => Steps is [.., RepeatStep loop]
        ? this with { Steps = [.. Steps.SkipLast(1), loop with { Watched = [.. loop.Watched, new(name, formula)] }] }
        : throw new UsageException("Watch must follow a Repeat");

    /// <summary>Runs a program on the mesh and attaches its result. The run needs the option "allow-exec".</summary>
    /// <param name="command">The program and its arguments. <c>${mesh}</c> and <c>${result}</c> stand for two files.</param>
    /// <param name="options">The other keys of <c>exec</c>, such as "mesh", "result" and "files".</param>
    public Pipeline Exec(IEnumerable<string> command, params Setting[] options) =>
        Add(new ExecStep([.. command.Select(word => new Setting("command", word)), .. options]));

    /// <summary>The pipeline with settings that replace its own on the same topics.</summary>
    internal Pipeline With(IReadOnlyList<Setting> settings) => this with { Settings = Setting.Override(Settings, settings) };

    /// <summary>The pipeline with <c>${name}</c> filled in.</summary>
    internal Pipeline Named(string name)
    {
        string Fill(string text) => Variables.Fill(text, Variables.Name, name);
        return this with { Settings = Setting.Rewrite(Settings, Fill), Steps = [.. Steps.Select(step => step.Rewrite(Fill))] };
    }

    private Pipeline Add(Step step) => this with { Steps = [.. Steps, step] };
}
