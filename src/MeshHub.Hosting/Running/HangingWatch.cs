namespace MeshHub.Hosting;

/// <summary>
/// Warns when a stage leaves nodes on the sides of cells that lack them. Looking costs as much as a refinement, so it is done
/// only after an input in which that can happen: one with inverted cells, or one in which the stage has met doubled points.
/// </summary>
internal static class HangingWatch
{
    /// <summary>On a distributed mesh all ranks call this together.</summary>
    public static void Report(Mesh before, Mesh after, IStageContext context)
    {
        bool isWhole = before.Piece is null && after.Piece is null;
        if (context.Total(before.Cells != after.Cells && before.Dimension == after.Dimension ? 1 : 0) == 0)
            return;

        // A stage on ranks works on windows of its piece, so what it has met tells nothing.
        bool hasDoubled = context.Total((isWhole ? DoubledPoints.WereFoundIn(before) : HasDoubled(before)) ? 1 : 0) > 0;
        if (!hasDoubled && context.Total(KnownQuality.Of(before).Inverted) == 0)
            return;
        MeshCheck now = MeshCheck.OfHanging(after);
        if (context.Total(now[FindingKind.Hanging].Count + now[FindingKind.Touching].Count) == 0)
            return;

        // Parts that touched without matching may go on doing so. A piece cannot tell its parts from those of the whole.
        MeshCheck old = MeshCheck.OfHanging(before);
        FindingKind[] kinds = !isWhole || (hasDoubled && old[FindingKind.Touching].Count == 0)
            ? [FindingKind.Hanging, FindingKind.Touching]
            : [FindingKind.Hanging];
        long count = context.Total(kinds.Sum(kind => now[kind].Count - old[kind].Count));
        if (count <= 0)
            return;
        string place = isWhole ? $", as at {after.Points[kinds.SelectMany(kind => now[kind].Points).Max()]}" : "";
        context.Warn($"{count:N0} {(count == 1 ? "node now hangs" : "nodes now hang")} on the sides of other cells{place}; " +
            Remedy(hasDoubled, isWhole));
    }

    private static bool HasDoubled(Mesh piece) => DoubledPoints.Places(piece) is not null;

    private static string Remedy(bool hasDoubled, bool isWhole) => !hasDoubled
        ? "the input has inverted cells, which overlap others, so mend it first with 'orient' or 'smooth --method optimize'"
        : "the input has sides that lie on each other without sharing their nodes, so 'weld' it first, or if they are to stay " +
            (isWhole ? "apart and match, lock them or leave them out of the selection" : "apart, run without --distributed");
}
