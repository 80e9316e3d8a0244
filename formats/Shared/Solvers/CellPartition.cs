namespace MeshHub.Formats;

/// <summary>Cells of one type that belong to the same group, or to none.</summary>
/// <param name="Owner">The group's position among the candidates, or -1.</param>
/// <param name="Block">The block of the mesh that has the cells.</param>
/// <param name="Cells">The cells, ascending.</param>
internal sealed record CellPart(int Owner, CellBlock Block, int[] Cells);

/// <summary>
/// Shares cells out among groups that do not overlap, for formats that list each cell in one block or section. A group
/// gets all of its cells or none.
/// </summary>
internal static class CellPartition
{
    /// <summary>The role of a group that only records what a deck called its elements.</summary>
    public const string ElementTypeRole = "element-type";

    /// <summary>The parts: higher dimensions first, then in the order of their groups, with cells of no group last.</summary>
    /// <param name="cells">All cells.</param>
    /// <param name="candidates">Groups of cells. One without members gets no part.</param>
    /// <param name="leftOut">Flags for cells that are in no part and no candidate, or nothing.</param>
    public static List<CellPart> Of(CellList cells, IReadOnlyList<Group> candidates, ReadOnlySpan<bool> leftOut = default)
    {
        int none = candidates.Count;
        int[] owners = Unowned(cells.Count, leftOut, none);
        foreach (int g in ByClaim(cells, candidates))
            Claim(owners, candidates[g].Members, g, none);

        List<CellPart> parts = [];
        foreach (CellBlock block in cells.Blocks)
        {
            IndexLists lists = IndexLists.ByKey(owners.AsSpan(cells.Start(block), block.Count), none + 1);
            for (int g = 0; g <= none; g++)
            {
                if (!lists[g].IsEmpty)
                    parts.Add(new(g < none ? g : -1, block, Indices.Shift(lists[g].ToArray(), cells.Start(block))));
            }
        }
        return [.. parts.OrderBy(part => ((3 - part.Block.Type.Dimension) * (none + 1)) + (part.Owner < 0 ? none : part.Owner))];
    }

    private static int[] Unowned(int count, ReadOnlySpan<bool> leftOut, int none)
    {
        int[] owners = Arrays.Allocate<int>(count);
        for (int cell = 0; cell < count; cell++)
            owners[cell] = cell < leftOut.Length && leftOut[cell] ? -1 : none;
        return owners;
    }

    private static void Claim(int[] owners, ReadOnlySpan<int> members, int group, int none)
    {
        foreach (int cell in members)
        {
            if (owners[cell] != none)
                return;
        }
        foreach (int cell in members)
            owners[cell] = group;
    }

    // What tells materials apart should win: declared materials, then numbered groups, and large ones before the small
    // selections within them. A group of everything tells nothing apart.
    private static int[] ByClaim(CellList cells, IReadOnlyList<Group> candidates)
    {
        long[] ranks = new long[candidates.Count];
        for (int g = 0; g < ranks.Length; g++)
        {
            Group group = candidates[g];
            int size = group.Members.Length;
            bool everything = size > 0 && size >= cells.CountOf(cells.TypeOf(group.Members[0]).Dimension);
            long rank = group.Role is "property" or "material" ? 0 : everything ? 3 : group.Tag is null ? 2 : 1;
            ranks[g] = (rank << 32) - size;
        }
        int[] order = Arrays.Sequence(ranks.Length);
        Array.Sort(order, (a, b) => ranks[a] != ranks[b] ? ranks[a].CompareTo(ranks[b]) : a - b);
        return order;
    }
}
