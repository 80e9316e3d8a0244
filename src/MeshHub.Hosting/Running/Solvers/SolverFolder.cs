using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Hosting;

/// <summary>
/// The folder of one call of a solver: a temporary one, or one that the user keeps, where nothing is ever removed. It tells
/// what the solver has written from what lay there before.
/// </summary>
internal sealed partial class SolverFolder : IDisposable
{
    // The jobs of a batch that name one folder take turns in it.
    private static readonly ConcurrentDictionary<string, Lock> Turns = new(FileNames.OnDisk);
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0 };
    private readonly TemporaryFolder? temporary;
    private readonly Lock? turn;
    private readonly FileInfo[] copies;
    private readonly string root;
    private Dictionary<string, (DateTime Written, long Length)> before = [];

    /// <param name="kept">The full path of the user's folder, if any.</param>
    /// <param name="copies">The files and folders to copy into it.</param>
    public SolverFolder(string? kept, FileInfo[] copies)
    {
        this.copies = copies;
        root = Path.TrimEndingDirectorySeparator(kept ?? (temporary = new("exec")).Path);
        turn = kept is null ? null : Turns.GetOrAdd(root, _ => new());
        turn?.Enter();
    }

    public string PathOf(string name) => Path.GetFullPath(Path.Combine(root, name));

    /// <summary>Copies the user's files in, and returns the path for the mesh.</summary>
    public string Prepare(string meshName) => PendingFiles.Translate(root, () =>
    {
        Directory.CreateDirectory(root);
        foreach (FileInfo copy in copies)
        {
            string source = Path.TrimEndingDirectorySeparator(copy.FullName), target = PathOf(Path.GetFileName(source));
            if (!Path.Exists(source))
                throw new MeshHubException($"exec: files: {copy}: no such file");
            if (FileNames.OnDisk.Equals(source, target))
                continue;
            if (Holds(source, root))
                throw new MeshHubException($"exec: files: {copy} holds the solver's folder, so it cannot be copied into that");
            foreach (string file in Directory.Exists(source) ? Below(source) : [source])
                Copy(file, target + file[source.Length..]);
        }
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(meshName))!);
        return PathOf(meshName);
    });

    /// <summary>Takes note of every file, just before the solver starts.</summary>
    public void RememberFiles()
    {
        before = Below(root).ToDictionary(path => path, Stamp, FileNames.OnDisk);

        // A file that is rewritten within one tick of the file system's clock would look untouched. Some count whole seconds.
        DateTime latest = before.Values.Select(stamp => stamp.Written).DefaultIfEmpty().Max();
        TimeSpan tick = TimeSpan.FromMilliseconds(latest.Ticks % TimeSpan.TicksPerSecond == 0 ? 2000 : 16);
        if (latest + tick - DateTime.UtcNow is { Ticks: > 0 } wait && wait <= tick)
            Thread.Sleep(wait);
    }

    /// <summary>
    /// The path of a result that has been written since; null if there is none. Of the files that match a pattern it is the
    /// last, with numbers in their order, and of a case it is the folder of the latest time.
    /// </summary>
    public string? FindNew(string name)
    {
        string path = Path.TrimEndingDirectorySeparator(PathOf(name));
        if (Glob.IsPattern(name) && !Path.Exists(path))
        {
            (string start, string[] matches) = Glob.Find(path);
            return matches.Select(match => Path.Combine(start, match)).Where(IsNew)
                .MaxBy(match => Digits().Replace(match, digits => digits.Value.PadLeft(20, '0')), StringComparer.Ordinal);
        }
        if (!Directory.Exists(path))
            return File.Exists(path) && IsNew(path) ? path : null;
        bool HasNew(string folder) => Below(folder).Any(IsNew);
        string[] times = [.. Directory.GetDirectories(path).Where(folder => TimeOf(folder) is not null)];
        return times.Length > 0 ? times.Where(HasNew).MaxBy(TimeOf) : HasNew(path) ? path : null;
    }

    /// <summary>What is there in place of a result, to go on a message with.</summary>
    public string DescribeNew(string name) =>
        (Directory.Exists(PathOf(name)) ? ", which has no new time" : "") +
        (File.Exists(PathOf(name)) ? ", which is as it was before" : "") +
        (FormatFit.List(Below(root).Where(IsNew).Select(path => Path.GetRelativePath(root, path)).Order(StringComparer.Ordinal))
            is { Length: > 0 } others ? $"; it wrote {others}" : "");

    public void Dispose()
    {
        turn?.Exit();
        temporary?.Dispose();
    }

    // Links to folders are not followed, since they can form a loop.
    private static IEnumerable<string> Below(string folder) =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos("*", Everything).SelectMany(entry =>
            entry is FileInfo ? [entry.FullName] : entry.LinkTarget is null ? Below(entry.FullName) : []);

    private static bool Holds(string folder, string? path) =>
        path is not null && (FileNames.OnDisk.Equals(folder, path) || Holds(folder, Path.GetDirectoryName(path)));

    private static void Copy(string source, string target)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        File.Copy(source, target, overwrite: true);

        // The next call could not replace a read-only copy, and Windows would not even delete it.
        if (new FileInfo(target) is { IsReadOnly: true } copy)
            copy.IsReadOnly = false;
    }

    private static (DateTime, long) Stamp(string path) =>
        new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;

    private static double? TimeOf(string folder) =>
        double.TryParse(Path.GetFileName(folder), NumberStyles.Float, CultureInfo.InvariantCulture, out double time)
            ? time
            : null;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private bool IsNew(string path) => !before.TryGetValue(path, out (DateTime, long) stamp) || stamp != Stamp(path);
}
