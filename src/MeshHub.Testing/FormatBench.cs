namespace MeshHub.Testing;

/// <summary>One format of a host, and a temporary folder in which its files are written and read as a user's would be.</summary>
internal sealed class FormatBench : IDisposable
{
    private readonly MeshHost host;
    private readonly Component format;
    private readonly string folder;
    private bool? listsFaces;

    public FormatBench(MeshHost host, string name)
    {
        (this.host, format) = (host, host.Catalog.Require(ComponentKind.Format, name));
        Capabilities = format.Is<IMeshWriter>() ? format.Create<IMeshWriter>([]).Capabilities : null;
        folder = Directory.CreateTempSubdirectory("meshhub-testing-").FullName;
    }

    /// <summary>The ways to ask for a file. A format may write the same bytes for several.</summary>
    public static string[] Encodings { get; } = ["ascii", "binary", "compress"];

    /// <summary>What the writer declares; null for a format that is only read.</summary>
    public FormatCapabilities? Capabilities { get; }

    public bool Reads => format.Is<IMeshReader>();

    /// <summary>A variant that is chosen by name only has no extension, and leaves recognition to its main format.</summary>
    public bool HasExtension => format.Keys.Length > 0;

    public string FileName => "sample" + format.Keys.FirstOrDefault();

    /// <summary>
    /// Whether the format keeps faces and not cells, as finite-volume solvers do. Such a format names the whole boundary,
    /// so bare tetrahedra come back with groups of sides. The first use empties the folder.
    /// </summary>
    public bool ListsFaces => listsFaces ??= Reads && Capabilities is { IsView: false } && GivesSides(Specimens.Tetrahedra());

    /// <summary>Whether an error stands for an exception that the plugin did not mean to throw.</summary>
    public static bool IsCrash(Exception error) => error is not MeshHubException ||
        (error.InnerException is { } cause && error.Message.Contains($" ({cause.GetType().Name}", StringComparison.Ordinal));

    /// <summary>An exception on one line, with the place where it was first thrown.</summary>
    public string Describe(Exception error)
    {
        string[] frames = error.GetBaseException().StackTrace?.Split('\n') ?? [];
        string? place = IsCrash(error)
            ? frames.FirstOrDefault(frame => !frame.Contains("at System.", StringComparison.Ordinal))
            : null;
        string message = error.Message.Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
        return $"{message} {place?.Trim()}".TrimEnd();
    }

    /// <summary>The mesh as the writer gets it, and the number of losses that the host reports on the way.</summary>
    public (Mesh Mesh, int Losses) Fit(Mesh mesh)
    {
        int losses = 0;
        return (FormatFit.Apply(mesh, format.Name, Capabilities!, _ => losses++), losses);
    }

    /// <summary>Writes a mesh into the emptied folder, and returns the warnings.</summary>
    public IReadOnlyList<string> Write(Mesh mesh, string encoding, string suffix = "", int threads = 1)
    {
        Restore([]);
        Pipeline pipeline = Pipeline.From(mesh).With("threads", threads);
        return host.Run(pipeline.Write(PathOf(FileName + suffix), ("to", format.Name), (encoding, true))).Warnings;
    }

    /// <summary>Whether a mesh passes <c>--strict</c>, so that any warnings are only advice.</summary>
    public bool LosesNothing(Mesh mesh, string encoding)
    {
        try
        {
            host.Run(Pipeline.From(mesh).With("strict", true).Write(PathOf(FileName), ("to", format.Name), (encoding, true)));
            return true;
        }
        catch (MeshHubException)
        {
            return false;
        }
    }

    /// <summary>Reads on the calling thread alone.</summary>
    public Mesh Read(string name, CancellationToken cancellation = default) =>
        host.Run(Pipeline.From(PathOf(name)).With("from", format.Name).With("threads", 1), null, cancellation).Mesh;

    public bool Recognizes(string name)
    {
        using var file = InputFile.Open(PathOf(name), _ => { });
        return format.Create<IMeshReader>([]).Recognizes(file);
    }

    /// <summary>The files in and below the folder: the main one, then its companions.</summary>
    public SampleFile[] Files() => [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
        .Select(path => new SampleFile(Path.GetRelativePath(folder, path), File.ReadAllBytes(path)))
        .OrderBy(file => file.Name != FileName).ThenBy(file => file.Name, StringComparer.Ordinal)];

    /// <summary>Makes these the only files in the folder.</summary>
    public void Restore(IEnumerable<SampleFile> files)
    {
        Array.ForEach(Directory.GetFiles(folder, "*", SearchOption.AllDirectories), File.Delete);
        foreach (SampleFile file in files)
            Put(file);
    }

    // Deleted first, since some file systems flush a file that is written over.
    public void Put(SampleFile file)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(file.Name))!);
        File.Delete(PathOf(file.Name));
        File.WriteAllBytes(PathOf(file.Name), file.Bytes);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private bool GivesSides(Mesh mesh)
    {
        try
        {
            Write(mesh, Encodings[0]);
            return Read(FileName).Groups.Any(group => group.Kind == GroupKind.Sides);
        }
        catch (MeshHubException)
        {
            // The suite meets the same failure, and reports it.
            return false;
        }
    }

    private string PathOf(string name) => Path.Combine(folder, name);
}

/// <summary>A file in memory.</summary>
internal sealed record SampleFile(string Name, byte[] Bytes)
{
    public bool IsText => !Bytes.Contains((byte)0) && System.Text.Unicode.Utf8.IsValid(Bytes);

    public static bool Same(SampleFile[] first, SampleFile[] second) =>
        first.Length == second.Length &&
            first.Zip(second).All(pair => pair.First.Bytes.AsSpan().SequenceEqual(pair.Second.Bytes));
}
