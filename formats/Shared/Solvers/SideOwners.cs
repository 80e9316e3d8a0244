namespace MeshHub.Formats;

/// <summary>
/// Finds, for all cells one dimension below the body at once, the side of the body that each lies on. It answers as
/// <see cref="SideCells.OwnerOf"/> does, in one pass over the body and without the adjacency of its interior.
/// </summary>
internal sealed class SideOwners
{
    private readonly CellList cells;
    private readonly int[] lower, rows;
    private readonly bool[] touched;
    private readonly IndexLists byLeastCorner;
    private readonly long[] owners;

    public SideOwners(CellList cells)
    {
        this.cells = cells;
        lower = cells.OfDimension(cells.Dimension - 1);
        rows = Arrays.Invert(lower, cells.Count);
        owners = new long[lower.Length];
        touched = new bool[cells.PointCount];
        int[] least = new int[lower.Length];
        for (int row = 0; row < lower.Length; row++)
        {
            foreach (int point in cells.Corners(lower[row]))
                touched[point] = true;
            (least[row], owners[row]) = (Least(cells.Corners(lower[row])), -1);
        }
        byLeastCorner = IndexLists.ByKey(least, cells.PointCount);
        foreach (CellBlock block in cells.Blocks)
        {
            if (block.Type.Dimension == cells.Dimension && lower.Length > 0)
                Search(block);
        }
    }

    /// <summary>
    /// The <see cref="Indices.SideKey"/> of the side under a cell, or -1. On an interface, that of the cell it faces out of.
    /// </summary>
    public long this[int cell] => rows[cell] < 0 ? -1 : owners[rows[cell]];

    private static int Least(ReadOnlySpan<int> points)
    {
        int least = int.MaxValue;
        foreach (int point in points)
            least = Math.Min(least, point);
        return least;
    }

    private static int Find(ReadOnlySpan<int> points, int point)
    {
        int at = points.Length - 1;
        while (at >= 0 && points[at] != point)
            at--;
        return at;
    }

    private static bool Covers(ReadOnlySpan<int> all, ReadOnlySpan<int> some)
    {
        foreach (int point in some)
        {
            if (Find(all, point) < 0)
                return false;
        }
        return true;
    }

    private void Search(CellBlock block)
    {
        Span<int> buffer = stackalloc int[64];
        for (int i = 0, cell = cells.Start(block); i < block.Count; i++, cell++)
        {
            int count = 0;
            foreach (int point in block[i])
                count += touched[point] ? 1 : 0;
            for (int side = count < cells.Dimension ? -1 : cells.SideCount(cell) - 1; side >= 0; side--)
                Claim(cells.Side(cell, side, buffer), Indices.SideKey(cell, side));
        }
    }

    // The corners are compared as sets, since a side of a collapsed cell repeats one.
    private void Claim(ReadOnlySpan<int> loop, long side)
    {
        foreach (int point in loop)
        {
            if (!touched[point])
                return;
        }
        foreach (int row in byLeastCorner[Least(loop)])
        {
            ReadOnlySpan<int> corners = cells.Corners(lower[row]);
            if (!Covers(loop, corners) || !Covers(corners, loop))
                continue;
            if (owners[row] < 0 ||
                (loop.Length < 3 ? loop[0] == corners[0] : loop[(Find(loop, corners[0]) + 1) % loop.Length] == corners[1]))
            {
                owners[row] = side;
            }
        }
    }
}
