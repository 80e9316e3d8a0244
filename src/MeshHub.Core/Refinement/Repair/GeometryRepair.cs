namespace MeshHub;

/// <summary>
/// Splits, collapses and flips triangles or tetrahedra around the vertices that moving alone has not brought onto the
/// geometry. A mesh with no such vertex is returned as it is, and so is any in a run that has to stay nested.
/// </summary>
/// <remarks>
/// Repair goes in rounds: the cells in the way are changed, and the snapper tries again. The best round is kept. A repaired
/// mesh has no refinement history, but remembers the nested one, to which <see cref="TakeBack"/> returns.
/// </remarks>
public static class GeometryRepair
{
    private const int MostRounds = 12, MostIdleRounds = 3;

    // A round that leaves about this many times as many vertices off as the best one is spreading the trouble.
    private const int Hopeless = 4;

    // No cell is taken below both of these: a share of the least quality as first read, and of that before the repair.
    private const double FloorOfFirst = 0.25, FloorOfLast = 0.9;

    // Curving may lower the quality of a cell's corners further, so the straight mesh has to be better.
    private const double FloorBeforeCurving = 0.31;

    /// <summary>Runs a stage that leaves cells of first order, and repairs its result.</summary>
    public static Mesh After(Mesh mesh, IStageContext context, Func<Mesh, Mesh> stage)
    {
        Mesh first = stage(mesh), best = first;
        if (CountOff(first) > 0 && CanRepair(first))
        {
            double floor = FloorOf(first, FloorOfFirst);
            Mesh held = first with { Classification = first.Classification! with { Floor = floor } };
            var whole = new RepairContext(context);
            best = Search(held, first, whole, linear => linear,
                (linear, _, round) => TrimAudit.Apply(new Clearance(linear, whole, floor).Clear(round)));
        }
        return Recorded(mesh, first, best, stage);
    }

    /// <summary>
    /// Runs a stage that curves cells. Where nodes stay off the geometry, it repairs the straight mesh and curves it anew.
    /// </summary>
    public static Mesh Before(Mesh mesh, IStageContext context, Func<Mesh, Mesh> curve)
    {
        Mesh first = curve(mesh), best = first;
        if (CountOff(first) > 0 && CanRepair(mesh))
        {
            double floor = FloorOf(mesh, FloorBeforeCurving);
            Mesh held = mesh with { Classification = mesh.Classification! with { Floor = floor } };
            var whole = new RepairContext(context);
            best = Search(held, first, whole, curve, (linear, curved, round) =>
            {
                linear = new CurvingRoom(linear, curved, whole, floor).Make(round);
                for (int pass = 0; pass < 2 && linear.Classification is { Pending.IsEmpty: false }; pass++)
                    linear = new Clearance(linear, whole, floor).Clear(pass);
                return TrimAudit.Apply(linear);
            });
        }
        return Recorded(mesh, first, best, curve);
    }

    /// <summary>
    /// The mesh as it would be had nothing been repaired: with its history, and with the data and moves of later stages. One
    /// whose cells another stage has changed since is returned as it is.
    /// </summary>
    public static Mesh TakeBack(Mesh mesh) => RecordOf(mesh) is { } record ? RepairReversal.Apply(mesh, record) : mesh;

    private static RepairRecord? RecordOf(Mesh mesh) =>
        mesh.Classification?.Repair is { } record && record.Repaired.Cells == mesh.Cells ? record : null;

    private static int CountOff(Mesh mesh) => mesh.Classification?.FindOff().Points.Length ?? 0;

    private static bool CanRepair(Mesh mesh) => mesh is { Classification.IsNested: false, Piece: null, Hanging.Count: 0 } &&
        mesh.Cells.Blocks.All(block => block.Type.Order == 1) && mesh.Dimension >= 2 &&
        mesh.Cells.Find(mesh.Dimension == 2 ? CellShape.Triangle : CellShape.Tetrahedron) is not null &&
        CellQuality.Summarize(mesh).Inverted == 0;

    private static double FloorOf(Mesh mesh, double share) =>
        Math.Min(share * mesh.Classification!.FirstQuality, FloorOfLast * CellQuality.Summarize(mesh).Least);

    // A round may make things worse on its way, as when a split makes a new vertex that is off too.
    private static Mesh Search(
        Mesh linear, Mesh first, RepairContext context, Func<Mesh, Mesh> finish, Func<Mesh, Mesh, int, Mesh> change)
    {
        (Mesh best, Mesh latest) = (first, first);
        for (int round = 0, idle = 0; round < MostRounds && idle <= MostIdleRounds && CountOff(best) > 0; round++, idle++)
        {
            Work.ThrowIfCancelled();
            Mesh changed = change(linear, latest, round);
            if (changed.Cells == linear.Cells && changed.Points.IsSameAs(linear.Points))
                continue;
            latest = finish(linear = changed);
            if (CountOff(latest) < CountOff(best))
            {
                (best, idle) = (latest, 0);
                context.Release();
            }
            if (CountOff(latest) > Hopeless * (CountOff(best) + 2))
                break;
        }
        if (ReferenceEquals(best, first))
            return first;
        context.Note("freed by repair", CountOff(first) - CountOff(best));
        return best with
        {
            Classification = best.Classification! with { Floor = null, Snaps = first.Classification!.Snaps, IsInDoubt = true },
        };
    }

    private static Mesh Recorded(Mesh given, Mesh first, Mesh best, Func<Mesh, Mesh> stage)
    {
        Once<Mesh>? nested = RecordOf(given) is not null
            ? new(() => stage(TakeBack(given)))
            : first.History is not null && best.History is null ? new(first) : null;
        return nested is null ? best : best with { Classification = best.Classification! with { Repair = new(best, nested) } };
    }
}
