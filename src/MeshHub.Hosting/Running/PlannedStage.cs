namespace MeshHub.Hosting;

/// <summary>
/// A stage with all its options checked and bound, so that no mistake in them can surface after work has begun.
/// </summary>
internal sealed class PlannedStage
{
    private readonly PluginCatalog catalog;
    private readonly Setting[] strategySettings;

    public PlannedStage(PluginCatalog catalog, StageStep step)
    {
        (this.catalog, Settings, Scope) = (catalog, step.Settings, new(step.Name, step.Place, IsStage: true));
        Component = catalog.Find(ComponentKind.Stage, step.Name) ?? throw new UsageException($"there is no stage '{step.Name}'" +
            Spelling.SuggestOrList(step.Name,
                catalog.All(ComponentKind.Stage).Select(stage => stage.Name).Concat(PipelineFile.ControlSteps)));
        OptionSet own = Component.Options;
        if (step.Settings.FirstOrDefault(setting => catalog.FindStageOption(Component, setting.Name) is null) is { } stray)
            throw OptionSet.Unknown(stray, Component.Title, catalog.StageOptionNames(Component));

        Setting[] others = [.. step.Settings.Where(setting => own.Find(setting.Name) is null)];
        Selection = Selection.Bind(others.Where(setting => Selection.Set.Find(setting.Name) is not null), Component.Title);
        strategySettings = [.. others.Where(setting => Selection.Set.Find(setting.Name) is null)];
        List<Setting> settings = [.. step.Settings.Where(setting => own.Find(setting.Name) is not null)];

        // An option that only one strategy has chooses that strategy.
        if (own.Find("strategy") is not null && !settings.Exists(setting => setting.Name == "strategy") &&
            strategySettings.Length > 0 &&
            catalog.UsableStrategiesOf(step.Name).Where(s => s.Options.Find(strategySettings[0].Name) is not null)
                .ToArray() is [var implied])
        {
            settings.Add(new("strategy", implied.Name));
        }
        if (settings.Find(setting => setting.Name == "strategy") is { } chosen && catalog.StrategiesOf(step.Name).Any())
            (NamedStrategy = FindStrategy(chosen.Value, chosen.Place)).Create<object>(strategySettings);
        Instance = Component.Create<object>(settings);
    }

    public Component Component { get; }

    /// <summary>All its options, as they were written.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    public OptionUses.Scope Scope { get; }

    /// <summary>An <see cref="IStage"/>, <see cref="ISource"/> or <see cref="IGeometrySource"/>.</summary>
    public object Instance { get; }

    /// <summary>The strategy that the options name or imply, if any.</summary>
    public Component? NamedStrategy { get; }

    public Selection Selection { get; }

    public (Component Component, T Strategy) CreateStrategy<T>(string name)
    {
        Component strategy = FindStrategy(name, null);
        return (strategy, strategy.Create<T>(strategySettings));
    }

    private Component FindStrategy(string name, string? place) =>
        catalog.StrategiesOf(Component.Name).FirstOrDefault(strategy => strategy.Name == name) ?? throw new UsageException(
            $"{Setting.Prefix(place)}{Component.Title} has no strategy '{name}'" +
            Spelling.SuggestOrList(name, catalog.StrategiesOf(Component.Name).Select(strategy => strategy.Name)));
}
