namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Samples one mesh's values on another. A point or cell that both have keeps its value to the bit. Any other point is
/// interpolated between the corners of the cell that holds it, and any other cell takes the value at its centre.
/// </summary>
internal sealed class MeshSampler(Mesh source, Mesh target)
{
    private readonly double tolerance = Positions.Tolerance(target);
    private readonly Lazy<CellLocator>[] locators =
        [.. Enumerable.Range(0, 4).Select(d => new Lazy<CellLocator>(() => new(source, source.Cells.OfDimension(d))))];

    private readonly Lazy<int[]> ownCells = new(() => OwnCells(target));

    public Sampling For(FieldLocation location) => location switch
    {
        FieldLocation.Point when source.Dimension == 0 => Scattered.Sample(source.Points, target.Points, tolerance),
        FieldLocation.Point => new(Positions.Match(source.Points, target.Points, tolerance, anyTwin: false), AtPoint),
        FieldLocation.Cell => OnCells(),
        _ => OnCellNodes(),
    };

    // For each node, mid-nodes too, the cell that reaches farthest from a crack: no boundary cell, and no flat cohesive one.
    private static int[] OwnCells(Mesh mesh)
    {
        double[] measures = mesh.Measures();
        (int, double) Bulk(int cell) => cell < 0 ? (-1, 0) : (mesh.Cells.TypeOf(cell).Dimension, Math.Abs(measures[cell]));
        int[] own = Arrays.Filled(mesh.Points.Length, -1);
        for (int cell = 0; cell < measures.Length; cell++)
        {
            (int, double) bulk = Bulk(cell);
            foreach (int point in mesh.Cells[cell])
                own[point] = bulk.CompareTo(Bulk(own[point])) > 0 ? cell : own[point];
        }
        return own;
    }

    private void AtPoint(int point, Sampling.Recorder recorder)
    {
        // A step towards one of the point's own cells picks the right side of a crack.
        Vec3 position = target.Points[point], inside = ownCells.Value[point] is >= 0 and var own ? target.Center(own) : position;
        CellLocator locator = locators[source.Dimension].Value;
        int cell = locator.Nearest(position + (1e-9 * (inside - position))), node = NodeAt(cell, position);
        if (node < 0)
        {
            Interpolate(point, position, cell, source.Cells.Corners(cell), recorder);
            return;
        }

        // On a curved crack both mid-nodes lie between the corners of one lip's cell, so the whole step is taken.
        recorder.Blend(point, [NodeAt(locator.Nearest(inside), position) is >= 0 and var twin ? twin : node], [1]);
    }

    private int NodeAt(int sourceCell, Vec3 position)
    {
        foreach (int node in source.Cells[sourceCell])
        {
            if ((source.Points[node] - position).Length <= tolerance)
                return node;
        }
        return -1;
    }

    private Sampling OnCells()
    {
        int[] matches = MatchCells(), hosts = [.. matches];
        return new(matches, (cell, recorder) =>
        {
            if ((hosts[cell] = Host(cell)) < 0)
                return;
            recorder.Blend(cell, [hosts[cell]], [1]);
            NoteDistance(hosts[cell], CellLocator.Closest(source, hosts[cell], target.Center(cell), []), recorder);
        })
        {
            Measures = () => [.. hosts.Select((host, cell) =>
                host >= 0 && IsAlike(host, cell) && source.Measure(host) != 0
                    ? Math.Abs(target.Measure(cell) / source.Measure(host))
                    : 0)],
        };
    }

    private Sampling OnCellNodes()
    {
        int[] hosts = MatchCells(), matches = new int[target.Cells.NodeOffset(hosts.Length)], cellOfRow = new int[matches.Length];
        for (int cell = 0, row = 0; cell < hosts.Length; cell++)
        {
            int host = hosts[cell] = hosts[cell] >= 0 ? hosts[cell] : Host(cell);
            ReadOnlySpan<int> nodes = host < 0 ? default : source.Cells[host];
            foreach (int point in target.Cells[cell])
            {
                int k = nodes.Length - 1;
                while (k >= 0 && (source.Points[nodes[k]] - target.Points[point]).Length > tolerance)
                    k--;
                (cellOfRow[row], matches[row++]) = (cell, k < 0 ? -1 : source.Cells.NodeOffset(host) + k);
            }
        }
        return new(matches, (row, recorder) =>
        {
            int cell = cellOfRow[row], host = hosts[cell];
            if (host < 0)
                return;
            Vec3 position = target.Points[target.Cells[cell][row - target.Cells.NodeOffset(cell)]];
            Interpolate(row, position, host,
                Arrays.Sequence(source.Cells.Corners(host).Length, source.Cells.NodeOffset(host)), recorder);
        });
    }

    private int[] MatchCells()
    {
        int[] matches = Positions.Match(Positions.Centers(source), Positions.Centers(target), tolerance, anyTwin: false);

        // The middle child of a triangle has its parent's centre, but not its size.
        for (int cell = 0; cell < matches.Length; cell++)
        {
            if (matches[cell] is >= 0 and var match
                && !(IsAlike(match, cell) && Math.Abs(source.LongestEdge(match) - target.LongestEdge(cell)) <= 4 * tolerance))
            {
                matches[cell] = -1;
            }
        }
        return matches;
    }

    // A boundary cell takes the value of one that it lies on, and failing that the value of the body behind it.
    private int Host(int cell)
    {
        Vec3 center = target.Center(cell);
        int dimension = target.Cells.TypeOf(cell).Dimension;
        return dimension < source.Dimension && locators[dimension].Value.Nearest(center) is >= 0 and var alike
            && Math.Sqrt(CellLocator.Closest(source, alike, center, [])) <= tolerance + (0.1 * source.LongestEdge(alike))
            ? alike
            : locators[source.Dimension].Value.Nearest(center);
    }

    private void Interpolate(int row, Vec3 position, int cell, ReadOnlySpan<int> rows, Sampling.Recorder recorder)
    {
        Span<double> weights = rows.Length <= 64 ? stackalloc double[rows.Length] : new double[rows.Length];
        NoteDistance(cell, CellLocator.Closest(source, cell, position, weights), recorder);
        recorder.Blend(row, rows, weights);
    }

    // Two meshes of one curved boundary differ by a fraction of a cell, which is not worth a word.
    private void NoteDistance(int cell, double squared, Sampling.Recorder recorder)
    {
        if (squared > 0 && Math.Sqrt(squared) > tolerance + (0.5 * source.LongestEdge(cell)))
            recorder.LiesOutside(Math.Sqrt(squared));
    }

    private bool IsAlike(int sourceCell, int cell) =>
        source.Cells.TypeOf(sourceCell).Dimension == target.Cells.TypeOf(cell).Dimension;
}
