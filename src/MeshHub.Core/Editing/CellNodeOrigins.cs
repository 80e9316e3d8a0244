namespace MeshHub;

/// <summary>
/// Finds where each node of each new cell lies in that cell's own parents. Values on cell nodes may jump from cell to
/// cell, so they are never taken from a neighbour.
/// </summary>
internal static class CellNodeOrigins
{
    /// <summary>For each new row the nearest old row, and the blends for the rows that are not old nodes.</summary>
    public static (int[] Nearest, Parentage Blends) Find(EditMap map)
    {
        CellList cells = map.New.Cells;
        int[] nearest = Arrays.Filled(cells.NodeOffset(cells.Count), -1);
        var blends = new ParentageBuilder();
        for (int cell = 0, row = 0; cell < cells.Count; cell++)
        {
            ReadOnlySpan<int> parents = map.Parents(cell);
            foreach (int point in cells[cell])
            {
                foreach (int parent in HasSlid(map, point) ? default : parents)
                {
                    if (nearest[row] < 0 && map.Old.Cells[parent].IndexOf(map.OldPoint(point)) is >= 0 and var k)
                        nearest[row] = map.Old.Cells.NodeOffset(parent) + k;
                }
                if (nearest[row] < 0 && !parents.IsEmpty)
                    nearest[row] = Interpolate(map, parents, point, row, blends);
                row++;
            }
        }
        return (nearest, blends.Build());
    }

    // Whether an old point has moved, and takes the values of its new place.
    private static bool HasSlid(EditMap map, int point) =>
        map.OldPoint(point) is >= 0 and var old && map.New.Points[point] != map.Old.Points[old] && map.ParentRows[point] >= 0;

    // The parent that has the points of a blend, or else the nearest. On a curved wall a node may lie just beyond its cell's
    // parents, in a neighbour of theirs.
    private static int Host(EditMap map, ReadOnlySpan<int> parents, int point, ReadOnlySpan<int> blended)
    {
        CellList cells = map.Old.Cells;
        (int best, double least) = (parents[0], double.PositiveInfinity);
        foreach (int parent in parents)
        {
            if (!blended.IsEmpty && !blended.ContainsAnyExcept(cells[parent]))
                return parent;
        }
        foreach (int parent in parents.Length > 1 ? parents : default)
        {
            if (CellLocator.Closest(map.Old, parent, map.New.Points[point], []) is var distance && distance < least)
                (least, best) = (distance, parent);
        }
        if (blended.IsEmpty || map.Edit.MergedCells.Count == 0)
            return best;

        // The more corners a neighbour shares, the surer it is to be on this side of a jump.
        (int host, int most) = (best, 1);
        foreach (int corner in cells.Corners(best))
        {
            foreach (int other in cells.PointCells[corner])
            {
                if (cells.TypeOf(other).Dimension != cells.TypeOf(best).Dimension || blended.ContainsAnyExcept(cells[other]))
                    continue;
                int shared = 1;
                foreach (int own in cells.Corners(best))
                    shared += cells[other].Contains(own) ? 1 : 0;
                (host, most) = shared > most ? (other, shared) : (host, most);
            }
        }
        return host;
    }

    private static int Interpolate(EditMap map, ReadOnlySpan<int> parents, int point, int row, ParentageBuilder blends)
    {
        Parentage given = map.Edit.PointParents;
        int blend = map.OldPoint(point) < 0 || HasSlid(map, point) ? map.ParentRows[point] : -1;
        ReadOnlySpan<int> blended = blend < 0 ? default : given.Parents[blend];
        int best = Host(map, parents, point, blended);
        ReadOnlySpan<int> nodes = map.Old.Cells[best];
        Span<double> weights = nodes.Length <= 256 ? stackalloc double[nodes.Length] : new double[nodes.Length];
        Span<int> rows = nodes.Length <= 256 ? stackalloc int[nodes.Length] : new int[nodes.Length];
        if (!blended.IsEmpty && !blended.ContainsAnyExcept(nodes))
        {
            for (int k = 0; k < blended.Length; k++)
                weights[nodes.IndexOf(blended[k])] += given.Weight(blend, k);
        }
        else
        {
            CellLocator.Closest(map.Old, best, map.New.Points[point], weights);
        }

        int heaviest = 0, first = map.Old.Cells.NodeOffset(best);
        for (int k = 0; k < nodes.Length; k++)
            (rows[k], heaviest) = (first + k, weights[k] > weights[heaviest] ? k : heaviest);
        blends.Add(row, rows, weights);
        return first + heaviest;
    }
}
