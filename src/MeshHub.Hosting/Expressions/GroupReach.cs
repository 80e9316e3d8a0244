namespace MeshHub.Hosting;

/// <summary>Which cells a group stands for, in <c>--group</c> and in an expression alike.</summary>
internal static class GroupReach
{
    /// <summary>
    /// The cells of the groups with that name, and the cells of highest dimension that rest on their lower members.
    /// </summary>
    public static bool[] CellsAt(Mesh mesh, string name)
    {
        CellList cells = mesh.Cells;
        bool[] inside = new bool[cells.Count];
        var lower = new IndexListsBuilder();
        List<int> midNodes = [];
        foreach (Group group in mesh.GroupsNamed(name))
        {
            foreach (int member in group.Members)
            {
                if (group.Kind == GroupKind.Points && cells.PointCells[member].IsEmpty)
                    midNodes.Add(member);
                if (group.Kind == GroupKind.Points)
                    lower.Add(member);
                else if (cells.TypeOf(member).Dimension < cells.Dimension)
                    lower.Add(cells.Corners(member));
                if (group.Kind != GroupKind.Points)
                    inside[member] = true;
            }
        }
        mesh.Piece?.ListsOfOthers(lower.Build()).ForEach(corners => lower.Add(corners));
        for (int i = 0; i < lower.Count; i++)
        {
            foreach (int cell in cells.PointCells[lower[i][0]])
                inside[cell] |= cells.TypeOf(cell).Dimension == cells.Dimension &&
                    !lower[i].ContainsAnyExcept(cells.Corners(cell));
        }
        if (midNodes.Count > 0)
            AddCellsAtMidNodes(cells, [.. midNodes], inside);
        return inside;
    }

    // Only corners know their cells.
    private static void AddCellsAtMidNodes(CellList cells, int[] nodes, bool[] inside)
    {
        bool[] isMember = Arrays.FlagsOf(nodes, cells.PointCount);
        foreach (int cell in cells.OfDimension(cells.Dimension))
        {
            foreach (int node in cells[cell])
                inside[cell] |= isMember[node];
        }
    }
}
