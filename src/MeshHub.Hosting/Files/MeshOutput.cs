using System.IO.Compression;

namespace MeshHub.Hosting;

/// <summary>One output of a run: its format and options are settled up front, and the file is written later.</summary>
internal sealed class MeshOutput
{
    /// <summary>The setting by which a batch names another job's output in the same folder. No user can spell it.</summary>
    public const string Neighbour = "\0neighbour";

    private readonly PluginCatalog catalog;
    private readonly OutputStep step;
    private readonly IReadOnlyList<Setting> runSettings;

    // The output's own settings, with the format's name in front where they are the format's.
    private readonly Setting[] own;

    public MeshOutput(PluginCatalog catalog, OutputStep step, IReadOnlyList<Setting> runSettings)
    {
        (this.catalog, this.step, this.runSettings, Path) = (catalog, step, runSettings, step.Path);
        string[] ownOptions = RunOptions.OfOutputs;
        var options =
            RunOptions.Of(Setting.Override(runSettings, step.Settings).Where(setting => ownOptions.Contains(setting.Name)));
        if (options.Ascii && options.Binary)
            throw new UsageException("give --ascii or --binary, not both");
        Encoding = new(options);
        Format = FormatChoice.ForWriting(catalog, Path, options.To, step.Place);
        if (Format.IsFolder && step.Settings.FirstOrDefault(setting => setting.Name == Neighbour) is { } neighbour)
            throw SameFolder(neighbour.Value);

        // Here the format is known, so its options need not have its name in front.
        string prefix = Format.Name + "-";
        own = [.. step.Settings.Where(setting => setting.Name != Neighbour).Select(setting =>
            ownOptions.Contains(setting.Name) ? setting
            : Format.Options.Find(setting.Name) is not null ? setting with { Name = prefix + setting.Name }
            : RunOptions.Set.Find(setting.Name) is null && catalog.FindRunOption(setting.Name) is not null ? setting
            : throw OptionSet.Unknown(setting, $"an output in {Format.Title}", ownOptions.Concat(Format.Options.Names)))];
        Writer = Format.Create<IMeshWriter>(Setting.Override(runSettings, own).For(Format, catalog));
    }

    public string Path { get; }

    public Component Format { get; }

    public IMeshWriter Writer { get; }

    public OutputEncoding Encoding { get; }

    /// <summary>The paths that writing has made files for: the output's own, and those of its companions.</summary>
    public List<string> Files { get; } = [];

    /// <summary>Where it is noted which options the writing has used.</summary>
    public OptionUses? Uses { get; init; }

    /// <summary>Where a writer's warnings go. Until a site sets this, they count as losses.</summary>
    public Action<string>? Warn { get; set; }

    /// <summary>The mesh that the writer was given, and how many cells it wrote. Whoever counts them lets go of it.</summary>
    public (Mesh Mesh, long Cells)? Written { get; set; }

    public void Write(Mesh mesh, PendingFiles files, Action<string> lose)
    {
        Mesh fitted = Fit(mesh, Format.Plugin.Guard(() => Writer.Capabilities), lose);
        Write(files, lose, file =>
        {
            Writer.Write(fitted, file);
            Written = (fitted, file.CellsWritten ?? fitted.Cells.Count);
        });
    }

    public void Write(PendingFiles files, Action<string> lose, Action<OutputFile> write)
    {
        if (Format.IsFolder && files.ClaimFolderOf(Path) is { } other)
            throw SameFolder(other);
        Stream file = files.Create(Listed(Path));
        bool isPacked = FormatChoice.WithoutGzip(Path) != Path;
        Guard(() =>
        {
            using (GZipStream? packed = isPacked ? new(file, CompressionLevel.Optimal, leaveOpen: true) : null)
                write(Open(packed ?? file, files, lose));
            if (Uses is not null)
                NoteUses(Uses, option => Encoding.WhyIdle(option, Format, file, isPacked));
        });
    }

    public Mesh Fit(Mesh mesh, FormatCapabilities capabilities, Action<string> lose) =>
        FormatFit.Apply(mesh, Format.Name, capabilities, loss => lose(Named(loss)));

    /// <summary>This output as a writer sees it, with its bytes going to a stream.</summary>
    public OutputFile Open(Stream stream, PendingFiles companions, Action<string> lose) =>
        new OpenFile(this, stream, companions, lose);

    /// <summary>Turns whatever goes wrong in writing into one line about this output.</summary>
    public void Guard(Action write) =>
        Format.Plugin.Guard(() => PendingFiles.Translate(Path, write), Path);

    private void NoteUses(OptionUses uses, Func<string, string?> whyEncodingIsIdle)
    {
        Setting[] inForce = Setting.Override(runSettings, own), ofFormat = [.. inForce.For(Format, catalog)];
        string? BareName(Setting setting) => ((Setting[])[setting]).For(Format, catalog).FirstOrDefault()?.Name;
        bool Applies(Setting setting) => RunOptions.OfOutputs.Contains(setting.Name) || BareName(setting) is not null;
        string? WhyIdle(Setting setting) => BareName(setting) is { } name
            ? OptionUses.WhyIdle(Format, name, FileAccess.Write, ofFormat)
            : whyEncodingIsIdle(setting.Name);

        uses.Meet(Format, FileAccess.Write);
        if (inForce.Length == 0)
            return;
        foreach (Setting setting in runSettings.Where(Applies))
        {
            bool holds = inForce.Contains(setting);
            uses.Note(setting, holds ? WhyIdle(setting) : "the output's own option takes its place");
        }
        var scope = new OptionUses.Scope(Format.Name, step.Place, IsStage: false);
        foreach ((Setting written, Setting setting) in step.Settings.Where(setting => setting.Name != Neighbour).Zip(own))
        {
            uses.Note(written, Applies(setting)
                ? WhyIdle(setting)
                : $"this output has {Format.Title}{uses.Counterpart(setting.Name)}", scope);
        }
    }

    private string Listed(string path)
    {
        lock (Files)
            Files.Add(path);
        return path;
    }

    private string Named(string message) => $"{(Path == "-" ? "standard output" : Path)}: {message}";

    private UsageException SameFolder(string other) =>
        new($"{Path} and {other} would be one and the same mesh, since {Format.Title} fills the folder; give each its own");

    private sealed class OpenFile(MeshOutput output, Stream stream, PendingFiles files, Action<string> lose) : OutputFile
    {
        public override string Name => FormatChoice.WithoutGzip(output.Path);

        public override Stream Stream => stream;

        public override bool? Binary => output.Encoding.AskBinary();

        public override bool Compress => output.Encoding.AskCompress();

        public override Stream CreateCompanion(string fileName) =>
            files.Create(output.Listed(Beside(System.IO.Path.GetFileName(fileName))));

        public override Stream CreateMember(string relativePath) => files.CreateMember(output.Listed(Below(relativePath)));

        public override void RemoveMember(string relativePath) => files.Remove(Below(relativePath));

        public override void Lose(string message) => lose(output.Named(message));

        public override void Warn(string message) => (output.Warn ?? lose)(output.Named(message));

        private string Beside(string name) => output.Path == "-"
            ? throw new UsageException($"{output.Format.Title} needs a second file here, so it cannot go to standard output")
            : System.IO.Path.Combine(System.IO.Path.GetDirectoryName(output.Path) ?? "", name);

        private string Below(string relativePath) =>
            System.IO.Path.IsPathRooted(relativePath) || relativePath.Split('/', '\\').Any(part => part is "" or "." or "..")
                ? throw new ArgumentException($"'{relativePath}' is not below the output's folder", nameof(relativePath))
                : Beside(relativePath);
    }
}
