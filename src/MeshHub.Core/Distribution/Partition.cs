namespace MeshHub;

/// <summary>
/// Shares a mesh's cells out evenly along a Morton curve. A family of transition cells stays together, a boundary cell goes
/// with the cell it lies on, and every cell at a periodic point goes to rank 0, which alone keeps the pairs in step.
/// </summary>
internal sealed class Partition(Mesh mesh, Ranks ranks)
{
    // Moving cells costs about as much as refining them, so a small excess is left alone.
    private const double Excess = 1.15;
    private const int SamplesPerRank = 128;

    private readonly CellList cells = mesh.Cells;
    private readonly int top = (int)ranks.Each(mesh.Dimension).Max();

    public static Box Bounds(Mesh mesh, Ranks ranks) =>
        ranks.Gather(Box.Of(mesh.Points)).Aggregate(Box.Empty, (all, own) => own[0].IsEmpty ? all : all.Including(own[0]));

    /// <summary>A piece, after cells have been moved between the ranks if one has too many.</summary>
    public static Mesh Balance(Mesh piece)
    {
        long[] counts = piece.Piece!.Ranks.Each(piece.Cells.Count);
        return counts.Max() > Excess * counts.Average() ? new Partition(piece, piece.Piece.Ranks).Move() : piece;
    }

    /// <summary>
    /// This rank's new piece. The ranks' meshes have the same groups and fields, the numbers of the whole, and no cell twice.
    /// </summary>
    public Mesh Move()
    {
        int[] leaders = Leaders(), destinations = AlongCurve(leaders);
        bool[] periodic = new bool[cells.PointCount];
        foreach (int point in mesh.Periodic.SelectMany(link => link.Points.Concat(link.MasterPoints)))
            periodic[point] = true;
        SendToFirst(periodic, leaders, destinations);
        FollowSolids(leaders, destinations);
        SendToFirst(periodic, leaders, destinations);

        List<int>[] cellsTo = ranks.Outbox<int>();
        for (int cell = 0; cell < cells.Count; cell++)
            cellsTo[destinations[leaders[cell]]].Add(cell);
        int[] unused = Arrays.IndicesOf(Array.ConvertAll(cells.UsedPoints(), used => !used));
        return MeshPiece.Link(new Shipment(mesh, ranks, cellsTo, keptPoints: unused).Received, ranks);
    }

    // For each cell, the one that decides where it goes.
    private int[] Leaders()
    {
        int[] leaders = Arrays.Sequence(cells.Count);
        if (mesh.History?.Ancestry is not { } ancestry)
            return leaders;
        int[] units = MeshCutter.Units(ancestry), firstCells = Arrays.Filled(units.Length, -1);
        for (int cell = 0; cell < leaders.Length; cell++)
        {
            if (ancestry.CellFamilies[cell] is >= 0 and var family && units[family] is >= 0 and var unit)
                leaders[cell] = firstCells[unit] >= 0 ? firstCells[unit] : firstCells[unit] = cell;
        }
        return leaders;
    }

    // Every rank samples its own stretch of the curve at the same spacing, and the samples of all are cut into equal runs.
    private int[] AlongCurve(int[] leaders)
    {
        Box bounds = Bounds(mesh, ranks);
        int[] solids = cells.OfDimension(top), destinations = new int[cells.Count];
        ulong[] keys = Array.ConvertAll(solids, cell => MortonCurve.Key(bounds, mesh.Center(leaders[cell]))), sorted = [.. keys];
        Array.Sort(sorted);
        long spacing = Math.Max(ranks.Sum(keys.Length) / (SamplesPerRank * ranks.Count), 1);
        ulong[] samples = [.. ranks.Gather([.. sorted.Where((_, i) => i % spacing == 0)]).SelectMany(own => own).Order()];
        ulong[] lasts = [.. Enumerable.Range(1, samples.Length > 0 ? ranks.Count - 1 : 0)
            .Select(rank => samples[(((long)rank * samples.Length) - 1) / ranks.Count])];
        for (int i = 0; i < solids.Length; i++)
        {
            int rank = Array.BinarySearch(lasts, keys[i]) is var found && found < 0 ? ~found : found;
            while (rank > 0 && lasts[rank - 1] == keys[i])
                rank--;
            destinations[solids[i]] = rank;
        }
        return destinations;
    }

    // A lower cell that lies on none goes to rank 0, which always has cells of the highest dimension.
    private void FollowSolids(int[] leaders, int[] destinations)
    {
        for (int cell = 0; cell < cells.Count; cell++)
        {
            if (cells.TypeOf(cell).Dimension == top)
                continue;
            foreach (int other in cells.PointCells[cells[cell][0]])
            {
                if (cells.TypeOf(other).Dimension == top && !cells[cell].ContainsAnyExcept(cells[other]))
                    destinations[cell] = destinations[leaders[other]];
            }
        }
    }

    private void SendToFirst(bool[] points, int[] leaders, int[] destinations)
    {
        foreach (int point in Arrays.IndicesOf(points))
        {
            foreach (int cell in cells.PointCells[point])
                destinations[leaders[cell]] = 0;
        }
    }
}
