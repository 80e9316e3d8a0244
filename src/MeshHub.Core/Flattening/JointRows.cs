using System.Numerics;

namespace MeshHub;

/// <summary>
/// One rank's rows of the arrays in a file that all ranks write: its cells, and either all of its points or those that it owns.
/// <see cref="FlatMesh.Pack"/> makes the arrays of such a mesh alike on all ranks, and describes the whole.
/// </summary>
internal static class JointRows
{
    /// <summary>See <c>PieceOutput.RowsOf</c>.</summary>
    public static Mesh Of(Mesh piece, bool eachPointOnce)
    {
        MeshPiece seams = piece.Piece!;
        piece = piece with { Piece = seams with { IsRows = true }, Classification = null, History = null };
        if (!eachPointOnce)
            return piece;
        int[] own = Array.FindAll(Arrays.Sequence(piece.Points.Length), seams.Owns);
        int[] rows = Arrays.Invert(own, piece.Points.Length);
        long[] counts = seams.Ranks.Each(own.Length);
        if (counts.Sum() > int.MaxValue)
            throw new MeshHubException("one grid may have 2^31 points; .vtkhdf and .pvtu hold more, in partitions");
        int first = (int)counts.Take(seams.Ranks.Index).Sum();
        int[] places = seams.FromOwners<int>(Array.ConvertAll(rows, row => first + row));
        int[] Placed(ReadOnlyArray<int> points) => Arrays.Gather<int>(places, points);
        return piece with
        {
            Points = Arrays.Gather(piece.Points, own),
            Cells = new((int)counts.Sum(), piece.Cells.Blocks.Select(block => block.WithNodes(Placed(block.Nodes)))),
            PointNumbers = piece.PointNumbers.IsEmpty ? default : Arrays.Gather(piece.PointNumbers, own),
            Groups = [.. piece.Groups.Select(group => group.Kind != GroupKind.Points ? group
                : group with { Members = [.. group.Members.Select(point => rows[point]).Where(row => row >= 0)] })],
            Fields = [.. piece.Fields.Select(field => field.Location == FieldLocation.Point ? field.Gather(own) : field)],
            Periodic = [.. piece.Periodic.Select(link =>
                link with { Points = Placed(link.Points), MasterPoints = Placed(link.MasterPoints) })],
        };
    }

    /// <summary>
    /// The <see cref="FlatMesh.Fingerprint"/> of the mesh that a reader makes of all rows. The ranks sum in turn.
    /// </summary>
    public static long Fingerprint(Mesh rows, Ranks ranks)
    {
        long[] counts = ranks.Each(rows.Points.Length);
        uint sum = (uint)counts.Sum(), offset = rows.Cells.PointCount == sum ? 0 : (uint)counts.Take(ranks.Index).Sum();
        foreach (CellType type in ranks.Gather([.. rows.Cells.Blocks.Select(block => block.Type)]).SelectMany(own => own)
            .Distinct())
        {
            for (int rank = 0; rank < ranks.Count; rank++)
            {
                foreach (int node in rank == ranks.Index && rows.Cells.Find(type) is { } block ? block.Nodes.Span : default)
                    sum = BitOperations.Crc32C(sum, (uint)node + offset);
                sum = (uint)ranks.Each(sum)[rank];
            }
        }
        return sum;
    }
}
