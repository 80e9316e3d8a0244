namespace MeshHub.Hosting;

/// <summary>
/// Finds the file of a program as a shell would, but never in the working directory, where a stray file could stand in. The
/// process API would look there first, and on Windows would take the "11" of python3.11 for an extension.
/// </summary>
/// <param name="path">The folders to search, written as in PATH.</param>
/// <param name="extensions">On Windows the endings of programs, written as in PATHEXT; elsewhere null.</param>
internal sealed class ProgramSearch(string path, string? extensions)
{
    // PATHEXT also lists scripts that only a shell can start.
    private static readonly string[] Startable = [".com", ".exe", ".bat", ".cmd"];

    public static ProgramSearch OfThisMachine() => new(Environment.GetEnvironmentVariable("PATH") ?? "",
        OperatingSystem.IsWindows() ? Environment.GetEnvironmentVariable("PATHEXT") ?? "" : null);

    /// <summary>The full path of a bare name on the search path, or of a path that starts from a folder.</summary>
    public string Require(string name, string folder)
    {
        if (Path.GetFileName(name) == name)
        {
            return Find(name) ??
                throw new MeshHubException($"there is no program '{name}' on PATH; for one beside the pipeline write './{name}'");
        }
        string given = Path.GetFullPath(name, folder);
        return Spellings(given).FirstOrDefault(File.Exists) ?? given;
    }

    /// <summary>The first program of that name. Where there is only a file that may not be run, starting it says so.</summary>
    public string? Find(string name)
    {
        string[] found = [.. path.Split(Path.PathSeparator)
            .Select(folder => extensions is null ? folder : folder.Replace("\"", "")).Where(folder => folder.Length > 0)
            .SelectMany(folder => Spellings(Path.GetFullPath(Path.Combine(folder, name)))).Where(File.Exists)];
        return Array.Find(found, MayRun) ?? found.FirstOrDefault();
    }

    private static bool IsStartable(string extension) => Startable.Contains(extension.ToLowerInvariant());

    private static bool MayRun(string file)
    {
        const UnixFileMode Anyone = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        try
        {
            return OperatingSystem.IsWindows() || (File.GetUnixFileMode(file) & Anyone) != 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is a link that leads nowhere.
            return false;
        }
    }

    private IEnumerable<string> Spellings(string file) => extensions is null || IsStartable(Path.GetExtension(file))
        ? [file]
        : extensions.ToLowerInvariant().Split(';').Where(IsStartable).Union(Startable).Select(extension => file + extension);
}
