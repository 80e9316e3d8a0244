namespace MeshHub;

/// <summary>Asks the other ranks for the <see cref="Surroundings"/> of a piece. All ranks take part.</summary>
internal static class Halo
{
    public static Surroundings Gather(Mesh mesh)
    {
        Ranks ranks = mesh.Piece!.Ranks;
        Group[] pointGroups = [.. mesh.Groups.Where(group => group.Kind == GroupKind.Points)];
        Mesh around = pointGroups.Length > 0 || mesh.Classification is not null ? WithNeighbours(mesh, pointGroups) : mesh;
        HashSet<Group> boundarySets = new(ReferenceEqualityComparer.Instance);
        boundarySets.UnionWith(
            pointGroups.Where(group => !ranks.Any(!group.Members.All(point => around.Cells.IsOnBoundary(point)))));
        double least = mesh.Classification is null ? 0 : ranks.Each(CellQuality.Summarize(mesh).Least).Min();
        return new(around, Partition.Bounds(mesh, ranks), least, boundarySets);
    }

    private static Mesh WithNeighbours(Mesh mesh, Group[] pointGroups)
    {
        MeshPiece piece = mesh.Piece!;
        bool[] marked = new bool[mesh.Points.Length];
        foreach (int point in piece.Shared)
            marked[point] = mesh.Classification?.PointEntities[point] >= 0;
        foreach (int point in pointGroups.SelectMany(group => group.Members))
            marked[point] = true;

        List<int>[] cellsTo = piece.Ranks.Outbox<int>();
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            foreach (int point in mesh.Cells[cell])
            {
                foreach (int rank in marked[point] ? piece.Sharers(point) : default)
                {
                    if (cellsTo[rank] is not [.., var last] || last != cell)
                        cellsTo[rank].Add(cell);
                }
            }
        }
        Mesh bare = mesh with { Fields = default, History = null, Periodic = default };
        return new Shipment(bare, piece.Ranks, cellsTo, bare).Received;
    }
}
