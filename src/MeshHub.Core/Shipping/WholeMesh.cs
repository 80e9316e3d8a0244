namespace MeshHub;

/// <summary>
/// Figures of a mesh that under <c>--distributed</c> are those of the whole, and not of the piece. Every rank must ask for them
/// in the same order.
/// </summary>
public static class WholeMesh
{
    /// <summary>The box around all points.</summary>
    public static Box WholeBounds(this Mesh mesh) =>
        mesh.Piece is { } piece ? Partition.Bounds(mesh, piece.Ranks) : Box.Of(mesh.Points);

    /// <summary>The highest dimension of any cell.</summary>
    public static int WholeDimension(this Mesh mesh) => (int)(mesh.Piece?.Ranks.Each(mesh.Dimension).Max() ?? mesh.Dimension);
}
