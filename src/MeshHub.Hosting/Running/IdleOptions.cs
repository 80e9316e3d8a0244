namespace MeshHub.Hosting;

/// <summary>
/// Finds the options that have had no effect on a finished run. They are warnings and no losses, so a script with such an option
/// passes <c>--strict</c>. Limits and permissions that could have mattered, such as <c>--threads</c>, are never among them.
/// </summary>
internal static class IdleOptions
{
    /// <summary>Notes a finished stage's options that lack the others that they need, or their strategy.</summary>
    public static void Review(PlannedStage stage, Component? strategy, RunState run)
    {
        run.Uses.Use("max-cells");
        foreach (Setting setting in stage.Settings)
        {
            Option? option = stage.Component.Options.Find(setting.Name) ?? strategy?.Options.Find(setting.Name);
            string? reason = option is not null ? OptionUses.Unaided(option, stage.Settings)
                : Selection.Set.Find(setting.Name) is null ? "it belongs to a strategy that this input does not need"
                : null;
            if (reason is not null)
                run.Uses.Note(setting, reason, stage.Scope);
        }
    }

    /// <summary>Warns of each. Of the ranks only the first judges, since it alone meets every file.</summary>
    public static IdleOption[] Report(RunState run, Pipeline pipeline, Mesh result)
    {
        if (result.Piece?.Ranks.Index > 0)
            return [];

        // A geometry that an earlier call has left open was opened with the same options.
        if (run.Options.Geometry is { } source && GeometryChoice.For(run.Catalog, source).Adapter is { } adapter)
            run.Uses.Take(adapter, FileAccess.ReadWrite);
        foreach (Setting setting in run.Settings)
        {
            if (WhyUnmet(setting.Name, run, pipeline) is { } reason)
                run.Uses.Note(setting, reason);
        }
        IdleOption[] idle = run.Uses.Idle();
        foreach (IdleOption option in idle)
            run.Warn(option.Warning);
        return idle;
    }

    // What holds for an option of the whole run if no step has used it.
    private static string? WhyUnmet(string name, RunState run, Pipeline pipeline) => name switch
    {
        "from" or "model" when pipeline.Input is null || run.Geometry.IsInput => "the run reads no mesh file as its input",
        "to" or "ascii" or "binary" or "compress" => "the run writes no mesh",
        "nested" => "it needs --geometry",
        "off-group" when run.Geometry.OnlyMeasures => "the run writes no mesh",
        "max-cells" => "it limits what stages make, and the run has none",
        "resume" => "the run is no batch; a batch has a pattern in quotes as its input",
        "allow-exec" when pipeline.File is null => "it is for pipeline files",
        _ => RunOptions.Set.Find(name) is null ? run.Uses.WhyUnmet(name) : null,
    };
}
