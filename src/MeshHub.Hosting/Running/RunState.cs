namespace MeshHub.Hosting;

/// <summary>What the steps of one run share: options, warnings, the geometry and the files being written.</summary>
internal sealed class RunState : IHostContext, IDisposable
{
    // A stage holds the old mesh, the new one and its adjacency at once.
    private const int BytesPerCell = 100;
    private readonly IProgress<RunProgress>? progress;
    private readonly HashSet<string> said = [];
    private string step = "";

    public RunState(PluginCatalog catalog, IReadOnlyList<Setting> settings, IProgress<RunProgress>? progress,
        Func<RunState, IRunSite> site)
    {
        (Catalog, Settings, this.progress) = (catalog, settings, progress);
        if (settings.FirstOrDefault(setting => catalog.FindRunOption(setting.Name) is null) is { } stray)
            throw OptionSet.Unknown(stray, "a run", catalog.RunOptionNames(stray.Name).Concat(PipelineFile.Keys));
        Options = RunOptions.Of(settings);

        // The options of readers and adapters are bound only when those are used, which is too late to find a wrong value.
        foreach (Setting setting in settings)
        {
            if (setting.Name is "from" or "to")
                catalog.Require(ComponentKind.Format, setting.Value, setting.Place);
            else if (RunOptions.Set.Find(setting.Name) is null)
                OptionValues.Parse(catalog.FindRunOption(setting.Name)!,
                    [.. settings.Where(other => other.Name == setting.Name)]);
        }
        Uses = new(catalog, settings);
        Geometry = new(this);
        Site = site(this);
    }

    public PluginCatalog Catalog { get; }

    public IReadOnlyList<Setting> Settings { get; }

    public RunOptions Options { get; }

    public OptionUses Uses { get; }

    public RunGeometry Geometry { get; }

    public IRunSite Site { get; }

    public PendingFiles Files { get; } = new();

    public List<string> Warnings { get; } = [];

    /// <summary>Those of the warnings that name a loss.</summary>
    public HashSet<string> Losses { get; } = [];

    /// <summary>Meshes in memory that stand in for files, by the paths under which options name them.</summary>
    public Dictionary<string, Mesh> GivenMeshes { get; } = [];

    /// <summary>Set while a loop runs, whose rounds would otherwise each give the same warnings.</summary>
    public bool SaysOnce { get; set; }

    public long MaxCells =>
        Options.MaxCells ?? Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerCell, Array.MaxLength / 4);

    public void Begin(string name) => progress?.Report(new(step = name));

    public void Progress(double share) => progress?.Report(new(step, share));

    public void End(StepSummary summary) => progress?.Report(new(step) { Finished = summary });

    public void Warn(string message)
    {
        lock (Warnings)
        {
            if (!said.Add(message) && SaysOnce)
                return;
            Warnings.Add(message);
            progress?.Report(new(step, Warning: message));
        }
    }

    public void Lose(string message)
    {
        if (Options.Strict)
            throw new MeshHubException($"{message} (refused because of --strict)");
        lock (Warnings)
            Losses.Add(message);
        Warn(message);
    }

    public Mesh ReadMesh(string path) => GivenMeshes.GetValueOrDefault(path) ?? ReadMesh(path, isInput: false);

    /// <summary>Reads the run's input, which alone obeys <c>--from</c> and <c>--model</c>.</summary>
    public Mesh ReadInput(string path) => ReadMesh(path, isInput: true);

    /// <summary>Removes every file that is not in place yet.</summary>
    public void Discard()
    {
        Files.Discard();
        Site.Discard();
    }

    public void Dispose()
    {
        Site.Dispose();
        Files.Dispose();
        Geometry.Dispose();
    }

    private Mesh ReadMesh(string path, bool isInput)
    {
        string? formatName = isInput ? Options.From : null;
        using var file = InputFile.Open(path, Warn);
        Component format = FormatChoice.ForReading(Catalog, file, formatName);
        try
        {
            return Read(file, format, isInput);
        }
        catch (MeshHubException error) when (error is not UsageException && formatName is null &&
            FormatChoice.Recognize([format], file) is null &&
                FormatChoice.Recognize(Catalog.All(ComponentKind.Format), file) is { } actual)
        {
            file.Warn($"read as {actual.Name}, which its content is, whatever its name says");
            return Read(file, actual, isInput);
        }
    }

    private Mesh Read(InputFile file, Component format, bool isInput)
    {
        if (file.Length == 0)
            throw file.Error("the file is empty");
        IMeshReader reader = format.Create<IMeshReader>(Uses.Take(format, FileAccess.Read));
        Mesh mesh = format.Plugin.Guard(() => isInput && reader is IDeckReader deck
            ? deck.Read(file, Options.Model, loss => Lose($"{file.Name}: {loss}"))
            : reader.Read(file), file.Name);
        if (isInput && Options.Model && mesh.Lineage is null)
            file.Warn("--model has no effect: only the decks of Abaqus, CalculiX and Nastran have a model that can be carried");
        return MeshStructure.FindFault(mesh) is { } fault ? throw file.Error(fault) : mesh;
    }
}
