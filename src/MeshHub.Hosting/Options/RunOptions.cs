namespace MeshHub.Hosting;

/// <summary>The options of a whole run: anywhere on the command line, or top-level keys of a pipeline file.</summary>
internal sealed record RunOptions
{
    /// <summary>The whole-run options that one output may have for itself.</summary>
    public static readonly string[] OfOutputs = ["to", "ascii", "binary", "compress"];

    public static OptionSet Set { get; } = new(typeof(RunOptions));

    [Option("Keep the boundary on this CAD file or shape; see 'meshhub help geometry'.")]
    public string? Geometry { get; init; }

    [Option("Let the input's boundary be this far from the geometry. By default, the limit follows from the length of the " +
        "edges there.", Min = 0)]
    public double? Reach { get; init; }

    [Option("Write the vertices that are off the geometry as a point group of this name.")]
    public string? OffGroup { get; init; }

    [Option("Never split, collapse or flip cells to bring a vertex onto the geometry, so that refinement stays nested.")]
    public bool Nested { get; init; }

    [Option("Keep the history of refinement in this file between runs. It is read if it exists, and then rewritten.")]
    public FileInfo? History { get; init; }

    [Option("Carry a deck's supports, loads, sections and steps through every stage, and write a whole deck.")]
    public bool Model { get; init; }

    [Option("Read the input in this format, where its name and content do not tell.")]
    public string? From { get; init; }

    [Option("Write the output in this format, and not in the one that its extension implies.")]
    public string? To { get; init; }

    [Option("Write text, where the format has a choice.")]
    public bool Ascii { get; init; }

    [Option("Write binary data, where the format has a choice.")]
    public bool Binary { get; init; }

    [Option("Compress the data inside the output, where the format can.")]
    public bool Compress { get; init; }

    [Option("Fail if anything would be lost, or if a vertex would be left off the geometry.")]
    public bool Strict { get; init; }

    [Option("Write a page with a 3-D view and the figures of each step to this .html file. It needs no network.")]
    public FileInfo? Report { get; init; }

    [Option("Load a further plugin from a .cs file, an assembly, its folder, or a folder of plugins.")]
    public FileInfo[] Plugins { get; init; } = [];

    [Option("Let a pipeline file run programs, and load the plugins that it names.")]
    public bool AllowExec { get; init; }

    [Option("In a batch, skip each input whose outputs exist and are newer than it.")]
    public bool Resume { get; init; }

    [Option("Under mpiexec or srun, share the mesh, or the files of a batch, out over the ranks.")]
    public bool Distributed { get; init; }

    [Option("Use at most this many threads. The result is the same for any number.", Min = 1, Max = 4096)]
    public int? Threads { get; init; }

    [Option("Refuse to make more cells than this. By default, the limit is what memory allows.", Min = 1)]
    public long? MaxCells { get; init; }

    [Option("Print the result as JSON on standard output.")]
    public bool Json { get; init; }

    [Option("Print no progress and no summary. Warnings still show.")]
    public bool Quiet { get; init; }

    /// <summary>The values among a run's settings, which also hold those of formats and geometry adapters.</summary>
    public static RunOptions Of(IEnumerable<Setting> settings) =>
        (RunOptions)Set.Bind(settings.Where(setting => Set.Find(setting.Name) is not null), "a run")!;
}
