namespace MeshHub.Formats.OpenFoam;

/// <summary>Looks for what a case already has that a solver would combine with the new mesh, or take in its place.</summary>
internal static class OldCase
{
    // A list inside the mesh starts near the top of its file, and without one the file is short.
    private const int MostBytes = 1 << 15;

    public static string FolderOf(OutputFile file) => Path.GetDirectoryName(Path.GetFullPath(file.Name))!;

    public static void ReportMisfits(string root, OutputFile file)
    {
        List<string> meshes = [], values = [];
        foreach (TimeFolder time in Directory.Exists(root) ? TimeFolder.In(root) : [])
        {
            string folder = Path.Combine(root, time.Name);
            if (Directory.Exists(Path.Combine(folder, "polyMesh")))
                meshes.Add(time.Name);
            else if (Directory.EnumerateFiles(folder).Any(HasList))
                values.Add(time.Name);
        }
        if (Directory.Exists(Path.Combine(root, "processor0", "constant", "polyMesh")))
            meshes.Add("processor0");
        file.Lose("a solver may take an older mesh in place of this one, from these folders:", meshes);
        file.Lose("these time folders list values for the cells or faces of an older mesh:", values);
    }

    /// <summary>Opens a file of the case to read it, even while a solver or an editor has it open.</summary>
    public static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static bool HasList(string path)
    {
        try
        {
            // A pipe has no length, and reading one might never end.
            if (((FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new(path)).Length == 0)
                return false;
            using Stream stream = Open(path);
            using Stream plain = path.EndsWith(".gz", StringComparison.Ordinal)
                ? new System.IO.Compression.GZipStream(stream, System.IO.Compression.CompressionMode.Decompress)
                : stream;
            byte[] head = new byte[MostBytes];
            return head.AsSpan(0, plain.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)).IndexOf("nonuniform"u8) >= 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return false;
        }
    }
}
