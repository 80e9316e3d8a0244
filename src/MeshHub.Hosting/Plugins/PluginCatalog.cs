namespace MeshHub.Hosting;

/// <summary>
/// Every plugin that a run can see. Where two offer the same name, the more specific place wins: paths given for the run,
/// then MESHHUB_PLUGINS, then the user's folder, then the bundled ones. The working directory is never searched.
/// </summary>
internal sealed class PluginCatalog
{
    private readonly List<Plugin> plugins = [];
    private readonly List<Component> components = [];
    private readonly List<string> paths = [];
    private readonly Plugin[] known;

    public PluginCatalog(IEnumerable<string> paths, string? bundledFolder = null)
        : this(paths, bundledFolder, [])
    {
    }

    private PluginCatalog(IEnumerable<string> paths, string? bundledFolder, Plugin[] known)
    {
        this.known = known;
        BundledFolder = bundledFolder ?? AppContext.GetData("MeshHub.BundledPlugins") as string
            ?? Path.Combine(AppContext.BaseDirectory, "plugins");
        foreach (string path in paths)
        {
            if (!Path.Exists(path))
                throw new UsageException($"--plugins {path}: no such file or folder");
            if (Includes(path))
                continue;
            this.paths.Add(FullPath(path));
            Add(path, PluginOrigins.Given);
        }

        // Whoever names a C# file is working on it, and wants its errors and no run without it.
        if (plugins.Find(plugin => plugin.AssemblyPath.Length == 0 && SourcePlugin.IsSource(plugin.Location)) is { } uncompiled)
            throw new MeshHubException(uncompiled.Problem!);
        foreach (string path in (Environment.GetEnvironmentVariable("MESHHUB_PLUGINS") ?? "").Split(Path.PathSeparator))
            Add(path, PluginOrigins.Variable);
        AddEach(UserFolder, PluginOrigins.User);
        AddEach(BundledFolder, PluginOrigins.Bundled);
    }

    /// <summary>Where MeshHub keeps a user's plugins and caches: MESHHUB_HOME, or .meshhub in the home folder.</summary>
    public static string Home => Environment.GetEnvironmentVariable("MESHHUB_HOME") is { Length: > 0 } home
        ? home
        : Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify),
            ".meshhub");

    public static string UserFolder => Path.Combine(Home, "plugins");

    public string BundledFolder { get; }

    public IReadOnlyList<Plugin> Plugins => plugins;

    /// <summary>Whether the path is one of those given for the run.</summary>
    public bool Includes(string path) => paths.Contains(FullPath(path));

    public PluginCatalog Including(IEnumerable<string> more) => new([.. paths, .. more], BundledFolder);

    /// <summary>
    /// The catalog with one more path in front, whose plugins are read anew. The others stay loaded, so that the models and
    /// geometries that they have made are still their own.
    /// </summary>
    public PluginCatalog Reloading(string path)
    {
        string place = FullPath(path);
        bool IsThere(Plugin plugin) => plugin.Location == place || Path.GetDirectoryName(plugin.Location) == place;
        return new([path, .. paths.Where(Path.Exists)], BundledFolder, [.. plugins.Where(plugin => !IsThere(plugin))]);
    }

    /// <summary>
    /// Like <see cref="All"/>, for lists that load every component and must not fail for one that cannot be loaded.
    /// </summary>
    public IEnumerable<Component> Usable(ComponentKind kind) => All(kind).Where(component => component.FindProblem() is null);

    public IEnumerable<Component> All(ComponentKind kind) => components.Where(component => component.Kind == kind);

    public IEnumerable<Component> StrategiesOf(string stage) =>
        All(ComponentKind.Strategy).Where(strategy => strategy.Keys.Contains(stage));

    public Component? Find(ComponentKind kind, string name) =>
        components.Find(component => component.Kind == kind && component.Name == name);

    public Component Require(ComponentKind kind, string name, string? place = null) =>
        Find(kind, name) ?? throw new UsageException(
            $"{Setting.Prefix(place)}there is no {kind.ToString().ToLowerInvariant()} '{name}'" +
            Spelling.SuggestOrList(name, All(kind).Select(c => c.Name)));

    private static string FullPath(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    // A path is a C# file, an assembly, one plugin's folder, or a folder of plugins.
    private void Add(string path, string origin)
    {
        if (!Path.Exists(path))
            return;
        path = FullPath(path);
        if (File.Exists(path) || PluginScanner.MainAssembly(path) is not null)
            Register(Scan(path, origin));
        else if (Directory.GetFiles(path, "*.csproj").Length > 0)
            Register(new(Path.GetFileName(path), path, origin) { Problem = "it is a project; use 'meshhub plugins install'" });
        else
            AddEach(path, origin);
    }

    private void AddEach(string parent, string origin)
    {
        string[] entries = Directory.Exists(parent) ? Directory.GetFileSystemEntries(Path.GetFullPath(parent)) : [];
        Array.Sort(entries, string.CompareOrdinal);
        foreach (string entry in entries)
        {
            if (!Path.GetFileName(entry).StartsWith('.') && (Directory.Exists(entry) || SourcePlugin.IsSource(entry)))
                Register(Scan(entry, origin));
        }
    }

    private Plugin Scan(string path, string origin) =>
        Array.Find(known, plugin => plugin.Location == path && plugin.Origin == origin) ?? PluginScanner.Scan(path, origin);

    private void Register(Plugin plugin)
    {
        plugins.Add(plugin);
        foreach (Component added in plugin.Components)
        {
            if (!components.Exists(known => known.Kind == added.Kind && known.Name == added.Name &&
                (added.Kind != ComponentKind.Strategy || known.Keys.SequenceEqual(added.Keys))))
            {
                components.Add(added);
            }
        }
    }
}
