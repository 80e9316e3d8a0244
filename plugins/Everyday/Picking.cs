namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Selection for stages that name a part of the mesh rather than work near it. The host's <c>--group</c> adds the cells that
/// touch a boundary group, which suits refining; here a group stands for its own members, in their own dimension.
/// </summary>
internal static class Picking
{
    /// <summary>The cells that meet all criteria. Without a group or a cell list, only those of the highest dimension.</summary>
    public static bool[] Cells(Mesh mesh, string[] groups, IExpression? where, IStageContext context)
    {
        bool[] picked = context.SelectCells(mesh).ToArray();
        bool[]? members = groups.Length > 0 ? CellsOf(mesh, groups) : null;
        double[]? values = where?.OnCells(mesh);
        for (int cell = 0; cell < picked.Length; cell++)
        {
            picked[cell] &= (members?[cell] ?? (context.HasSelection || mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension))
                && (values is null || IsTrue(values[cell]));
        }
        return picked;
    }

    /// <summary>The points where the expression holds, among those of the groups and of the selected cells.</summary>
    public static bool[] Points(Mesh mesh, string[] groups, IExpression? where, IStageContext context)
    {
        bool[] picked = context.HasSelection ? NodesOf(mesh, context.SelectCells(mesh)) : Arrays.Filled(mesh.Points.Length, true);
        bool[]? members = groups.Length > 0 ? PointsOf(mesh, groups) : null;
        double[]? values = where?.OnPoints(mesh);
        for (int point = 0; point < picked.Length; point++)
            picked[point] &= (members?[point] ?? true) && (values is null || IsTrue(values[point]));
        return picked;
    }

    /// <summary>A flag for each node of the flagged cells.</summary>
    public static bool[] NodesOf(Mesh mesh, ReadOnlySpan<bool> cells)
    {
        bool[] nodes = new bool[mesh.Points.Length];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            foreach (int point in cells[cell] ? mesh.Cells[cell] : default)
                nodes[point] = true;
        }
        return nodes;
    }

    /// <summary>The mesh with those of the named groups that hold sides or points as groups of cells.</summary>
    public static Mesh WithCellGroups(Mesh mesh, string[] groups) =>
        groups.SelectMany(mesh.GroupsNamed).Where(group => group.Kind != GroupKind.Cells).ToArray() is [_, ..] others
            ? GroupCells.Convert(mesh, others)
            : mesh;

    public static bool AllSet(ReadOnlySpan<bool> flags, ReadOnlySpan<int> which)
    {
        bool all = true;
        foreach (int item in which)
            all &= flags[item];
        return all;
    }

    private static bool IsTrue(double value) => value is > 0 or < 0;

    private static bool[] CellsOf(Mesh mesh, string[] groups)
    {
        bool[] members = new bool[mesh.Cells.Count];
        foreach (string name in groups)
        {
            Group[] ofCells = [.. mesh.GroupsNamed(name).Where(group => group.Kind == GroupKind.Cells)];
            if (ofCells.Length == 0)
                throw new MeshHubException($"group '{name}' holds no cells, but points or sides; see --of");
            foreach (int cell in ofCells.SelectMany(group => group.Members))
                members[cell] = true;
        }
        return members;
    }

    private static bool[] PointsOf(Mesh mesh, string[] groups)
    {
        bool[] members = new bool[mesh.Points.Length];
        Mesh asCells = WithCellGroups(mesh, groups);
        foreach (int cell in groups.SelectMany(asCells.GroupsNamed).SelectMany(group => group.Members))
        {
            foreach (int point in asCells.Cells[cell])
                members[point] = true;
        }
        return members;
    }
}
