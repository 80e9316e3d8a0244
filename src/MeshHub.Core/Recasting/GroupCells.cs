namespace MeshHub;

/// <summary>
/// Turns groups of points and of sides into groups of cells for good, for formats that group nothing else. A cell that the
/// mesh already has there is used; otherwise one is added.
/// </summary>
public static class GroupCells
{
    /// <summary>The mesh with the chosen groups of points or sides as groups of cells.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="chosen">Some of its groups.</param>
    /// <param name="apply">In a stage, <see cref="IStageContext.Apply"/>. By default <see cref="Transfer.Apply"/>.</param>
    public static Mesh Convert(Mesh mesh, IReadOnlyCollection<Group> chosen, Func<Mesh, MeshEdit, Mesh>? apply = null)
    {
        var cells = new DerivedCells(mesh);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            cells.Keep(cell);
        Dictionary<(int, int), int> made = [];
        var maker = new SideMaker(mesh.Cells);
        int[]?[] members = [.. mesh.Groups.Select(group =>
            chosen.Contains(group) ? CellsFor(mesh, group, cells, maker, made) : null)];

        MeshEdit edit = cells.Build();
        Mesh result = (apply ?? Transfer.Apply)(mesh, edit);
        int[] addedToCell = Arrays.Invert(cells.Added, cells.Count);
        Group[] groups = [.. result.Groups];
        for (int g = 0; g < groups.Length; g++)
        {
            if (members[g] is not { } added)
                continue;
            int[] sorted = [.. added.Select(i => addedToCell[i]).Distinct().Order()];
            int dimension = sorted.Length > 0 ? result.Cells.TypeOf(sorted[0]).Dimension : 0;
            groups[g] = InDimension(groups[g], dimension, groups) with
            {
                Kind = GroupKind.Cells,
                Members = sorted,
                Sides = default,
            };
        }
        return result with { Groups = groups, CellEntities = OwnEntities(mesh, result, edit.CellParents) };
    }

    /// <summary>The group as one of cells of that dimension. It gives up a tag that such a group already has.</summary>
    internal static Group InDimension(Group group, int dimension, IEnumerable<Group> all)
    {
        bool taken = group.Tag is not null &&
            all.Any(other => other.Kind == GroupKind.Cells && other.Tag == group.Tag
                && (other.Dimension ?? dimension) == dimension);
        return taken ? group with { Name = group.Label, Tag = null, Dimension = dimension }
            : group with { Dimension = dimension };
    }

    internal static int HighestEntity(Mesh mesh, int dimension)
    {
        int highest = 0;
        foreach (PeriodicLink link in mesh.Periodic.Where(link => link.Dimension == dimension))
            highest = Math.Max(highest, Math.Max(link.Entity, link.MasterEntity));
        foreach (int cell in mesh.Cells.OfDimension(dimension))
            highest = Math.Max(highest, mesh.CellEntities[cell]);
        return highest;
    }

    // For each member, its cell, counted in the order added. The old cells were added first.
    private static int[] CellsFor(Mesh mesh, Group group, DerivedCells cells, SideMaker maker, Dictionary<(int, int), int> made)
    {
        int[] found = new int[group.Members.Length];
        Span<int> buffer = stackalloc int[16];
        for (int i = 0; i < found.Length; i++)
        {
            int member = group.Members[i], side = group.Kind == GroupKind.Sides ? group.Sides[i] : -1;
            found[i] = side < 0
                ? mesh.Cells.FindCell(0, [member])
                : mesh.Cells.FindCell(mesh.Cells.TypeOf(member).Dimension - 1, mesh.Cells.Side(member, side, buffer));
            if (found[i] >= 0 || made.TryGetValue((member, side), out found[i]))
                continue;
            found[i] = made[(member, side)] = cells.Count;
            if (side < 0)
                cells.Add(-1, CellShape.Vertex, member);
            else if (maker.Make(member, side, out CellType type) is var nodes)
                cells.Add(-1, type, nodes);
        }
        return found;
    }

    // The added cells of each dimension form an entity of their own, and each added vertex is one.
    private static ReadOnlyArray<int> OwnEntities(Mesh old, Mesh result, ReadOnlyArray<int> parents)
    {
        if (old.CellEntities.IsEmpty)
            return default;
        int[] entities = result.CellEntities.ToArray(),
            highest = [HighestEntity(old, 0), HighestEntity(old, 1), HighestEntity(old, 2)];
        for (int cell = 0; cell < entities.Length; cell++)
        {
            if (parents[cell] < 0 && result.Cells.TypeOf(cell).Dimension is var dimension)
                entities[cell] = dimension == 0 ? ++highest[0] : highest[dimension] + 1;
        }
        return entities;
    }
}
