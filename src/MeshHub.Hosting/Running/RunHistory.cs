namespace MeshHub.Hosting;

/// <summary>The file of <c>--history</c>: applied to the input if it exists, and replaced together with the outputs.</summary>
internal static class RunHistory
{
    public static Mesh Read(Mesh mesh, RunState run)
    {
        if (run.Options.History?.ToString() is not { } path)
            return mesh;
        if (File.Exists(path))
        {
            using var file = InputFile.Open(path, run.Warn);
            mesh = HistoryFile.Apply(file, mesh);
        }

        // An empty history is still one: a 'derefine' too many must not start to collapse the first mesh.
        return mesh with { History = mesh.History ?? new(() => Ancestry.Of(mesh)) };
    }

    public static void Write(Mesh mesh, RunState run)
    {
        if (run.Options.History?.ToString() is { } path)
            PendingFiles.Translate(path, () => HistoryFile.Write(mesh, run.Files.Create(path)));
    }
}
