using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>
/// Runs a command of examples/README.md on a copy of the examples, and checks the output that the page shows for it. The tests of
/// the examples' results call this, so that no example runs twice.
/// </summary>
internal static partial class ShownExample
{
    private const string Page = "examples/README.md";

    /// <summary>Runs the page's command for a pipeline, such as "terrain/terrain.yaml", in this process.</summary>
    public static RunResult Run(Scratch scratch, string example, params Setting[] variables)
    {
        (string name, string file) = (Path.GetDirectoryName(example), Path.GetFileName(example));
        (int place, string command) = Assert.Single(Shown(name), shown => shown.Command.Split(' ')[1] == file);
        string folder = scratch["examples/" + name] + Path.DirectorySeparatorChar;
        var line = new CommandLine(Product.Host.Catalog, "run",
            command.Split(' ').Skip(1).Select(word => Path.HasExtension(word) ? folder + word : word));
        var news = new News();
        string[] plugins = [.. line.Settings.Where(setting => setting.Name == "plugins").Select(setting => setting.Value)];
        MeshHost host = plugins.Length == 0 ? Product.Host : TestPlugins.HostWith(plugins);
        RunResult result = host.Run(Pipeline.Load(folder + file, variables).With(line.Settings), news);
        ShownOutput.Check(Page, place, AsPrinted(news, folder));
        return result;
    }

    /// <summary>Runs with the executable each command whose output the page shows for the example in a folder.</summary>
    public static void Execute(Scratch scratch, string folder)
    {
        Assert.NotEmpty(Shown(Path.GetFileName(folder)));
        foreach ((int place, string command) in Shown(Path.GetFileName(folder)))
        {
            Outcome outcome = Product.Execute(Product.Executable, command.Split(' '), scratch[folder],
                ("MESHHUB_HOME", scratch[".meshhub"])).Succeeded();
            ShownOutput.Check(Page, place, outcome.Errors);
        }
    }

    // The paths, and so the widths of the columns, are those of a user who is in the example's folder.
    private static string AsPrinted(News news, string folder)
    {
        StepSummary Local(StepSummary step) => step with { Path = step.Path?.Replace(folder, "") };
        var lines = new StepLines(news.Select(item => item.Finished).OfType<StepSummary>().Select(Local)
            .Aggregate(Pipeline.Empty, (titles, step) => titles.Then($"{step.Name} {step.Path}".TrimEnd())));
        return string.Concat(news.Select(item =>
            item.Warning is { } warning ? $"warning: {warning.Replace(folder, "")}\n"
            : item.Finished is { } step ? Inks.Render(lines.Of(Local(step), int.MaxValue), inColour: false) + "\n" : ""));
    }

    // The commands that follow a "cd" to that folder, each with the place of its output block.
    private static IEnumerable<(int Place, string Command)> Shown(string folder)
    {
        string text = File.ReadAllText(Path.Combine(Product.Root, Page));
        return from shown in CommandWithOutput().Matches(text).Index()
               where Regex.Match(text[..shown.Item.Index], @"cd \.\./(.*)", RegexOptions.RightToLeft).Groups[1].Value == folder
               select (shown.Index, shown.Item.Groups[1].Value);
    }

    [GeneratedRegex("meshhub (.*)\n```\n\n```output\n")]
    private static partial Regex CommandWithOutput();

    private sealed class News : ConcurrentQueue<RunProgress>, IProgress<RunProgress>
    {
        public void Report(RunProgress value) => Enqueue(value);
    }
}
