namespace MeshHub.Plugins.Layers;

/// <summary>
/// Finds heights at which every cell is fit. In each round the interior follows the columns, the free vertices of the cells
/// that suffer look for a better place, and the columns at those that still do are shortened. With no height at all the mesh
/// is as it was, so the rounds come to an end.
/// </summary>
internal sealed class Fitting
{
    // A cell suffers below both of these: a share of its quality before, and a plain value.
    private const double KeptQuality = 0.5, FairQuality = 0.2;

    // The top of a stack keeps these shares of the size and of the quality of its foot.
    private const double KeptSize = 0.2, KeptShape = 0.3;

    // What a round leaves of a column, and the share of its height, or of the wall's edges, at which it is given up.
    private const double Shortening = 0.8, Negligible = 1e-3;

    // From a shortened column the heights rise again with at most this slope, and this ratio between neighbours.
    private const double Slope = 0.4, Step = 1.5;

    private const int PatientRounds = 12, MostRounds = 200;

    private readonly Columns columns;
    private readonly Orbits orbits;
    private readonly Heights heights;
    private readonly Mesh mesh;
    private readonly CellList body;
    private readonly int[] cellOf;
    private readonly double[] floors, least;
    private readonly Interior interior;
    private int[] changed;
    private int round;

    public Fitting(Tracks tracks, Columns columns, Orbits orbits, Heights heights)
    {
        (this.columns, this.orbits, this.heights, mesh) = (columns, orbits, heights, tracks.Mesh);
        (body, cellOf) = Body();
        changed = Arrays.Sequence(columns.Count);
        least = Array.ConvertAll(changed, column =>
            Negligible * Math.Min(columns.Shares[column], columns.Spacing(column) / heights.Total[column]));
        Grade(changed);
        interior = new(tracks, columns, orbits, body);
        floors = Arrays.Filled(body.Count, double.NaN);
    }

    /// <summary>Where each node is now.</summary>
    public Vec3[] Positions => interior.Positions;

    /// <summary>Goes on until the corners of all cells are fit.</summary>
    public void Settle()
    {
        while (changed.Length > 0)
        {
            int[] harmed = Filter(CellsAt(interior.Follow(changed)), cell => Fitness(cell) < 1);
            for (int pass = 0; pass < 3 && harmed.Length > 0; pass++)
            {
                int[] loose = [.. NodesOf(harmed).Where(interior.IsLoose)];
                Array.ForEach(loose, Improve);
                harmed = Array.FindAll(harmed, cell => Fitness(cell) < 1);
            }
            int[] faces = Filter([.. changed.SelectMany(column => columns.FacesAt[column].ToArray()).Distinct()], IsStackUnfit);
            changed = [];
            GiveWay([.. NodesOf(harmed), .. faces.SelectMany(face => columns.Faces[face].ToArray())
                .Select(column => mesh.Points.Length + column)]);
        }
    }

    /// <summary>Shortens the columns that some nodes follow. False if there are no nodes.</summary>
    public bool GiveWay(int[] nodes)
    {
        if (nodes.Length == 0)
            return false;
        int[] sources = [.. nodes.Select(interior.SourceOf).Where(column => column >= 0).Distinct()];
        if (++round > MostRounds || sources.Length == 0)
            throw new MeshHubException($"layers: the cells near {interior.Start[nodes[0]]} leave no room for layers");
        foreach (int column in sources)
            columns.Shares[column] *= columns.Shares[column] < least[column] ? 0 : Shortening;
        foreach (int node in round > PatientRounds ? nodes : [])
            interior.Restrain(node);
        changed = Grade(sources);
        return true;
    }

    private static int[] Filter(int[] items, Predicate<int> holds) =>
        [.. Work.MapRanges(items.Length, (start, end) => Array.FindAll(items[start..end], holds), 2048).SelectMany(part => part)];

    private (CellList Body, int[] CellOf) Body()
    {
        var cells = new CellListBuilder();
        int[] top = mesh.Cells.OfDimension(mesh.Dimension);
        bool[] onWall = Arrays.FlagsOf([.. Enumerable.Range(0, columns.Count).Select(columns.PointOf)], mesh.Points.Length);
        List<int> nodes = [];
        foreach (int cell in top)
        {
            nodes.Clear();
            foreach (int point in mesh.Cells.Corners(cell))
                nodes.Add(onWall[point] ? columns.NodeAt(cell, point) : point);
            cells.Add(mesh.Cells.TypeOf(cell).Shape, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(nodes));
        }
        (CellList built, int[] added) = cells.Build(mesh.Points.Length + columns.Count);
        return (built, Arrays.Gather<int>(top, added));
    }

    private int[] CellsAt(int[] nodes)
    {
        bool[] flags = new bool[body.Count];
        foreach (int node in nodes)
        {
            foreach (int cell in body.PointCells[node])
                flags[cell] = true;
        }
        return Arrays.IndicesOf(flags);
    }

    private IEnumerable<int> NodesOf(int[] cells) => cells.SelectMany(cell => body[cell].ToArray()).Distinct();

    // A cell's quality over the least that it may have. A concave quad is judged as a polygon, and an inverted cell not at all.
    private double Fitness(int cell)
    {
        (CellShape shape, Vec3 up) = (body.TypeOf(cell).Shape, Walls.Up(mesh, cellOf[cell]));
        if (shape == CellShape.Quad && !(CellQuality.Of(shape, interior.Start, body[cell], up) > 0))
            shape = CellShape.Polygon;
        if (double.IsNaN(floors[cell]))
            floors[cell] = Math.Min(KeptQuality * CellQuality.Of(shape, interior.Start, body[cell], up), FairQuality);
        return floors[cell] > 0 ? CellQuality.Of(shape, Positions, body[cell], up) / floors[cell] : double.PositiveInfinity;
    }

    // A search along the edges at a node, for the place where the least fit of its cells is best.
    private void Improve(int node)
    {
        double Least(double floor)
        {
            double found = double.PositiveInfinity;
            foreach (int cell in body.PointCells[node])
            {
                if ((found = Math.Min(found, Fitness(cell))) <= floor)
                    break;
            }
            return found;
        }

        double best = Least(double.NegativeInfinity);
        for (double share = 0.2; share > 0.02 && best < 1.2; share /= 2)
        {
            foreach (int other in interior.NeighborsOf(node))
            {
                Vec3 before = Positions[node];
                interior.Place(node, interior.Stepped(node, share * (Positions[other] - before)));
                if (Least(best) is var trial && trial > best)
                    best = trial;
                else
                    interior.Place(node, before);
            }
        }
    }

    private bool IsStackUnfit(int face)
    {
        ReadOnlySpan<int> loop = columns.Faces[face];
        int n = loop.Length;
        Span<int> bottom = stackalloc int[n], top = stackalloc int[n], corners = stackalloc int[8];
        Span<Vec3> x = stackalloc Vec3[3 * n];
        for (int k = 0; k < n; k++)
            (bottom[k], top[k], x[k], x[n + k]) = (k, columns.IsFlat(loop[k]) ? k : n + k, default, columns.Foot(loop[k]));
        if (bottom.SequenceEqual(top))
            return false;
        CellShape shape = SweptCell.Between(bottom, top, corners) ?? throw new MeshHubException(
            $"layers: they cannot rise at {columns.Foot(loop.ToArray().First(columns.IsFlat))}, where cells are fixed, several " +
            "interfaces meet or no room is left, and bricks cannot taper at a single corner; 'triangulate' makes cells that can");
        x[n..(2 * n)].CopyTo(x[(2 * n)..]);
        Vec3 up = Walls.Up(mesh, columns.Sides[face].Cell);
        for (int layer = 1; layer <= heights.Count; layer++)
        {
            for (int k = 0; k < n; k++)
                (x[k], x[n + k]) = (x[n + k], columns.Rise(loop[k], heights.Share(loop[k], 2 * layer)));
            if (!(CellQuality.Of(shape, x, corners[..new CellType(shape).CornerCount], up) > 0))
                return true;
        }
        return IsPinched(x[(2 * n)..], x[n..(2 * n)], bottom);
    }

    private static bool IsPinched(ReadOnlySpan<Vec3> foot, ReadOnlySpan<Vec3> top, ReadOnlySpan<int> loop)
    {
        Vec3 before = loop.Length == 2 ? foot[1] - foot[0] : CellMeasures.AreaVector(foot, loop);
        Vec3 after = loop.Length == 2 ? top[1] - top[0] : CellMeasures.AreaVector(top, loop);
        CellShape shape = ReferenceCell.SideShape(loop.Length);
        return after.Dot(before) < KeptSize * before.LengthSquared ||
            CellQuality.Of(shape, top, loop, default) < KeptShape * CellQuality.Of(shape, foot, loop, default);
    }

    // Lowers the neighbours and the periodic images of some columns to suit them. Returns all of these columns.
    private int[] Grade(int[] lowered)
    {
        double[] shares = columns.Shares;
        bool[] met = Arrays.FlagsOf(lowered, shares.Length);
        PriorityQueue<int, double> open = new(lowered.Select(column => (column, shares[column])));
        void Lower(int column, double share)
        {
            if (!(share < shares[column]))
                return;
            (shares[column], met[column]) = (share, true);
            open.Enqueue(column, share);
        }

        while (open.TryDequeue(out int column, out double share))
        {
            if (share != shares[column] || share == 1)
                continue;
            foreach (int other in columns.Neighbors[column])
            {
                double sloped = share + (Slope * columns.Distance(column, other) / columns.Ways[other].Length);
                Lower(other, share == 0 ? sloped : Math.Min(sloped, Step * share));
            }
            foreach (int image in orbits.Of(mesh.Points.Length + column))
                Lower(image - mesh.Points.Length, share);
        }
        return Arrays.IndicesOf(met);
    }
}
