using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// The user's plugin folder: one folder or C# file for each plugin. A plugin is built and tried elsewhere and then renamed
/// into place, so a failed install leaves the version that was there.
/// </summary>
internal static class UserPlugins
{
    private static string Folder => PluginCatalog.UserFolder;

    public static string Install(string path, CancellationToken cancellation)
    {
        using var work = new TemporaryFolder("install");
        Plugin plugin =
            PluginScanner.Scan(Path.GetFullPath(PluginBuild.Prepare(path, work.Path, cancellation)), PluginOrigins.User);
        if ((plugin.Problem ?? plugin.FindProblem()) is { } problem)
            throw new MeshHubException($"{path} is not installed: {problem}");

        bool isSource = SourcePlugin.IsSource(plugin.Location);
        string name = isSource ? plugin.Name : Path.GetFileNameWithoutExtension(plugin.AssemblyPath);
        Replace(name, staged =>
        {
            if (isSource)
                File.Copy(plugin.Location, Path.Combine(staged, name + ".cs"));
            else
                Copy(Path.GetDirectoryName(plugin.AssemblyPath)!, Path.Combine(staged, name));
            cancellation.ThrowIfCancellationRequested();
        });
        return $"installed {$"{name} {plugin.Version}".TrimEnd()}: " +
            string.Join(", ", plugin.Components.Select(added => added.Title));
    }

    public static string Remove(PluginCatalog catalog, string name)
    {
        string[] installed =
            [.. catalog.Plugins.Where(plugin => plugin.Origin == PluginOrigins.User).Select(plugin => plugin.Name)];
        if (!installed.Contains(name))
        {
            throw new MeshHubException(catalog.Plugins.FirstOrDefault(plugin => plugin.Name == name) is { } other
                ? $"plugin '{name}' was not installed with 'plugins install'; it is {other.Location} ({other.Origin})"
                : $"no plugin '{name}' is installed{(installed.Length > 0 ? Spelling.SuggestOrList(name, installed) : "")}");
        }
        Replace(name, _ => { });
        return $"removed {name}";
    }

    /// <summary>Copies the files of a folder and of those in it.</summary>
    public static void Copy(string from, string to)
    {
        foreach (string file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy, overwrite: true);
        }
    }

    // The catalog skips hidden folders, so it never sees half a plugin.
    private static void Replace(string name, Action<string> fill)
    {
        DirectoryInfo staged = Directory.CreateDirectory(Path.Combine(Folder, "." + Path.GetRandomFileName()));
        var swap = new FileSwap();
        try
        {
            fill(staged.FullName);
            foreach (string entry in (string[])[Path.Combine(Folder, name), Path.Combine(Folder, name + ".cs")])
                PendingFiles.Translate(entry, () => swap.Remove(entry));
            foreach (FileSystemInfo entry in staged.GetFileSystemInfos())
                Directory.Move(entry.FullName, Path.Combine(Folder, entry.Name));
            swap.Keep();
        }
        finally
        {
            swap.Undo();
            staged.Delete(recursive: true);
        }
    }
}
