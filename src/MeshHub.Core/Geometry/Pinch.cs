namespace MeshHub;

/// <summary>
/// An edge that crosses a hole and that both its sides share, which pinches the hole shut. A coarse mesh of a bore made of two
/// halves has such edges, from one seam to the other.
/// </summary>
/// <param name="A">One end.</param>
/// <param name="B">The other end.</param>
/// <param name="Sides">The fans of solids around the edge, each with the place on its own wall for the edge's middle.</param>
internal sealed record Pinch(int A, int B, (int[] Cells, Placement Place)[] Sides)
{
    // A middle that is nearer to the geometry than this share of the edge is on it: bodies truly touch there.
    private const double Touching = 1e-3;

    // How far into a fan to look for its wall, as shares of the edge. An edge that misses the hole's axis needs the longer ones.
    private static readonly double[] Depths = [0.1, 0.3, 0.6];

    /// <summary>The pinches among the edges that have more than two free faces, in a classified mesh of solids.</summary>
    public static Pinch[] Among(Mesh mesh, IEnumerable<(int A, int B)> edges) =>
        [.. edges.Select(edge => At(mesh, edge.A, edge.B)).OfType<Pinch>()];

    private static Pinch? At(Mesh mesh, int a, int b)
    {
        Classification on = mesh.Classification!;
        List<int> walls = [];
        on.Graph.Common(1, on.PointEntities, [a, b], walls);
        if (walls.Count > 0 || FansAround(mesh, a, b) is not { Length: > 1 } fans)
            return null;
        on.Graph.Common(2, on.PointEntities, [a, b], walls);
        (Vec3 middle, Vec3 along) = (mesh.Center([a, b]), mesh.Points[b] - mesh.Points[a]);
        Placement[] Nearest(Vec3[] probes) => EntitySearch.Nearest(on.Geometry, probes, (_, found) => found.AddRange(walls));
        if (!((Nearest([middle])[0].Position - middle).Length > Touching * along.Length))
            return null;
        Vec3 Across(Vec3 way) => (way - (along * (way.Dot(along) / along.LengthSquared))).Normalized();
        Vec3[] ways = Array.ConvertAll(fans,
            fan => Across(fan.Aggregate(default(Vec3), (sum, cell) => sum + Across(mesh.Center(cell) - middle))));
        foreach (double depth in Depths)
        {
            Placement[] places = Nearest(Array.ConvertAll(ways, way => middle + (depth * along.Length * way)));
            Vec3[] moves = Array.ConvertAll(places, place => place.Position - middle);
            if (moves[0].Dot(moves[1]) < 0 && moves.Zip(ways).All(side => side.First.Dot(side.Second) > 0))
                return new(a, b, [.. fans.Zip(places)]);
        }
        return null;
    }

    // The solids at an edge, sorted into those that hang together by faces at that edge.
    private static int[][] FansAround(Mesh mesh, int a, int b)
    {
        CellList cells = mesh.Cells;
        int[] shell = Array.FindAll(
            cells.PointCells[a].ToArray(), cell => cells.TypeOf(cell).Dimension == 3 && cells.Corners(cell).Contains(b));
        var fans = new DisjointSets(shell.Length);
        for (int i = 0; i < shell.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (cells.Corners(shell[i]).ToArray().Intersect(cells.Corners(shell[j]).ToArray()).Count() > 2)
                    fans.Join(i, j);
            }
        }
        return [.. shell.Index().GroupBy(cell => fans.Find(cell.Index), cell => cell.Item).Select(fan => fan.ToArray())];
    }
}
