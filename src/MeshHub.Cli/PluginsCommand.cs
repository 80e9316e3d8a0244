using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub plugins</c>.</summary>
internal static class PluginsCommand
{
    public static readonly string[] Verbs = ["list"];

    public static int Run(PluginCatalog catalog, string[] arguments)
    {
        var line = new CommandLine(catalog, "plugins", arguments);
        if (line.RequirePaths("plugins", "list")[0] != "list")
            throw new UsageException($"there is no command 'plugins {line.Paths[0]}'");
        Terminal.Print(Terminal.Table(catalog.Plugins.Select(plugin => new[]
        {
            plugin.Name, plugin.Version, plugin.Origin,
            plugin.Problem is { } problem ? $"not used: {problem}" : string.Join(", ", plugin.Components.Select(component => component.Title)),
        })));
        return 0;
    }
}
