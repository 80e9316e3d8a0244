using System.Reflection;
using System.Text.RegularExpressions;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// The examples that end each help. They run in an empty folder: one that reads a sample mesh starts with the command that makes
/// it. Only a format that MeshHub cannot write needs a file of the user's.
/// </summary>
internal static partial class Examples
{
    public const string Overview = "meshhub refine box.msh fine.vtu --levels 2 then smooth\nmeshhub info fine.vtu";

    public const string Geometry = "meshhub refine box.msh fine.msh --geometry auto\n" +
        "meshhub check fine.msh --geometry auto --discrete-angle 30";

    private static readonly (string File, string Maker)[] Samples =
    [
        ("box.msh", "meshhub grid box.msh --cells 4,4,4 --simplices"),
        ("square.msh", "meshhub grid square.msh --cells 8,8 --simplices"),
    ];

    /// <summary>The lines of an example, after those that make the samples which it reads.</summary>
    public static string[] Lines(string example)
    {
        string[] lines = example.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        bool Reads(string file) => Regex.IsMatch(example, $@"(?<![\w./-]){Regex.Escape(file)}\b") &&
            !example.Contains($"grid {file}", StringComparison.Ordinal);
        return [.. Samples.Where(sample => Reads(sample.File)).Select(sample => sample.Maker), .. lines];
    }

    /// <summary>The stage's own example, or else the plain command if the stage needs no option.</summary>
    public static string OfStage(Component stage) => WithPlugin(stage,
        stage.Type.GetCustomAttribute<StageAttribute>()?.Example is { Length: > 0 } own ? own
        : stage.Options.Options.Exists(option => option.IsRequired) || stage.Is<IGeometrySource>() ? ""
        : $"meshhub {stage.Name} {(stage.Is<IStage>() ? "box.msh " : "")}out.msh");

    public static string OfFormat(PluginCatalog catalog, Component format)
    {
        // A dialect has no extension, and takes that of its plugin's first format.
        string? own = format.OwnKeys.FirstOrDefault();
        string file = "mesh" + (own ?? format.Keys.Concat(format.Plugin.Components
            .Where(other => other.Kind == ComponentKind.Format).SelectMany(other => other.Keys)).FirstOrDefault());
        bool isImplied = own is not null && FormatChoice.Called(catalog, own)?.Name == format.Name;
        return WithPlugin(format, format.Is<IMeshWriter>()
            ? $"meshhub convert box.msh {file}{(isImplied ? "" : $" --to {format.Name}")}"
            : $"meshhub convert {file} mesh.vtu{(isImplied ? "" : $" --from {format.Name}")}");
    }

    /// <summary>The words of a command, each with its quotes.</summary>
    public static string[] Words(string line) => [.. Word().Matches(line).Select(word => word.Value)];

    /// <summary>A command within a width, with a backslash where a POSIX shell is to read on in the next line.</summary>
    public static string Fit(string line, string indent, int width)
    {
        List<string> lines = [indent];
        foreach (string word in Words(line))
        {
            if (lines[^1].Trim().Length > 0 && !OperatingSystem.IsWindows() && Screen.Columns(lines[^1] + word) + 2 > width)
            {
                lines[^1] += "\\";
                lines.Add(indent + indent);
            }
            lines[^1] += word + " ";
        }
        return string.Join('\n', lines).TrimEnd();
    }

    // A plugin that was named for this run is unknown to the next, unless that names it too.
    private static string WithPlugin(Component component, string example) =>
        component.Plugin.Origin != PluginOrigins.Given ? example : string.Join('\n', example.Split('\n').Select(line =>
            line.StartsWith("meshhub ", StringComparison.Ordinal)
                ? $"{line} {ShellWords.Join(["--plugins", Path.GetRelativePath(".", component.Plugin.Location)])}"
                : line));

    [GeneratedRegex("""(?:"[^"]*"|'[^']*'|\S)+""")]
    private static partial Regex Word();
}
