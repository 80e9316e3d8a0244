using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>A command that is no stage, as help shows it.</summary>
internal sealed record Command(string Name, string Arguments, string Summary, string Example)
{
    /// <summary>Whether it reads a mesh, and so takes the options of a whole run.</summary>
    public bool IsRun => Name is not ("plugins" or "schema" or "completion");
}

/// <summary>Finds the command that the first word names, and runs it. Any other word is a stage.</summary>
internal static class Commands
{
    private const string SeeHelp = "; 'meshhub --help' lists them";

    public static readonly Command[] BuiltIn =
    [
        new("info", "IN", "Describe a mesh: cells, bounds, groups, fields and quality.", "meshhub info box.msh"),
        new("check", "IN", "Look for inverted, duplicate, hanging and non-manifold cells, and exit with 1 if there are any.",
            "meshhub check box.msh"),
        new("view", "IN", "Show a mesh, or a report, in the browser.", "meshhub view box.msh"),
        new("convert", "IN OUT", "Write a mesh in another format.",
            "meshhub convert box.msh box.vtu\nmeshhub convert box.msh old.msh --to msh22\n" +
            "meshhub convert \"*.msh\" \"vtk/*.vtu\""),
        new("run", "PIPELINE.yaml", "Run a pipeline file.",
            "echo \"{input: box.msh, stages: [refine], output: fine.vtu}\" > job.yaml\nmeshhub run job.yaml"),
        new("plugins", "list|new|install|remove", "Show the plugins, start one of your own, or install and remove one.",
            "meshhub plugins list"),
        new("schema", "", "Print the JSON Schema of pipeline files, for editors.", "meshhub schema > meshhub.schema.json"),
        new("completion", "SHELL", "Print the completion script for bash, zsh, fish or powershell.",
            "meshhub completion bash > meshhub.bash"),
    ];

    public static bool IsBuiltIn(string command) => Array.Exists(BuiltIn, entry => entry.Name == command);

    /// <summary>The options that a command has beside those of a whole run.</summary>
    public static OptionSet? OptionsOf(string? command) => command == "run" ? RunCommand.OwnOptions : null;

    public static int Run(string[] arguments, CancellationToken cancellation)
    {
        if (arguments is ["--version" or "-version" or "version" or "-v" or "-V"])
        {
            Terminal.Print(typeof(Mesh).Assembly.GetName().Version!.ToString(3));
            return 0;
        }
        Screen.IsColourless = arguments.Any(word => word == "--json" || word.StartsWith("--json=", StringComparison.Ordinal));
        if (arguments is ["complete", .. var typed])
            return Completion.Complete(new([]), typed);
        var host = new MeshHost(CommandLine.PluginPaths(arguments));
        PluginCatalog catalog = host.Catalog;
        if (arguments is [] or ["help", ..] || arguments.Any(word => word is "--help" or "-h"))
            return Help.Show(catalog, arguments);
        try
        {
            return Run(host, arguments, cancellation);
        }
        catch (UsageException error) when (ForeignWords.Advice(catalog, arguments) is { Length: > 0 } advice)
        {
            // The command that works takes the place of a guess or a list.
            string cause = error.Message.Split(["; did you mean ", "; there are: ", SeeHelp], StringSplitOptions.None)[0];
            throw new UsageException(cause + advice);
        }
    }

    /// <summary>Runs a command that asks for no help, with the plugins of a host.</summary>
    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        PluginCatalog catalog = host.Catalog;
        (string command, string[] rest) = FindCommand(catalog, arguments);
        if (command == "plugins")
            return PluginsCommand.Run(catalog, rest, cancellation);
        foreach (Plugin broken in catalog.Plugins.Where(plugin => plugin.Problem is not null))
            Terminal.Warn($"plugin '{broken.Name}' is not used: {broken.Problem}");
        return command switch
        {
            "info" => InfoCommand.Run(host, rest, cancellation),
            "check" => CheckCommand.Run(host, rest, cancellation),
            "view" => ViewCommand.Run(host, rest, cancellation),
            "run" => RunCommand.Run(host, rest, cancellation),
            "schema" => PrintSchema(catalog, rest),
            "completion" => Completion.PrintScript(catalog, rest),
            _ => RunStages(host, command, rest, cancellation),
        };
    }

    /// <summary>Reads the one mesh that a command looks at.</summary>
    public static RunResult ReadInput(MeshHost host, string command, CommandLine line, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(line.Has("quiet"));
        return host.Run(Pipeline.From(line.RequirePaths(command, "IN")[0]) with { Settings = line.Settings }, progress,
            cancellation);
    }

    private static int PrintSchema(PluginCatalog catalog, string[] arguments)
    {
        var line = new CommandLine(catalog, "schema", arguments);
        line.RequirePaths("schema");
        line.WarnOfRunOptions();
        JsonOutput.Print(json => PipelineSchema.Of(catalog).WriteTo(json));
        return 0;
    }

    // Whole-run options may come before the command too.
    private static (string Command, string[] Others) FindCommand(PluginCatalog catalog, string[] arguments)
    {
        int at = 0;
        while (at < arguments.Length && arguments[at].StartsWith("--", StringComparison.Ordinal))
            at += catalog.FindRunOption(arguments[at][2..]) is { IsFlag: false } ? 2 : 1;
        string command = at < arguments.Length
            ? arguments[at]
            : throw new UsageException("a command is missing; see meshhub --help");
        return IsBuiltIn(command) || catalog.Find(ComponentKind.Stage, command) is not null
            ? (command, [.. arguments[..at], .. arguments[(at + 1)..]])
            : throw new UsageException($"there is no command or stage '{command}'" + (Spelling.Suggest(command,
                BuiltIn.Select(entry => entry.Name).Concat(catalog.All(ComponentKind.Stage).Select(stage => stage.Name))) is
                [_, ..] near ? near : SeeHelp));
    }

    private static int RunStages(MeshHost host, string command, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, command, arguments);
        bool hasInput = command == "convert" || !host.Catalog.Require(ComponentKind.Stage, command).Is<ISource>();
        string[] paths = hasInput ? line.RequirePaths(command, "IN", "OUT") : line.RequirePaths(command, "OUT");
        Pipeline start = hasInput ? Pipeline.From(paths[0]) : Pipeline.Empty;
        using OverwriteGuard? guard = hasInput && !Terminal.IsMuted ? OverwriteGuard.Of(host, line, cancellation) : null;
        return RunCommand.Execute(host, (start with { Settings = line.Settings, Steps = line.Stages }).Write(paths[^1]),
            cancellation, guard);
    }
}
