namespace MeshHub.Hosting;

/// <summary>Fits groups to a format: their kinds, their overlaps, and their names and tags.</summary>
internal static class GroupFit
{
    /// <summary>Turns groups of points and sides that the format lacks into groups of cells, where it has such cells.</summary>
    public static Mesh ToCellGroups(Mesh mesh, FormatFit fit)
    {
        if (!fit.Holds(MeshParts.CellGroups) || fit.Holds(MeshParts.PointGroups | MeshParts.SideGroups))
            return mesh;
        List<Group> chosen = [];
        foreach (Group group in mesh.Groups)
        {
            if (!fit.Holds(PartFor(group.Kind)) && !group.Members.IsEmpty && fit.Holds(SimplexFor(mesh, group)))
                chosen.Add(group);
        }
        if (chosen.Count == 0)
            return mesh;
        fit.Lose("groups of points", "wrote groups of vertex cells for",
            Names(chosen.Where(group => group.Kind == GroupKind.Points)));
        fit.Lose("groups of sides", "wrote groups of boundary cells for",
            Names(chosen.Where(group => group.Kind == GroupKind.Sides)));
        return GroupCells.Convert(mesh, chosen);
    }

    /// <summary>
    /// Drops and trims groups. <paramref name="source"/> has the same groups, as they were before cells were fitted.
    /// </summary>
    public static Mesh ToHeldGroups(Mesh mesh, Mesh source, FormatFit fit)
    {
        List<Group> held = [], unheld = [], emptied = [];
        for (int g = 0; g < mesh.Groups.Length; g++)
        {
            Group group = mesh.Groups[g];
            (!fit.Holds(PartFor(group.Kind)) ? unheld : group.Members.IsEmpty && !source.Groups[g].Members.IsEmpty ? emptied
                : held).Add(group);
        }
        if (unheld.Count > 0)
        {
            string kinds = string.Join(" or ", unheld.Select(group => OptionText.KebabCase(group.Kind.ToString())).Distinct());
            fit.Lose($"groups of {kinds}", "dropped", Names(unheld));
        }
        if (emptied.Count > 0)
            fit.Lose($"dropped the groups that have nothing left: {FormatFit.List(Names(emptied))}");
        if (!fit.Holds(MeshParts.OverlappingGroups))
            Separate(held, mesh, fit);
        if (!fit.Holds(MeshParts.GroupNames))
            ReplaceNames(held, fit);
        if (!fit.Holds(MeshParts.GroupTags))
            fit.Lose("group tags", "dropped", held.Where(group => group is { Tag: not null, Name.Length: > 0 }).Select(Tagged));
        return held.SequenceEqual(mesh.Groups) ? mesh : mesh with { Groups = [.. held] };
    }

    // A cell stays in its smallest group, which tells most about it. Ordinary sets go before those with a role.
    private static void Separate(List<Group> groups, Mesh mesh, FormatFit fit)
    {
        Group[] claimants = [.. groups.Where(group => group.Kind == GroupKind.Cells)];
        if (claimants.Length < 2)
            return;
        bool[] taken = new bool[mesh.Cells.Count];
        long Total(int count) => mesh.Piece?.Ranks.Sum(count) ?? count;
        List<string> changes = [];
        List<int> left = [];
        foreach (Group group in claimants.OrderBy(group => Total(group.Members.Length) + (IsSecondary(group) ? 1L << 32 : 0)))
        {
            left.Clear();
            foreach (int cell in group.Members)
            {
                if (!taken[cell])
                    left.Add(cell);
                taken[cell] = true;
            }
            (long kept, long lost) = (Total(left.Count), Total(group.Members.Length - left.Count));
            if (lost == 0)
                continue;
            changes.Add(kept == 0 ? $"all of '{group.Label}'" : $"{lost:N0} of '{group.Label}'");
            if (kept == 0)
                groups.Remove(group);
            else
                groups[groups.IndexOf(group)] = group with { Members = left.ToArray() };
        }
        fit.Lose("overlapping groups", "each cell stays in its smallest group, which drops", changes);
    }

    // A role with a format's name in it, such as "openfoam:wall", is the type of a boundary, which is an ordinary set.
    private static bool IsSecondary(Group group) => group.Role.Length > 0 && !group.Role.Contains(':');

    // A group without a name is known by its tag alone, so each gets one, and the report says which.
    private static void ReplaceNames(List<Group> groups, FormatFit fit)
    {
        if (fit.Holds(MeshParts.GroupTags))
        {
            int highest = groups.Aggregate(0, (most, group) => Math.Max(most, group.Tag ?? 0));
            for (int g = 0; g < groups.Count; g++)
                groups[g] = groups[g].Tag is null ? groups[g] with { Tag = ++highest } : groups[g];
        }
        fit.Lose("group names", fit.Holds(MeshParts.GroupTags) ? "kept only the tags:" : "dropped",
            groups.Where(group => group.Name.Length > 0).Select(Tagged));
    }

    private static string Tagged(Group group) => group.Tag is { } tag ? $"'{group.Name}' = {tag}" : $"'{group.Name}'";

    private static IEnumerable<string> Names(IEnumerable<Group> groups) => groups.Select(group => $"'{group.Label}'");

    private static MeshParts PartFor(GroupKind kind) =>
        kind switch
        {
            GroupKind.Points => MeshParts.PointGroups,
            GroupKind.Sides => MeshParts.SideGroups,
            _ => MeshParts.CellGroups
        };

    private static CellType SimplexFor(Mesh mesh, Group group) =>
        ReferenceCell.SideShape(group.Kind == GroupKind.Points ? 1 : mesh.Cells.TypeOf(group.Members[0]).Dimension);
}
