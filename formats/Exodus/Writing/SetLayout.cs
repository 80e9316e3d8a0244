namespace MeshHub.Formats.Exodus;

/// <summary>A block or set to write.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Source">The position of the group that it comes from, or -1.</param>
/// <param name="Members">Its cells or points, ascending.</param>
internal sealed record PlannedSet(SetKind Kind, int Source, int[] Members)
{
    /// <summary>For a side set, our side of each cell, or <see cref="SetLayout.PositiveFace"/> or its opposite.</summary>
    public int[] Sides { get; init; } = [];

    /// <summary>For a block, the mesh's block that has its cells.</summary>
    public CellBlock? Block { get; init; }

    public int Id { get; set; } = -1;

    public string Name { get; set; } = "";
}

/// <summary>
/// Turns groups into blocks and sets, gives each an id and a name, and reports whatever a solver will see differently.
/// </summary>
internal sealed class SetLayout(Mesh mesh, BoundaryPlan boundary, NoteWriter notes, OutputFile file)
{
    /// <summary>The two faces of a shell, as sides that come before its edges.</summary>
    public const int PositiveFace = -2, NegativeFace = -1;

    public const int LongestName = 255;
    private readonly List<PlannedSet> sets = [];
    private readonly List<string> asSides = [], asNodes = [], overlapping = [], split = [], retagged = [];

    public List<PlannedSet> Plan()
    {
        var candidates = new Group[mesh.Groups.Length];
        var cells = new int[]?[mesh.Groups.Length];
        for (int g = 0; g < cells.Length; g++)
        {
            Group group = mesh.Groups[g];
            cells[g] = AddSets(g);
            bool mayBeBlock = group.Role is not (Conventions.ElementSetRole or CellPartition.ElementTypeRole);
            candidates[g] = group with { Members = mayBeBlock ? cells[g] : null };
        }
        List<CellPart> parts = CellPartition.Of(mesh.Cells, candidates, boundary.LeftOut);
        sets.AddRange(parts.Select(part => new PlannedSet(SetKind.Block, part.Owner, part.Cells) { Block = part.Block }));
        HashSet<int> owners = [.. parts.Select(part => part.Owner)];
        for (int g = 0; g < cells.Length; g++)
        {
            if (cells[g] is not { } members || owners.Contains(g))
                continue;
            sets.Add(new(SetKind.Elements, g, members));
            if (!candidates[g].Members.IsEmpty)
                overlapping.Add(Label(g));
        }
        foreach (IGrouping<SetKind, PlannedSet> kind in sets.GroupBy(set => set.Kind))
            Identify([.. kind]);
        Report();
        return sets;
    }

    private string Label(int group) => StoredNames.Quote(mesh.Groups[group].Label);

    // Returns the elements of the group, or null if it is not a group of elements.
    private int[]? AddSets(int g)
    {
        Group group = mesh.Groups[g];
        if (group.Kind == GroupKind.Points)
            sets.Add(new(SetKind.Nodes, g, group.Members.ToArray()));
        else if (group.Kind == GroupKind.Sides)
            AddSides(g, group.Members, group.Sides);
        else if (IsShellFace(mesh, group))
        {
            int face = group.Role == Conventions.PositiveRole ? PositiveFace : NegativeFace;
            AddSides(g, group.Members, Arrays.Filled(group.Members.Length, face));
        }
        else
        {
            (int[] cells, List<long> sides, int[] points) = boundary.Split(g);
            if (sides.Count > 0 && group.WithSides(sides) is var sorted)
            {
                AddSides(g, sorted.Members, sorted.Sides);
                asSides.Add(Label(g));
            }
            if (points.Length > 0)
            {
                sets.Add(new(SetKind.Nodes, g, points));
                asNodes.Add(Label(g));
            }
            return cells.Length > 0 || group.Members.IsEmpty ? cells : null;
        }
        return null;
    }

    /// <summary>Whether a group stands for one face of some shells.</summary>
    public static bool IsShellFace(Mesh mesh, Group group) =>
        group is { Kind: GroupKind.Cells, Role: Conventions.PositiveRole or Conventions.NegativeRole } &&
        group.Members.All(cell => mesh.Cells.TypeOf(cell).Shape is CellShape.Triangle or CellShape.Quad);

    // The faces and edges of shells come as groups of their own, which follow one another under one name.
    private void AddSides(int g, ReadOnlyArray<int> cells, ReadOnlyArray<int> sides)
    {
        Group group = mesh.Groups[g];
        if (sides is [< 0, ..] && sets is [.., { Source: var source } last] && last.Kind == SetKind.Sides &&
            (mesh.Groups[source].Name, mesh.Groups[source].Tag) == (group.Name, group.Tag))
        {
            sets[^1] = last with { Members = [.. last.Members, .. cells], Sides = [.. last.Sides, .. sides] };
        }
        else
        {
            sets.Add(new(SetKind.Sides, g, cells.ToArray()) { Sides = sides.ToArray() });
        }
    }

    // A tag is the id where it can be. Other ids come after the highest, so that none can be mistaken for a tag.
    private void Identify(PlannedSet[] same)
    {
        HashSet<int> taken = [];
        int next = 0;
        foreach (PlannedSet set in same)
        {
            if (set.Source >= 0 && mesh.Groups[set.Source].Tag is >= 0 and int tag && taken.Add(tag))
                (set.Id, next) = (tag, tag < int.MaxValue / 2 ? Math.Max(next, tag) : next);
        }
        var names = new StoredNames(LongestName, _ => true);
        ILookup<int, PlannedSet> bySource = same.ToLookup(set => set.Source);
        foreach (PlannedSet set in same)
        {
            while (set.Id < 0)
                set.Id = taken.Add(++next) ? next : -1;
            if (set.Source < 0)
            {
                notes.Ungrouped(Conventions.NoteKey(set.Kind, set.Id, ""));
                continue;
            }
            Group group = mesh.Groups[set.Source];
            bool several = bySource[set.Source].Count() > 1;
            if (group.Name.Length > 0)
                set.Name = names.Take(group.Name, several ? "_" + ElementType.For(set.Block!.Type).Name : "");
            if (several)
                split.Add($"{Label(set.Source)} as block {set.Id} {StoredNames.Quote(set.Name)}".Replace(" ''", ""));
            else if (group.Tag is { } tag && tag != set.Id)
                retagged.Add($"{Label(set.Source)} = {tag} as {set.Kind.Noun} {set.Id}");

            // A note would give the faces and the edges of shells one role.
            if (set.Sides is not [.., < 0])
                notes.Group(Conventions.NoteKey(set.Kind, set.Id, set.Name), set.Source, group);
        }
        names.Report(file, $"exodus needs distinct names of one line and {LongestName} bytes for each {same[0].Kind.Noun}");
    }

    private void Report()
    {
        if (Arrays.IndicesOf(boundary.LeftOut) is { Length: > 0 and var count } cells)
        {
            string[] fields = [.. mesh.Fields.Where(field => field.Location == FieldLocation.Cell &&
                ScalarSeries.HasValues(field, cells)).Select(field => StoredNames.Quote(field.Name))];
            file.Lose($"exodus has boundaries as sets: left out {count:N0} boundary cell{(count == 1 ? "" : "s")}" +
                (fields.Length > 0 ? $" with their values of {StoredNames.List(fields)}" : "") +
                (asSides.Count > 0 ? $"; wrote side sets for {StoredNames.List(asSides)}" : "") +
                (asNodes.Count > 0 ? $"; wrote node sets for {StoredNames.List(asNodes)}" : "") +
                " (--exodus-shells keeps the cells as elements)");
        }
        else
        {
            StoredNames.Lose(file, "exodus has boundaries as sets: wrote side or node sets for", asSides.Concat(asNodes));
        }
        StoredNames.Lose(file, "exodus holds no overlapping blocks: wrote element sets, which few solvers use, for", overlapping);
        StoredNames.Lose(file, "exodus holds one cell type in a block: wrote", split);
        StoredNames.Lose(file, "exodus needs distinct ids that are not negative: wrote", retagged);
    }
}
