namespace MeshHub.Formats;

/// <summary>Which references a format allows.</summary>
internal sealed record ReferenceRules
{
    /// <summary>Whether they start at 1. If so, cells in no group need one too; if not, those have 0.</summary>
    public bool Positive { get; init; }

    public int Highest { get; init; } = int.MaxValue;

    /// <summary>The dimension, if any, whose references must be 1, 2, 3 without a gap.</summary>
    public int? Dense { get; init; }
}

/// <summary>The cells of one dimension that are in the same groups.</summary>
internal sealed class Combination(int dimension)
{
    public int Dimension => dimension;

    public List<Group> Groups { get; } = [];

    public int Reference { get; set; }
}

/// <summary>
/// Gives each cell the one number, its reference, that many formats have in place of groups. Each combination of groups gets
/// its own, so overlaps lose nothing: the tag of its smallest tagged group if no simpler combination of that dimension has
/// it, else a new number. <see cref="ReferenceGroups"/> is the way back.
/// </summary>
internal sealed class References
{
    private readonly Group[] groups;
    private readonly int[] regions;
    private readonly List<Combination>[] parts;

    /// <summary>For the groups of cells among those given.</summary>
    public References(CellList cells, IEnumerable<Group> all, ReferenceRules rules)
    {
        groups = [.. all.Where(group => group.Kind == GroupKind.Cells)];
        regions = Regions.Of(new Mesh(default, cells) { Groups = groups });
        List<Combination> found = [];
        for (int cell = 0; cell < regions.Length; cell++)
        {
            if (regions[cell] == found.Count)
                found.Add(new(cells.TypeOf(cell).Dimension));
        }
        Combinations = [.. found];
        parts = Array.ConvertAll(groups, PartsOf);
        KeepTags(rules);
        NumberTheRest(rules);
    }

    public Combination[] Combinations { get; }

    /// <summary>Each group with the combinations that make it up.</summary>
    public IEnumerable<(Group Group, List<Combination> Parts)> Groups => groups.Zip(parts);

    public int this[int cell] => Combinations[regions[cell]].Reference;

    /// <summary>For the groups of points among those given, which are treated as vertex cells. Null if there are none.</summary>
    public static References? OfPoints(int count, IEnumerable<Group> all) =>
        all.Where(group => group.Kind == GroupKind.Points).ToArray() is [_, ..] ofPoints
            ? new(new(count, new CellBlock(CellShape.Vertex, Arrays.Sequence(count))),
                ofPoints.Select(group => group with { Kind = GroupKind.Cells }), new())
            : null;

    /// <summary>A note of that kind for each group, and one for any references that stand for no group.</summary>
    public IEnumerable<Note> Notes(string kind)
    {
        static string Pairs(IEnumerable<Combination> list) =>
            "refs=" + string.Join(',', list.Select(part => $"{part.Dimension}:{part.Reference}"));
        foreach ((Group group, List<Combination> list) in Groups)
            yield return new(kind, $"{GroupNote.Of(group)} {Pairs(list)}");
        if (Array.FindAll(Combinations, part => part.Groups.Count == 0 && part.Reference != 0) is [_, ..] rest)
            yield return new("ungrouped", Pairs(rest));
    }

    /// <summary>Names each group that a solver, which reads only the references, will not find under its one number.</summary>
    /// <param name="file">The output.</param>
    /// <param name="rule">What the format holds, as the warning's opening.</param>
    /// <param name="hasSets">Whether the format can give one name to several references.</param>
    public void Report(OutputFile file, string rule, bool hasSets = false) => file.Lose($"{rule}, so solvers find",
        from entry in Groups
        let numbers = entry.Parts.Select(part => part.Reference).Distinct().Order().ToArray()
        where entry.Group.Tag is { } tag
            ? numbers.Any(number => number != tag)
            : !hasSets && entry.Parts.DistinctBy(part => part.Dimension).Count() < entry.Parts.Count
        select $"{Listing.Quoted(entry.Group.Label)} under {string.Join(" and ", numbers.Take(8))}" +
            (numbers.Length > 8 ? " and more" : "") + (entry.Group.Tag is { } own ? $" (its tag is {own})" : ""));

    private List<Combination> PartsOf(Group group)
    {
        List<Combination> list = [];
        foreach (int cell in group.Members)
        {
            Combination part = Combinations[regions[cell]];
            if (part.Groups.Count > 0 && ReferenceEquals(part.Groups[^1], group))
                continue;
            part.Groups.Add(group);
            list.Add(part);
        }
        return list;
    }

    private void KeepTags(ReferenceRules rules)
    {
        HashSet<int>[] taken = [[0], [0], [0], [0]];
        int dense = Combinations.Count(part => part.Dimension == rules.Dense);
        foreach (Combination part in Combinations.OrderBy(part => part.Groups.Count))
        {
            int tag = part.Groups.Where(group => group.Tag is not null).MinBy(group => group.Members.Length)?.Tag ?? 0;
            bool allowed = (tag > 0 || !rules.Positive) && tag <= (part.Dimension == rules.Dense ? dense : rules.Highest);
            part.Reference = allowed && taken[part.Dimension].Add(tag) ? tag : 0;
        }
    }

    // A new number is one that no group has. Where all must have one, each dimension counts for itself, to keep them low.
    private void NumberTheRest(ReferenceRules rules)
    {
        HashSet<(int Range, int Number)> used = [];
        int RangeOf(Combination part) => rules.Positive ? part.Dimension : 0;
        foreach (Combination part in Combinations)
        {
            used.Add((RangeOf(part), part.Reference));
            if (part.Dimension != rules.Dense)
                used.UnionWith(part.Groups.Select(group => (RangeOf(part), group.Tag ?? 0)));
        }
        if (!rules.Positive)
            used.UnionWith(groups.Select(group => (0, group.Tag ?? 0)));
        int[] next = new int[4];
        foreach (Combination part in Combinations.OrderBy(part => part.Groups.Count > 0 ? part.Groups.Count : int.MaxValue))
        {
            while (part.Reference == 0 && (part.Groups.Count > 0 || rules.Positive))
                part.Reference = used.Add((RangeOf(part), ++next[RangeOf(part)])) ? next[RangeOf(part)] : 0;
        }
    }
}
