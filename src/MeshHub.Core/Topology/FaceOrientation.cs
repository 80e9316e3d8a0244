namespace MeshHub;

/// <summary>Compares the directions of neighbouring cells from their node order alone.</summary>
public static class FaceOrientation
{
    /// <summary>Whether a cell and its one neighbour across a side run through that side in opposite directions.</summary>
    public static bool AgreesAcross(this CellList cells, int cell, int side)
    {
        if (cells.TypeOf(cell).Dimension == 3)
            return SolidsAgree(cells, cells.Side(cell, side, stackalloc int[16]), cells.Sides[cell][side]);
        ReadOnlySpan<int> own = cells.Corners(cell), other = cells.Corners(cells.Sides[cell][side]);
        if (own.Length == 2)
            return other[1 - side] == own[side];
        int from = own[side], to = own[(side + 1) % own.Length];
        for (int k = 0; k < other.Length; k++)
        {
            if (other[k] == to && other[(k + 1) % other.Length] == from)
                return true;
        }
        return false;
    }

    /// <summary>
    /// Spreads a direction over each sheet: the cells of one dimension that are joined by sides which only two share.
    /// </summary>
    /// <returns>
    /// For each cell the first cell of its sheet (-1 in other dimensions), and whether it must be turned to agree with that one.
    /// </returns>
    public static (int[] Sheets, bool[] Turned) Spread(CellList cells, int dimension)
    {
        int[] sheets = Arrays.Filled(cells.Count, -1), all = cells.OfDimension(dimension), queue = new int[all.Length];
        bool[] turned = new bool[cells.Count];
        int next = 0, end = 0;
        foreach (int first in all)
        {
            if (sheets[first] < 0)
                sheets[first] = queue[end++] = first;
            for (; next < end; next++)
            {
                int cell = queue[next];
                ReadOnlySpan<int> across = cells.Sides[cell];
                for (int side = 0; side < across.Length; side++)
                {
                    if (across[side] is >= 0 and var other && sheets[other] < 0)
                        (sheets[other], turned[other], queue[end++]) = (first,
                            turned[cell] == cells.AgreesAcross(cell, side), other);
                }
            }
        }
        return (sheets, turned);
    }

    // An edge belongs to two faces of a solid, once in each direction, so the face is known by an edge and its corners.
    private static bool SolidsAgree(CellList cells, ReadOnlySpan<int> face, int neighbour)
    {
        int at = face[0] == face[1] ? 1 : 0;
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < cells.SideCount(neighbour); side++)
        {
            ReadOnlySpan<int> loop = cells.Side(neighbour, side, buffer);
            for (int k = 0; k < loop.Length; k++)
            {
                if (loop[k] == face[at + 1] && loop[(k + 1) % loop.Length] == face[at] && !loop.ContainsAnyExcept(face))
                    return true;
            }
        }
        return false;
    }
}
