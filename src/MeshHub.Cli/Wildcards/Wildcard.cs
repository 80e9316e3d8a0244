using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Recognises the paths that a shell has put in place of a wildcard, and shows the batch that the user will have meant. The
/// program never sees the wildcard, so this can only tell that the paths might have come from one.
/// </summary>
internal static class Wildcard
{
    /// <summary>Whether some wildcard gives just these two paths, in this order, once the second exists.</summary>
    public static bool CouldGive(string first, string second)
    {
        if (!AreAlike([first, second]) || !File.Exists(first) || !AreSorted(Path.GetFileName(first), Path.GetFileName(second)))
            return false;
        (string start, string end) = CommonEnds([first, second]);
        return !Others([first, second]).Any(name => name.Length >= start.Length + end.Length &&
            name.StartsWith(start, StringComparison.Ordinal) && name.EndsWith(end, StringComparison.Ordinal));
    }

    /// <summary>Whether several different paths have one folder, spelt alike, and one extension.</summary>
    public static bool AreAlike(string[] paths) => paths.Length > 1 && paths.Distinct().Count() == paths.Length &&
        Path.HasExtension(paths[0]) && paths.DistinctBy(path => (FolderOf(path), Path.GetExtension(path))).Count() == 1;

    /// <summary>The command with a pattern in place of the inputs. The output may be a file, a folder or missing.</summary>
    public static string BatchCommand(string[] words, string[] inputs, string? output)
    {
        string extension = Path.GetExtension(inputs[0]), folder = FolderOf(inputs[0]);
        (string start, string end) = Others(inputs).Any(name => Path.GetExtension(name) == extension)
            ? CommonEnds(inputs)
            : ("", extension);
        string own = FormatChoice.Extension(inputs[0]);
        string wanted = output is not null && Path.HasExtension(output) ? FormatChoice.Extension(output)
            : words is ["convert", ..] && !words.Contains("--to") && !words.Contains("then") ? own == ".vtu" ? ".msh" : ".vtu"
            : own;
        string place = output is null ? folder : Path.HasExtension(output) ? FolderOf(output) : output.TrimEnd('/', '\\') + "/";
        string[] batch = [$"{folder}{start}*{end}", $"{place}{(place == folder && wanted == own ? "out/" : "")}*{wanted}"];
        return ShellWords.Join(["meshhub", .. words.SelectMany(word =>
            word == inputs[0] ? batch : inputs.Contains(word) || word == output ? [] : [word])]);
    }

    /// <summary>The start of a path, up to the name, as it was typed.</summary>
    public static string FolderOf(string path) => path[..^Path.GetFileName(path).Length];

    // Shells sort by the locale, which may ignore letter case and punctuation.
    private static bool AreSorted(string first, string second)
    {
        static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit));
        return string.CompareOrdinal(first, second) < 0 || !(first + second).All(char.IsAscii) ||
            string.Compare(first, second, StringComparison.OrdinalIgnoreCase) <= 0 ||
            string.Compare(Letters(first), Letters(second), StringComparison.OrdinalIgnoreCase) <= 0;
    }

    // What the narrowest wildcard that matches all the names has before and after its star.
    private static (string Start, string End) CommonEnds(string[] paths)
    {
        string[] names = [.. paths.Select(path => Path.GetFileName(path))];
        int shortest = names.Min(name => name.Length), end = 0;
        while (end < shortest && names.All(name => name[^(end + 1)] == names[0][^(end + 1)]))
            end++;
        int start = Math.Min(names.Min(name => name.AsSpan().CommonPrefixLength(names[0])), shortest - end);
        return (names[0][..start], names[0][^end..]);
    }

    // A wildcard matches no hidden file.
    private static IEnumerable<string> Others(string[] paths)
    {
        string folder = FolderOf(paths[0]) is [_, ..] named ? named : ".";
        return !Directory.Exists(folder) ? [] : Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions())
            .Select(path => Path.GetFileName(path)).Except(paths.Select(path => Path.GetFileName(path)));
    }
}
