namespace MeshHub;

/// <summary>
/// Carries everything a mesh holds across a <see cref="MeshEdit"/>. It moves no vertex: snapping comes after.
/// </summary>
/// <remarks>
/// Cells take their parent's groups and entity. A new point joins a group that holds all its parents. Surviving points
/// and unsplit cells keep their numbers, and new ones are numbered on from the highest. For fields see
/// <see cref="TransferRule"/>.
/// </remarks>
public static class Transfer
{
    /// <summary>The edited mesh.</summary>
    public static Mesh Apply(Mesh old, MeshEdit edit)
    {
        if (edit.Points.IsSameAs(old.Points) && edit.Cells == old.Cells && edit.CellParents.IsEmpty)
            return old;
        if (edit.DeriveLowerCells)
            edit = LowerCells.Derive(old, edit);
        var map = new EditMap(old, edit);
        return old with
        {
            Points = edit.Points,
            Cells = edit.Cells,
            Groups = [.. old.Groups.Select(group => GroupTransfer.Carry(map, group))],
            Fields = [.. old.Fields.Select(field => FieldTransfer.Carry(map, field))],
            CellEntities = map.SameCells || old.CellEntities.IsEmpty ? old.CellEntities : map.Inherit(old.CellEntities, 0),
            PointNumbers = NumberTransfer.OfPoints(map),
            CellNumbers = NumberTransfer.OfCells(map),
            Periodic = [.. old.Periodic.Select(link => LinkTransfer.Carry(map, link))],
            Hanging = edit.Hanging ?? LinkTransfer.SurvivingHanging(map),
            History = edit.History ?? (edit.Cells == old.Cells ? old.History : null),
            Piece = null,
            Classification = ClassificationTransfer.Carry(map),
        };
    }
}
