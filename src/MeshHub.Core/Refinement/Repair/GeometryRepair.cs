using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Splits, collapses and flips triangles or tetrahedra around the vertices that moving alone has not brought onto the
/// geometry, and opens holes that are pinched shut. A mesh with neither is returned as it is, and so is any in a run that has
/// to stay nested.
/// </summary>
/// <remarks>
/// A repaired mesh has no refinement history, but remembers the nested one, to which <see cref="TakeBack"/> returns.
/// </remarks>
public static class GeometryRepair
{
    // A mesh that was taken back has its holes shut again. Undoing wants that, but refining goes on from its open twin.
    private static readonly ConditionalWeakTable<Mesh, Once<Mesh>> OpenTwins = [];

    /// <summary>Opens pinched holes, runs a stage, and repairs its result, which may be of first or second order.</summary>
    public static Mesh After(Mesh mesh, IStageContext context, Func<Mesh, Mesh> stage)
    {
        Mesh first = RunOpened(mesh, context, [], stage, out bool wasOpened), best = Repair(first, context, []);
        RepairRecord? record = null;
        if (RecordOf(mesh) is { } old)
        {
            record = new(best, new(() => stage(TakeBack(mesh))),
                old.Opened is null ? null : new(() => stage(RepairReversal.Apply(mesh, old.Repaired, old.Opened.Value))));
        }
        else if (wasOpened && (first.History ?? mesh.History) is not null)
        {
            record = new(best with { History = null }, new(() => stage(mesh)), first.History is null ? null : new(first));
        }
        else if (first.History is not null && best.History is null)
        {
            record = new(best, new(first));
        }
        return record is null ? best : record.Repaired with { Classification = best.Classification! with { Repair = record } };
    }

    /// <summary>The same for a stage that remeshes, and so ends the history. What its limits lock stays as it is.</summary>
    public static Mesh AfterRemeshing(Mesh mesh, IStageContext context, RemeshLimits limits, Func<Mesh, Mesh> stage) =>
        Repair(RunOpened(mesh, context, limits.Lock, stage, out _), context, limits.Lock);

    /// <summary>Runs a stage that curves cells, and repairs its result as for any other stage.</summary>
    public static Mesh Before(Mesh mesh, IStageContext context, Func<Mesh, Mesh> curve) => After(mesh, context, curve);

    /// <summary>
    /// The mesh as it would be had nothing been repaired: with its history, and with the data and moves of later stages. One
    /// whose cells another stage has changed since is returned as it is.
    /// </summary>
    public static Mesh TakeBack(Mesh mesh)
    {
        if (RecordOf(mesh) is not { } record)
            return mesh;
        Mesh nested = RepairReversal.Apply(mesh, record.Repaired, record.Nested.Value);
        if (record.Opened is { } opened)
            OpenTwins.Add(nested, new(() => RepairReversal.Apply(mesh, record.Repaired, opened.Value)));
        return nested;
    }

    private static Mesh RunOpened(Mesh mesh, IStageContext context, string[] locks, Func<Mesh, Mesh> stage, out bool wasOpened)
    {
        Mesh start = OpenTwins.TryGetValue(mesh, out Once<Mesh>? twin) ? twin.Value : HoleOpening.Apply(mesh, context, locks);
        wasOpened = !ReferenceEquals(start, mesh);
        return wasOpened ? HoleOpening.Renumber(stage(start)) : stage(start);
    }

    private static RepairRecord? RecordOf(Mesh mesh) =>
        mesh.Classification?.Repair is { } record && record.Repaired.Cells == mesh.Cells ? record : null;

    private static int CountOff(Mesh mesh) => mesh.Classification?.FindOff().Points.Length ?? 0;

    private static Mesh Repair(Mesh mesh, IStageContext context, string[] locks)
    {
        if (mesh is not { Classification.IsNested: false, Piece: null } || CountOff(mesh) == 0)
            return mesh;
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            return mesh with { Classification = mesh.Classification with { Obstacle = "repair takes second order at most" } };
        var passes = new RepairPasses(mesh, context, locks);
        if (mesh.Dimension >= 2 && passes.Run())
        {
            context.Note("freed by repair", CountOff(mesh) - CountOff(passes.Ground.Mesh));
            mesh = SideCells.Detach(passes.Ground.Mesh);
        }
        return mesh with { Classification = mesh.Classification! with { IsInDoubt = true, Obstacle = Explain(passes.Ground) } };
    }

    // Why the nodes that are still off have not been repaired.
    private static string? Explain(RepairGround ground)
    {
        Mesh mesh = ground.Mesh;
        HashSet<int> troubles = [.. ground.Troubles], cameOff = [.. ground.CameOff], holders = [.. mesh.Hanging.Parents.Values];
        string Reason(int node) =>
            mesh.Hanging.RowOf(node) >= 0 ? "a hanging node stays on the straight edge of its coarser neighbour"
            : cameOff.Contains(node) ? "those that were off in the input move only with 'snap'"
            : holders.Contains(node) ? "repair does not change an edge that a node hangs on"
            : troubles.Contains(node) ? "repair found no fit cells that reach it, so mesh finer there"
            : ground.MidNodes.ToCorners([node]).ToArray().Any(ground.IsFixed) ? "repair does not change locked cells"
            : "repair changes only triangles and tetrahedra of a continuum, and other cells are in the way";
        string[] reasons = [.. mesh.Classification!.FindOff().Points.CountBy(Reason)
            .OrderByDescending(reason => reason.Value).Select(reason => reason.Key)];
        return reasons.Length > 0 ? string.Join("; ", reasons) : null;
    }
}
