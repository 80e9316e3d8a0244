namespace MeshHub.Plugins.Cut;

/// <summary>
/// Where the level runs close to a wall or to itself, no cell of the given size fits the gap. There the poor cells are halved,
/// and mended again, for as long as that helps: in a sharp wedge it never does.
/// </summary>
internal sealed class Narrows(SignedMesh mesh, Cutting cutting, Mending mending)
{
    /// <summary>The quality that a cut is to leave in every cell, unless the given mesh was no better there.</summary>
    public const double Enough = 0.2;

    private const int MostRounds = 12, MostIdleRounds = 3;

    // A gap all along a wall could take any number of cells, so each point near the level pays for only so many splits.
    private const int SplitsOfPoint = 8, LeastSplits = 2000;

    private LocalEditor Editor => mesh.Editor;

    public void Run()
    {
        long budget = LeastSplits + ((long)SplitsOfPoint * mesh.Level.Near.Length);
        (double best, int fewest, int idle) = (0, int.MaxValue, 0);
        for (int round = 0; round < MostRounds && FindPoor() is ([_, ..] edges, var least); round++)
        {
            idle = least > 1.05 * best || edges.Length < 0.8 * fewest ? 0 : idle + 1;
            (best, fewest) = (Math.Max(best, least), Math.Min(fewest, edges.Length));
            if (idle == MostIdleRounds || (budget -= edges.Length) < 0)
                return;
            int first = Editor.PointCount;
            foreach ((int a, int b) in edges)
                mesh.Split(a, b, shrinks: true);
            cutting.Run(Arrays.Sequence(Editor.PointCount - first, first));
            mending.Run();
        }
    }

    // The longest edge of each poor cell, the longest first, and the least quality.
    private ((int A, int B)[] Edges, double Least) FindPoor()
    {
        HashSet<(int A, int B)> edges = [];
        double least = 1;
        foreach (int point in mending.Unmended)
        {
            Star star = mesh.StarOf(point);
            foreach (int cell in star.Below(1.05 * Enough))
            {
                int[] corners = star[cell].ToArray();
                if (corners.Any(corner => mesh.FirstQuality(corner) < star.Quality(cell, star.Position) / 0.7))
                    continue;
                edges.Add(mesh.LongestFirst(corners.SelectMany(a => corners.Where(b => b > a), (a, b) => (a, b)))[0]);
                least = Math.Min(least, star.Quality(cell, star.Position));
            }
        }
        return (mesh.LongestFirst(edges), least);
    }
}
