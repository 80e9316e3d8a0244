namespace MeshHub;

/// <summary>
/// Repairs one patch in rounds: the cells in the way are changed, and the snapper tries again. A round may make things worse on
/// its way, as when a split makes a new vertex that is off too, so the best one is kept.
/// </summary>
/// <param name="source">The patch, whose <see cref="Classification.Floor"/> is what the rounds aim to keep.</param>
/// <param name="host">The stage's context.</param>
/// <param name="least">The quality of its corners that no cell of a kept round is below.</param>
internal sealed class PatchSearch(Mesh source, IStageContext host, double least)
{
    private const int MostRounds = 12, MostIdleRounds = 5;

    // One round in so many remeshes, each time finer.
    private const int RemeshingRounds = 5;

    // A round that leaves about this many times as many vertices off as the best one is spreading the trouble.
    private const int Hopeless = 4;

    private readonly double floor = source.Classification!.Floor!.Value;
    private readonly bool isCurved = MidNodes.AreIn(source.Cells);

    /// <summary>The patch with the fewest nodes off, or null if none has fewer than the source.</summary>
    /// <param name="attempt">How many have failed at this spot. A further one starts by remeshing, to go another way.</param>
    public Mesh? Run(int attempt)
    {
        int firstRound = Math.Max((attempt * RemeshingRounds) - 1, 0);
        (Mesh? best, Mesh latest, int fewest) = (null, source, RepairPatch.TroublesOf(source).Length);
        for (int round = 0, idle = 0; round < MostRounds && idle <= MostIdleRounds && fewest > 0; round++, idle++)
        {
            Work.ThrowIfCancelled();
            var context = new RepairContext(host);
            Mesh changed = Change(latest, firstRound + round, context);
            if (ReferenceEquals(changed, latest) || context.HasFaults || !IsSound(changed))
                continue;
            int count = RepairPatch.TroublesOf(latest = changed).Length;
            if (count < fewest)
                (best, fewest, idle) = (latest, count, 0);
            if (count > Hopeless * (fewest + 2))
                break;
        }
        return best;
    }

    private Mesh Change(Mesh patch, int round, RepairContext context)
    {
        Mesh start = isCurved ? Recurving.Lower(patch) : patch;
        Mesh straight = round % RemeshingRounds == RemeshingRounds - 1 && start.Cells.Blocks.All(block => block.Type.IsSimplex)
            ? FreshStart.Remesh(start, new MidNodes(patch.Cells).ToCorners(RepairPatch.TroublesOf(patch)).ToArray(),
                1.0 / (1 + (round / RemeshingRounds)), context)
            : RepairPatch.TroublesOf(start).Length > 0 ? new Clearance(start, context, floor).Clear(round)
            : new CurvingRoom(start, patch, context, floor).Make(round);
        straight = TrimReturn.Apply(straight, 1 + (round % 3));
        if (ReferenceEquals(straight, start))
            return patch;
        for (int pass = 0; isCurved && pass < 2 && !straight.Classification!.Pending.IsEmpty; pass++)
            straight = new Clearance(straight, context, floor).Clear(pass);
        Mesh changed = isCurved ? Recurving.Raise(straight, patch) : straight;
        HashSet<Vec3> audited = [.. patch.Points.Where((_, point) => patch.Classification!.PointGaps[point] == 0)];
        return TrimAudit.Of(changed,
            [.. Enumerable.Range(0, changed.Points.Length).Where(point => !audited.Contains(changed.Points[point]))]);
    }

    private bool IsSound(Mesh patch)
    {
        Classification on = patch.Classification!;
        return on.Pinned!.IsSubsetOf(patch.Points) && CellQuality.Summarize(patch).Least >= least &&
            (!isCurved || patch.Cells.OfDimension(patch.Dimension).All(cell =>
                CurvedJacobian.Ratio(patch, cell) >= CurvedJacobian.Fit ||
                patch.Cells[cell].ToArray().All(node => on.IsPinned(patch.Points[node]))));
    }
}
