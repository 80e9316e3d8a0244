namespace MeshHub.Hosting;

/// <summary>Finds the declaration behind an option's name, loading no more plugins than that takes.</summary>
internal static class OptionCatalog
{
    /// <summary>A whole-run option, or that of a format or geometry adapter behind its name: "dxf-tolerance".</summary>
    public static Option? FindRunOption(this PluginCatalog catalog, string name) =>
        RunOptions.Set.Find(name) ?? catalog.DeclarationsOf(name).FirstOrDefault().Option;

    /// <summary>Each format or geometry adapter that has such an option. A format and an adapter may share their name.</summary>
    public static IEnumerable<(Component Owner, Option Option)> DeclarationsOf(this PluginCatalog catalog, string name)
    {
        foreach (Component owner in catalog.OwnersOf(name))
        {
            if (owner.Options.Find(name[(owner.Name.Length + 1)..]) is { } option)
                yield return (owner, option);
        }
    }

    /// <summary>An option of a stage, of selection, or of one of the stage's strategies.</summary>
    public static Option? FindStageOption(this PluginCatalog catalog, Component stage, string name) =>
        stage.Options.Find(name) ?? Selection.Set.Find(name) ??
        catalog.UsableStrategiesOf(stage.Name).Select(strategy => strategy.Options.Find(name))
            .FirstOrDefault(option => option is not null);

    /// <summary>The names worth suggesting for a misspelt whole-run option.</summary>
    public static IEnumerable<string> RunOptionNames(this PluginCatalog catalog, string given) =>
        RunOptions.Set.Names
            .Concat(catalog.OwnersOf(given).SelectMany(owner => owner.Options.Names.Select(name => $"{owner.Name}-{name}")));

    public static IEnumerable<string> StageOptionNames(this PluginCatalog catalog, Component stage) =>
        stage.Options.Names.Concat(Selection.Set.Names)
            .Concat(catalog.UsableStrategiesOf(stage.Name).SelectMany(strategy => strategy.Options.Names));

    /// <summary>A stage's strategies that can be loaded, so that a broken one does not take the stage with it.</summary>
    public static IEnumerable<Component> UsableStrategiesOf(this PluginCatalog catalog, string stage) =>
        catalog.StrategiesOf(stage).Where(strategy => strategy.FindProblem() is null);

    /// <summary>
    /// Those of a run's settings that are meant for a format or geometry adapter, without its name in front. A format that has
    /// no extension of its own, being a dialect of another in its plugin, also takes the settings for that one.
    /// </summary>
    public static IEnumerable<Setting> For(this IEnumerable<Setting> settings, Component owner, PluginCatalog catalog) =>
        owner.Keys.Length > 0 ? settings.For(owner) : Setting.Override(
            [.. catalog.All(ComponentKind.Format).Where(other => other.Plugin == owner.Plugin && other.Keys.Length > 0)
                .SelectMany(settings.For).Where(setting => owner.Options.Find(setting.Name) is not null)],
            [.. settings.For(owner)]);

    /// <summary>The same with its own settings alone.</summary>
    public static IEnumerable<Setting> For(this IEnumerable<Setting> settings, Component owner) => settings
        .Where(setting => setting.Name.StartsWith(owner.Name + "-", StringComparison.Ordinal))
        .Select(setting => setting with { Name = setting.Name[(owner.Name.Length + 1)..] })
        .Where(setting => owner.Options.Find(setting.Name) is not null);

    private static IEnumerable<Component> OwnersOf(this PluginCatalog catalog, string name) =>
        catalog.All(ComponentKind.Format).Concat(catalog.All(ComponentKind.Geometry))
            .Where(owner => name.StartsWith(owner.Name + "-", StringComparison.Ordinal));
}
