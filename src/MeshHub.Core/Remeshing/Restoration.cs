namespace MeshHub;

/// <summary>
/// Splits edges on curved patches where the wanted size is too coarse for the shape: where walls pass through each other, and
/// where a body or group has lost its measure. Each split brings the mesh nearer to the reference, which has neither fault.
/// </summary>
internal sealed class Restoration(WorkMesh mesh)
{
    // The height over its length of an arc of about 75°.
    private const double MostBend = 0.17;

    /// <summary>How to split: the cells may get poor, but no worse than the mesh has already.</summary>
    public Rules Splitting() => new()
    {
        Tolerable = WorkMesh.CostOfQuality(0.15),
        Ceiling = Math.Max(mesh.WorstCost(), WorkMesh.CostOfQuality(0.1)),
        Bisects = true,
    };

    /// <summary>Mends poor cells after splits. Only inside, since a step on a patch might take back what they gained.</summary>
    public static void Tidy(Sweeper sweeper)
    {
        double poor = WorkMesh.CostOfQuality(0.6);
        Rules tidying = new() { Concern = poor, Tolerable = poor, KeepsWalls = true };
        for (int turn = 0; turn < 2 && sweeper.Focus(Pass.Flip | Pass.Move, poor) > 0; turn++)
            _ = sweeper.Flip(tidying) + sweeper.Relax(tidying);
    }

    /// <summary>
    /// Splits, in a mesh that is yet unchanged, the edges that cut across so much of the geometry that the reference shape
    /// is a poor likeness of it. Returns how many.
    /// </summary>
    public int OpenHoles(double shortest)
    {
        if (mesh.Shape.BentEdges(MostBend).ToList() is not { Count: > 0 } edges)
            return 0;
        int[] vertices = mesh.VerticesOfPoints();
        edges = edges.ConvertAll(edge => (vertices[edge.A], vertices[edge.B]));
        edges.RemoveAll(edge => (mesh.Points[edge.A] - mesh.Points[edge.B]).Length < 2 * shortest);
        return new Sweeper(mesh).Split(Splitting(), edges);
    }

    /// <summary>The edges whose splitting mends the shape; if there are none, the mesh is reviewed as final.</summary>
    public List<(int A, int B)> EdgesToSplit()
    {
        if (mesh.Fidelity.Ledger is not { } ledger)
            return [];
        Hull hull = Hull.Of(mesh);
        List<(int A, int B)> edges = [];
        (int First, int Second)[] crossings = mesh.Fidelity.Crossings(hull);
        foreach (int piece in crossings.SelectMany(pair => (int[])[pair.First, pair.Second]).Distinct())
        {
            if (hull.Pieces[piece] is var c && c.A < mesh.VertexCount && mesh.Shape.Flat[hull.Patches[piece]] == default)
                edges.Add(EdgesOf(c).MaxBy(Sag));
        }
        Drift[] drifts = Array.FindAll(ledger.Audit(hull, strictly: true), drift => mesh.Fidelity.Binds(drift.Account));
        if (drifts.Length > 0)
            edges.AddRange(EdgesAgainst(drifts, hull));
        if (edges.Count == 0)
            mesh.Fidelity.Review(hull, crossings);
        return edges;
    }

    /// <summary>
    /// The edge to split in a cell that is too curved. One that bridges two sides on a wall comes first, since the cell is flat
    /// where those meet, however small it is. Otherwise the cell only bends too much for its size.
    /// </summary>
    public (int A, int B) EdgeToStraighten(int[] corners)
    {
        (int A, int B)[] edges = [.. corners.SelectMany((a, k) => corners[..k].Select(b => (a, b)))];
        int RankOf(int a, int b) => mesh.PatchOf(a, b).Rank;
        bool Bridges((int A, int B) edge) => RankOf(edge.A, edge.B) is > 1 and var rank &&
            corners.Except([edge.A, edge.B]).Count(c => Math.Max(RankOf(c, edge.A), RankOf(c, edge.B)) < rank) >= rank - 1;
        (int A, int B)[] bridges = corners.Length == mesh.Dimension + 1 ? Array.FindAll(edges, Bridges) : [];
        return bridges.Length > 0 ? bridges.MaxBy(edge => mesh.Length(edge.A, edge.B)) : edges.MaxBy(Sag);
    }

    private IEnumerable<(int A, int B)> EdgesAgainst(Drift[] drifts, Hull hull)
    {
        IndexLists byPatch = IndexLists.ByKey(hull.Patches.ToArray(), mesh.Features.PatchCount);
        foreach (Drift drift in drifts)
        {
            // The edges that give most come first, and those that give little are left for when the others are halved.
            double left = Math.Abs(drift.Excess), most = 0;
            foreach (((int A, int B) edge, double gain) in Gains(drift, hull, byPatch).OrderByDescending(pair => pair.Value))
            {
                if (left <= 0 || gain <= 0.1 * (most = Math.Max(most, gain)))
                    break;
                yield return edge;
                left -= gain;
            }
        }
    }

    private static IEnumerable<(int A, int B)> EdgesOf(Corners c) => Enumerable.Range(0, c.C < 0 ? 1 : 3)
        .Select(k => (A: c[k], B: c[(k + 1) % (c.Dimension + 1)])).Select(edge => edge.A < edge.B ? edge : (edge.B, edge.A));

    private double Sag((int A, int B) edge) => (Middle(edge) - Vec3.Midpoint(mesh.Points[edge.A], mesh.Points[edge.B])).Length;

    // How much of an account's excess the split of each edge would take away.
    private Dictionary<(int A, int B), double> Gains(Drift drift, Hull hull, IndexLists byPatch)
    {
        Dictionary<(int A, int B), double> gains = [];
        foreach ((int patch, int sign) in drift.Account.Terms)
        {
            foreach (int piece in byPatch[patch])
            {
                Corners c = hull.Pieces[piece];
                foreach ((int a, int b) in c.A < mesh.VertexCount ? EdgesOf(c) : [])
                {
                    if (mesh.Shape.Flat[patch] != default && Math.Max(mesh.Vertices[a].Rank, mesh.Vertices[b].Rank) > 1)
                        continue;
                    Vec3 middle = Middle((a, b));
                    double Share(int moved) => mesh.Fidelity.Ledger!.Share(drift.Account, patch,
                        [.. Enumerable.Range(0, c.Dimension + 1).Select(k => c[k] == moved ? middle : mesh.Points[c[k]])]);
                    gains[(a, b)] = gains.GetValueOrDefault((a, b)) -
                        (Math.Sign(drift.Excess) * sign * (Share(a) + Share(b) - Share(-1)));
                }
            }
        }
        return gains;
    }

    // Where a split would put its vertex: on the curve that the edge is on, or else on its surface.
    private Vec3 Middle((int A, int B) edge)
    {
        int patch = mesh.PatchOf(edge.A, edge.B).Patch;
        Vec3 straight = Vec3.Midpoint(mesh.Points[edge.A], mesh.Points[edge.B]);
        return patch < 0 || mesh.Shape.Flat[patch] != default ? straight
            : mesh.Shape.Project(straight, patch, mesh.Vertices[edge.A].Anchor, mesh.Vertices[edge.A].Piece).Position;
    }
}
