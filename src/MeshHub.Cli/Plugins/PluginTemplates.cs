using System.Security;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// <c>meshhub plugins new</c>: copies the files of Templates/ with the name filled in. The project refers to the assemblies
/// of the running tool, so it needs no feed that has MeshHub's packages.
/// </summary>
internal static class PluginTemplates
{
    public static readonly string[] Kinds = ["strategy", "stage", "format", "geometry"];

    /// <summary>Writes the project into a new folder, whose name becomes the plugin's, and tells what to do next.</summary>
    public static string Write(PluginCatalog catalog, string kind, string folder)
    {
        if (!Kinds.Contains(kind))
            throw new UsageException($"there is no kind of plugin '{kind}'{Spelling.SuggestOrList(kind, Kinds)}");
        string project = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder));
        string[] words = OptionText.KebabCase(project).Split(['-', '_', '.'], StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0 || !char.IsAsciiLetter(project[0]) || !words.All(word => word.All(char.IsAsciiLetterOrDigit)))
            throw new UsageException($"'{project}' cannot name a plugin; start with a letter, then use letters, digits and '-'");

        // The word that --geometry starts with has only letters.
        string name = kind == "geometry"
            ? string.Concat(string.Concat(words).Where(char.IsAsciiLetter))
            : string.Join('-', words);
        if (catalog.Find(Enum.Parse<ComponentKind>(kind, ignoreCase: true), name) is { Plugin.IsBundled: true } ||
            (kind == "stage" && (Commands.IsBuiltIn(name) || PipelineFile.ControlSteps.Contains(name))))
        {
            throw new UsageException($"MeshHub already has '{name}'; choose another name");
        }
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new MeshHubException($"{folder}: it exists already, and is not an empty folder");

        string noun = Capitalized(kind),
            type = string.Concat(words.Where((word, i) => i == 0 || word != kind).Select(Capitalized));
        (string Template, string Path)[] files =
        [
            ("Build.props", "Directory.Build.props"), ("Plugin.proj", $"{project}.csproj"), ($"{noun}.cs", $"{type}{noun}.cs"),
            ("Tests.proj", $"tests/{project}.Tests.csproj"), ($"{noun}Tests.cs", $"tests/{type}{noun}Tests.cs"),
        ];
        Directory.CreateDirectory(Path.Combine(folder, "tests"));
        foreach ((string template, string path) in files)
        {
            using var reader = new StreamReader(typeof(PluginTemplates).Assembly.GetManifestResourceStream(template)!);
            File.WriteAllText(Path.Combine(folder, path), reader.ReadToEnd()
                .Replace("__project__", project, StringComparison.Ordinal)
                .Replace("__name__", name, StringComparison.Ordinal)
                .Replace("__Name__", type, StringComparison.Ordinal)
                .Replace("__folder__", SecurityElement.Escape(PluginBuild.ToolFolder), StringComparison.Ordinal));
        }
        if (!PluginBuild.HasSdk(CancellationToken.None))
            Terminal.Warn($"building this project {PluginBuild.NeedsSdk}");
        return $"""
            wrote the {kind} '{name}' to {Path.Combine(folder, files[2].Path)}
              test it:     dotnet test {Path.Combine(folder, "tests")}
              install it:  meshhub plugins install {folder}
            """;
    }

    private static string Capitalized(string word) => char.ToUpperInvariant(word[0]) + word[1..];
}
