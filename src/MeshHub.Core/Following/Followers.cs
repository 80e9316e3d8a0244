namespace MeshHub;

/// <summary>Lists what follows a mesh through an edit. Numbers come first, so that the rest can refer to them.</summary>
internal static class Followers
{
    public static IEditFollower[] Of(Mesh mesh) =>
    [
        RanksOf(mesh) is null ? new NumberTransfer() : new PieceNumbering(),
        new HistoryTransfer(),
        new LabelTransfer(RanksOf(mesh)),
        new IdTransfer(RanksOf(mesh)),
        new ClassificationTransfer(),
        .. mesh.Lineage is null ? [] : (IEditFollower[])[new LineageTransfer(mesh.Lineage)],
    ];

    // A piece stays one only through an edit that all ranks make together, and only then has it surroundings.
    private static Ranks? RanksOf(Mesh mesh) => mesh.Piece?.Surroundings is null ? null : mesh.Piece.Ranks;
}
