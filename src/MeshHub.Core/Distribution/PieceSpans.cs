namespace MeshHub;

/// <summary>An edge of a mesh, in a form that every rank understands.</summary>
internal readonly record struct NumberedEdge(long A, long B, Vec3 From, Vec3 To)
{
    public static NumberedEdge Of(Mesh mesh, (int A, int B) edge) => mesh.PointNumber(edge.A) > mesh.PointNumber(edge.B)
        ? Of(mesh, (edge.B, edge.A))
        : new(mesh.PointNumber(edge.A), mesh.PointNumber(edge.B), mesh.Points[edge.A], mesh.Points[edge.B]);
}

/// <summary>
/// The <see cref="NodeCover.Spans"/> of a distributed mesh. A piece ends where the body does not, and so seems more slender than
/// that is. What a rank takes for a span is therefore judged again on rank 0, with the cells far around it.
/// </summary>
internal static class PieceSpans
{
    // The suspects of one rank, and the rings of cells around them. A body of still more cells in depth counts as slender.
    private const int MostSuspects = 64, Rings = 32;

    /// <summary>Some of the spans of a group of points, and the same on every rank. All ranks take part.</summary>
    public static NumberedEdge[] Of(Mesh piece, int group)
    {
        Ranks ranks = piece.Piece!.Ranks;
        Mesh bare = piece with { Fields = default, Classification = null, Periodic = default, History = null };
        NumberedEdge[] Agreed(Mesh window, Func<(int A, int B), bool> counts) =>
        [
            .. ranks.Gather([.. NodeCover.Spans(window, window.Groups[group].Members).Where(counts).Take(MostSuspects)
                .Select(edge => NumberedEdge.Of(window, edge))]).SelectMany(own => own),
        ];

        HashSet<NumberedEdge> suspects =
            [.. Agreed(Neighbourhood.Around(bare, rings: 1), edge => Math.Max(edge.A, edge.B) < piece.Points.Length)];
        if (suspects.Count == 0)
            return [];
        HashSet<long> ends = [.. suspects.SelectMany(edge => (long[])[edge.A, edge.B])];
        List<int>[] seeds = ranks.Outbox<int>();
        seeds[0].AddRange(piece.Groups[group].Members.Where(point => ends.Contains(piece.PointNumbers[point])));
        Mesh around = new Shipment(bare, ranks, Neighbourhood.CellsAround(bare, seeds, Rings)).Received;
        return Agreed(around, edge => suspects.Contains(NumberedEdge.Of(around, edge)));
    }
}
