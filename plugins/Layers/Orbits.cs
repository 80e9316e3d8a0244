namespace MeshHub.Plugins.Layers;

/// <summary>The sets of nodes that are periodic images of each other, and so have to make the same move.</summary>
internal sealed class Orbits
{
    private readonly List<Member[]> orbits = [];
    private readonly Dictionary<int, int> orbitOf = [];
    private readonly int first;

    /// <summary>Finds the orbits, and gives the columns of each the same way.</summary>
    public Orbits(Tracks tracks, Columns columns)
    {
        first = tracks.Mesh.Points.Length;
        foreach (int point in tracks.Mesh.Periodic.SelectMany(link => link.MasterPoints))
        {
            int[] own = [.. columns.On(point)];
            foreach (int node in own.Length == 0 ? [point] : own.Select(column => first + column))
            {
                if (!orbitOf.ContainsKey(node))
                    Add(node, point, tracks, columns);
            }
        }
        foreach (Member[] orbit in orbits.Where(orbit => orbit[0].Node >= first))
            Match(orbit, columns.Ways, first);
    }

    public bool Contains(int node) => orbitOf.ContainsKey(node);

    public bool AreImages(int column, int other) =>
        orbitOf.TryGetValue(first + column, out int orbit) && orbitOf.GetValueOrDefault(first + other, -1) == orbit;

    /// <summary>A node's orbit, or nothing.</summary>
    public IEnumerable<int> Of(int node) =>
        orbitOf.TryGetValue(node, out int orbit) ? orbits[orbit].Select(member => member.Node) : [];

    /// <summary>Gives the points of each orbit the mean of their moves, or none if one of them cannot move.</summary>
    public void Match(Vec3[] moves, Func<int, bool> isFree)
    {
        foreach (Member[] orbit in orbits)
        {
            if (orbit[0].Node >= first)
                continue;
            bool free = true;
            foreach (Member member in orbit)
                free &= isFree(member.Node);
            Match(orbit, moves, 0, free ? 1 : 0);
        }
    }

    private static void Match(Member[] orbit, Vec3[] vectors, int offset, double share = 1)
    {
        Vec3 mean = default;
        foreach (Member member in orbit)
            mean += member.Back(vectors[member.Node - offset]) * (share / orbit.Length);
        foreach (Member member in orbit)
            vectors[member.Node - offset] = member.Forth(mean);
    }

    private void Add(int node, int point, Tracks tracks, Columns columns)
    {
        List<Member> orbit = [];
        foreach ((int image, Vec3 x, Vec3 y, Vec3 z) in tracks.Images(point) ?? Unknown(node, point, tracks))
        {
            var member = new Member(image, x, y, z);
            int[] there = [.. columns.On(image)];
            if (there.Length != columns.On(point).Count())
            {
                throw new MeshHubException($"layers: only one of the periodic points at {tracks.Mesh.Points[point]} and " +
                    $"{tracks.Mesh.Points[image]} is on a wall; name the wall on both sides");
            }
            if (node >= first)
            {
                Vec3 way = member.Forth(columns.Ways[node - first]);
                member = member with { Node = image == point ? node : first + there.MaxBy(c => columns.Ways[c].Dot(way)) };
            }
            if (orbitOf.TryAdd(member.Node, orbits.Count))
                orbit.Add(member);
        }
        orbits.Add([.. orbit]);
    }

    // A point whose images cannot be worked out is fixed. A column can do without them only on an axis, as its own image.
    private (int, Vec3, Vec3, Vec3)[] Unknown(int node, int point, Tracks tracks) =>
        node < first || tracks.Mesh.Periodic.Any(link => link.Points.Zip(link.MasterPoints).Contains((point, point)))
        ? [(point, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1))]
        : throw new MeshHubException($"layers: the wall meets a periodic side at {tracks.Mesh.Points[point]} whose pairs are " +
            "no shift and have no rigid map; the stage 'periodic' declares one");

    // A node, and what the axes at the first node of its orbit are turned into there.
    private readonly record struct Member(int Node, Vec3 X, Vec3 Y, Vec3 Z)
    {
        public Vec3 Forth(Vec3 v) => (v.X * X) + (v.Y * Y) + (v.Z * Z);

        public Vec3 Back(Vec3 v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));
    }
}
