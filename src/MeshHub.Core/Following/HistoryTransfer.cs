namespace MeshHub;

/// <summary>A nested edit brings the new history along. Any other edit ends the history, unless it only moves points.</summary>
internal sealed class HistoryTransfer : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited) =>
        edited with { History = map.Edit.History ?? (map.Edit.Cells == map.Old.Cells ? map.Old.History : null) };
}
