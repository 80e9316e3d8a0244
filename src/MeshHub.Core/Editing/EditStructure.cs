namespace MeshHub;

/// <summary>
/// Checks that an edit's arrays fit each other and the old mesh, so that a plugin's slip is named and not followed.
/// </summary>
internal static class EditStructure
{
    /// <summary>The first inconsistency, in words, or null.</summary>
    public static string? FindFault(Mesh old, MeshEdit edit)
    {
        int points = edit.Points.Length, cells = edit.Cells.Count;
        if (MeshStructure.FindFault(new(edit.Points, edit.Cells)) is { } fault)
            return fault;
        if (edit.KeptPoints.IsEmpty ? points > 0 && points < old.Points.Length : edit.KeptPoints.Length != points
            || !Arrays.AllBelow(edit.KeptPoints, old.Points.Length, least: -1))
            return "KeptPoints does not give an old point, or -1, for each point";
        if (edit.CellParents.IsEmpty ? cells > 0 && cells != old.Cells.Count : edit.CellParents.Length != cells
            || !Arrays.AllBelow(edit.CellParents, old.Cells.Count, least: -1))
            return "CellParents does not give an old cell, or -1, for each cell";
        if (!edit.Leaders.IsEmpty &&
            (edit.Leaders.Length != old.Points.Length || !Arrays.AllBelow(edit.Leaders, old.Points.Length)))
            return "Leaders does not give an old point for each old point";
        if (!Fits(edit.PointParents, points, old.Points.Length))
            return "PointParents names a point that does not exist";
        return Fits(edit.MergedCells, cells, old.Cells.Count) ? null : "MergedCells names a cell that does not exist";
    }

    private static bool Fits(Parentage parentage, int children, int parents) =>
        parentage.Count == parentage.Parents.Count && Arrays.AllBelow(parentage.Children, children)
            && Arrays.AllBelow(parentage.Parents.Values, parents);
}
