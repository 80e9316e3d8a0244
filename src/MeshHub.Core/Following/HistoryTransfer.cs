namespace MeshHub;

/// <summary>
/// A nested edit brings the new history along. Any other edit ends the history, unless it only moves points, or only puts points
/// and cells in another order.
/// </summary>
internal sealed class HistoryTransfer : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited) => edited with
    {
        History = map.Edit.History ?? (map.Edit.Cells == map.Old.Cells ? map.Old.History : Reordered(map.Old, map.Edit)),
    };

    private static RefinementHistory? Reordered(Mesh old, MeshEdit edit)
    {
        static bool IsPermutation(ReadOnlyArray<int> items, int count) =>
            items.Length == count && !Arrays.Invert(items, count).AsSpan().Contains(-1);
        if (old.History is not { } history || edit.Cells.Count != old.Cells.Count
            || !IsPermutation(edit.KeptPoints, old.Points.Length) || !IsPermutation(edit.CellParents, old.Cells.Count))
            return null;
        for (int cell = 0; cell < edit.Cells.Count; cell++)
        {
            ReadOnlySpan<int> now = edit.Cells[cell], before = old.Cells[edit.CellParents[cell]];
            for (int k = 0; k < now.Length; k++)
            {
                if (now.Length != before.Length || edit.KeptPoints[now[k]] != before[k])
                    return null;
            }
        }
        return new(() => history.Ancestry.After(old, edit));
    }
}
