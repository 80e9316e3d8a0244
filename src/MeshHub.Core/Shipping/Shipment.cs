namespace MeshHub;

/// <summary>
/// Sends cells to other ranks with all their data, and joins what arrives into one mesh. All ranks take part.
/// </summary>
internal sealed class Shipment
{
    private readonly Ranks ranks;
    private readonly int[][] sentPoints, receivedPoints;

    /// <param name="mesh">The mesh to send from.</param>
    /// <param name="ranks">The ranks.</param>
    /// <param name="cellsTo">For each rank, this one included, the cells that go to it, ascending.</param>
    /// <param name="head">A mesh for what arrives to be added to.</param>
    /// <param name="keptPoints">Points that no cell uses, but that stay on this rank.</param>
    public Shipment(Mesh mesh, Ranks ranks, List<int>[] cellsTo, Mesh? head = null, int[]? keptPoints = null)
    {
        this.ranks = ranks;

        // The copies made on the way would add up to several times the mesh before the collector came by itself.
        ranks.ReleaseMemoryAfter(cellsTo.Sum(cells => cells.Count));
        var cutter = new MeshCutter(Places.AsField(mesh));
        (Mesh own, int[] ownPoints) = cutter.Cut([.. cellsTo[ranks.Index]], keptPoints ?? []);
        byte[][] outbox = new byte[ranks.Count][];
        sentPoints = new int[ranks.Count][];
        for (int rank = 0; rank < ranks.Count; rank++)
        {
            (outbox[rank], sentPoints[rank]) = ([], rank == ranks.Index ? ownPoints : []);
            if (rank == ranks.Index || cellsTo[rank].Count == 0)
                continue;
            (Mesh part, sentPoints[rank]) = cutter.Cut([.. cellsTo[rank]], []);
            outbox[rank] = MeshWire.Pack(part);
            ranks.ReleaseMemoryAfter(part.Cells.Count);
        }

        Mesh none = cutter.CutNone();
        Mesh[] parts = [.. ranks.Exchange(outbox)
            .Select((bytes, rank) => rank == ranks.Index ? own : bytes.Length > 0 ? MeshWire.Unpack(bytes) : none)];
        outbox = [];
        ranks.ReleaseMemoryAfter(parts.Sum(part => part.Cells.Count));
        var joiner = new NumberedParts([head is null ? none : Places.AsField(head), .. parts]);
        receivedPoints = joiner.NewPoints[1..];
        Received = Places.FromField(joiner.Join(), mesh.Classification);
    }

    public Mesh Received { get; }

    /// <summary>The same whole mesh on every rank, made of each one's part.</summary>
    public static Mesh GatherAll(Mesh part, Ranks ranks) =>
        new NumberedParts([.. ranks.Gather(MeshWire.Pack(part)).Select(MeshWire.Unpack)]).Join();

    /// <summary>
    /// Sends a value for each point of <see cref="Received"/> back to where it came from, and stores those that come here.
    /// </summary>
    public void Return<T>(ReadOnlyArray<T> values, T[] target)
        where T : unmanaged
    {
        T[][] answers = ranks.Exchange(Array.ConvertAll(receivedPoints, points => Arrays.Gather(values, points)));
        for (int rank = 0; rank < ranks.Count; rank++)
        {
            for (int i = 0; i < answers[rank].Length; i++)
                target[sentPoints[rank][i]] = answers[rank][i];
        }
    }
}
