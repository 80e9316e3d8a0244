namespace MeshHub.Plugins.Layers;

/// <summary>
/// The points of the mesh with its layers: the old ones, where they have moved to, and then the new ones as cells ask for
/// them. Every node of the wall, be it a corner or a mid-node, has a strand of copies, one for each half layer. A mid-node
/// makes the mean move of the corners around it, so cells stay curved as they were.
/// </summary>
internal sealed class LayerNodes
{
    private readonly Tracks tracks;
    private readonly Columns columns;
    private readonly Heights heights;
    private readonly Mesh mesh;
    private readonly Vec3[] positions;
    private readonly List<Strand> strands = [];
    private readonly Dictionary<(int Node, int Column), int> midStrands = [];

    /// <param name="tracks">The mesh.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="heights">Their grading.</param>
    /// <param name="positions">The place of each node of the columns' numbering.</param>
    public LayerNodes(Tracks tracks, Columns columns, Heights heights, Vec3[] positions)
    {
        (this.tracks, this.columns, this.heights, this.positions, mesh) = (tracks, columns, heights, positions, tracks.Mesh);
        Points = [.. positions.AsSpan(0, mesh.Points.Length)];
        Tracks = [.. Points.Select((position, point) => position == mesh.Points[point] ? default : tracks.Of(point))];
        Owners = [.. Enumerable.Range(0, Points.Count)];
        for (int column = 0; column < columns.Count; column++)
            strands.Add(new(columns.PointOf(column), [column], columns.Tracks[column], new int[Top + 1]));
    }

    public List<Vec3> Points { get; }

    /// <summary>What each new or moved point lies on.</summary>
    public List<Track> Tracks { get; }

    /// <summary>For each point that is a corner, the node of the columns' numbering that decides its place.</summary>
    public List<int> Owners { get; }

    /// <summary>The level of the layers' top, in half layers.</summary>
    public int Top => 2 * heights.Count;

    /// <summary>The point at a level above a node of the wall.</summary>
    /// <param name="cell">A cell of the highest dimension, which tells the sector.</param>
    /// <param name="node">The node.</param>
    /// <param name="around">The corners that it lies between, or itself.</param>
    /// <param name="level">The level, in half layers.</param>
    public int Above(int cell, int node, ReadOnlySpan<int> around, int level)
    {
        Strand strand = strands[around.Length == 1 ? columns.At(cell, node) : MidStrand(cell, node, around)];
        if (level == 0 || Array.TrueForAll(strand.Columns, columns.IsFlat))
            return node;
        if (strand.Points[level] == 0)
        {
            Vec3 move = default;
            foreach (int column in around.Length > 1 ? strand.Columns : [])
                move += (columns.Rise(column, heights.Share(column, level)) - columns.Foot(column)) / around.Length;
            strand.Points[level] = Points.Count;
            Points.Add(around.Length > 1
                ? tracks.Slide(strand.Track, mesh.Points[node], move)
                : columns.Rise(strand.Columns[0], heights.Share(strand.Columns[0], level)));
            Tracks.Add(strand.Track);
            Owners.Add(mesh.Points.Length + strand.Columns[0]);
        }
        return strand.Points[level];
    }

    /// <summary>The point that takes the place of a node in the old cells of a sector.</summary>
    public int Lifted(int cell, int node, ReadOnlySpan<int> around)
    {
        if (columns.At(cell, around[0]) is >= 0 and var column && columns.IsOnWall(column, around))
            return Above(cell, node, around, Top);
        if (around.Length == 1 || Points[node] != mesh.Points[node])
            return node;
        Vec3 move = default;
        foreach (int corner in around)
            move += (positions[columns.NodeAt(cell, corner)] - mesh.Points[corner]) / around.Length;
        if (move != default)
            Points[node] = tracks.Slide(Tracks[node] = tracks.Of(around, _ => true), mesh.Points[node], move);
        return node;
    }

    /// <summary>A periodic link, with the pairs of the strands on its points.</summary>
    public PeriodicLink Extended(PeriodicLink link, Orbits orbits)
    {
        ILookup<int, Strand> on = strands.ToLookup(strand => strand.Foot);
        (int Copy, int Master)[] pairs = [..
            from pair in link.Points.Zip(link.MasterPoints)
            from copy in @on[pair.First]
            from master in @on[pair.Second]
            where Array.Exists(master.Columns, column => orbits.AreImages(column, copy.Columns[0]))
            from level in copy.Points.Zip(master.Points)
            where level.First > 0 && level.Second > 0
            select level];
        return link with
        {
            Points = [.. link.Points, .. pairs.Select(pair => pair.Copy)],
            MasterPoints = [.. link.MasterPoints, .. pairs.Select(pair => pair.Master)],
        };
    }

    private int MidStrand(int cell, int node, ReadOnlySpan<int> around)
    {
        int lowest = int.MaxValue;
        foreach (int corner in around)
            lowest = Math.Min(lowest, columns.At(cell, corner));
        if (midStrands.TryAdd((node, lowest), strands.Count))
        {
            int[] own = Array.ConvertAll(around.ToArray(), corner => columns.At(cell, corner));
            strands.Add(new(node, own, columns.TrackFrom(own[0], around), new int[Top + 1]));
        }
        return midStrands[(node, lowest)];
    }

    // A point of 0 has not been asked for.
    private readonly record struct Strand(int Foot, int[] Columns, Track Track, int[] Points);
}
