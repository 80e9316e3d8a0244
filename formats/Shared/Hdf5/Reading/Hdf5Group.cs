namespace MeshHub.Formats.Hdf5;

/// <summary>
/// A folder of named objects. Soft and external links are followed. A link that is broken, or that leads back to a group above
/// it, is an error, so a walk through all groups always ends.
/// </summary>
internal sealed class Hdf5Group(Hdf5Place place, Hdf5Group? parent, string name) : Hdf5Object(place, parent, name)
{
    private const int MostLinksInARow = 16, Deepest = 128;
    private readonly Dictionary<string, Hdf5Object> opened = [];
    private OrderedDictionary<string, Link>? links;

    /// <summary>The names here, in the order in which they were made if the file keeps that, and otherwise sorted.</summary>
    public IReadOnlyList<string> Names => Table.Keys;

    public IEnumerable<Hdf5Object> Children => Names.Select(child => Child(child, 0)!);

    public IEnumerable<Hdf5Group> Groups => Children.OfType<Hdf5Group>();

    public IEnumerable<Hdf5Dataset> Datasets => Children.OfType<Hdf5Dataset>();

    private OrderedDictionary<string, Link> Table => links ??= ReadTable();

    /// <summary>Whether there is a link of a name, which is not followed.</summary>
    public bool Has(string child) => Table.ContainsKey(child);

    /// <summary>The object at a path from here, or from the root if it starts with a slash; null if there is none.</summary>
    public Hdf5Object? Find(string path) => Find(path, 0);

    public Hdf5Group? FindGroup(string path) => Find(path) as Hdf5Group;

    public Hdf5Dataset? FindDataset(string path) => Find(path) as Hdf5Dataset;

    public Hdf5Group Group(string path) => FindGroup(path) ?? throw Missing("group", path);

    public Hdf5Dataset Dataset(string path) => FindDataset(path) ?? throw Missing("dataset", path);

    private MeshHubException Missing(string kind, string path) => Parent is null
        ? File.Input.Error($"there is no {kind} {Quote(path)}")
        : Error($"has no {kind} {Quote(path)}");

    private Hdf5Object? Find(string path, int followed)
    {
        Hdf5Object? found = path.StartsWith('/') ? File.Root : this;
        foreach (string step in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
            found = step == "." ? found : (found as Hdf5Group)?.Child(step, followed);
        return found;
    }

    private Hdf5Object? Child(string child, int followed)
    {
        if (opened.TryGetValue(child, out Hdf5Object? known) || !Table.TryGetValue(child, out Link? link))
            return known;
        Hdf5Place target = link.Address != Hdf5Format.Undefined ? new(File, link.Address) : Follow(link, followed + 1).Place;
        int depth = 0;
        for (Hdf5Group? above = this; above is not null; above = above.Parent)
        {
            if (above.Place == target || ++depth > Deepest)
                throw Error($"has a link {Quote(child)} that leads in a circle");
        }
        target.File.CountObject();
        ObjectHeader header = target.File.Header(target.Address);
        return opened[child] = header.Has(MessageKind.Layout) ? new Hdf5Dataset(target, this, child)
            : header.Has(MessageKind.Datatype) ? new Hdf5Object(target, this, child)
            : new Hdf5Group(target, this, child);
    }

    private Hdf5Object Follow(Link link, int followed)
    {
        string title = $"has {(link.File is null ? "a" : "an external")} link {Quote(link.Name)}";
        if (link.Path is null || followed > MostLinksInARow)
            throw Error($"{title} {(link.Path is null ? "of a kind that cannot be followed" : "that leads in a circle")}");
        Hdf5Group from = link.File is null ? this
            : File.OpenLinked(link.File)?.Root ?? throw Error($"{title} to the file {Quote(link.File)}, which does not exist");
        return from.Find(link.Path, followed) ?? throw Error(
            $"{title} to {Quote(link.Path)}{(link.File is null ? "" : $" in {Quote(link.File)}")}, which does not exist");
    }

    private OrderedDictionary<string, Link> ReadTable()
    {
        if (!Header.Has(MessageKind.SymbolTable) && !Header.Has(MessageKind.LinkInfo))
            throw Error("has no list of links; the file is damaged");
        OrderedDictionary<string, Link> table = [];
        foreach (Link link in Links.Of(File, Header))
        {
            if (!table.TryAdd(link.Name, link))
                throw Error($"has two links named {Quote(link.Name)}; the file is damaged");
        }
        return table;
    }
}
