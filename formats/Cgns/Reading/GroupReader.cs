namespace MeshHub.Formats.Cgns;

/// <summary>
/// Makes groups of boundary conditions, sections, regions, families and zones. All that have one name are one group, of each
/// kind of member that they have.
/// </summary>
internal sealed class GroupReader(InputFile file, CellList cells, int[] cellAt, Tally tally)
{
    // A short range can name every cell, so the members of all groups together are limited.
    private const int MostMembersPerByte = 250;
    private readonly OrderedDictionary<string, List<Group>> pieces = [];
    private readonly Dictionary<string, string> roles = [];
    private BoundarySides? boundary;
    private long allowance = (1 << 22) + (MostMembersPerByte * file.Length);

    public IEnumerable<StoredGroup> Read(Zone[] zones)
    {
        foreach (Zone zone in zones)
        {
            List<Group> body = [];
            foreach (Section section in zone.Sections)
            {
                List<Group> own = GroupsOf(section);
                body.AddRange(own.Where(group => group.Kind == GroupKind.Cells)
                    .Select(group => group with { Members = cells.InDimension(zone.CellDimension, group.Members) }));

                // A section with all faces of the polyhedra is no boundary.
                if (section.Node is { } node && (section.Faces is null || own.TrueForAll(IsOnBoundary)))
                    Add(NamesOf(node), own);
            }
            Add(NamesOf(zone.Node).Skip(zones.Length > 1 ? 0 : 1), body);
            foreach (Node condition in zone.Node.All("ZoneBC_t").SelectMany(folder => folder.All("BC_t")))
                ReadCondition(zone, condition);
            foreach (Node region in zone.Node.All("ZoneSubRegion_t"))
            {
                Add(NamesOf(region), GroupsOf(new Patch(zone, region, asSides: true)));
                if (region.First("DataArray_t") is not null)
                    tally.Add("skipped the values of regions", region.Name);
            }
        }
        return pieces.Values.Select(Indices.Union).Select(group => new StoredGroup(group.Name, group with
        {
            Dimension = group.Kind == GroupKind.Cells ? cells.SharedDimension(group.Members) : null,
            Role = roles.GetValueOrDefault(group.Name, ""),
        }));
    }

    private static string KeyOf(GroupKind kind, string name) => $"{(int)kind}{name}";

    // Pointwise puts whatever has no family into this one.
    private static IEnumerable<string> NamesOf(Node node) => node.Children
        .Where(child => child.Label is "FamilyName_t" or "AdditionalFamilyName_t").Select(child => child.Text)
        .Where(name => name is not ("" or "Unspecified")).Prepend(node.Name);

    private bool IsOnBoundary(Group group)
    {
        for (int i = 0; i < group.Sides.Length; i++)
        {
            if (cells.Sides[group.Members[i]] is var across && group.Sides[i] < across.Length && across[group.Sides[i]] >= 0)
                return false;
        }
        return true;
    }

    // The type of a condition, its own or its family's, is the role of its groups.
    private void ReadCondition(Zone zone, Node condition)
    {
        List<Group> groups = GroupsOf(new Patch(zone, condition, asSides: true));

        // Points stay points where a section of the same name already gives the faces.
        if (groups is [{ Kind: GroupKind.Points } points] && !pieces.ContainsKey(KeyOf(GroupKind.Cells, condition.Name)) &&
            (boundary ??= new(cells)).Between(points.Members) is { } sides)
        {
            groups = [points.WithSides(sides)];
            tally.Add("took the boundary between the points that are listed by", condition.Name, count: 0);
        }
        Add(NamesOf(condition), groups);
        string type = condition.Text != "FamilySpecified" ? condition.Text
            : zone.Base.Named(condition.First("FamilyName_t")?.Text ?? "")?.First("FamilyBC_t")?.Text ?? "";
        foreach (string name in type.StartsWith("BC", StringComparison.Ordinal) ? NamesOf(condition) : [])
            roles.TryAdd(name, CgnsFormat.RolePrefix + type);
        if (condition.First("BCDataSet_t") is not null)
            tally.Add("skipped the values of boundary conditions", condition.Name);
    }

    private List<Group> GroupsOf(Patch patch)
    {
        List<Group> groups = GroupsOf(patch.Elements);
        if (patch.Points.Count > 0)
            groups.Add(new("", GroupKind.Points, Indices.Sorted([.. patch.Points])));
        return groups;
    }

    private List<Group> GroupsOf(Section section) => section.Faces is null
        ? [new("", GroupKind.Cells, Indices.Sorted(cellAt[section.Place..(section.Place + section.Count)]))]
        : GroupsOf([.. Enumerable.Range(0, section.Count).Select(element => section[element])]);

    private List<Group> GroupsOf(List<(int Place, int Side)> elements)
    {
        (List<int> whole, List<long> sides, List<Group> groups) = ([], [], []);
        foreach ((int place, int side) in elements)
        {
            if (side == Section.Whole)
                whole.Add(cellAt[place]);
            else
                sides.Add(Indices.SideKey(cellAt[place], side));
        }
        if (whole.Count > 0)
            groups.Add(new("", GroupKind.Cells, Indices.Sorted([.. whole])));
        if (sides.Count > 0)
            groups.Add(new Group("", GroupKind.Sides, default).WithSides(sides));
        return groups;
    }

    private void Add(IEnumerable<string> names, List<Group> groups)
    {
        foreach (string name in names.Distinct())
        {
            foreach (Group group in groups.Where(group => !group.Members.IsEmpty))
            {
                if ((allowance -= group.Members.Length) < 0)
                    throw file.Error($"its groups have too many members for the {file.Length} bytes there are");
                string key = KeyOf(group.Kind, name);
                pieces.TryAdd(key, []);

                // A section and its condition mostly have the same name and members.
                bool repeated = pieces[key] is [{ Sides.IsEmpty: true } known] && known.Members.Span.SequenceEqual(group.Members);
                if (!repeated)
                    pieces[key].Add(group with { Name = name });
            }
        }
    }
}
