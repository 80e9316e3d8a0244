using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Help text, made from the same declarations that the options are bound by. There is one for the whole program, and one for each
/// command, stage and format. Each ends with an example, which so stays in sight when the rest has scrolled away.
/// </summary>
internal static class Help
{
    private const string GeometryTopic = "geometry", FormatsTopic = "formats", Indent = "  ";

    public static int Show(PluginCatalog catalog, string[] arguments)
    {
        (string text, string example) = Page(catalog, arguments);
        int width = arguments.Length == 0 ? Screen.ErrorWidth : Screen.OutputWidth;
        if (Examples.Lines(example) is [_, ..] lines)
        {
            text += $"\n\n{Ink.Heading.On("Example:")}\n" +
                string.Join('\n', lines.Select(line => Examples.Fit(Terminal.Plain(line), Indent, width)));
        }
        if (arguments.Length == 0)
            Terminal.Say(text);
        else
            Terminal.Show(text);
        return arguments.Length == 0 ? 2 : 0;
    }

    /// <summary>The help that a command line asks for, and its example.</summary>
    public static (string Text, string Example) Page(PluginCatalog catalog, string[] arguments)
    {
        // Like any option, --help belongs to the stage before it.
        int asked = Array.FindIndex(arguments, word => word is "--help" or "-h");
        string[] words = [.. arguments.Skip(Array.LastIndexOf(arguments[..Math.Max(asked, 0)], "then") + 1).Concat(arguments)];
        string? topic =
            words.FirstOrDefault(word => Commands.IsBuiltIn(word) || catalog.Find(ComponentKind.Stage, word) is not null)
            ?? words.Select(ForeignWords.OurCommand).FirstOrDefault(word => word is not null);
        Component? format = topic is null or "convert"
            ? words.Select(word => FormatChoice.Called(catalog, word)).FirstOrDefault(named => named is not null)
            : null;
        return format is not null ? OfFormat(catalog, format)
            : topic is null ? OfSubject(catalog, arguments)
            : topic == "plugins" && Array.Find(PluginsCommand.Verbs, verb => words.Contains(verb.Name)) is { } chosen
                ? (Head(chosen.Summary, $"meshhub plugins {chosen.Name} {chosen.Arguments}"), chosen.Example)
            : Commands.IsBuiltIn(topic) ? OfCommand(catalog, topic)
            : OfStage(catalog, topic);
    }

    /// <summary>What may follow <c>meshhub help</c>.</summary>
    public static IEnumerable<string> Topics(PluginCatalog catalog) =>
    [
        .. Commands.BuiltIn.Select(command => command.Name),
        .. catalog.All(ComponentKind.Stage).Concat(catalog.All(ComponentKind.Format)).Select(component => component.Name),
        FormatsTopic, GeometryTopic,
    ];

    /// <summary>For each option: how it is written, and what it does.</summary>
    public static IEnumerable<string[]> Rows(OptionSet set, string prefix = "") => set.Options.Select(option => new[]
    {
        $"--{prefix}{option.Name} {OptionValues.Placeholder(option)}".TrimEnd(),
        set.HelpOf(option),
    });

    public static string UsageOf(Component stage) =>
        $"meshhub {stage.Name} {(stage.Is<ISource>() ? "" : stage.Is<IGeometrySource>() ? "CAD " : "IN ")}OUT " +
        "[options] [then STAGE [options]]...";

    private static (string, string) OfSubject(PluginCatalog catalog, string[] arguments) => arguments switch
    {
        _ when arguments.Contains(FormatsTopic) => OfCommand(catalog, "convert"),
        _ when arguments.Contains(GeometryTopic) => OfGeometry(catalog),
        ["help", [not '-', ..] word, ..] when word is not ("help" or "stages" or "commands") =>
            throw new UsageException($"there is no help on '{word}'" +
                (Spelling.Suggest(word, Topics(catalog)) is [_, ..] near ? near : "; 'meshhub --help' lists what there is")),
        _ => (Overview(catalog), Examples.Overview),
    };

    private static string Overview(PluginCatalog catalog) => string.Concat(
        Head("MeshHub converts, refines and smooths meshes, and keeps their boundaries on the CAD geometry.",
            "meshhub COMMAND ..."),
        $"\n{Indent}meshhub STAGE IN OUT [options] [then STAGE [options]]...",
        Section("Commands", Commands.BuiltIn.Select(Usage)),
        Section("Stages", catalog.All(ComponentKind.Stage).OrderBy(stage => stage.Name, StringComparer.Ordinal)
            .Select(stage => new[] { stage.Name, stage.Summary })),
        OfRun(),
        Section("More help",
        [
            ["meshhub help NAME", "Describe a command, a stage or a format, with its options."],
            ["meshhub help formats", "List the formats."],
            ["meshhub help geometry", "List what --geometry takes."],
        ]));

    private static (string, string) OfCommand(PluginCatalog catalog, string command)
    {
        Command entry = Array.Find(Commands.BuiltIn, entry => entry.Name == command)!;
        Component[] formats = command == "convert" ? [.. catalog.Usable(ComponentKind.Format)] : [];
        return (string.Concat(
            Head(entry.Summary, $"meshhub {entry.Name} {entry.Arguments}{(entry.IsRun ? " [options]" : "")}"),
            Section("Commands", command == "plugins" ? PluginsCommand.Verbs.Select(Usage) : []),
            Section("Options", Commands.OptionsOf(command) is { } own ? Rows(own) : []),
            Section("Formats", formats.Select(WithKeys)),
            Section("Options of formats", formats.SelectMany(Prefixed)),
            entry.IsRun ? OfRun() : ""), entry.Example);
    }

    private static (string, string) OfStage(PluginCatalog catalog, string name)
    {
        Component stage = catalog.Require(ComponentKind.Stage, name);
        Component[] strategies = [.. catalog.UsableStrategiesOf(name)];
        IEnumerable<string[]> selecting =
            Rows(Selection.Set).Where((_, i) => stage.Options.Find(Selection.Set.Options[i].Name) is null);
        return (string.Concat(
            Head(stage.Summary, UsageOf(stage)),
            Section("Options", Rows(stage.Options)),
            Section("Strategies", strategies.Select(strategy => new[] { strategy.Name, strategy.Summary })),
            string.Concat(strategies.Select(strategy => Section($"Options of {strategy.Name}", Rows(strategy.Options)))),
            Section("Selecting cells", stage.Is<IStage>() ? selecting : []),
            OfRun()), Examples.OfStage(stage));
    }

    private static (string, string) OfFormat(PluginCatalog catalog, Component format)
    {
        string use = !format.Is<IMeshWriter>() ? $"reads this format, and cannot write it. --from {format.Name}"
            : !format.Is<IMeshReader>() ? $"writes this format, and cannot read it. --to {format.Name}"
            : $"reads and writes this format. --from {format.Name} or --to {format.Name}";
        string also = format.OwnKeys is [] ? "" : $", as does the extension {OptionText.Alternatives(format.OwnKeys)}";
        string[] paragraphs = [$"{format.Summary.TrimEnd('.')}.", $"MeshHub {use} chooses it{also}."];
        return (string.Join("\n\n", paragraphs.Select(Terminal.Plain).Select(Screen.Paragraph)) +
            Section("Options", Prefixed(format)), Examples.OfFormat(catalog, format));
    }

    private static (string, string) OfGeometry(PluginCatalog catalog)
    {
        Component[] adapters = [.. catalog.Usable(ComponentKind.Geometry)];
        return (string.Concat(
            Head("With --geometry, every stage keeps the boundary of the mesh on a CAD file or a shape. The file's " +
                "extension, or the shape's first word, chooses the adapter that opens it.",
                "meshhub STAGE IN OUT --geometry FILE|SHAPE"),
            Section("Adapters", adapters.Select(WithKeys)),
            Section("Options of adapters", adapters.SelectMany(Prefixed))), Examples.Geometry);
    }

    private static string OfRun() => Section("Options of a whole run", Rows(RunOptions.Set));

    private static string Head(string summary, string usage) =>
        $"{Screen.Paragraph(Terminal.Plain(summary))}\n\n{Indent}{usage.TrimEnd()}";

    private static string[] Usage(Command entry) => [$"{entry.Name} {entry.Arguments}".TrimEnd(), entry.Summary];

    private static string[] WithKeys(Component owner) =>
        [owner.Name, owner.Summary.TrimEnd('.') + (owner.Keys.Length == 0 ? "" : $" ({string.Join(' ', owner.Keys)})")];

    private static IEnumerable<string[]> Prefixed(Component owner) => Rows(owner.Options, owner.Name + "-");

    private static string Section(string title, IEnumerable<string[]> rows) =>
        Terminal.Table(rows, Indent, widest: 32, (_, column) => column == 0 ? Ink.Name : Ink.None) is { Length: > 0 } table
            ? $"\n\n{Ink.Heading.On(title + ":")}\n{table}"
            : "";
}
