namespace MeshHub.Hosting;

/// <summary>An option that was given and had no effect.</summary>
/// <param name="Key">The same for that option in every job of a batch.</param>
/// <param name="Warning">What the user is told.</param>
internal sealed record IdleOption(string Key, string Warning);

/// <summary>
/// The record of which options have had an effect on a run. Each part of the run that meets an option says that it used it, or
/// why it did not. One use outweighs any number of reasons, so an option that serves one output of several gets no warning.
/// </summary>
/// <param name="catalog">The run's plugins.</param>
/// <param name="settings">The settings of the whole run.</param>
internal sealed class OptionUses(PluginCatalog catalog, IReadOnlyList<Setting> settings)
{
    // The warning for each option that was met, or null once it has been used.
    private readonly OrderedDictionary<string, string?> verdicts = [];
    private readonly List<Meeting> owners = [];

    /// <summary>Notes what became of a setting.</summary>
    /// <param name="setting">The setting, as the user wrote it.</param>
    /// <param name="whyIdle">Why it had no effect here; null if it had one.</param>
    /// <param name="step">The step that it belongs to; null for the whole run.</param>
    public void Note(Setting setting, string? whyIdle, Scope? step = null)
    {
        if (IsTurnedOff(setting))
            return;
        string key = $"{step?.Place}\0{step?.Name}\0{setting.Name}";
        string subject = setting.Place is not null ? $"{setting.Place}: {setting.Name}"
            : step is { IsStage: true } stage ? $"{stage.Name}: --{setting.Name}"
            : $"--{setting.Name}";
        lock (verdicts)
        {
            if (whyIdle is null)
                verdicts[key] = null;
            else
                verdicts.TryAdd(key, $"{subject} has no effect: {whyIdle}");
        }
    }

    /// <summary>Notes that these options of the whole run, where they are given, have had an effect.</summary>
    public void Use(params string[] names)
    {
        foreach (Setting setting in settings.Where(setting => names.Contains(setting.Name)))
            Note(setting, null);
    }

    /// <summary>The run's settings for a reader or a geometry adapter, which are noted as met.</summary>
    public IEnumerable<Setting> Take(Component owner, FileAccess access)
    {
        Setting[] own = [.. settings.For(owner)];
        Meet(owner, access);
        foreach (Setting setting in settings)
        {
            // An option for writing is left to the outputs, which are yet to come.
            if (((Setting[])[setting]).For(owner).FirstOrDefault() is { } bare &&
                (owner.Options.Find(bare.Name)!.Declaration.Access & access) != 0)
                Note(setting, WhyIdle(owner, bare.Name, access, own));
        }
        return own;
    }

    /// <summary>Notes that the run uses a format or adapter, whose options a warning may then point to.</summary>
    public void Meet(Component owner, FileAccess access)
    {
        lock (verdicts)
            owners.Add(new(owner, access));
    }

    /// <summary>Why an option of a format or adapter, named without its prefix, does nothing in that use; else null.</summary>
    public static string? WhyIdle(Component owner, string name, FileAccess access, IReadOnlyList<Setting> given)
    {
        Option option = owner.Options.Find(name)!;
        return (option.Declaration.Access & access) == 0 ? Unmet(owner, option) : Unaided(option, given, owner.Name + "-");
    }

    /// <summary>Why an option does nothing without the others that it needs; null if one of those is given.</summary>
    public static string? Unaided(Option option, IReadOnlyList<Setting> given, string prefix = "")
    {
        string[] needed = option.Declaration.Needs.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return needed.Length == 0 || given.Any(setting => needed.Contains(setting.Name) && !IsOff(setting.Value))
            ? null
            : "it needs " + OptionText.Alternatives([.. needed.Select(name => $"--{prefix}{name}")]);
    }

    /// <summary>Why an option of a format or adapter does nothing in a run that has not used its owner in that way.</summary>
    public string WhyUnmet(string name) =>
        string.Join(", and ", catalog.DeclarationsOf(name).Select(meant => Unmet(meant.Owner, meant.Option))) + Counterpart(name);

    /// <summary>The end of a warning that points to the option of the same name in a format that the run does use.</summary>
    public string Counterpart(string name)
    {
        (Component meant, Option option) = catalog.DeclarationsOf(name).First();
        lock (verdicts)
        {
            return owners.Find(used => used.Owner.Name != meant.Name && used.Owner.Kind == meant.Kind &&
                (used.Owner.Options.Find(option.Name)?.Declaration.Access & used.Access) is not (null or 0))?.Owner is { } other
                ? $"; did you mean --{other.Name}-{option.Name}?"
                : "";
        }
    }

    /// <summary>The options that were met and never used, in the order in which they were met.</summary>
    public IdleOption[] Idle()
    {
        lock (verdicts)
        {
            return verdicts.Count == 0 ? []
                : [.. verdicts.Where(pair => pair.Value is not null).Select(pair => new IdleOption(pair.Key, pair.Value!))];
        }
    }

    private static string Unmet(Component owner, Option option) => owner.Kind == ComponentKind.Geometry
        ? $"the run opens no geometry with the adapter '{owner.Name}'"
        : option.Declaration.Access switch
        {
            FileAccess.Read => $"the run does not read {owner.Title}",
            FileAccess.ReadWrite when owner.Is<IMeshReader>() => $"the run neither reads nor writes {owner.Title}",
            _ => $"the run does not write {owner.Title}",
        };

    // Zero is a value like any other for a number, so only a flag can be off by it.
    private static bool IsOff(string value) => value.ToLowerInvariant() is "false" or "no" or "off";

    private bool IsTurnedOff(Setting setting) =>
        IsOff(setting.Value) || (setting.Value == "0" && catalog.FindRunOption(setting.Name) is { IsFlag: true });

    /// <summary>A stage or an output, which has options of its own.</summary>
    /// <param name="Name">The stage's name, or that of the output's format.</param>
    /// <param name="Place">Where a pipeline file has it.</param>
    /// <param name="IsStage">Whether it is a stage.</param>
    internal sealed record Scope(string Name, string? Place, bool IsStage);

    private sealed record Meeting(Component Owner, FileAccess Access);
}
