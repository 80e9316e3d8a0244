namespace MeshHub;

/// <summary>
/// The poor cells that the passes of <see cref="SeamPasses"/> leave behind, most of them where their corners were held. The cells
/// around each are remeshed once more, for as long as that helps.
/// </summary>
internal sealed class PoorSpots(Ranks ranks)
{
    private const int MostRounds = 3, Rings = 4;

    // Many poor cells that are near no held one are the work of features, which no further pass would change.
    private const int MostElsewhere = 50;

    // The numbers of the corners of each poor cell.
    private readonly List<long[]> nearHeld = [], elsewhere = [];
    private (int Rounds, long Count) before = (0, long.MaxValue);

    /// <summary>Looks at the cells that a pass has finished.</summary>
    /// <param name="part">The remeshed part.</param>
    /// <param name="rim">Its points whose cells were held for good.</param>
    /// <param name="inBand">Its cells that are not finished.</param>
    /// <param name="lengths">The measure of its cells.</param>
    public void Note(Mesh part, int[] rim, bool[] inBand, Yardstick lengths)
    {
        CellList cells = part.Cells;
        ReadOnlyArray<long> unselected = PartContext.Marks(part);
        bool[] held = SeamBand.CellsAt(cells, rim);
        bool[] near = SeamBand.CellsAt(cells, [.. Arrays.IndicesOf(held).SelectMany(cell => cells[cell].ToArray()).Distinct()]);
        foreach (int cell in cells.OfDimension(cells.Dimension))
        {
            if (!held[cell] && !inBand[cell] && (near[cell] || !lengths.HasMetric) &&
                (unselected.IsEmpty || unselected[cell] == 0) && cells.TypeOf(cell).IsSimplex && lengths.IsPoor(cell))
                (near[cell] ? nearHeld : elsewhere).Add(Array.ConvertAll(cells[cell].ToArray(), part.PointNumber));
        }
    }

    /// <summary>
    /// The cells around the spots, the others, and the numbers of the points between those; null if nothing is left to gain. All
    /// ranks take part.
    /// </summary>
    public (Mesh Around, Mesh Done, HashSet<long> Rim)? Reopen(Mesh work)
    {
        List<long[]> spots = [.. nearHeld, .. ranks.Sum(elsewhere.Count) <= MostElsewhere ? elsewhere : []];
        nearHeld.Clear();
        elsewhere.Clear();
        long count = ranks.Sum(spots.Count);
        if (count == 0 || before.Rounds == MostRounds || (count > 1 && count >= before.Count))
            return null;
        before = (before.Rounds + 1, count);

        ranks.ReleaseMemory();
        Mesh linked = MeshPiece.Link(work, ranks);
        var numbers = new NumberMap(work.PointNumbers);
        List<int>[] seeds = ranks.Outbox<int>();
        seeds[0].AddRange(spots.SelectMany(corners => corners).Select(number => numbers[number]).Where(point => point >= 0));
        seeds[0].AddRange(linked.Piece!.Tell(seeds[0], _ => true).Select(news => news.Point));
        (Mesh around, Mesh done, bool[] isDone) =
            SeamBand.Split(work, Arrays.FlagsOf([.. Neighbourhood.CellsAround(linked, seeds, Rings)[0]], work.Cells.Count));
        foreach ((int point, _) in linked.Piece.Tell(linked.Piece.Shared.Where(point => isDone[point]), _ => true))
            isDone[point] = true;
        return (around, done, [.. around.PointNumbers.Where(number => isDone[numbers[number]])]);
    }
}
