namespace MeshHub.Formats.Medit;

/// <summary>
/// Gives each cell the one reference that the format allows. Each combination of groups gets its own, so overlaps lose
/// nothing: the tag of its smallest group if no simpler combination of that dimension has it, else a number no group has.
/// </summary>
internal sealed class References
{
    private readonly int[] regions;
    private readonly Combination[] combinations;

    /// <summary>For groups of cells. Points are treated as vertex cells.</summary>
    public References(CellList cells, Group[] groups)
    {
        regions = Regions.Of(new Mesh(default, cells) { Groups = groups });
        List<Combination> found = [];
        for (int cell = 0; cell < regions.Length; cell++)
        {
            if (regions[cell] == found.Count)
                found.Add(new(cells.TypeOf(cell).Dimension));
        }
        combinations = [.. found];
        List<Combination>[] parts = Array.ConvertAll(groups, PartsOf);
        Assign(groups);
        Lists = Array.ConvertAll(parts, list => string.Join(',', list.Select(part => $"{part.Dimension}:{part.Reference}")));
    }

    /// <summary>For each group, its pairs of dimension and reference, as a note has them.</summary>
    public string[] Lists { get; }

    public int this[int cell] => combinations[regions[cell]].Reference;

    private List<Combination> PartsOf(Group group)
    {
        List<Combination> parts = [];
        foreach (int cell in group.Members)
        {
            Combination part = combinations[regions[cell]];
            if (part.Groups.Count > 0 && ReferenceEquals(part.Groups[^1], group))
                continue;
            part.Groups.Add(group);
            parts.Add(part);
        }
        return parts;
    }

    private void Assign(Group[] groups)
    {
        HashSet<int> used = [.. groups.Select(group => group.Tag ?? 0)];
        HashSet<int>[] taken = [[0], [0], [0], [0]];
        int next = 0;
        foreach (Combination part in combinations.Where(part => part.Groups.Count > 0).OrderBy(part => part.Groups.Count))
        {
            part.Reference = part.Groups.MinBy(group => group.Members.Length)!.Tag ?? 0;
            for (bool free = taken[part.Dimension].Add(part.Reference); !free;)
                free = used.Add(part.Reference = ++next);
        }
    }

    private sealed class Combination(int dimension)
    {
        public int Dimension => dimension;

        public List<Group> Groups { get; } = [];

        public int Reference { get; set; }
    }
}
