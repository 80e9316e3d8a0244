namespace MeshHub.Hosting;

/// <summary>
/// The full check of what a user's plugin returns. Every stage is checked for broken arrays and inverted cells; looking for
/// hanging, duplicate and non-manifold cells costs as much as a refinement, so the bundled ones leave that to their tests.
/// </summary>
internal static class ResultCheck
{
    /// <summary>A kind of defect that the stage's input did not have, in words; else null.</summary>
    public static string? FindNewDefect(Mesh? before, Mesh after)
    {
        if (before is null || before.Dimension != after.Dimension ||
            (before.Cells == after.Cells && before.Points.IsSameAs(after.Points)))
            return null;
        var old = new Lazy<MeshCheck>(() => MeshCheck.Of(before));
        return MeshCheck.Of(after).Findings
            .Where(found => found is { IsDefect: true, Kind: not FindingKind.Inverted } && old.Value[found.Kind].Count == 0)
            .Select(found => found.Kind switch
            {
                FindingKind.Hanging => $"{found.Count} nodes are hanging, the first at {after.Points[found.Points[0]]}",
                FindingKind.Duplicate => $"{found.Count} cells repeat another, the first at {after.Center(found.Cells[0])}",
                _ => $"{found.Count} cells have a side that three or more share, the first at {after.Center(found.Cells[0])}",
            })
            .FirstOrDefault();
    }
}
