using System.Globalization;

namespace MeshHub.Formats.OpenFoam;

/// <summary>A folder of a case whose name is a time.</summary>
internal sealed record TimeFolder(string Name, double Time)
{
    public static TimeFolder? Of(string? name) =>
        double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out double time) && double.IsFinite(time)
            ? new(name!, time)
            : null;

    /// <summary>The time folders of a case, earliest first.</summary>
    public static TimeFolder[] In(string folder) =>
    [
        .. Directory.GetDirectories(Path.Combine(folder, ".")).Select(path => Of(Path.GetFileName(path))).OfType<TimeFolder>()
            .OrderBy(time => time.Time).ThenBy(time => time.Name, StringComparer.Ordinal),
    ];
}

/// <summary>
/// Finds the mesh and the time folders that an input means: a case or its .foam file, a time folder or one field in it, or a
/// polyMesh. Every path here is relative to the input's folder, for <see cref="InputFile.OpenCompanion"/>.
/// </summary>
internal sealed class CaseLayout
{
    private readonly InputFile file;
    private readonly string root, region;
    private readonly List<string> meshFolders = [];

    public CaseLayout(InputFile file, TimeChoice choice)
    {
        this.file = file;
        (root, region, TimeFolder? named, bool isCase) = Locate(file) ??
            throw file.Error("there is no OpenFOAM mesh here: constant/polyMesh does not exist");
        if (!isCase)
        {
            meshFolders.Add(root);
            return;
        }
        TimeFolder[] all = choice == TimeChoice.None && named is null ? [] : TimeFolder.In(file.CompanionPath(root));
        all = Array.FindAll(all, time => named is null || time.Time <= named.Time);

        // A time folder may have a mesh of its own, or only moved points. The latest of each file counts.
        foreach (string instance in all.Select(time => time.Name).Reverse().Append("constant"))
        {
            if (meshFolders.Count == 0 || Find(meshFolders[^1], "faces") is null)
                meshFolders.Add(Path.Combine(root, instance, region, "polyMesh"));
        }
        if (Find(meshFolders[^1], "faces") is null && FindOtherMeshes() is { } advice)
            throw file.Error(advice);
        IsNamed = named is not null;
        OnlyField = IsNamed && IsMember(file) ? Path.GetFileName(file.Name) : null;
        Times = named is not null ? [named] : choice == TimeChoice.All ? all[^Math.Min(meshFolders.Count, all.Length)..]
            : all[^Math.Min(1, all.Length)..];
        if (named is null)
            ReportTimes(all, choice);
    }

    /// <summary>The time folders to read, earliest first.</summary>
    public TimeFolder[] Times { get; } = [];

    /// <summary>Whether the input is a time folder, or a file in one.</summary>
    public bool IsNamed { get; }

    /// <summary>The name of the file, if the input is one field.</summary>
    public string? OnlyField { get; }

    public static bool Recognizes(InputFile file) =>
        (Directory.Exists(file.Name) || file.Name.EndsWith(".foam", StringComparison.OrdinalIgnoreCase) || IsMember(file)) &&
        Locate(file) is not null;

    /// <summary>A file or folder of the mesh, packed or not; null if there is none.</summary>
    public string? Find(string member) =>
        meshFolders.Select(folder => Find(folder, member)).FirstOrDefault(path => path is not null);

    public string Require(string member) =>
        Find(member) ?? throw file.Error($"the mesh is incomplete: {Path.Combine(meshFolders[^1], member)} does not exist");

    /// <summary>Opens a file of the mesh, and has what follows its header read.</summary>
    public T Read<T>(string member, Func<FoamInput, T> read)
    {
        using InputFile content = file.OpenCompanion(Require(member));
        return read(new FoamInput(content).ReadHeader());
    }

    public string FolderOf(TimeFolder time) => Path.Combine(root, time.Name, region);

    private static bool IsMember(InputFile file) => file.Head.IndexOf("FoamFile"u8) >= 0;

    // The case with the region and time that are meant; or else the folder of a mesh that stands alone.
    private static (string Root, string Region, TimeFolder? Time, bool IsCase)? Locate(InputFile file)
    {
        bool Has(string path) => Path.Exists(file.CompanionPath(path));
        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(file.CompanionPath("."))));
        if (Has("constant"))
            return ("", "", null, true);
        if (Has("../constant") && (TimeFolder.Of(folder.Name) is not null || folder.Name == "system"))
            return ("..", "", TimeFolder.Of(folder.Name), true);
        if (folder.Name == "polyMesh" || Has("owner") || Has("owner.gz"))
            return ("", "", null, false);
        if (Has("../../constant") && TimeFolder.Of(folder.Parent?.Name) is { } time)
            return ("../..", folder.Name, time, true);
        return Has("polyMesh") ? ("polyMesh", "", null, false) : null;
    }

    private string? Find(string folder, string member) =>
        Path.Combine(folder, member) is var path && Path.Exists(file.CompanionPath(path)) ? path
        : File.Exists(file.CompanionPath(path + ".gz")) ? path + ".gz" : null;

    private string? FindOtherMeshes()
    {
        string constant = file.CompanionPath(Path.Combine(root, "constant"));
        string[] regions = [.. (Directory.Exists(constant) ? Directory.GetDirectories(constant) : [])
            .Where(path => Directory.Exists(Path.Combine(path, "polyMesh"))).Order(StringComparer.Ordinal)];
        return regions.Length > 0 ? $"the case has a mesh for each region; read one of {Listing.Of(regions)}"
            : Directory.Exists(file.CompanionPath(Path.Combine(root, "processor0")))
                ? "the mesh is decomposed; run reconstructParMesh, or read one of the processor folders"
                : null;
    }

    private void ReportTimes(TimeFolder[] all, TimeChoice choice)
    {
        if (choice == TimeChoice.Last && all.Length > 1)
            file.Warn($"read time {all[^1].Name}, the last of {all.Length}; --openfoam-times all reads the series");
        else if (choice == TimeChoice.All && Times.Length < all.Length)
            file.Warn($"skipped the times before {Times[0].Name}, which have another mesh");
        if (Find("points") is { } points && !points.StartsWith(Path.Combine(root, "constant"), StringComparison.Ordinal))
            file.Warn($"the mesh changes in time: read it as it is in {Path.GetDirectoryName(points)}");
        string piece = file.CompanionPath(Path.Combine(root, "processor0"));
        if (choice != TimeChoice.None && Directory.Exists(piece) && TimeFolder.In(piece) is [.., var last] &&
            !(all is [.., var read] && read.Time >= last.Time))
            file.Warn($"the processor folders have results up to time {last.Name}, which are read only after reconstructPar");
    }
}
