namespace MeshHub;

/// <summary>Lists the sides that make up a mesh's boundary.</summary>
public static class FreeSides
{
    private const int DeepestHanging = 12;

    /// <summary>
    /// The sides of the cells of highest dimension that no other cell shares, in order. Sides that meet at marked hanging
    /// nodes lie inside the mesh, and are left out.
    /// </summary>
    public static List<(int Cell, int Side)> Of(Mesh mesh)
    {
        List<(int Cell, int Side)> free = Unshared(mesh.Cells);
        mesh = mesh with { Hanging = HangingCorners.Of(mesh) };
        if (mesh.Hanging.Count == 0)
            return free;
        HashSet<(int, int)> inner = [];
        foreach ((int cell, int side) in free)
        {
            if (CoarseSideOver(mesh, cell, side) is { } coarse)
                inner.UnionWith([(cell, side), coarse]);
        }
        free.RemoveAll(inner.Contains);
        return free;
    }

    /// <summary>The same, whether or not nodes hang on them.</summary>
    internal static List<(int Cell, int Side)> Unshared(CellList cells)
    {
        List<(int Cell, int Side)> free = [];
        SideTable table = cells.Sides;
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells.OfDimension(cells.Dimension))
        {
            ReadOnlySpan<int> across = table[cell];
            for (int side = 0; side < across.Length; side++)
            {
                if (across[side] == SideTable.Boundary && HasExtent(cells.Side(cell, side, buffer), cells.Dimension))
                    free.Add((cell, side));
            }
        }
        return free;
    }

    /// <summary>Flags for the points that are corners of some sides.</summary>
    internal static bool[] Corners(CellList cells, List<(int Cell, int Side)> sides)
    {
        bool[] flags = new bool[cells.PointCount];
        Span<int> buffer = stackalloc int[16];
        foreach ((int cell, int side) in sides)
        {
            foreach (int point in cells.Side(cell, side, buffer))
                flags[point] = true;
        }
        return flags;
    }

    /// <summary>False for a side of a collapsed cell that has shrunk to a line or a point.</summary>
    internal static bool HasExtent(ReadOnlySpan<int> side, int cellDimension)
    {
        int distinct = 0;
        for (int k = 0; k < side.Length && distinct < cellDimension; k++)
            distinct += side[..k].Contains(side[k]) ? 0 : 1;
        return distinct >= cellDimension;
    }

    // A coarse side that holds a hanging node holds that node's first parent too, or that one's first parent, and so on.
    private static (int Cell, int Side)? CoarseSideOver(Mesh mesh, int cell, int side)
    {
        CellList cells = mesh.Cells;
        ReadOnlySpan<int> fine = cells.Side(cell, side, stackalloc int[16]);
        Span<int> buffer = stackalloc int[16];
        foreach (int corner in fine)
        {
            for (int depth = 0, point = corner; depth < DeepestHanging && ParentsOf(mesh, point) is [var parent, ..]; depth++)
            {
                foreach (int other in cells.PointCells[point = parent])
                {
                    ReadOnlySpan<int> across = other != cell && cells.TypeOf(other).Dimension == cells.Dimension
                        ? cells.Sides[other]
                        : default;
                    for (int k = 0; k < across.Length; k++)
                    {
                        if (across[k] == SideTable.Boundary && LieWithin(mesh, fine, cells.Side(other, k, buffer), 0))
                            return (other, k);
                    }
                }
            }
        }
        return null;
    }

    private static bool LieWithin(Mesh mesh, ReadOnlySpan<int> points, ReadOnlySpan<int> coarse, int depth)
    {
        foreach (int point in points)
        {
            if (!coarse.Contains(point) &&
                !(depth < DeepestHanging && LieWithin(mesh, ParentsOf(mesh, point), coarse, depth + 1)))
                return false;
        }
        return !points.IsEmpty;
    }

    private static ReadOnlySpan<int> ParentsOf(Mesh mesh, int point) =>
        mesh.Hanging.RowOf(point) is >= 0 and var row ? mesh.Hanging.Parents[row] : default;
}
