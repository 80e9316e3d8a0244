namespace MeshHub;

/// <summary>Asks the other ranks for the <see cref="Surroundings"/> of a piece. All ranks take part.</summary>
internal static class Halo
{
    // What a set of nodes covers depends on all of it, so every rank gets the cells around a set of up to this many. A larger
    // one is so thick nearly everywhere that the cells across the seams tell the same.
    private const int LargestSharedSet = 100_000;

    public static Surroundings Gather(Mesh mesh)
    {
        Ranks ranks = mesh.Piece!.Ranks;
        (Field Field, Group Points)[] labels = LabelTransfer.In(mesh);
        Group[] pointGroups = [.. mesh.Groups.Where(group => group.Kind == GroupKind.Points), .. labels.Select(l => l.Points)];
        Field[] needed = [.. labels.Select(l => l.Field), .. mesh.Fields.Where(field => field.Name == MaterialFields.Agreed)];
        Mesh around = pointGroups.Length > 0 || mesh.Classification is not null
            ? WithNeighbours(mesh with { Fields = needed }, pointGroups)
            : mesh;
        double least = mesh.Classification is null ? 0 : ranks.Each(CellQuality.Summarize(mesh).Least).Min();
        return new(around, Partition.Bounds(mesh, ranks), least);
    }

    private static Mesh WithNeighbours(Mesh mesh, Group[] pointGroups)
    {
        MeshPiece piece = mesh.Piece!;
        bool[] marked = new bool[mesh.Points.Length];
        foreach (int point in piece.Shared)
            marked[point] = mesh.Classification?.PointEntities[point] >= 0;
        foreach (int point in pointGroups.SelectMany(group => group.Members))
            marked[point] = true;

        bool[] forAll = new bool[marked.Length];
        foreach (Group group in pointGroups.Where(group =>
            piece.Ranks.Each((long)group.Members.Length).Sum() <= LargestSharedSet &&
            piece.Ranks.Any(group.Members.Length < marked.Length)))
        {
            foreach (int point in group.Members)
                forAll[point] = true;
        }

        List<int>[] cellsTo = piece.Ranks.Outbox<int>();
        int[] others = Array.FindAll(Arrays.Sequence(cellsTo.Length), rank => rank != piece.Ranks.Index);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            foreach (int point in mesh.Cells[cell])
            {
                foreach (int rank in forAll[point] ? others : marked[point] ? piece.Sharers(point) : default)
                {
                    if (cellsTo[rank] is not [.., var last] || last != cell)
                        cellsTo[rank].Add(cell);
                }
            }
        }
        Mesh bare = mesh with { History = null, Periodic = default };
        return new Shipment(bare, piece.Ranks, cellsTo, bare).Received;
    }
}
