namespace MeshHub.Hosting;

/// <summary>
/// Compares full paths as the file system does. Whether letter case counts depends on the folder and not on the operating
/// system, since Linux mounts Windows shares and macOS has both kinds of volume. A folder is asked only about two paths that
/// differ in nothing else.
/// </summary>
/// <param name="ignoresCase">Whether a folder takes two spellings of a name for one.</param>
internal sealed class FileNames(Func<string, bool> ignoresCase) : IEqualityComparer<string>
{
    public static FileNames OnDisk { get; } = new(IgnoresCase);

    /// <summary>Why two spellings are one file, to go into a message.</summary>
    public const string Reason = "this file system ignores letter case";

    public bool Equals(string? one, string? other)
    {
        if (one == other)
            return true;
        if (one is null || other is null || !one.Equals(other, StringComparison.OrdinalIgnoreCase))
            return false;

        // A drive's letter is in no folder.
        return Enumerable.Range(0, one.Length).Where(i => one[i] != other[i])
            .Select(i => Path.GetDirectoryName(one[..(i + 1)])).Distinct()
            .All(folder => string.IsNullOrEmpty(folder) || ignoresCase(folder));
    }

    public int GetHashCode(string path) => path.GetHashCode(StringComparison.OrdinalIgnoreCase);

    /// <summary>Tries it with a hidden file. A folder that is yet to be made will do as the one above it does.</summary>
    public static bool IgnoresCase(string folder)
    {
        while (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { Length: > 0 } parent)
            folder = parent;
        try
        {
            string probe = PartFiles.NewPath(folder);
            using var file = File.OpenHandle(probe, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete,
                FileOptions.DeleteOnClose);
            return File.Exists(Path.Combine(folder, Path.GetFileName(probe).ToUpperInvariant()));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
        }
    }
}
