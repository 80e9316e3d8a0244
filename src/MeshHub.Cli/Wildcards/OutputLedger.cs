using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Remembers, in the user's cache, which command wrote an output that <see cref="OverwriteGuard"/> watches. An entry holds only
/// while the file keeps its length and date. Entries may be lost at any time: the guard then looks into the file.
/// </summary>
internal static class OutputLedger
{
    // Outputs share so many files, the later replacing the earlier, so the cache never grows beyond them.
    private const int Slots = 1021;

    /// <summary>The command and input that the file came from, if that is known and the file is unchanged.</summary>
    public static string? OriginOf(string path)
    {
        try
        {
            return File.Exists(path) && File.Exists(SlotOf(path)) && File.ReadAllText(SlotOf(path)).Split('\0') is
                [var stamp, var origin] && stamp == StampOf(path) ? origin : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static void Record(string path, string origin)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(SlotOf(path))!);
            File.WriteAllText(SlotOf(path), $"{StampOf(path)}\0{origin}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A home folder may be missing or read-only, as on a cluster's nodes.
        }
    }

    private static string StampOf(string path)
    {
        var file = new FileInfo(path);
        FileInfo content = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        return $"{file.FullName}\n{content.Length}\n{content.LastWriteTimeUtc.Ticks}";
    }

    private static string SlotOf(string path) => Path.Combine(PluginCatalog.Home, "cache", "outputs",
        $"{Path.GetFullPath(path).Aggregate(0, (hash, letter) => ((hash * 31) + letter) % Slots)}");
}
