namespace MeshHub.Hosting;

/// <summary>The usual site of a run: it holds the whole mesh, and so admits every step.</summary>
/// <param name="run">The run.</param>
/// <param name="input">Gives the first mesh in place of the usual reading and classifying, which it is handed.</param>
internal sealed class OneProcess(RunState run, Func<Func<Mesh>, Mesh>? input = null) : IRunSite
{
    private readonly OutputClaims? claims = OutputClaims.UnderLauncher();
    private readonly Dictionary<string, string> outputs = new(FileNames.OnDisk);

    public void Admit(Pipeline pipeline) { }

    public void Admit(Step step) { }

    public void Admit(StageStep written, PlannedStage stage) { }

    public void Admit(MeshOutput output)
    {
        output.Warn = run.Warn;
        claims?.Add(output.Path);
        if (output.Path is "" or "-")
            return;

        // Both faults would otherwise show only when all the work is done.
        string path = Path.GetFullPath(output.Path);
        if (!outputs.TryAdd(path, output.Path) && Path.GetFullPath(outputs[path]) != path)
            throw new UsageException($"{outputs[path]} and {output.Path} would be one file, since {FileNames.Reason}");
        if (OperatingSystem.IsWindows() && IsOpenElsewhere(path))
            run.Warn($"{output.Path}: another program has it open, and may keep it from being replaced; close it there");
    }

    public Mesh Read(Pipeline pipeline, Func<Mesh> readWhole, StageContext context) => input?.Invoke(readWhole) ?? readWhole();

    public Mesh Share(Mesh whole) => whole;

    public void BeginStep() => claims?.Check();

    public long Total(long count) => count;

    public StepSummary Total(Mesh part, StepSummary own) => own;

    public void Write(MeshOutput output, Mesh mesh) => output.Write(mesh, run.Files, run.Lose);

    public void Commit(CancellationToken cancellation)
    {
        claims?.Check();
        run.Files.Commit(cancellation);
    }

    public void Discard() => claims?.Dispose();

    public void Dispose() => claims?.Dispose();

    private static bool IsOpenElsewhere(string path)
    {
        try
        {
            if (!OutputDevices.IsWindowsDevice(path) && File.Exists(path))
                File.OpenHandle(path, share: FileShare.None).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return FileErrors.IsInUse(error);
        }
    }
}
