using System.Text.RegularExpressions;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Puts a command line that was refused into MeshHub's words, where it has those of Gmsh, meshio or Mmg. The result is only
/// shown and never run, since the words of other programs do not mean exactly the same.
/// </summary>
internal sealed partial class ForeignWords(PluginCatalog catalog)
{
    private static readonly Dictionary<string, string> Stages = new()
    {
        ["coarsen"] = "derefine",
        ["decimate"] = "derefine",
        ["simplify"] = "derefine",
        ["unrefine"] = "derefine",
        ["remesh"] = "adapt",
        ["mesh"] = "generate",
    };

    private readonly List<string> paths = [], outputs = [], rest = [];
    private string? command, implied, unit;
    private Component? stage;
    private bool isForeign;

    /// <summary>The end of an error message that shows the command, or nothing if no word is foreign.</summary>
    public static string Advice(PluginCatalog catalog, string[] arguments) => new ForeignWords(catalog).Translate(new(arguments));

    private string Translate(Queue<string> words)
    {
        if (words.TryPeek(out string? first) && (Commands.IsBuiltIn(first) || FindStage(first) is not null))
            command = Commands.IsBuiltIn(words.Dequeue()) ? first : stage!.Name;
        while (words.TryDequeue(out string? word))
        {
            if (word == "then" && words.TryDequeue(out string? next))
                rest.AddRange([word, FindStage(next)?.Name ?? next]);
            else if (word is ['-', _, ..])
                ReadOption(word, words);
            else
                paths.Add(word);
        }
        paths.AddRange(outputs);

        // Without a command, a first word that is no file is more likely a misspelt command.
        if (command is null ? paths is not [var input, ..] || !Path.HasExtension(input) : !isForeign)
            return "";
        if (paths.Count == 1 && Command() is "generate" or "refine" or "adapt")
            paths.Add("OUT.msh");
        string line = string.Join(' ', ((string[])["meshhub", Command(), .. paths, .. rest]).Select(Quoted));
        return unit is null ? $"; try: {line}" : $"; lengths have the unit of the mesh, so if that is {unit}, try: {line}";
    }

    private Component? FindStage(string word)
    {
        stage = catalog.Find(ComponentKind.Stage, word);
        if (stage is null && Stages.TryGetValue(word, out string? ours))
            (stage, isForeign) = (catalog.Find(ComponentKind.Stage, ours), true);
        return stage;
    }

    private string Command() => command is not (null or "convert") ? command
        : paths is [var input, ..] && FormatChoice.IsOnlyGeometry(catalog, input) ? "generate"
        : implied ?? (paths is not [var only] ? "convert" : FormatChoice.Extension(only) is ".yaml" or ".yml" ? "run" : "info");

    private void ReadOption(string word, Queue<string> words)
    {
        string[] parts = word.TrimStart('-').Split('=', 2);
        string Value() => WithoutUnit(parts.Length > 1 ? parts[1] : words.TryDequeue(out string? next) ? next : "");
        if ((catalog.FindRunOption(parts[0]) ?? (stage is null ? null : catalog.FindStageOption(stage, parts[0]))) is { } known)
        {
            rest.AddRange(known.IsFlag ? [word] : ["--" + parts[0], Value()]);
            return;
        }
        switch (parts[0])
        {
            case "o" or "out" or "output": PathOrFormat(Value(), outputs, "--to"); break;
            case "i" or "in" or "input": PathOrFormat(Value(), paths, "--from"); break;
            case "format" or "output-format": rest.AddRange(["--to", Value()]); break;
            case "input-format": rest.AddRange(["--from", Value()]); break;
            case "nt": rest.AddRange(["--threads", Value()]); break;
            case "bin": rest.Add("--binary"); break;
            case "save" or "0": break;
            case "1" or "2" or "3": implied = "generate"; break;
            case "refine": implied = "refine"; break;
            case "hmax" or "hsiz" or "clmax": OfRemeshing("--size", Value()); break;
            case "hmin" or "clmin": OfRemeshing("--min-size", Value()); break;
            case "hgrad": OfRemeshing("--gradation", Value()); break;
            case "ar": OfRemeshing("--feature-angle", Value()); break;
            default:
                rest.AddRange(words.TryPeek(out string? value) && value is not (['-', ..] or "then") && !File.Exists(value)
                    ? [word, words.Dequeue()]
                    : [word]);
                return;
        }
        isForeign = true;
    }

    // Gmsh and Mmg name files with these letters, and meshio formats.
    private void PathOrFormat(string value, List<string> files, string option)
    {
        if (Path.HasExtension(value))
            files.Add(value);
        else
            rest.AddRange([option, value]);
    }

    private void OfRemeshing(string option, string value)
    {
        implied ??= "adapt";
        rest.AddRange([option, value]);
    }

    private string WithoutUnit(string value)
    {
        if (Length().Match(value) is not { Success: true } length)
            return value;
        (unit, isForeign) = (length.Groups["unit"].Value, true);
        return length.Groups["number"].Value;
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./:=,+".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"^(?<number>[0-9.]+([eE][-+]?[0-9]+)?) ?(?<unit>[kcmuµn]?m|in|ft)$")]
    private static partial Regex Length();
}
