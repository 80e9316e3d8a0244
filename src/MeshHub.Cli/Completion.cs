using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Shell completion. The scripts only pass the words typed so far to <c>meshhub complete</c>, which answers from the option
/// declarations, so a newly installed plugin completes at once. With no answer, the shell completes file names.
/// </summary>
internal static class Completion
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _meshhub() { mapfile -t COMPREPLY < <("$1" complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null); }
            complete -o default -F _meshhub meshhub
            """,
        ["zsh"] = """
            _meshhub() {
              local -a found=(${(f)"$(meshhub complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
              if (( $#found )); then compadd -a found; else _files; fi
            }
            compdef _meshhub meshhub
            """,
        ["fish"] = """
            complete -c meshhub -a '(meshhub complete (commandline -opc)[2..] (commandline -ct) 2>/dev/null)'
            """,
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName meshhub -ScriptBlock {
              param($word, $line, $cursor)
              $before = @($line.CommandElements | Select-Object -Skip 1 |
                Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" })
              meshhub complete @before "$word " 2>$null
            }
            """,
    };

    public static int PrintScript(PluginCatalog catalog, string[] arguments)
    {
        var line = new CommandLine(catalog, "completion", arguments);
        string shell = line.RequirePaths("completion", "SHELL")[0];
        line.WarnOfRunOptions();
        Terminal.Print(Scripts.GetValueOrDefault(shell)
            ?? throw new UsageException($"there is no shell '{shell}'{Spelling.SuggestOrList(shell, Scripts.Keys)}"));
        return 0;
    }

    /// <summary>
    /// Prints what the last word could become. A <c>--plugins</c> among the words is not followed: Tab runs no new code.
    /// </summary>
    public static int Complete(PluginCatalog catalog, string[] words)
    {
        string start = words.Length == 0 ? "" : words[^1].TrimEnd();
        string[] found = [.. Candidates(catalog, words.Length == 0 ? [] : words[..^1], start)
            .Where(word => word.StartsWith(start, StringComparison.Ordinal)).Distinct().Order(StringComparer.Ordinal)];
        if (found.Length > 0)
            Terminal.Print(string.Join('\n', found));
        return 0;
    }

    private static IEnumerable<string> Candidates(PluginCatalog catalog, string[] before, string start)
    {
        IEnumerable<string> stages = catalog.All(ComponentKind.Stage).Select(stage => stage.Name);
        string? command = before.FirstOrDefault(word => Commands.IsBuiltIn(word) || stages.Contains(word)),
            last = before.LastOrDefault();
        Component? stage = catalog.Find(ComponentKind.Stage,
            before.Skip(1).Where((_, i) => before[i] == "then").LastOrDefault() ?? command ?? "");
        if (start.StartsWith('-'))
        {
            IEnumerable<string> own = stage is not null
                ? catalog.StageOptionNames(stage)
                : Commands.OptionsOf(command)?.Names ?? [];
            return own.Concat(catalog.RunOptionNames(start.TrimStart('-'))).Append("help").Select(name => "--" + name);
        }
        if (last is ['-', '-', .. var name] &&
            (Commands.OptionsOf(command)?.Find(name) ?? catalog.FindRunOption(name)
                ?? (stage is null ? null : catalog.FindStageOption(stage, name)))
            is { IsFlag: false } option)
        {
            return name is "from" or "to" ? catalog.All(ComponentKind.Format).Select(format => format.Name)
                : name == "strategy" && stage is not null ? catalog.StrategiesOf(stage.Name).Select(strategy => strategy.Name)
                : option.ValueType.IsEnum ? OptionValues.Choices(option.ValueType) : [];
        }
        return (command, last) switch
        {
            (null, "help") => Help.Topics(catalog),
            (null, _) => stages.Concat(Commands.BuiltIn.Select(entry => entry.Name)),
            (_, "then") => stages,
            ("completion", "completion") => Scripts.Keys,
            ("plugins", "plugins") => PluginsCommand.Verbs.Select(entry => entry.Name),
            ("plugins", "new") => PluginTemplates.Kinds,
            ("plugins", "remove") => catalog.Plugins.Where(plugin => plugin.Origin == PluginOrigins.User)
                .Select(plugin => plugin.Name),
            _ => start is "th" or "the" or "then" ? ["then"] : [],
        };
    }
}
