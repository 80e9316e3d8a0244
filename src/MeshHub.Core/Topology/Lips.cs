namespace MeshHub;

/// <summary>
/// Finds the free sides that lie on others corner for corner: the lips of a crack, or a seam whose vertices a file has doubled.
/// They have to change alike, or the nodes of one would hang on the other.
/// </summary>
internal static class Lips
{
    /// <summary>
    /// For each pair of lips within one connected part, its pairs of points. The front of a crack is paired with itself.
    /// </summary>
    /// <param name="mesh">A mesh of faces or solids.</param>
    /// <param name="places">See <see cref="DoubledPoints.Places"/>.</param>
    public static List<(int Master, int Copy)[]> WithinParts(Mesh mesh, int[] places)
    {
        var parts = new DisjointSets(mesh.Points.Length);
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
        {
            foreach (int corner in mesh.Cells.Corners(cell))
                parts.Join(corner, mesh.Cells[cell][0]);
        }
        return Chains(Matches(mesh, places).FindAll(match => parts.Find(match[0].Master) == parts.Find(match[0].Copy)));
    }

    /// <summary>
    /// All lips, also those between parts, as a few links that move nothing. A piece of a distributed mesh gets none, since the
    /// other lip may be on another rank.
    /// </summary>
    public static PeriodicLink[] AsLinks(Mesh mesh)
    {
        if (mesh.Piece is not null || DoubledPoints.Places(mesh) is not { } places)
            return [];

        // Each link costs time at every split, so lips share one wherever they have no point in common.
        List<Pairs> links = [];
        foreach ((int Master, int Copy)[] lips in Chains(Matches(mesh, places)))
        {
            if (links.Find(link => link.Admits(lips)) is not { } shared)
                links.Add(shared = new());
            shared.Add(lips);
        }
        return [.. links.Select(link => new PeriodicLink(mesh.Dimension - 1, 0, 0,
            [.. link.All.Select(pair => pair.Copy)], [.. link.All.Select(pair => pair.Master)]))];
    }

    /// <summary>Has a way of splitting or merging cells that respects periodic links treat the lips alike too.</summary>
    public static MeshEdit Keep(Mesh mesh, Func<Mesh, MeshEdit> edit)
    {
        if (mesh.Piece is not null)
            return edit(mesh);

        // Few meshes have lips, so the edit does not wait for the search, and is made again if that finds any.
        (MeshEdit plain, PeriodicLink[] links) = Work.Both(() => edit(mesh), () => AsLinks(mesh));
        return links.Length == 0 ? plain : edit(mesh with { Periodic = [.. mesh.Periodic, .. links] });
    }

    // For two sides that lie on each other, the pairs of their corners. Where more do, each is matched with the first.
    private static List<(int Master, int Copy)[]> Matches(Mesh mesh, int[] places)
    {
        List<(int Master, int Copy)[]> matches = [];
        Dictionary<(int, int, int), int[]> firsts = [];
        Span<int> buffer = stackalloc int[16];
        foreach ((int cell, int side) in FreeSides.Unshared(mesh.Cells))
        {
            int[] corners = mesh.Cells.Side(cell, side, buffer).ToArray(), at = Arrays.Gather<int>(places, corners);
            Array.Sort(at, corners);
            (int, int, int) key = (at[0], at[1], at[^1]);
            if (FreeSides.HasExtent(at, at.Length) && !firsts.TryAdd(key, corners) &&
                Arrays.Gather<int>(places, firsts[key]).AsSpan().SequenceEqual(at))
                matches.Add([.. firsts[key].Zip(corners)]);
        }
        return matches;
    }

    // Matches that share a pair of points continue each other, and are turned to have their masters on one lip. Where cracks
    // branch, a point has several partners, and those go to different chains.
    private static List<(int Master, int Copy)[]> Chains(List<(int Master, int Copy)[]> matches)
    {
        static (int, int) Key((int A, int B) pair) => pair.A < pair.B ? pair : (pair.B, pair.A);
        ILookup<(int, int), int> atPairs = matches.Index()
            .SelectMany(match => match.Item.Where(pair => pair.Master != pair.Copy).Select(pair => (Key(pair), match.Index)))
            .ToLookup(entry => entry.Item1, entry => entry.Index);
        List<(int Master, int Copy)[]> chains = [];
        bool[] taken = new bool[matches.Count];
        for (int first = 0; first < matches.Count; first++)
        {
            if (taken[first])
                continue;
            var chain = new Pairs();
            chain.Add(matches[first]);
            taken[first] = true;
            for (int i = 0; i < chain.All.Count; i++)
            {
                foreach (int next in atPairs[Key(chain.All[i])].Where(next => !taken[next]))
                {
                    (int, int)[] turned = matches[next].Contains(chain.All[i])
                        ? matches[next]
                        : Array.ConvertAll(matches[next], pair => (pair.Copy, pair.Master));
                    if (taken[next] = chain.Admits(turned))
                        chain.Add(turned);
                }
            }
            chains.Add([.. chain.All]);
        }
        return chains;
    }

    // Pairs in which no point has two partners, or is both a master and another's copy.
    private sealed class Pairs
    {
        private readonly Dictionary<int, (int, int)> pairOf = [];

        public List<(int Master, int Copy)> All { get; } = [];

        public bool Admits((int Master, int Copy)[] pairs) => Array.TrueForAll(pairs, pair =>
            pairOf.GetValueOrDefault(pair.Master, pair) == pair && pairOf.GetValueOrDefault(pair.Copy, pair) == pair);

        public void Add((int Master, int Copy)[] pairs)
        {
            foreach ((int Master, int Copy) pair in pairs.Where(pair => pairOf.TryAdd(pair.Master, pair)))
            {
                pairOf[pair.Copy] = pair;
                All.Add(pair);
            }
        }
    }
}
