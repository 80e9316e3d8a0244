namespace MeshHub;

/// <summary>
/// Repairs a mesh spot by spot. A pass cuts a patch around each spot that is clear of the others, repairs it, and puts all
/// back at once. Spots that stay in trouble are tried again in larger patches.
/// </summary>
internal sealed class RepairPasses
{
    // A patch has this many rings of cells around its spot, and one more at each further attempt.
    private const int FirstRings = 3, MostAttempts = 3;

    // Troubles within so many edges of each other are one spot.
    private const int SpotRings = 2;

    // An attempt ends when so many more spots have failed than were mended, since the mesh is then too coarse all over.
    private const int MostFailures = 30;

    // No cell is taken below both of these: a share of the least quality as first read, and of that before the repair.
    private const double ShareOfFirst = 0.225, ShareOfLast = 0.9;

    // The rounds aim higher. Curving may lower the quality of a cell's corners further, so a straight one has to be better.
    private const double Margin = 1.1, MarginBeforeCurving = 1.38;

    private readonly IStageContext context;
    private readonly string[] locks;
    private readonly double least;
    private readonly HashSet<Vec3> tried = [];
    private RepairGround ground;
    private int failures;

    public RepairPasses(Mesh mesh, IStageContext context, string[] locks)
    {
        double[] bounds =
            [ShareOfFirst * mesh.Classification!.FirstQuality, ShareOfLast / Margin * CellQuality.Summarize(mesh).Least];
        (this.context, this.locks, least) = (context, locks, bounds.Where(bound => bound > 0).DefaultIfEmpty(0.01).Min());
        ground = new(SideCells.Attach(mesh).Mesh, locks);
    }

    /// <summary>The mesh as the passes have left it, with its sides as cells.</summary>
    public RepairGround Ground => ground;

    /// <summary>Whether any patch was repaired.</summary>
    public bool Run()
    {
        RepairGround first = ground;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            tried.Clear();
            failures = 0;
            while (Pass(attempt) is { Count: > 0 } repairs)
                ground = new(new PatchSplice(ground.Mesh, repairs).Apply(context), locks);
        }
        return ground != first;
    }

    private List<(RepairPatch, Mesh)> Pass(int attempt)
    {
        List<(RepairPatch, Mesh)> repairs = [];
        HashSet<int> taken = [];
        int[] CornersOf(int node) => ground.MidNodes.ToCorners([node]).ToArray();
        ILookup<int, int> troublesAt = ground.Troubles.ToLookup(node => CornersOf(node)[0]);
        foreach (int seed in ground.Troubles.Where(node => failures < MostFailures && !tried.Contains(ground.Mesh.Points[node])))
        {
            int[] spot = [.. ground.Rings(CornersOf(seed), SpotRings).Keys.SelectMany(corner => troublesAt[corner])];
            int inner = FirstRings + attempt - 1;
            Dictionary<int, int> rings = ground.Rings(spot.SelectMany(CornersOf), inner);
            int[] cells = [.. ground.CellsAt(rings.Keys).Order()];
            if (taken.Overlaps(cells))
                continue;
            tried.UnionWith(spot.Select(node => ground.Mesh.Points[node]));
            var patch = new RepairPatch(ground, cells, corner => rings.GetValueOrDefault(corner, inner) >= inner);
            if (Repair(patch.Source, attempt) is not { } repaired || !patch.FitsBack(repaired))
            {
                failures++;
                continue;
            }
            tried.UnionWith(RepairPatch.TroublesOf(repaired).Select(node => repaired.Points[node]));
            taken.UnionWith(cells);
            repairs.Add((patch, repaired));
            failures--;
        }
        return repairs;
    }

    private Mesh? Repair(Mesh patch, int attempt)
    {
        if (CellQuality.Summarize(patch).Inverted > 0)
            return null;
        double floor = least * (MidNodes.AreIn(patch.Cells) ? MarginBeforeCurving : Margin);
        patch = patch with { Classification = patch.Classification! with { Floor = floor } };
        return new PatchSearch(patch, context, least).Run(attempt);
    }
}
