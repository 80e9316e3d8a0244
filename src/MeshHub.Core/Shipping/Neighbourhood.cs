using System.Collections;

namespace MeshHub;

/// <summary>Lets a rank see beyond its piece. All ranks take part.</summary>
internal static class Neighbourhood
{
    /// <summary>
    /// A piece followed by so many rings of the other pieces' cells. Its points keep their indices, and its cells their order.
    /// </summary>
    public static Mesh Around(Mesh piece, int rings)
    {
        MeshPiece seams = piece.Piece!;
        List<int>[] seeds = seams.Ranks.Outbox<int>();
        foreach (int point in seams.Shared)
        {
            foreach (int rank in seams.Sharers(point))
                seeds[rank].Add(point);
        }
        Mesh bare = piece with { History = null };
        return new Shipment(bare, seams.Ranks, CellsAround(piece, seeds, rings, forOthersOnly: true), bare).Received;
    }

    /// <summary>The same with a value at each point, and no other data.</summary>
    public static (Mesh Mesh, ReadOnlyArray<double> Values) Around(Mesh piece, ReadOnlyArray<double> values, int rings)
    {
        Field field = Field.Real("values", FieldLocation.Point, piece.Piece!.FromOwners(values));
        Mesh around = Around(piece with { Fields = [field], Groups = default, Classification = null }, rings);
        return (around, around.Fields[0].Last.Reals);
    }

    /// <summary>
    /// For each rank, the cells of this piece within some rings of the points that it wants, ascending. A ring goes on across
    /// a seam, but a shared seed must be given by all of its holders.
    /// </summary>
    public static List<int>[] CellsAround(Mesh piece, List<int>[] seeds, int rings, bool forOthersOnly = false)
    {
        MeshPiece seams = piece.Piece!;
        Ranks ranks = seams.Ranks;
        List<int>[] cellsTo = ranks.Outbox<int>(), fronts = seeds;
        var (cellsMet, pointsMet) = (new BitArray?[ranks.Count], new BitArray?[ranks.Count]);
        for (int ring = 0; ring < rings; ring++)
        {
            List<int>[] next = ranks.Outbox<int>();
            List<(long Number, int Rank)>[] news = ranks.Outbox<(long, int)>();
            void Reach(int point, int rank)
            {
                BitArray met = pointsMet[rank] ??= new(piece.Points.Length);
                if (!met[point] && !(forOthersOnly && rank == ranks.Index))
                    next[rank].Add(point);
                met[point] = true;
            }

            for (int rank = 0; rank < ranks.Count; rank++)
            {
                int first = cellsTo[rank].Count;
                if (fronts[rank].Count > 0)
                    AddCellsAt(piece.Cells, fronts[rank], cellsMet[rank] ??= new(piece.Cells.Count), cellsTo[rank]);
                for (int i = first; ring + 1 < rings && i < cellsTo[rank].Count; i++)
                {
                    foreach (int point in piece.Cells[cellsTo[rank][i]])
                        Reach(point, rank);
                }
                foreach (int point in next[rank])
                {
                    foreach (int holder in seams.Sharers(point))
                        news[holder].Add((piece.PointNumbers[point], rank));
                }
            }
            foreach ((long number, int rank) in ranks.Exchange(news).SelectMany(part => part))
                Reach(seams.SharedPoint(number), rank);
            fronts = next;
        }
        Array.ForEach(cellsTo, cells => cells.Sort());
        return cellsTo;
    }

    private static void AddCellsAt(CellList cells, List<int> points, BitArray met, List<int> found)
    {
        IndexLists around = cells.PointCells;
        foreach (int point in points)
        {
            foreach (int cell in around[point])
            {
                if (!met[cell])
                    found.Add(cell);
                met[cell] = true;
            }
        }
    }
}
