using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>
/// Reads a pipeline from YAML. Paths are relative to the file, and every part remembers its line and column. Only the
/// structure is checked here; names and values are checked with the plugins at hand, by <see cref="PipelineRun"/>.
/// </summary>
internal sealed class PipelineFile(string path, IEnumerable<Setting> given)
{
    /// <summary>The newest version of pipeline files, and that of a file which names none.</summary>
    public const int Version = 1;

    /// <summary>The top-level keys that are not whole-run options.</summary>
    public static readonly string[] Keys = ["version", "variables", "input", "stages", "output"];

    /// <summary>What may stand among the stages, beside those of plugins.</summary>
    public static readonly string[] ControlSteps = ["output", "repeat", "assert", "exec"];

    /// <summary>Whole-run options that only the person who runs the file may give.</summary>
    public static readonly string[] Reserved = ["allow-exec"];

    private readonly string folder = Path.GetDirectoryName(path) ?? "";
    private readonly Variables variables = new(given);

    public Pipeline Read()
    {
        List<YamlEntry> entries = Entries(YamlTree.Load(path, out string source), "the keys input, stages and output");
        entries.FindAll(entry => entry.Key == "version").ForEach(CheckVersion);
        string[] late = [Variables.Name];
        foreach ((string name, _, YamlNode value) in entries.Where(entry => entry.Key == "variables")
            .SelectMany(entry => Entries(entry.Value, "names with values")))
            variables.Declare(name, value.IsEmpty ? null : Text(value, late));

        var pipeline = new Pipeline { File = path, FileText = source };
        List<Step> outputs = [];
        List<Setting> settings = [];
        foreach (YamlEntry entry in entries)
        {
            switch (entry.Key)
            {
                case "version" or "variables" or "$schema": break;
                case "input": pipeline = pipeline with { Inputs = [.. Settings(entry, [])] }; break;
                case "stages": pipeline = pipeline with { Steps = Steps(entry.Value, late) }; break;
                case "output": outputs.AddRange(Outputs(entry, late)); break;
                case var key when Reserved.Contains(key):
                    throw new UsageException(
                        $"{entry.Place}: a pipeline file cannot give itself '{key}'; pass --{key} on the command line");
                default: settings.AddRange(Settings(entry, late)); break;
            }
        }
        variables.RequireAllUsed(path);
        return pipeline with { Settings = settings, Steps = [.. pipeline.Steps, .. outputs] };
    }

    // This comes first, since any other part of a newer file may look like a mistake.
    private static void CheckVersion(YamlEntry entry)
    {
        if (!int.TryParse(entry.Value.Text, CultureInfo.InvariantCulture, out int version) || version < 1)
            throw new UsageException($"{entry.Place}: 'version' is that of the form of pipeline files, which is {Version}");
        if (version > Version)
        {
            throw new UsageException(
                $"{entry.Place}: the pipeline has version {version}, and this MeshHub reads version {Version}; update MeshHub");
        }
    }

    private List<Step> Steps(YamlNode list, string[] late) =>
        [.. (list.IsEmpty ? [] : list.Items ?? [list]).SelectMany(item => item switch
    {
        { Text: not null } => Steps(new YamlEntry(Text(item, late), item.Place, new(item.Place)), late),
        { Entries: [var only] } => Steps(only, late),
        { Entries: [_, var second, ..] } =>
            throw new UsageException($"{second.Place}: start each stage with '- ', and indent its options further than its name"),
        _ => throw new UsageException($"{item.Place}: expected a stage"),
    })];

    private IEnumerable<Step> Steps(YamlEntry step, string[] late)
    {
        switch (step.Key)
        {
            case "output":
                return Outputs(step, late);
            case "assert":
                return Settings(step, late).Select(condition => new AssertStep(condition) { Place = condition.Place });
            case "exec":
                YamlNode options = step.Value.Items is null
                    ? step.Value
                    : new(step.Place) { Entries = [step with { Key = "command" }] };
                Setting[] settings = Options(options, [.. late, Variables.MeshFile, Variables.ResultFile]);
                return [new ExecStep(settings) { Place = step.Place }];
            case "repeat":
                return [Repeat(step, late)];
            default:
                return [new StageStep(step.Key, Options(step.Value, late)) { Place = step.Place }];
        }
    }

    private RepeatStep Repeat(YamlEntry step, string[] late)
    {
        List<YamlEntry> entries = Entries(step.Value, "count, until and stages");
        YamlEntry body = entries.Find(entry => entry.Key == "stages")
            ?? throw new UsageException($"{step.Place}: repeat needs 'stages'");
        Setting[] own =
            [.. entries.Where(entry => entry.Key is not ("stages" or "watch")).SelectMany(entry => Settings(entry, late))];

        // A figure that is given no name goes by its formula.
        IEnumerable<Setting> Figures(YamlEntry watch) =>
            watch.Value.Entries?.Select(figure => Setting(figure.Key, figure.Place, Text(figure.Value, late)))
            ?? Settings(watch, late).Select(figure => figure with { Name = figure.Value });
        return new(own, Steps(body.Value, [.. late, Variables.Round]))
        {
            Place = step.Place,
            Watched = [.. entries.Where(entry => entry.Key == "watch").SelectMany(Figures)],
        };
    }

    private IEnumerable<Step> Outputs(YamlEntry entry, string[] late) => (entry.Value.Items ?? [entry.Value]).Select(item =>
    {
        Setting[] settings = item.Entries is null
            ? [.. Settings(entry with { Key = "path", Value = item }, late)]
            : Options(item, late);
        return Array.FindAll(settings, setting => setting.Name == "path") is [var file]
            ? new OutputStep(file.AsPath(), Array.FindAll(settings, setting => setting.Name != "path")) { Place = item.Place }
            : throw new UsageException($"{item.Place}: an output with options needs one 'path'");
    });

    private Setting[] Options(YamlNode node, string[] late) =>
        [.. Entries(node, "options as 'name: value'").SelectMany(entry => Settings(entry, late))];

    // A list is one setting for each item; a list in a list, such as a list of points, joins its items with commas.
    private IEnumerable<Setting> Settings(YamlEntry entry, string[] late) => entry.Value switch
    {
        { IsEmpty: true } => throw new UsageException($"{entry.Place}: '{entry.Key}' has no value"),
        { Items: { } items } => items.Select(item =>
            Setting(entry.Key, item.Place, string.Join(',', (item.Items ?? [item]).Select(part => Text(part, late))))),
        var value => [Setting(entry.Key, entry.Place, Text(value, late))],
    };

    private Setting Setting(string name, string place, string value) => new(name, value) { Place = place, Folder = folder };

    private string Text(YamlNode node, string[] late) =>
        variables.Expand(node.Text ?? throw new UsageException($"{node.Place}: expected a single value"), node.Place, late);

    private static List<YamlEntry> Entries(YamlNode node, string what) =>
        node.IsEmpty ? [] : node.Entries ?? throw new UsageException($"{node.Place}: expected {what}");
}
