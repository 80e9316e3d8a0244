namespace MeshHub.Hosting;

/// <summary>The file of <c>--history</c>: applied to the input if it exists, and replaced together with the outputs.</summary>
internal static class RunHistory
{
    public static Mesh Read(Mesh mesh, RunState run)
    {
        if (run.Options.History?.ToString() is not { } path || !File.Exists(path))
            return mesh;
        using var file = InputFile.Open(path, run.Warn);
        return HistoryFile.Apply(file, mesh);
    }

    public static void Write(Mesh mesh, RunState run)
    {
        if (run.Options.History?.ToString() is { } path)
            PendingFiles.Translate(path, () => { HistoryFile.Write(mesh, run.Files.Create(path)); return 0; });
    }
}
