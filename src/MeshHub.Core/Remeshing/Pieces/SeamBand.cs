namespace MeshHub;

/// <summary>Parts a remeshed part into the band along its seams, which needs another pass, and the rest, which is done.</summary>
internal static class SeamBand
{
    // Lengths within this factor of the wanted one are right.
    private const double Right = 1.4;

    // An edge of the wrong length still counts for this share of a ring: features may have kept it so.
    private const double LeastStep = 0.25;

    /// <summary>The cells of the band.</summary>
    /// <param name="part">The part.</param>
    /// <param name="seam">The points that were held only for the sake of other parts.</param>
    /// <param name="lengths">The wanted lengths; null if all are right.</param>
    /// <param name="rings">How many rings of cells of the right size it takes in, beyond those that the seam has spoilt.</param>
    public static bool[] Find(Mesh part, int[] seam, Yardstick? lengths, double rings) =>
        CellsAt(part.Cells, [.. Near(part, seam, lengths, rings)]);

    /// <summary>Flags the cells at some points.</summary>
    public static bool[] CellsAt(CellList cells, int[] points)
    {
        bool[] flags = new bool[cells.Count];
        foreach (int point in points)
        {
            foreach (int cell in cells.PointCells[point])
                flags[cell] = true;
        }
        return flags;
    }

    /// <summary>The two meshes, and flags for the part's points that are in the one that is done.</summary>
    public static (Mesh Band, Mesh Done, bool[] IsDone) Split(Mesh part, bool[] inBand)
    {
        CellList cells = part.Cells;
        for (int cell = inBand.Contains(true) ? 0 : inBand.Length; cell < inBand.Length; cell++)
        {
            // A lower cell stays with a cell that it lies on.
            foreach (int other in cells.TypeOf(cell).Dimension < cells.Dimension ? cells.PointCells[cells[cell][0]] : default)
                inBand[cell] |= inBand[other] && !cells[cell].ContainsAnyExcept(cells[other]);
        }

        int[] rest = Arrays.IndicesOf(Array.ConvertAll(inBand, flag => !flag));
        var cutter = new MeshCutter(part);
        (Mesh done, int[] donePoints) = cutter.Cut(rest, Images(part, rest));
        return (cutter.Cut(Arrays.IndicesOf(inBand), []).Part, done, Arrays.FlagsOf(donePoints, part.Points.Length));
    }

    // Dijkstra's search. Next to a seam the sizes grade from the old to the new, and those rings hardly count.
    private static List<int> Near(Mesh part, int[] seam, Yardstick? lengths, double rings)
    {
        double[] depths = Arrays.Filled(part.Points.Length, double.PositiveInfinity);
        PriorityQueue<int, double> front = new(seam.Select(point => (point, depths[point] = 0)));
        List<int> near = [];
        while (front.TryDequeue(out int point, out double depth))
        {
            if (depth > depths[point])
                continue;
            near.Add(point);
            foreach (int cell in part.Cells.PointCells[point])
            {
                foreach (int other in part.Cells[cell])
                {
                    if (depths[other] <= depth + LeastStep)
                        continue;
                    double length = lengths?.Length(point, other) ?? 1, fit = Right * Math.Min(length, 1 / length);
                    double deeper = depth + (fit >= 1 ? 1 : fit * fit > LeastStep ? fit * fit : LeastStep);
                    if (deeper <= rings && deeper < depths[other])
                        front.Enqueue(other, depths[other] = deeper);
                }
            }
        }
        return near;
    }

    // A periodic point that is done takes its images along, so that the pairs stay, and the band holds those images still.
    private static int[] Images(Mesh part, int[] cells)
    {
        (int Point, int Master)[] pairs = [.. part.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints))];
        if (pairs.Length == 0)
            return [];
        var orbits = new DisjointSets(part.Points.Length);
        foreach ((int point, int master) in pairs)
            orbits.Join(point, master);
        bool[] isDone = new bool[part.Points.Length];
        foreach (int cell in cells)
        {
            foreach (int point in part.Cells[cell])
                isDone[orbits.Find(point)] = true;
        }
        return [.. pairs.SelectMany(pair => (int[])[pair.Point, pair.Master]).Distinct()
            .Where(point => isDone[orbits.Find(point)])];
    }
}
