namespace MeshHub;

/// <summary>
/// Shares a mesh's cells out evenly along a Morton curve. A family of transition cells stays together, a boundary cell goes
/// with the cell it lies on, and every cell at a periodic point goes to rank 0, which alone keeps the pairs in step.
/// </summary>
internal sealed class Partition(Mesh mesh, Ranks ranks)
{
    // Moving cells costs about as much as refining them, so a small excess is left alone, and so is a small gain.
    private const double Excess = 1.15, Gain = 1.05;

    private readonly CellList cells = mesh.Cells;
    private readonly int top = (int)ranks.Each(mesh.Dimension).Max();

    /// <summary>The work that each cell stands for; null if all are alike.</summary>
    public double[]? Weights { get; init; }

    /// <summary>How many ranks get cells.</summary>
    public int Shares { get; init; } = ranks.Count;

    /// <summary>Which curve to follow. The seams of each cross those of the others, and do not run along them.</summary>
    public int Turn { get; init; }

    /// <summary>See <see cref="MeshPiece.KeepsFamilies"/>. It holds for a mesh that is cut for the first time.</summary>
    public bool KeepsFamilies { get; init; } = mesh.Piece?.KeepsFamilies ?? true;

    public static Box Bounds(Mesh mesh, Ranks ranks) => Bounds(Box.Of(mesh.Points), ranks);

    /// <summary>A piece, after cells have been moved between the ranks if one has too many and that helps.</summary>
    public static Mesh Balance(Mesh piece)
    {
        Ranks ranks = piece.Piece!.Ranks;
        long[] counts = ranks.Each(piece.Cells.Count);
        if (counts.Max() <= Excess * counts.Average())
            return piece;
        var partition = new Partition(piece, ranks);
        List<int>[] cellsTo = partition.Plan();
        long coming = ranks.Exchange(Array.ConvertAll(cellsTo, list => new long[] { list.Count })).Sum(part => part[0]);
        return Gain * ranks.Each(coming).Max() < counts.Max() ? partition.Linked(partition.Ship(cellsTo)) : piece;
    }

    /// <summary>
    /// This rank's new piece. The ranks' meshes have the same groups and fields, the numbers of the whole, and no cell twice.
    /// </summary>
    public Mesh Move() => Linked(Ship(Plan()));

    /// <summary>For each rank, the cells that go to it.</summary>
    public List<int>[] Plan()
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
        return cellsTo;
    }

    private static Box Bounds(Box own, Ranks ranks) =>
        ranks.Gather(own).Aggregate(Box.Empty, (all, one) => one[0].IsEmpty ? all : all.Including(one[0]));

    private Mesh Ship(List<int>[] cellsTo) => new Shipment(mesh, ranks, cellsTo,
        keptPoints: Arrays.IndicesOf(Array.ConvertAll(cells.UsedPoints(), used => !used))).Received;

    private Mesh Linked(Mesh received) => MeshPiece.Link(received, ranks, KeepsFamilies);

    // For each cell, the one that decides where it goes.
    private int[] Leaders()
    {
        int[] leaders = Arrays.Sequence(cells.Count);
        if (mesh.History?.Ancestry is not { } ancestry)
            return leaders;
        int[] units = MeshCutter.Units(ancestry, KeepsFamilies), firstCells = Arrays.Filled(units.Length, -1);
        for (int cell = 0; cell < leaders.Length; cell++)
        {
            if (ancestry.CellFamilies[cell] is >= 0 and var family && units[family] is >= 0 and var unit)
                leaders[cell] = firstCells[unit] >= 0 ? firstCells[unit] : firstCells[unit] = cell;
        }
        return leaders;
    }

    private int[] AlongCurve(int[] leaders)
    {
        Box bounds = Turn == 0 ? Bounds(mesh, ranks) : Bounds(Box.Of([.. mesh.Points.Select(Turned)]), ranks);
        int[] solids = cells.OfDimension(top), destinations = new int[cells.Count];
        ulong[] keys = Array.ConvertAll(solids, cell => MortonCurve.Key(bounds, Turned(mesh.Center(leaders[cell]))));
        var shares = new CurveShares(keys, Weights is null ? null : Arrays.Gather<double>(Weights, solids), Shares, ranks);
        for (int i = 0; i < solids.Length; i++)
            destinations[solids[i]] = shares.ShareOf(keys[i]);
        return destinations;
    }

    // A rotation that takes every axis far from all three.
    private Vec3 Turned(Vec3 point)
    {
        for (int turn = 0; turn < Turn; turn++)
            point = new Vec3(point.Dot(new(3, -6, 2)), point.Dot(new(6, 2, -3)), point.Dot(new(2, 3, 6))) / 7;
        return point;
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
