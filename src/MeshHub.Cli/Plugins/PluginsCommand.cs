using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub plugins</c>.</summary>
internal static class PluginsCommand
{
    private const string Making = "meshhub plugins new stage radius";
    private const string Installing = Making + "\nmeshhub plugins install radius/RadiusStage.cs";

    public static readonly Command[] Verbs =
    [
        new("list", "", "Show each plugin with its version, its origin and what it adds.", "meshhub plugins list"),
        new("new", "KIND NAME", "Write a project with a test for a strategy, stage, format or geometry into the folder NAME.",
            Making),
        new("install", "PATH", "Install a project, a built plugin's folder, a .dll, a .nupkg or a .cs file for this user.",
            Installing),
        new("remove", "NAME", "Remove an installed plugin.", Installing + "\nmeshhub plugins remove RadiusStage"),
    ];

    public static int Run(PluginCatalog catalog, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(catalog, "plugins", arguments);
        string verb = line.Paths.FirstOrDefault() ?? "list";
        Command usage = Array.Find(Verbs, entry => entry.Name == verb) ?? throw new UsageException(
            $"there is no command 'plugins {verb}'{Spelling.SuggestOrList(verb, Verbs.Select(entry => entry.Name))}");
        line.Paths.Remove(verb);
        string[] words = line.RequirePaths($"plugins {verb}", usage.Arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        line.WarnOfRunOptions();
        string? news = verb switch
        {
            "new" => PluginTemplates.Write(catalog, words[0], words[1]),
            "install" => UserPlugins.Install(words[0], cancellation),
            "remove" => UserPlugins.Remove(catalog, words[0]),
            _ => List(catalog, line.Has("json")),
        };
        if (news is not null && !line.Has("quiet"))
            Array.ForEach(news.Split('\n'), text => Terminal.Say(Terminal.Plain(text)));
        return 0;
    }

    private static string? List(PluginCatalog catalog, bool asJson)
    {
        string Describe(Component component) => component.Title +
            (component.FindProblem() is { } problem ? $" (not usable: {problem})"
            : catalog.All(component.Kind).Contains(component) ? "" : " (replaced)");

        if (!asJson)
        {
            Terminal.Show(Terminal.Table(catalog.Plugins.Select(plugin => new[]
            {
                plugin.Name, plugin.Version, plugin.Origin,
                plugin.Problem is { } problem ? $"not used: {problem}" : string.Join(", ", plugin.Components.Select(Describe)),
            }), ink: (row, column) => column > 0 ? Ink.None : catalog.Plugins[row].Problem is null ? Ink.Name : Ink.Bad));
            return $"MeshHub is in {AppContext.BaseDirectory}\nyour plugins are in {PluginCatalog.UserFolder}";
        }
        JsonOutput.PrintObject(json =>
        {
            json.WriteObjects("plugins", catalog.Plugins, plugin =>
            {
                json.WriteString("name", plugin.Name);
                json.WriteString("version", plugin.Version);
                json.WriteString("origin", plugin.Origin);
                json.WriteString("path", plugin.Location);
                json.WriteString("problem", plugin.Problem ?? plugin.FindProblem());
                foreach (ComponentKind kind in Enum.GetValues<ComponentKind>())
                {
                    json.WriteStrings(
                        OptionText.KebabCase(kind.ToString()),
                        plugin.Components.Where(component => component.Kind == kind).Select(component => component.Name));
                }
            });
        });
        return null;
    }
}
