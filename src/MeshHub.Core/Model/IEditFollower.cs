namespace MeshHub;

/// <summary>
/// The one way for anything beside groups and fields to follow a mesh through an edit. The classification, the history
/// and the piece of a distributed mesh do; so does a format's own data, through its <see cref="Lineage"/>.
/// </summary>
internal interface IEditFollower
{
    /// <summary>The edited mesh, with this follower's part added. Without that the part is gone.</summary>
    /// <param name="map">The old mesh, the edit, and the maps between the two.</param>
    /// <param name="edited">The new mesh, with its groups, fields and links, and the parts of earlier followers.</param>
    Mesh Follow(EditMap map, Mesh edited);
}
