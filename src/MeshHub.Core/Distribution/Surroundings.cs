namespace MeshHub;

/// <summary>
/// What an edit of one piece needs to know of the whole mesh. On its own a piece cannot tell its seams from the boundary.
/// </summary>
/// <param name="Mesh">
/// The piece's points and cells, followed by the other pieces' cells around those of its points that are on the geometry
/// or in a group. Around such a point, then, a free side is truly free.
/// </param>
/// <param name="Bounds">The bounds of the whole mesh.</param>
/// <param name="LeastQuality">The least quality in the whole mesh, if it has a geometry.</param>
/// <param name="BoundarySets">The groups of points that lie wholly on the boundary.</param>
internal sealed record Surroundings(Mesh Mesh, Box Bounds, double LeastQuality, IReadOnlySet<Group> BoundarySets)
{
    public static Surroundings Of(Mesh mesh)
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
