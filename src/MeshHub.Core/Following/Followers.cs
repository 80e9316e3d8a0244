namespace MeshHub;

/// <summary>Lists what follows a mesh through an edit. Numbers come first, so that the rest can refer to them.</summary>
internal static class Followers
{
    public static IEditFollower[] Of(Mesh mesh) =>
    [
        // A piece stays one only through an edit that all ranks make together, and only then has it surroundings.
        mesh.Piece?.Surroundings is null ? new NumberTransfer() : new PieceNumbering(),
        new HistoryTransfer(),
        new ClassificationTransfer(),
        .. mesh.Lineage is null ? [] : (IEditFollower[])[new LineageTransfer(mesh.Lineage)],
    ];
}
