using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Help text, made from the same declarations that the options are bound by.</summary>
internal static class Help
{
    public static int Show(PluginCatalog catalog, string[] arguments)
    {
        // Like any option, --help belongs to the stage before it.
        int asked = Array.FindIndex(arguments, word => word is "--help" or "-h");
        string? topic = arguments.Skip(Array.LastIndexOf(arguments[..Math.Max(asked, 0)], "then") + 1).Concat(arguments)
            .FirstOrDefault(word => Commands.IsBuiltIn(word) || catalog.Find(ComponentKind.Stage, word) is not null);
        string text = topic is null ? Overview(catalog)
            : Commands.IsBuiltIn(topic) ? OfCommand(catalog, topic)
            : OfStage(catalog, topic);
        if (arguments.Length == 0)
            Terminal.Say(text);
        else
            Terminal.Show(text);
        return arguments.Length == 0 ? 2 : 0;
    }

    /// <summary>For each option: how it is written, and what it does.</summary>
    public static IEnumerable<string[]> Rows(OptionSet set, string prefix = "") => set.Options.Select(option => new[]
    {
        $"--{prefix}{option.Name} {OptionValues.Placeholder(option)}".TrimEnd(),
        set.HelpOf(option),
    });

    public static string UsageOf(Component stage) =>
        $"meshhub {stage.Name} {(stage.Is<ISource>() ? "" : stage.Is<IGeometrySource>() ? "CAD " : "IN ")}OUT " +
        "[options] [then STAGE [options]]...";

    private static string Overview(PluginCatalog catalog) => string.Concat(
        "MeshHub converts, refines and smooths meshes, and keeps their boundaries on the CAD geometry.\n\n",
        "  meshhub COMMAND ...\n  meshhub STAGE IN OUT [options] [then STAGE [options]]...",
        Section("Commands", Commands.BuiltIn.Select(Usage)),
        Section("Stages", catalog.All(ComponentKind.Stage).OrderBy(stage => stage.Name, StringComparer.Ordinal)
            .Select(stage => new[] { stage.Name, stage.Summary })),
        Section("Options of a whole run", Rows(RunOptions.Set)),
        "\n\n'meshhub STAGE --help' lists a stage's options, and 'meshhub convert --help' the formats.");

    private static string OfCommand(PluginCatalog catalog, string command)
    {
        Command entry = Array.Find(Commands.BuiltIn, entry => entry.Name == command)!;
        Component[] formats = command == "convert" ? [.. catalog.Usable(ComponentKind.Format)] : [];
        return string.Concat(
            $"{entry.Summary}\n\n  meshhub {entry.Name} {entry.Arguments} [options]",
            Section("Commands", command == "plugins" ? PluginsCommand.Verbs.Select(Usage) : []),
            Section("Options", Commands.OptionsOf(command) is { } own ? Rows(own) : []),
            Section("Formats", formats.Select(format => new[] { format.Name, string.Join(' ', format.Keys), format.Summary })),
            Section("Options of formats", formats.SelectMany(format => Rows(format.Options, format.Name + "-"))),
            Section("Options of a whole run", Rows(RunOptions.Set)));
    }

    private static string OfStage(PluginCatalog catalog, string name)
    {
        Component stage = catalog.Require(ComponentKind.Stage, name);
        Component[] strategies = [.. catalog.UsableStrategiesOf(name)];
        IEnumerable<string[]> selecting =
            Rows(Selection.Set).Where((_, i) => stage.Options.Find(Selection.Set.Options[i].Name) is null);
        return string.Concat(
            $"{stage.Summary}\n\n  {UsageOf(stage)}",
            Section("Options", Rows(stage.Options)),
            Section("Strategies", strategies.Select(strategy => new[] { strategy.Name, strategy.Summary })),
            string.Concat(strategies.Select(strategy => Section($"Options of {strategy.Name}", Rows(strategy.Options)))),
            Section("Selecting cells", stage.Is<IStage>() ? selecting : []),
            Section("Options of a whole run", Rows(RunOptions.Set)));
    }

    private static string[] Usage(Command entry) => [$"{entry.Name} {entry.Arguments}", entry.Summary];

    private static string Section(string title, IEnumerable<string[]> rows) =>
        Terminal.Table(rows, "  ", widest: 32) is { Length: > 0 } table ? $"\n\n{title}:\n{table}" : "";
}
