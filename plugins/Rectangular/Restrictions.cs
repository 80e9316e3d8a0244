namespace MeshHub.Plugins.Rectangular;

/// <summary>
/// Simpson's restrictions on a cell's neighbours. (1) No side has more than two. (2) No two parallel sides both have two.
/// (3) No side opposite the boundary has two.
/// </summary>
/// <remarks>
/// On bricks each holds for both directions within a face, and (1) along edges too. A face must also meet one face, two
/// halves or four quarters, so that every hanging node is the middle of an edge or of a face.
/// </remarks>
internal static class Restrictions
{
    /// <summary>The axis along which a cell must be bisected to meet the restrictions, or -1.</summary>
    public static int RequiredAxis(this BoxGrid grid, int cell)
    {
        for (int axis = 0; axis < grid.Dimension; axis++)
        {
            if (FinestAlong(grid, cell, axis) is var finest && finest > 1)
                return axis;
            for (int normal = 0; finest > 0 && normal < grid.Dimension; normal++)
            {
                if (normal == axis)
                    continue;
                bool low = IsDivided(grid, cell, 2 * normal, axis), high = IsDivided(grid, cell, (2 * normal) + 1, axis);
                if ((low && (high || grid[cell].IsBoundary((2 * normal) + 1) || IsUneven(grid, cell, 2 * normal, axis))) ||
                    (high && (grid[cell].IsBoundary(2 * normal) || IsUneven(grid, cell, (2 * normal) + 1, axis))))
                {
                    return axis;
                }
            }
        }
        return -1;
    }

    /// <summary>The neighbours that are longer than a cell along an axis: bisecting it there would break restriction 1.</summary>
    public static bool HasOversized(this BoxGrid grid, int cell, int axis, List<int>? found = null)
    {
        bool any = false;
        for (int corner = 0; corner < grid.CornerCount; corner++)
        {
            for (int mirror = 1; mirror < grid.CornerCount; mirror++)
            {
                if (((mirror >> axis) & 1) != 0 ||
                    grid.Beside(cell, corner, mirror) is var other && grid.Finer(other, cell, axis) >= 0)
                    continue;
                any = true;
                found?.Add(other);
            }
        }
        return any;
    }

    /// <summary>Whether every side is on the boundary or has one neighbour of the same size.</summary>
    public static bool IsRegular(this BoxGrid grid, int cell)
    {
        bool regular = true;
        for (int side = 0; side < 2 * grid.Dimension; side++)
        {
            foreach (int corner in grid.CornersOf(side))
            {
                for (int axis = 0; axis < grid.Dimension; axis++)
                    regular &= axis == side / 2 || grid.Finer(grid.Across(cell, side, corner), cell, axis) == 0;
            }
        }
        return regular;
    }

    private static int FinestAlong(BoxGrid grid, int cell, int axis)
    {
        int finest = 0;
        for (int corner = 0; corner < grid.CornerCount; corner++)
        {
            for (int mirror = 1; mirror < grid.CornerCount; mirror++)
                finest = ((mirror >> axis) & 1) != 0 ? finest
                    : Math.Max(finest, grid.Finer(grid.Beside(cell, corner, mirror), cell, axis));
        }
        return finest;
    }

    // Whether all the neighbours on a side are shorter along an axis.
    private static bool IsDivided(BoxGrid grid, int cell, int side, int axis)
    {
        int shorter = 0, others = 0;
        foreach (int corner in grid.CornersOf(side))
        {
            if (grid.Across(cell, side, corner) is >= 0 and var neighbour)
                (shorter, others) = grid.Finer(neighbour, cell, axis) > 0 ? (shorter + 1, others) : (shorter, others + 1);
        }
        return shorter > 0 && others == 0;
    }

    // For a brick's face that is divided along one axis: whether its neighbours cross it, or differ, along the other.
    private static bool IsUneven(BoxGrid grid, int cell, int side, int axis)
    {
        int other = 3 - axis - (side / 2), least = int.MaxValue, most = int.MinValue;
        foreach (int corner in grid.Dimension == 3 ? grid.CornersOf(side) : [])
        {
            if (grid.Across(cell, side, corner) is >= 0 and var neighbour && grid.Finer(neighbour, cell, other) is var finer)
                (least, most) = (Math.Min(least, finer), Math.Max(most, finer));
        }
        return least < 0 || least < most;
    }
}
