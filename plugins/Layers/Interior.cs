namespace MeshHub.Plugins.Layers;

/// <summary>
/// Moves the vertices behind the walls out of the layers' way. Each makes a part of the move of its nearest column, which
/// falls evenly to nothing at the edge of a band, at a boundary in the way, or half way to a wall opposite. A few sweeps of
/// springs then take the kinks out. Vertices on a boundary or interface slide along it.
/// </summary>
internal sealed class Interior
{
    // The band is as deep as so many heights of the layers and so many widths of the wall's faces together.
    private const double Heights = 5, Widths = 3;

    private const int Sweeps = 12;

    private readonly Tracks tracks;
    private readonly Columns columns;
    private readonly Orbits orbits;
    private readonly int first;
    private readonly Vec3[] start, moves;
    private readonly IndexLists neighbors, followers;
    private readonly int[] sources;
    private readonly double[] parts;
    private readonly Track[] trackOf;

    /// <param name="tracks">The mesh.</param>
    /// <param name="columns">The columns, no longer than the gaps allow.</param>
    /// <param name="orbits">The periodic nodes.</param>
    /// <param name="body">The cells of highest dimension, on nodes.</param>
    public Interior(Tracks tracks, Columns columns, Orbits orbits, CellList body)
    {
        (this.tracks, this.columns, this.orbits, first) = (tracks, columns, orbits, tracks.Mesh.Points.Length);
        start = [.. tracks.Mesh.Points, .. Enumerable.Range(0, columns.Count).Select(columns.Foot)];
        (Positions, moves, parts, trackOf) = ([.. start], new Vec3[start.Length], new double[first], new Track[first]);
        int[] ends = new int[2 * body.Edges.Count];
        for (int edge = 0; edge < body.Edges.Count; edge++)
            (ends[2 * edge], ends[(2 * edge) + 1]) = body.Edges[edge];
        IndexLists rows = IndexLists.ByKey(ends, start.Length);
        neighbors = rows with { Values = [.. rows.Values.Select(end => ends[end ^ 1])] };
        sources = Arrays.Filled(start.Length, -1);
        ShareOut();
        followers = IndexLists.ByKey(sources.AsSpan(0, first), columns.Count);
    }

    /// <summary>Where each node is now.</summary>
    public Vec3[] Positions { get; }

    public ReadOnlySpan<Vec3> Start => start;

    /// <summary>The column that a node follows or is the top of, or -1.</summary>
    public int SourceOf(int node) => sources[node];

    /// <summary>Whether a node may be moved on its own.</summary>
    public bool IsLoose(int node) => node < first && IsFree(node) && !orbits.Contains(node);

    public ReadOnlySpan<int> NeighborsOf(int node) => neighbors[node];

    /// <summary>Where a loose node would be after a further step.</summary>
    public Vec3 Stepped(int node, Vec3 step) => tracks.Slide(trackOf[node], start[node], Positions[node] - start[node] + step);

    public void Place(int node, Vec3 position) => (Positions[node], moves[node]) = (position, position - start[node]);

    /// <summary>Holds a node nearer to where it was, from the next time that it follows.</summary>
    public void Restrain(int node)
    {
        if (node < first)
            parts[node] = parts[node] < 0.01 ? 0 : parts[node] / 2;
    }

    /// <summary>
    /// Puts the tops of some columns where their shares say, and lets the points follow. Returns all these nodes.
    /// </summary>
    public int[] Follow(int[] changed)
    {
        HashSet<int> due = [];
        foreach (int column in changed)
        {
            Place(first + column, columns.Rise(column, 1));
            foreach (int point in followers[column])
            {
                due.Add(point);
                due.UnionWith(orbits.Of(point));
            }
        }
        int[] points = [.. due.Order()];
        foreach (int point in points)
            moves[point] = IsFree(point) ? trackOf[point].Along(parts[point] * moves[first + sources[point]]) : default;
        var next = new Vec3[points.Length];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Work.ForRanges(points.Length, (from, to) =>
            {
                for (int i = from; i < to; i++)
                    next[i] = IsFree(points[i]) ? Relaxed(points[i]) : default;
            }, 4096);
            for (int i = 0; i < points.Length; i++)
                moves[points[i]] = next[i];
        }
        orbits.Match(moves, IsFree);
        Work.ForRanges(points.Length, (from, to) =>
        {
            foreach (int point in points.AsSpan(from..to))
                Positions[point] = tracks.Slide(trackOf[point], start[point], moves[point]);
        }, 4096);
        return [.. points, .. changed.Select(column => first + column)];
    }

    private bool IsFree(int point) => parts[point] > 0;

    // Short edges are stiff, so that small cells and older layers move as a whole.
    private Vec3 Relaxed(int point)
    {
        Vec3 sum = default;
        double springs = 0;
        foreach (int other in neighbors[point])
        {
            double squared = (start[other] - start[point]).LengthSquared, weight = squared > 0 ? 1 / squared : 0;
            (sum, springs) = (sum + (weight * moves[other]), springs + weight);
        }
        return springs > 0 ? Vec3.Midpoint(moves[point], trackOf[point].Along(sum / springs)) : moves[point];
    }

    private Vec3 MoveOf(int column) => columns.Shares[column] * columns.Ways[column];

    // Finds each point's column, and the part of that one's move which it makes.
    private void ShareOut()
    {
        double[] depths = [.. Enumerable.Range(0, columns.Count).Select(column =>
            (Heights * MoveOf(column).Length) + (Widths * columns.Spacing(column)))];
        for (int column = 0; column < columns.Count; column++)
            sources[first + column] = column;
        double[] fromWall = Spread(Enumerable.Range(first, columns.Count).Select(node => (node, 0.0)), (from, to, distance) =>
        {
            bool isInBand = to < first && distance < depths[sources[from]];
            sources[to] = isInBand ? sources[from] : sources[to];
            return isInBand;
        });

        int[] band = [.. Enumerable.Range(0, first).Where(point => sources[point] >= 0)];
        foreach (int point in band)
            trackOf[point] = columns.On(point).Any() ? default : tracks.Of(point);
        double[] toEnd = Spread(band.Select(point => (point, Math.Min(depths[sources[point]] - fromWall[point], ToStop(point)))),
            (_, to, _) => to < first && sources[to] >= 0);
        foreach (int point in band)
        {
            double part = fromWall[point] > 0 ? toEnd[point] / (toEnd[point] + fromWall[point]) : 1;
            parts[point] = trackOf[point].Dimension == 0 ? 0 : Math.Max(part, 1e-6);
        }
    }

    // The distance at which a point's move has to end, if that is at the point or on an edge from it.
    private double ToStop(int point)
    {
        Vec3 move = MoveOf(sources[point]);
        double least = trackOf[point].Along(move).Length < 0.5 * move.Length ? 0 : double.PositiveInfinity;
        foreach (int other in neighbors[point])
        {
            Vec3 step = start[other] - start[point];
            if (sources[other] >= 0 && MoveOf(sources[other]) is var opposite && step.Dot(move) > 0 &&
                opposite.Dot(move) < -0.5 * opposite.Length * move.Length)
                least = Math.Min(least, step.Length / 2);
        }
        return least;
    }

    // Dijkstra's distances along edges. A step is offered only where it shortens one.
    private double[] Spread(IEnumerable<(int Node, double Distance)> seeds, Func<int, int, double, bool> takes)
    {
        double[] distances = Arrays.Filled(start.Length, double.PositiveInfinity);
        PriorityQueue<int, double> open = new();
        foreach ((int node, double distance) in seeds)
            open.Enqueue(node, distances[node] = distance);
        while (open.TryDequeue(out int node, out double distance))
        {
            foreach (int other in distance == distances[node] ? neighbors[node] : default)
            {
                double further = distance + (start[other] - start[node]).Length;
                if (further < distances[other] && takes(node, other, further))
                    open.Enqueue(other, distances[other] = further);
            }
        }
        return distances;
    }
}
