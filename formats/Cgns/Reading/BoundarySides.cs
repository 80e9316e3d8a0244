namespace MeshHub.Formats.Cgns;

/// <summary>Finds the part of the boundary that a condition means when it lists only vertices.</summary>
internal sealed class BoundarySides
{
    private readonly CellList cells;
    private readonly List<(int Cell, int Side)> free;
    private readonly IndexLists byFirstCorner;

    // For each point, the last search that listed it, and the last that found it on a side.
    private readonly int[] listedIn, foundIn;
    private int search;

    public BoundarySides(CellList cells)
    {
        this.cells = cells;
        free = cells.Dimension < 2 ? [] : FreeSides.Of(new(new Vec3[cells.PointCount], cells));
        int[] buffer = new int[64];
        byFirstCorner = IndexLists.ByKey([.. free.Select(each => cells.Side(each.Cell, each.Side, buffer)[0])], cells.PointCount);
        (listedIn, foundIn) = (new int[cells.PointCount], new int[cells.PointCount]);
    }

    /// <summary>The free sides with all their corners among some points; null if that leaves out a corner of a cell.</summary>
    public List<long>? Between(ReadOnlySpan<int> points)
    {
        search++;
        foreach (int point in points)
            listedIn[point] = search;
        List<long> sides = [];
        Span<int> buffer = stackalloc int[64];
        foreach (int point in points)
        {
            foreach (int row in byFirstCorner[point])
            {
                if (Take(cells.Side(free[row].Cell, free[row].Side, buffer)))
                    sides.Add(Indices.SideKey(free[row].Cell, free[row].Side));
            }
        }
        foreach (int point in points)
        {
            if (foundIn[point] != search && !cells.PointCells[point].IsEmpty)
                return null;
        }
        return sides.Count > 0 ? sides : null;
    }

    private bool Take(ReadOnlySpan<int> corners)
    {
        foreach (int corner in corners)
        {
            if (listedIn[corner] != search)
                return false;
        }
        foreach (int corner in corners)
            foundIn[corner] = search;
        return true;
    }
}
