namespace MeshHub.Plugins.Everyday;

/// <summary>A boundary or an interface as sides of cells, whichever kind of group a format has made of it.</summary>
internal static class GroupSides
{
    /// <summary>The sides of the cells of highest dimension that a group holds, or that its cells lie on.</summary>
    public static IEnumerable<(int Cell, int Side)> Of(Mesh mesh, Group group) => group.Kind switch
    {
        GroupKind.Sides =>
            group.Members.Zip(group.Sides).Where(side => mesh.Cells.TypeOf(side.First).Dimension == mesh.Dimension),
        GroupKind.Cells => Each.Of(group.Members.Length, i => Under(mesh, group.Members[i])).Where(side => side.Cell >= 0),
        _ => [],
    };

    /// <summary>The side of a cell of highest dimension that another cell lies on, or (-1, -1).</summary>
    public static (int Cell, int Side) Under(Mesh mesh, int cell) =>
        mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension - 1 ? SideCells.OwnerOf(mesh, cell) : (-1, -1);

    /// <summary>Some sides in ascending order.</summary>
    public static (int Cell, int Side)[] Sorted(IEnumerable<(int Cell, int Side)> sides)
    {
        long[] keys = [.. sides.Select(side => ((long)side.Cell << 32) + side.Side)];
        Array.Sort(keys);
        return Each.Of(keys.Length, i => ((int)(keys[i] >> 32), (int)keys[i]));
    }

    /// <summary>
    /// The same, and for a set of points the sides that it covers. A side between two cells is then listed for both.
    /// </summary>
    public static IEnumerable<(int Cell, int Side)> Covered(Mesh mesh, Group group)
    {
        if (group.Kind != GroupKind.Points)
            return Of(mesh, group);
        var cover = new NodeCover(mesh, group.Members);
        return Among(mesh, group.Members)
            .Where(side => cover.Holds(mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4])));
    }

    /// <summary>The sides whose corners are all among some points, if only by accident.</summary>
    public static IEnumerable<(int Cell, int Side)> Among(Mesh mesh, ReadOnlyArray<int> points)
    {
        bool[] isMember = Arrays.FlagsOf(points, mesh.Points.Length);
        return points.SelectMany(point => mesh.Cells.PointCells[point].ToArray()).Distinct().Order()
            .Where(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension)
            .SelectMany(cell => Enumerable.Range(0, mesh.Cells.SideCount(cell)).Select(side => (Cell: cell, Side: side)))
            .Where(side => Picking.AllSet(isMember, mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4])));
    }

    /// <summary>The outward normal of a side, as long as its measure.</summary>
    public static Vec3 Outwards(Mesh mesh, (int Cell, int Side) side)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4]);
        return corners switch
        {
            [var end] => (mesh.Points[end] - mesh.Center(side.Cell)).Normalized(),
            [var a, var b] => (mesh.Points[b] - mesh.Points[a])
                .Cross(CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(side.Cell)).Normalized()),
            _ => CellMeasures.AreaVector(mesh.Points, corners),
        };
    }
}
