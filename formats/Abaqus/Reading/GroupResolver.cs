namespace MeshHub.Formats.Abaqus;

/// <summary>Turns sets and surfaces into groups, once every node and element has its index.</summary>
internal sealed class GroupResolver(Model model, OrderedDictionary<Scope, PlacedScope> placed, MeshBuilder builder)
{
    public const string MissingMembers = "skipped members that do not exist, in";
    public const string MissingFaces = "skipped faces that their element does not have";
    private readonly List<int> runStarts = [];
    private readonly List<(ElementType Type, int[] Nodes)> runs = [];
    private (SideTable Sides, int[] CellOf)? topology;

    /// <summary>The place among the mesh's groups of the first that each set or surface has made.</summary>
    public Dictionary<NamedSet, int> Indices { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether a surface labels the edge of a shell as CalculiX does.</summary>
    public bool SawCalculixLabel { get; private set; }

    /// <summary>Tells of the cells from <paramref name="firstCell"/> on.</summary>
    public void NoteRun(int firstCell, ElementType type, int[] nodes)
    {
        runStarts.Add(firstCell);
        runs.Add((type, nodes));
    }

    public void AddAll(bool withStandIns)
    {
        foreach ((Scope scope, _, Numbering elements) in placed.Values)
        {
            bool isOneOfMany = placed.Count > 2 && scope != model.Top;
            if (isOneOfMany)
            {
                int[] cells = Arrays.Sequence(elements.Numbers.Length, elements.First);
                builder.Groups.Add(new(scope.Name, GroupKind.Cells, cells) { Role = Conventions.InstanceRole });
            }
            foreach (((SetKind, string) key, NamedSet set) in scope.Sets)
            {
                string? note = scope.Notes.GetValueOrDefault(set.IsNodeSurface ? (SetKind.Surface, key.Item2) : key);
                if (note == Conventions.StandInNote && !withStandIns)
                    continue;
                note = note == Conventions.StandInNote ? null : note;
                Indices[set] = builder.Groups.Count;
                bool isAmbiguous = isOneOfMany || (scope != model.Top && model.Top.Sets.ContainsKey(key));
                foreach (Group group in GroupsOf(scope, set, set.Name).Select(group => GroupNote.Apply(group, note)))
                    builder.Groups.Add(isAmbiguous ? group with { Name = $"{scope.Name}.{group.Label}" } : group);
            }
        }
    }

    private List<Group> GroupsOf(Scope scope, NamedSet set, string name)
    {
        if (set.Kind == SetKind.Surface)
            return FacesOf(scope, set, name);
        List<int> members = Collect(scope, set.Kind, set.Ranges, set);
        foreach (SurfaceEntry entry in set.Entries)
            members.AddRange(set.IsNodeSurface ? Collect(scope, SetKind.Nset, entry, set) : NodesOfElements(scope, entry, set));
        return
        [
            new(name, set.Kind == SetKind.Elset ? GroupKind.Cells : GroupKind.Points, members.ToArray())
            {
                Role = set.IsNodeSurface ? Conventions.SurfaceRole : "",
            },
        ];
    }

    // A surface may have faces of solids and either side of shells, which are groups of different kinds under one name.
    private List<Group> FacesOf(Scope scope, NamedSet surface, string name)
    {
        List<int> cells = [], sides = [];
        OrderedDictionary<string, List<int>> whole = [];
        foreach (SurfaceEntry entry in surface.Entries)
        {
            foreach (int cell in Collect(scope, SetKind.Elset, entry, surface))
            {
                ElementType type = runs[RunOf(cell)].Type;
                if (RoleOfWhole(type, entry.Label) is { } role)
                {
                    whole.TryAdd(role, []);
                    whole[role].Add(cell);
                    continue;
                }
                SawCalculixLabel |= type.HasEdges && entry.Label is ['S', ..];
                if (entry.Label.Length == 0)
                    sides.AddRange(FreeSides(cell));
                else if (type.SideOf(entry.Label) is >= 0 and var side)
                    sides.Add(side);
                else
                    model.Tally.Add(MissingFaces, $"{entry.Label} of {type.Name}");
                while (cells.Count < sides.Count)
                    cells.Add(cell);
            }
        }
        List<Group> groups =
            [.. whole.Select(pair => new Group(name, GroupKind.Cells, pair.Value.ToArray()) { Role = pair.Key })];
        if (cells.Count > 0 || groups.Count == 0)
            groups.Insert(0, new(name, GroupKind.Sides, cells.ToArray()) { Sides = sides.ToArray() });
        return groups;
    }

    private static string? RoleOfWhole(ElementType type, string label) => label switch
    {
        _ when type.Cell.Dimension == 3 => null,
        "SPOS" or "SP" => Conventions.PositiveRole,
        "SNEG" or "SN" => Conventions.NegativeRole,
        "S1" when type.IsShell => Conventions.NegativeRole,
        "S2" when type.IsShell => Conventions.PositiveRole,
        "" when type.Cell.Dimension < 2 || type.HasEdges => Conventions.SurfaceRole,
        _ => null,
    };

    // Without a label, a surface has the sides that no other element shares.
    private IEnumerable<int> FreeSides(int cell)
    {
        if (topology is null && builder.Cells.Build(builder.Points.Count) is var (cells, added))
            topology = (cells.Sides, Arrays.Invert(added, added.Length));
        int[] across = topology!.Value.Sides[topology.Value.CellOf[cell]].ToArray();
        return Enumerable.Range(0, across.Length).Where(side => across[side] == SideTable.Boundary);
    }

    private List<int> NodesOfElements(Scope scope, SurfaceEntry entry, NamedSet set)
    {
        List<int> nodes = [];
        foreach (int cell in Collect(scope, SetKind.Elset, entry, set))
        {
            int run = RunOf(cell), width = runs[run].Type.Cell.NodeCount;
            model.Spend(width, set.Place);
            nodes.AddRange(runs[run].Nodes.AsSpan(width * (cell - runStarts[run]), width));
        }
        return nodes;
    }

    private int RunOf(int cell) => runStarts.BinarySearch(cell) is var found && found >= 0 ? found : ~found - 1;

    private List<int> Collect(Scope scope, SetKind kind, SurfaceEntry entry, NamedSet user)
    {
        IReadOnlyList<NumberRange>? ranges = entry.Name is null
            ? [new(null, entry.Number, entry.Number)]
            : model.Resolve(scope, kind, entry.Name)
                ?? model.Resolve(scope, kind, $"{SoleInstance(scope, kind).Name}.{entry.Name}");
        if (ranges is null)
            model.Tally.Add(SetKeywords.UnknownNames, entry.Name!);
        return Collect(scope, kind, ranges ?? [], user);
    }

    private List<int> Collect(Scope scope, SetKind kind, IReadOnlyList<NumberRange> ranges, NamedSet user)
    {
        List<int> indices = [];
        long missing = 0;
        foreach (NumberRange range in ranges)
        {
            Numbering numbering = placed[range.Owner ?? SoleInstance(scope, kind)].Of(kind);
            model.Spend(1 + numbering.CostOf(range), user.Place);
            missing += numbering.Collect(range, indices);
        }
        if (missing > 0)
            model.Tally.Add(MissingMembers, user.Name, missing);
        return indices;
    }

    // Where an assembly has one instance and no items of its own, exporters leave the instance unsaid.
    private Scope SoleInstance(Scope scope, SetKind kind) =>
        scope == model.Top && placed.Count == 2 && placed[scope].Of(kind).Numbers.Length == 0 ? placed.GetAt(0).Key : scope;
}
