using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Splits a command line into paths, whole-run settings and stages joined by <c>then</c>. Values stay text: the host
/// checks and converts them, exactly as it does for a pipeline file.
/// </summary>
internal sealed class CommandLine
{
    private readonly PluginCatalog catalog;
    private readonly Queue<string> words;
    private Component? stage;
    private List<Setting> stageSettings = [];

    /// <param name="catalog">The plugins, whose declarations say which options take a value.</param>
    /// <param name="command">The first word, which may be a stage.</param>
    /// <param name="arguments">The other words.</param>
    /// <param name="own">Options of the command itself, which go to <see cref="Own"/>.</param>
    public CommandLine(PluginCatalog catalog, string command, IEnumerable<string> arguments, OptionSet? own = null)
    {
        Words = [command, .. arguments];
        (this.catalog, words) = (catalog, new(Words[1..]));
        if (!Commands.IsBuiltIn(command))
            BeginStage(command);
        for (bool literal = false; words.TryDequeue(out string? word);)
        {
            if (!literal && word == "--")
                literal = true;
            else if (!literal && word == "then" && (stage is not null || command == "convert"))
                BeginStage(words.TryDequeue(out string? next)
                    ? next
                    : throw new UsageException("'then' must be followed by a stage"));
            else if (!literal && word.Length > 1 && word[0] == '-')
                ReadOption(command, word, own);
            else
                Paths.Add(word);
        }
    }

    /// <summary>The command, and then all other words as they were given.</summary>
    public string[] Words { get; }

    public List<string> Paths { get; } = [];

    public List<Setting> Settings { get; } = [];

    public List<Setting> Own { get; } = [];

    public List<StageStep> Stages { get; } = [];

    public bool Has(string flag) => Settings.Exists(setting => setting.Name == flag && setting.Value != "false");

    /// <summary>The values of <c>--plugins</c>, which must be known before any other option can be.</summary>
    public static IEnumerable<string> PluginPaths(string[] arguments) => arguments
        .Select((word, i) => word.StartsWith("--plugins=", StringComparison.Ordinal) ? word["--plugins=".Length..]
            : i > 0 && arguments[i - 1] == "--plugins" ? word : null)
        .OfType<string>();

    /// <summary>The paths, which must be as many as the names given for them.</summary>
    public string[] RequirePaths(string command, params string[] names) => Paths.Count == names.Length
        ? [.. Paths]
        : throw new UsageException(Paths.Count < names.Length
            ? $"{names[Paths.Count]} is missing; usage: meshhub {command} {string.Join(' ', names)}"
            : $"unexpected argument '{Paths[names.Length]}'{HintAbout(Paths[names.Length], names)}");

    /// <summary>For a command that makes no run: warns of the options that only a run would use.</summary>
    public void WarnOfRunOptions()
    {
        foreach (string name in Settings.Select(setting => setting.Name).Except(["plugins", "json", "quiet"]))
            Terminal.Warn($"--{name} has no effect: '{Words[0]}' neither reads nor writes a mesh");
    }

    private string HintAbout(string extra, string[] names)
    {
        if (catalog.Find(ComponentKind.Stage, extra) is not null)
            return "; join stages with 'then'";
        bool lacksOutput = Wildcard.AreAlike([.. Paths]);
        if (names is ["IN", "OUT"] && (lacksOutput || Wildcard.AreAlike([.. Paths[..^1]])))
        {
            return "; for a batch, put its pattern in quotes: " + (lacksOutput
                ? Wildcard.BatchCommand(Words, [.. Paths], null)
                : Wildcard.BatchCommand(Words, [.. Paths[..^1]], Paths[^1]));
        }
        return names is ["IN"] && lacksOutput ? $"; '{Words[0]}' takes one file at a time" : "";
    }

    private void BeginStage(string name)
    {
        stage = catalog.Require(ComponentKind.Stage, name);
        Stages.Add(new(name, stageSettings = []));
    }

    private void ReadOption(string command, string word, OptionSet? own)
    {
        string[] parts = word.TrimStart('-').Split('=', 2);
        string name = parts[0];
        List<Setting> target = Own;
        Option? option = own?.Find(name);
        if (option is null && (option = catalog.FindRunOption(name)) is not null)
            target = Settings;
        if (option is null && stage is not null && (option = catalog.FindStageOption(stage, name)) is not null)
            target = stageSettings;
        if (option is null)
        {
            IEnumerable<string> known = stage is null ? own?.Names ?? [] : catalog.StageOptionNames(stage);
            throw new UsageException($"{stage?.Title ?? $"'{command}'"} has no option '{word.Split('=')[0]}'" +
                Spelling.Suggest(name, known.Concat(catalog.RunOptionNames(name)), "--"));
        }

        string value = parts.Length > 1 ? parts[1]
            : option.IsFlag ? "true"
            : words.TryPeek(out string? next) && !next.StartsWith("--", StringComparison.Ordinal) ? words.Dequeue()
            : throw new UsageException($"--{name} needs a value: {OptionValues.Placeholder(option)}");
        target.Add(new(name, value));
    }
}
