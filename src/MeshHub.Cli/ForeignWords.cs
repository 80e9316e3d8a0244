using System.Text.RegularExpressions;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Puts a command line that was refused into MeshHub's words, where it has those of Gmsh, meshio or Mmg. The result is only
/// shown and never run, since the words of other programs do not mean exactly the same. This reads the line, with its files and
/// formats; a <see cref="ForeignStage"/> translates the options of each stage.
/// </summary>
internal sealed partial class ForeignWords(PluginCatalog catalog)
{
    // Our command for each of theirs, with any options that it takes to mean the same.
    private static readonly Dictionary<string, string> CommandWords = new()
    {
        ["coarsen"] = "derefine",
        ["decimate"] = "derefine",
        ["simplify"] = "derefine",
        ["unrefine"] = "derefine",
        ["subdivide"] = "refine",
        ["remesh"] = "adapt",
        ["mesh"] = "generate",
        ["optimize"] = "smooth --method optimize",
        ["optimise"] = "smooth --method optimize",
        ["quality"] = "info",
        ["validate"] = "check",
        ["ascii"] = "convert --ascii",
        ["binary"] = "convert --binary",
        ["compress"] = "convert --compress",
        ["decompress"] = "convert --binary",
    };

    private static readonly Dictionary<string, string> FormatWords = new()
    {
        ["msh2"] = "msh22",
        ["msh4"] = "msh41",
        ["gmsh"] = "msh",
        ["gmsh22"] = "msh22",
        ["ansys"] = "fluent",
        ["vtk42"] = "vtk",
    };

    private readonly List<string> paths = [], outputs = [], ofRun = [], unmatched = [];
    private readonly List<ForeignStage> stages = [];
    private string? unit, outputFormat;
    private bool isForeign;

    /// <summary>The end of an error message that shows the command, or nothing if no word is foreign.</summary>
    public static string Advice(PluginCatalog catalog, string[] arguments) => new ForeignWords(catalog).Translate(new(arguments));

    /// <summary>The command or stage that stands for another program's word; null if that is none.</summary>
    public static string? OurCommand(string word) => CommandWords.GetValueOrDefault(word)?.Split(' ')[0];

    private string Translate(Queue<string> words)
    {
        string? first =
            words.TryPeek(out string? next) && (IsOurs(next) || OurCommand(next) is not null) ? words.Dequeue() : null;
        Begin(first);
        while (words.TryDequeue(out string? word))
        {
            if (word == "then" && words.TryDequeue(out next))
                Begin(next);
            else if (word is ['-', _, ..])
                ReadOption(word, words);
            else
                paths.Add(word);
        }
        paths.AddRange(outputs);

        // Without a command, a first word that is no file is more likely a misspelt command.
        if (first is null ? paths is not [var input, ..] || !Path.HasExtension(input) : !isForeign)
            return "";
        List<string> chain = [.. stages.SelectMany((stage, i) =>
            stage.Translate(i == 0 ? paths.FirstOrDefault() : null, unmatched).Prepend("then")).Skip(1)];
        string command = chain[0] == "convert" && first is null && paths is [var only] && outputFormat is null && ofRun is []
            ? FormatChoice.Extension(only) is ".yaml" or ".yml" ? "run" : "info"
            : chain[0];
        AddOutput(command, inPlace: first != "convert" && first is not null && command == "convert");
        return string.Concat(
            unmatched.Count == 0 ? "" : $"; '{command}' has nothing like {OptionText.Alternatives([.. unmatched])}",
            unit is null ? "; try: " : $"; lengths have the unit of the mesh, so if that is {unit}, try: ",
            ShellWords.Join(["meshhub", command, .. paths, .. chain.Skip(1), .. ofRun]));
    }

    private bool IsOurs(string word) => Commands.IsBuiltIn(word) || catalog.Find(ComponentKind.Stage, word) is not null;

    private void Begin(string? word)
    {
        string[]? ours = word is null || IsOurs(word) ? null : CommandWords.GetValueOrDefault(word)?.Split(' ');
        isForeign |= ours is not null;
        stages.Add(new(catalog, ours?[0] ?? word ?? "convert"));
        stages[^1].Own.AddRange(ours?[1..] ?? []);
    }

    private void ReadOption(string word, Queue<string> words)
    {
        string[] parts = word.TrimStart('-').Split('=', 2);
        string name = parts[0];
        string Value() => parts.Length > 1 ? parts[1] : words.TryDequeue(out string? next) ? next : "";
        string? OptionalValue() => parts.Length > 1 || (words.TryPeek(out string? next) && IsValue(next)) ? Value() : null;

        Option? ofStage = stages[^1].Find(name);
        if (name is not ("to" or "from") && (catalog.FindRunOption(name) ?? ofStage) is { } known)
        {
            bool isLength = known.ValueType != typeof(string) && known.ValueType != typeof(FileInfo);
            (ofStage is null ? ofRun : stages[^1].Own).AddRange(
                known.IsFlag ? ["--" + word.TrimStart('-')] : ["--" + name, isLength ? WithoutUnit(Value(), words) : Value()]);
            return;
        }
        switch (name)
        {
            case "to": outputFormat = OurFormat(Value()); return;
            case "from": ofRun.AddRange(["--from", OurFormat(Value())]); return;
            case "o" or "out" or "output" or "format" or "output-format": ReadOutput(Value()); break;
            case "i" or "in" or "input" or "input-format": ReadInput(Value()); break;
            case "nt" or "j": ofRun.AddRange(["--threads", Value()]); break;
            case "bin": ofRun.Add("--binary"); break;
            case "a": ofRun.Add("--ascii"); break;
            case "q": ofRun.Add("--quiet"); break;
            case "save" or "save_all" or "0": break;
            case "v" or "m" when OptionalValue() is not null: break;
            case "sol" or "met": stages[^1].Foreign[name] = Value(); break;
            case var _ when ForeignStage.IsFlag(name): stages[^1].Foreign[name] = ""; break;
            case var _ when ForeignStage.Knows(name): stages[^1].Foreign[name] = WithoutUnit(OptionalValue() ?? "", words); break;
            default:
                unmatched.Add(word.Split('=')[0]);
                OptionalValue();
                return;
        }
        isForeign = true;
    }

    private static bool IsValue(string word) => word != "then" && !FileName().IsMatch(word) && !OptionName().IsMatch(word);

    // Gmsh and Mmg name files with -o and -i, and meshio formats.
    private void ReadOutput(string value)
    {
        if (Path.HasExtension(value))
            outputs.Add(value);
        else
            outputFormat = OurFormat(value);
    }

    private void ReadInput(string value)
    {
        if (Path.HasExtension(value))
            paths.Add(value);
        else
            ofRun.AddRange(["--from", OurFormat(value)]);
    }

    private string OurFormat(string word)
    {
        string ours = FormatChoice.Called(catalog, word)?.Name ?? FormatWords.GetValueOrDefault(word) ?? word;
        isForeign |= ours != word;
        return ours;
    }

    // The other programs make up a name for the output, or rewrite the input.
    private void AddOutput(string command, bool inPlace)
    {
        Component? format = catalog.Find(ComponentKind.Format, outputFormat ?? "");
        if (paths is [var input] && (command == "convert" || catalog.Find(ComponentKind.Stage, command)?.Is<ISource>() == false))
        {
            string extension = format?.Plugin.Components.Prepend(format).SelectMany(owner => owner.Keys).FirstOrDefault()
                ?? (command == "generate" ? ".msh" : FormatChoice.Extension(input));
            paths.Add(inPlace ? input
                : extension == FormatChoice.Extension(input) ? $"{Path.ChangeExtension(input, null)}-out{extension}"
                : Path.ChangeExtension(input, extension));
        }
        if (outputFormat is not null && format?.OwnKeys.Contains(FormatChoice.Extension(paths.LastOrDefault(""))) != true)
            ofRun.InsertRange(0, ["--to", outputFormat]);
    }

    private string WithoutUnit(string value, Queue<string> words)
    {
        if (words.TryPeek(out string? next) && next is [>= 'a', ..] && Length().Match(value + next) is { Success: true } joined &&
            joined.Index + joined.Length == value.Length + next.Length)
            value += words.Dequeue();
        return Length().Replace(value, length =>
        {
            (unit, isForeign) = (length.Groups["unit"].Value, true);
            return length.Groups["number"].Value;
        });
    }

    [GeneratedRegex(@"(?<![\w.])(?<number>[0-9.]+([eE][-+]?[0-9]+)?) ?(?<unit>[kcmuµn]?m|in|ft)(?![\w.(])")]
    private static partial Regex Length();

    [GeneratedRegex(@"\.[A-Za-z]\w*$")]
    private static partial Regex FileName();

    [GeneratedRegex("^-([-A-Za-z]|[0-3]$)")]
    private static partial Regex OptionName();
}
