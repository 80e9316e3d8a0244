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
                foreach (int parent in parents)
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

    private static int Interpolate(EditMap map, ReadOnlySpan<int> parents, int point, int row, ParentageBuilder blends)
    {
        int best = parents[0];
        double least = double.PositiveInfinity;
        foreach (int parent in parents.Length > 1 ? parents : default)
        {
            if (CellLocator.Closest(map.Old, parent, map.New.Points[point], []) is var distance && distance < least)
                (least, best) = (distance, parent);
        }

        ReadOnlySpan<int> nodes = map.Old.Cells[best];
        Span<double> weights = nodes.Length <= 256 ? stackalloc double[nodes.Length] : new double[nodes.Length];
        Span<int> rows = nodes.Length <= 256 ? stackalloc int[nodes.Length] : new int[nodes.Length];
        if (map.OldPoint(point) < 0 && map.LiesWithin(point, nodes))
        {
            Parentage given = map.Edit.PointParents;
            int blend = map.ParentRows[point];
            for (int k = 0; k < given.Parents[blend].Length; k++)
                weights[nodes.IndexOf(given.Parents[blend][k])] += given.Weight(blend, k);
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
