namespace MeshHub.Plugins.Everyday;

/// <summary>What a new group holds.</summary>
public enum GroupMembers
{
    Cells,
    Boundary,
    Sides,
    Points,
}

/// <summary>The options of <c>group</c>.</summary>
public sealed record GroupOptions
{
    [Option("Name the group to define, to rename or to give a tag. A new definition replaces any group of that name.")]
    public string? Name { get; init; }

    [Option("Say what the group holds: cells (the default), boundary cells, which are added where they are missing, sides on " +
        "the boundary, or points.")]
    public GroupMembers? Of { get; init; }

    [Option("Take what makes the expression true: a cell at its centre, a side at all its corners, or a point.")]
    public IExpression? Where { get; init; }

    [Option("Take the members of this group. Repeat the option to join groups.")]
    public string[] Group { get; init; } = [];

    [Option("Give the group this number, which becomes Gmsh's physical tag, for example.")]
    public int? Tag { get; init; }

    [Option("Give the group this new name.")]
    public string? Rename { get; init; }

    [Option("Make one group for each value of this cell field, with the value as its tag.")]
    public string? By { get; init; }

    [Option("Drop this group, but not its cells. The option may be repeated.")]
    public string[] Drop { get; init; } = [];

    [Option("Drop every group but this one. The option may be repeated.")]
    public string[] Keep { get; init; } = [];
}

/// <summary>Defines, renames and drops groups, in that order.</summary>
[Stage("group", "Define, rename or drop a group.",
    Example = "meshhub group box.msh named.msh --name inlet --of boundary --where \"x < 0.01\"")]
public sealed class GroupStage(GroupOptions options) : IStage
{
    private const int MostValues = 10_000;

    private readonly GroupOptions options = options switch
    {
        { Name: null, By: null, Drop: [], Keep: [] } => throw new UsageException("group needs --name, --by, --drop or --keep"),
        { Name: null } and not { Of: null, Where: null, Group: [], Tag: null, Rename: null } =>
            throw new UsageException("group: --of, --where, --group, --tag and --rename need --name"),
        { Name: "" } or { Rename: "" } => throw new UsageException("group: a name cannot be empty"),
        _ => options,
    };

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (options.By is { } field)
            mesh = SplitBy(mesh, field);
        if (options.Name is { } name)
        {
            bool selects = context.HasSelection || options is not { Of: null, Where: null, Group: [] };
            bool exists = mesh.Groups.Any(group => group.Label == name);
            mesh = !selects && (options.Rename is not null || (options.Tag is not null && exists))
                ? Relabel(mesh, mesh.GroupsNamed(name))
                : Define(mesh, name, context);
        }
        Group[] dropped = [.. options.Drop.SelectMany(mesh.GroupsNamed)], kept = [.. options.Keep.SelectMany(mesh.GroupsNamed)];
        return mesh with
        {
            Groups = [.. mesh.Groups.Where(group => !dropped.Contains(group) && (kept.Length == 0 || kept.Contains(group)))],
        };
    }

    private Mesh Define(Mesh mesh, string name, IStageContext context)
    {
        Group group = options.Of switch
        {
            GroupMembers.Points =>
                new(name, GroupKind.Points, Arrays.IndicesOf(Picking.Points(mesh, options.Group, options.Where, context))),
            GroupMembers.Boundary or GroupMembers.Sides =>
                OfSides(mesh, name, Picking.Points(mesh, options.Group, options.Where, context)),
            _ => OfCells(mesh, name, Arrays.IndicesOf(Picking.Cells(mesh, options.Group, options.Where, context))),
        };
        context.Note("members", group.Members.Length);
        if (group.Members.IsEmpty)
            context.Warn($"nothing is selected, so '{name}' is empty");
        int? oldTag = mesh.Groups.FirstOrDefault(old => old.Label == name && old.Dimension == group.Dimension)?.Tag;
        group = group with { Tag = oldTag };
        mesh = mesh with { Groups = [.. mesh.Groups.Where(old => old.Label != name), group] };
        if (options.Of == GroupMembers.Boundary && !group.Members.IsEmpty)
            mesh = GroupCells.Convert(mesh, [group], context.Apply);
        return Relabel(mesh, [mesh.Groups[^1]]);
    }

    private Mesh Relabel(Mesh mesh, IReadOnlyList<Group> chosen)
    {
        foreach (Group other in mesh.Groups.Where(group => !chosen.Contains(group)))
        {
            if (other.Label == options.Rename)
                throw new MeshHubException(
                    $"group: there is a group '{other.Label}' already; drop it, or join the two with --group");
            if (options.Tag is { } tag && other.Tag == tag
                && chosen.Any(group => group.Kind == other.Kind && group.Dimension == other.Dimension))
                throw new MeshHubException($"group: '{other.Label}' has the tag {tag} already");
        }
        return mesh with
        {
            Groups = [.. mesh.Groups.Select(group =>
                chosen.Contains(group)
                    ? group with { Name = options.Rename ?? group.Name, Tag = options.Tag ?? group.Tag }
                    : group)],
        };
    }

    private static Group OfCells(Mesh mesh, string name, int[] cells) => new(name, GroupKind.Cells, cells)
    {
        Dimension = cells.Select(cell => mesh.Cells.TypeOf(cell).Dimension).Distinct().ToArray() is [var only] ? only : null,
    };

    private static Group OfSides(Mesh mesh, string name, bool[] points)
    {
        List<(int Cell, int Side)> sides = FreeSides.Of(mesh);
        sides.RemoveAll(free => !Picking.AllSet(points, mesh.Cells.Side(free.Cell, free.Side, stackalloc int[4])));
        return new(name, GroupKind.Sides, [.. sides.Select(free => free.Cell)])
        {
            Sides = [.. sides.Select(free => free.Side)],
            Dimension = Math.Max(mesh.Dimension - 1, 0),
        };
    }

    private static Mesh SplitBy(Mesh mesh, string name)
    {
        Field field = mesh.Fields.FirstOrDefault(f => f.Name == name && f.Location == FieldLocation.Cell)
            ?? mesh.FieldNamed(name);
        if (field is not { Location: FieldLocation.Cell, Components: 1 })
            throw new MeshHubException($"group: --by needs one value for each cell, which field '{name}' does not have");
        SortedDictionary<(int Dimension, int Value), List<int>> members = [];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            double value = field.Last[cell];
            if (double.IsNaN(value))
                continue;
            if (value != (int)value || members.Count > MostValues)
                throw new MeshHubException(
                    $"group: --by needs up to {MostValues:N0} whole numbers, but field '{name}' has {value} too");
            (int, int) key = (mesh.Cells.TypeOf(cell).Dimension, (int)value);
            (members.TryGetValue(key, out List<int>? cells) ? cells : members[key] = []).Add(cell);
        }
        Group[] made = [.. members.Select(pair => new Group($"{name}_{pair.Key.Value}", GroupKind.Cells, pair.Value.ToArray())
        {
            Tag = mesh.Groups.Any(old => (old.Dimension, old.Tag) == pair.Key && old.Name != $"{name}_{old.Tag}")
                ? null
                : pair.Key.Value,
            Dimension = pair.Key.Dimension,
        })];
        HashSet<string> names = [.. made.Select(group => group.Name)];
        return mesh with { Groups = [.. mesh.Groups.Where(old => !names.Contains(old.Label)), .. made] };
    }
}
