namespace MeshHub.Formats.Nastran;

/// <summary>
/// Decides how each group is written. An element has one property, so a group becomes a property number if its cells are
/// of one dimension and have none yet; every other group becomes a set. Each keeps its tag where that is free.
/// </summary>
internal sealed class GroupPlan
{
    private readonly HashSet<int> wanted = [];
    private int lastSpare;

    /// <param name="mesh">The mesh.</param>
    /// <param name="takesProperty">For each cell, whether its card has a field for one.</param>
    public GroupPlan(Mesh mesh, bool[] takesProperty)
    {
        PropertyOfCell = new int[mesh.Cells.Count];
        Group[] groups = [.. mesh.Groups.Where(group => !Deck.IsImplied(group))];
        wanted.UnionWith(groups.Select(group => group.Tag ?? 0));
        HashSet<int> properties = [], sets = [];
        foreach (Group group in groups.OrderBy(group => group.Role != NastranFormat.PropertyRole))
        {
            if (!CanBeProperty(mesh, group, takesProperty))
            {
                Sets.Add((NumberFor(group, sets), group));
                continue;
            }
            Properties.Add((NumberFor(group, properties), group));
            foreach (int cell in group.Members)
                PropertyOfCell[cell] = Properties[^1].Id;
        }

        int[] spares = new int[4];
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            ref int spare = ref spares[block.Type.Dimension];
            for (int cell = mesh.Cells.Start(block), end = cell + block.Count; cell < end; cell++)
            {
                if (PropertyOfCell[cell] != 0 || !takesProperty[cell])
                    continue;
                if (spare == 0)
                    Properties.Add((spare = Spare(), null));
                PropertyOfCell[cell] = spare;
            }
        }
    }

    public int[] PropertyOfCell { get; }

    /// <summary>The property numbers with their groups; null for one that covers the cells of no group.</summary>
    public List<(int Id, Group? Group)> Properties { get; } = [];

    public List<(int Id, Group Group)> Sets { get; } = [];

    private bool CanBeProperty(Mesh mesh, Group group, bool[] takesProperty)
    {
        if (group.Kind != GroupKind.Cells || group.Members.IsEmpty)
            return false;
        int dimension = mesh.Cells.TypeOf(group.Members[0]).Dimension;
        foreach (int cell in group.Members)
        {
            if (PropertyOfCell[cell] != 0 || !takesProperty[cell] || mesh.Cells.TypeOf(cell).Dimension != dimension)
                return false;
        }
        return true;
    }

    private int NumberFor(Group group, HashSet<int> taken) =>
        group.Tag is > 0 and var tag && tag <= NastranFormat.HighestNumber && taken.Add(tag) ? tag : Spare();

    private int Spare()
    {
        while (wanted.Contains(++lastSpare))
        {
        }
        return lastSpare;
    }
}
