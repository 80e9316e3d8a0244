using System.Security.Cryptography;
using System.Text;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// <c>meshhub view</c>: the report of a run that only reads, opened in the browser. Like <c>check</c>, it shows a mesh that
/// does not fit its geometry, where a stage would refuse it.
/// </summary>
internal static class ViewCommand
{
    // A browser reads its page after we have ended, and again when it is reloaded, so a later run has to remove it.
    private static readonly TimeSpan PageLife = TimeSpan.FromDays(7);

    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "view", arguments);
        string input = line.RequirePaths("view", "IN")[0];
        string page = Path.GetFullPath(IsPage(input) ? Existing(input, line) : Write(host, input, line, cancellation));
        string? failure = Browser.Open(page, cancellation);
        if (failure is not null)
            Terminal.Warn($"no browser was opened: {failure}; open the page yourself");
        if (line.Has("json"))
        {
            JsonOutput.PrintObject(json =>
            {
                json.WriteString("page", page);
                json.WriteBoolean("opened", failure is null);
            });
        }
        else if (failure is not null || !line.Has("quiet"))
        {
            Terminal.Print(Terminal.Plain(page));
        }
        return 0;
    }

    private static bool IsPage(string path) => Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm";

    private static string Existing(string page, CommandLine line)
    {
        if (!File.Exists(page))
            throw new MeshHubException($"{page}: no such file");
        foreach (string name in line.Settings.Select(setting => setting.Name).Except(["quiet", "json"]))
            Terminal.Warn($"--{name} has no effect: {page} is a finished page, which is opened as it is");
        return page;
    }

    private static string Write(MeshHost host, string input, CommandLine line, CancellationToken cancellation)
    {
        Pipeline pipeline = Batch.Single(Pipeline.From(input) with { Settings = line.Settings });
        string page = RunOptions.Of(pipeline.Settings).Report?.ToString() ?? OwnPage(input);
        if (!IsPage(page))
            throw new UsageException($"--report {page}: a browser needs a name that ends in .html");
        using var progress = new ProgressLine(line.Has("quiet"));
        host.Run(pipeline.With("report", page) with { Command = Environment.GetCommandLineArgs()[1..] }, progress, cancellation);
        return page;
    }

    // Each input has one page, under its own name, so that viewing it again takes no more room.
    private static string OwnPage(string input)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(input));
        string name = input == "-" ? "mesh" : string.Concat(Path.GetFileName(path).EnumerateRunes().Take(48)).Replace('$', '_');
        string folder;
        try
        {
            DirectoryInfo views = Directory.CreateDirectory(Path.Combine(PluginCatalog.Home, "views"));
            RemoveOldPages(views);
            string key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(path)))[..12];
            folder = views.CreateSubdirectory(key).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The home folder may be read-only, as it is in many containers.
            folder = Directory.CreateTempSubdirectory("meshhub-view-").FullName;
        }
        return Path.Combine(folder, name + ".html");
    }

    // MESHHUB_HOME may be any folder, so only what looks like ours is touched.
    private static void RemoveOldPages(DirectoryInfo views)
    {
        foreach (DirectoryInfo folder in views.GetDirectories())
        {
            if (folder.Name.Length == 12 && folder.Name.All(char.IsAsciiHexDigitLower)
                && DateTime.UtcNow - folder.LastWriteTimeUtc > PageLife
                && folder.GetFileSystemInfos().All(entry => entry is FileInfo && IsPage(entry.Name)))
                folder.Delete(recursive: true);
        }
    }
}
