namespace MeshHub;

/// <summary>
/// Carries everything a mesh holds across a <see cref="MeshEdit"/>. It moves no vertex: snapping comes after.
/// </summary>
/// <remarks>
/// Cells take their parent's groups and entity. A new point joins a group that covers its place (<see cref="NodeCover"/>).
/// Surviving points
/// and unsplit cells keep their numbers, and new ones are numbered on from the highest. For fields see
/// <see cref="TransferRule"/>.
/// </remarks>
public static class Transfer
{
    /// <summary>The edited mesh.</summary>
    public static Mesh Apply(Mesh old, MeshEdit edit) =>
        edit.Points.IsSameAs(old.Points) && edit.Cells == old.Cells && edit.CellParents.IsEmpty ? old : Carry(old, edit);

    /// <summary>The same with no short cut for an idle edit, since a follower may have to talk to other ranks.</summary>
    internal static Mesh Carry(Mesh old, MeshEdit edit)
    {
        if (edit.DeriveLowerCells)
            edit = LowerCells.Derive(old, edit);
        var map = new EditMap(old, edit);
        var fields = new FieldTransfer(map);
        Mesh edited = map.New with
        {
            Groups = [.. Enumerable.Range(0, old.Groups.Length).Select(group => GroupTransfer.Carry(map, group))],
            Fields = [.. old.Fields.Select(fields.Carry)],
            CellEntities = map.SameCells || old.CellEntities.IsEmpty ? old.CellEntities : map.Inherit(old.CellEntities, 0),
            Periodic = [.. old.Periodic.Select(link => LinkTransfer.Carry(map, link))],
            Hanging = edit.Hanging ?? LinkTransfer.SurvivingHanging(map),
            Metadata = old.Metadata,
        };
        foreach (IEditFollower follower in Followers.Of(old))
            edited = follower.Follow(map, edited);
        return edited;
    }
}
