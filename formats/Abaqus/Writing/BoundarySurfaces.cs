namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Turns the boundary cells that a mesher writes into what a solver wants: each group of them becomes a surface and a node
/// set, and the cells go. Lower cells that lie on no cell of the body, such as a beam, stay elements.
/// </summary>
internal static class BoundarySurfaces
{
    public static Mesh Convert(Mesh mesh, OutputFile file)
    {
        var owners = new (int Cell, int Side)[mesh.Cells.Count];
        bool[] keep = Arrays.FlagsOf(CellRoles.MarkedCells(mesh), mesh.Cells.Count);
        for (int cell = 0; cell < keep.Length; cell++)
        {
            int depth = mesh.Dimension - mesh.Cells.TypeOf(cell).Dimension;
            owners[cell] = depth == 1 ? SideCells.OwnerOf(mesh, cell) : (-1, -1);
            keep[cell] |= depth == 0 || (depth == 1 ? owners[cell].Cell < 0 : !LiesOnBody(mesh, cell));
        }
        if (keep.AsSpan().Count(false) is not (> 0 and var count))
            return mesh;
        file.Lose($"{count} boundary cells are not written as elements; their groups are surfaces and node sets");

        List<Group> groups = [];
        foreach (Group group in mesh.Groups)
        {
            int[] gone = group.Kind == GroupKind.Cells ? [.. group.Members.Where(cell => !keep[cell])] : [];
            if (gone.Length == 0 || gone.Length < group.Members.Length)
                groups.Add(group);
            if (gone.Length == 0 || Deck.IsElementType(group))
                continue;
            (int Cell, int Side)[] sides =
                [.. gone.Select(cell => owners[cell]).Where(side => side.Cell >= 0).Distinct().Order()];
            if (sides.Length > 0)
                groups.Add(
                    new(group.Label, GroupKind.Sides, [.. sides.Select(s => s.Cell)]) { Sides = [.. sides.Select(s => s.Side)] });
            groups.Add(
                new(group.Label, GroupKind.Points, [.. gone.SelectMany(cell => mesh.Cells[cell].ToArray()).Distinct().Order()]));
        }
        mesh = mesh with { Groups = [.. groups] };
        return Transfer.Apply(mesh, Subset.Of(mesh, keep, keepAllPoints: true));
    }

    /// <summary>Warns of a mesher's boundary cells that become elements. Those of a deck have a type, and so are meant.</summary>
    public static void WarnOfElements(Mesh mesh, OutputFile file)
    {
        if (mesh.Dimension < 2 || mesh.Groups.Any(Deck.IsElementType))
            return;
        int count = mesh.Cells.OfDimension(mesh.Dimension - 1).Count(cell => SideCells.OwnerOf(mesh, cell).Cell >= 0);
        if (count > 0)
            file.Warn($"{count} boundary cells are written as elements, which need a section; --inp-surfaces makes them surfaces");
    }

    private static bool LiesOnBody(Mesh mesh, int cell)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        foreach (int other in mesh.Cells.PointCells[corners[0]])
        {
            if (mesh.Cells.TypeOf(other).Dimension == mesh.Dimension && mesh.Cells.Corners(other).Contains(corners[^1]))
                return true;
        }
        return false;
    }
}
