namespace MeshHub;

/// <summary>
/// Finds the free edges of a mesh of faces that lie exactly on others of the same connected part: the lips of a crack, or a seam
/// whose vertices a file has doubled. They have to change alike, or the nodes of one would hang on the other.
/// </summary>
internal static class Lips
{
    /// <summary>For each pair of lips, its pairs of points. The tip of a crack is paired with itself.</summary>
    public static List<(int Master, int Copy)[]> Of(Mesh mesh)
    {
        List<Match> matches = mesh.Dimension == 2 ? Matches(mesh) : [];
        if (matches.Count == 0)
            return [];
        var parts = new DisjointSets(mesh.Points.Length);
        foreach (int cell in mesh.Cells.OfDimension(2))
        {
            foreach (int corner in mesh.Cells.Corners(cell))
                parts.Join(corner, mesh.Cells[cell][0]);
        }
        matches.RemoveAll(match => parts.Find(match.First.Master) != parts.Find(match.First.Copy));
        return Chains(matches);
    }

    // The free edges whose ends are at the same two places as those of exactly one other.
    private static List<Match> Matches(Mesh mesh)
    {
        List<int> ends = [];
        Span<int> buffer = stackalloc int[4];
        foreach (int cell in mesh.Cells.OfDimension(2))
        {
            ReadOnlySpan<int> across = mesh.Cells.Sides[cell];
            for (int side = 0; side < across.Length; side++)
                ends.AddRange(across[side] == SideTable.Boundary ? mesh.Cells.Side(cell, side, buffer) : default);
        }
        Vec3[] positions = Arrays.Gather(mesh.Points, ends.ToArray());
        int[] places = NearPoints.Leaders(positions, 1e-3 * NearPoints.DefaultTolerance(positions));
        if (Enumerable.Range(0, ends.Count).All(end => ends[places[end]] == ends[end]))
            return [];
        return [.. Enumerable.Range(0, ends.Count / 2)
            .Select(edge => places[2 * edge] < places[(2 * edge) + 1] ? 2 * edge : (2 * edge) + 1)
            .Where(end => places[end] != places[end ^ 1])
            .GroupBy(end => (places[end], places[end ^ 1])).Select(same => same.ToArray()).Where(same => same.Length == 2)
            .Select(same => new Match((ends[same[0]], ends[same[1]]), (ends[same[0] ^ 1], ends[same[1] ^ 1])))];
    }

    // Matches that share a pair of points continue each other, and are turned to have their masters on one lip.
    private static List<(int Master, int Copy)[]> Chains(List<Match> matches)
    {
        static (int, int) Key((int A, int B) pair) => pair.A < pair.B ? pair : (pair.B, pair.A);
        ILookup<(int, int), int> atPairs = matches.Index()
            .SelectMany(match => new[] { (Key(match.Item.First), match.Index), (Key(match.Item.Second), match.Index) })
            .ToLookup(entry => entry.Item1, entry => entry.Index);
        List<(int Master, int Copy)[]> chains = [];
        bool[] taken = new bool[matches.Count];
        for (int first = 0; first < matches.Count; first++)
        {
            if (taken[first])
                continue;
            List<(int Master, int Copy)> pairs = [matches[first].First, matches[first].Second];
            taken[first] = true;
            for (int i = 0; i < pairs.Count; i++)
            {
                foreach (int next in pairs[i].Master == pairs[i].Copy ? [] : atPairs[Key(pairs[i])].Where(next => !taken[next]))
                {
                    var (near, far) = matches[next];
                    (near, far) = Key(near) == Key(pairs[i]) ? (near, far) : (far, near);
                    pairs.Add(near == pairs[i] ? far : (far.Copy, far.Master));
                    taken[next] = true;
                }
            }
            chains.Add([.. pairs]);
        }
        return chains;
    }

    // Two edges that lie on each other, by the pairs of points at their ends.
    private readonly record struct Match((int Master, int Copy) First, (int Master, int Copy) Second);
}
