using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>
/// The hidden names of unfinished outputs. A run that is killed cannot remove its own, so the name tells the machine and
/// the process, and the next run that writes to that folder removes it.
/// </summary>
internal static class PartFiles
{
    private static readonly string Prefix = $".meshhub-{Environment.MachineName}-";
    private static readonly HashSet<string> Swept = [];

    public static string NewPath(string folder)
    {
        bool isFirst;
        lock (Swept)
            isFirst = Swept.Add(folder);
        foreach (string path in isFirst
            ? Directory.GetFiles(folder, Prefix + "*.part", new EnumerationOptions { AttributesToSkip = 0 })
            : [])
            RemoveIfAbandoned(path);
        return Path.Combine(folder, $"{Prefix}{Environment.ProcessId}-{Path.GetRandomFileName()}.part");
    }

    private static void RemoveIfAbandoned(string path)
    {
        if (Path.GetFileName(path)[Prefix.Length..].Split('-') is not [var owner, _] || !int.TryParse(owner, out int id) ||
            IsRunning(id))
            return;
        try
        {
            // A container may share the machine's name and not its processes, but its writer holds a lock.
            new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is in use, or another user's.
        }
    }

    private static bool IsRunning(int id)
    {
        try
        {
            Process.GetProcessById(id).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
