using System.IO.Compression;

namespace MeshHub.Hosting;

/// <summary>One output of a run: its format is chosen up front, and later it is the file that the writer sees.</summary>
internal sealed class MeshOutput : OutputFile
{
    private readonly string path;
    private readonly RunOptions options;
    private readonly Component format;
    private readonly IMeshWriter writer;
    private RunState? run;
    private Stream stream = Stream.Null;

    public MeshOutput(PluginCatalog catalog, OutputStep step, IReadOnlyList<Setting> runSettings)
    {
        path = step.Path;
        string[] own = ["to", "ascii", "binary", "compress"];
        if (step.Settings.FirstOrDefault(s => !own.Contains(s.Name) && (RunOptions.Set.Find(s.Name) is not null || catalog.FindRunOption(s.Name) is null)) is { } stray)
            throw OptionSet.Unknown(stray, "an output", own);

        // An output's own settings replace the run's; text and binary are one choice.
        static string Topic(Setting setting) => setting.Name == "ascii" ? "binary" : setting.Name;
        Setting[] settings = [.. step.Settings, .. runSettings.Where(shared => step.Settings.All(setting => Topic(setting) != Topic(shared)))];
        options = (RunOptions)RunOptions.Set.Bind(settings.Where(setting => own.Contains(setting.Name)), "an output")!;
        if (options.Ascii && options.Binary)
            throw new UsageException($"{Setting.Prefix(step.Place)}give --ascii or --binary, not both");
        format = FormatChoice.ForWriting(catalog, path, options.To, step.Place);
        writer = format.Create<IMeshWriter>(settings.For(format));
        PendingFiles.CheckWritable(path);
    }

    public override string Name => FormatChoice.WithoutGzip(path);

    public override Stream Stream => stream;

    public override bool? Binary => options.Binary ? true : options.Ascii ? false : null;

    public override bool Compress => options.Compress;

    private RunState Run => run ?? throw new InvalidOperationException("the output is not being written");

    public void Write(Mesh mesh, RunState state)
    {
        run = state;
        Mesh fitted = FormatFit.Apply(mesh, format.Name, format.Plugin.Guard(() => writer.Capabilities), Lose);
        Stream file = state.Files.Create(path);
        format.Plugin.Guard(() => PendingFiles.Translate(path, () =>
        {
            using GZipStream? packed = Name != path ? new(file, CompressionLevel.Optimal, leaveOpen: true) : null;
            stream = packed ?? file;
            writer.Write(fitted, this);
            return 0;
        }), path);
    }

    public override Stream CreateCompanion(string fileName) => path == "-"
        ? throw new UsageException($"{format.Title} needs a second file here, so it cannot go to standard output")
        : Run.Files.Create(Path.Combine(Path.GetDirectoryName(path) ?? "", Path.GetFileName(fileName)));

    public override void Lose(string message) => Run.Lose($"{(path == "-" ? "standard output" : path)}: {message}");
}
