namespace MeshHub;

/// <summary>
/// Sends cells to other ranks with all their data, and joins what arrives into one mesh. All ranks take part. The geometry
/// itself stays: each rank has opened its own, and only the points' places on it travel.
/// </summary>
internal sealed class Shipment
{
    private const string Places = "meshhub:places";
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
        var cutter = new MeshCutter(PlacesAsField(mesh));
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
        }

        Mesh none = cutter.CutNone();
        Mesh[] parts = [.. ranks.Exchange(outbox)
            .Select((bytes, rank) => rank == ranks.Index ? own : bytes.Length > 0 ? MeshWire.Unpack(bytes) : none)];
        var joiner = new NumberedParts([head is null ? none : PlacesAsField(head), .. parts]);
        receivedPoints = joiner.NewPoints[1..];
        Received = PlacesFromField(joiner.Join(), mesh.Classification);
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

    private static Mesh PlacesAsField(Mesh mesh)
    {
        if (mesh.Classification is not { } on)
            return mesh;
        bool[] pending = Arrays.FlagsOf(on.Pending, mesh.Points.Length);
        double[] rows = Arrays.Allocate<double>(5L * pending.Length);
        for (int point = 0; point < pending.Length; point++)
        {
            (double u, double v) = on.PointParameters[point];
            ReadOnlySpan<double> row =
                [on.PointEntities[point], u, v, on.PointGaps.IsEmpty ? 0 : on.PointGaps[point], pending[point] ? 1 : 0];
            row.CopyTo(rows.AsSpan(5 * point));
        }
        return mesh.WithField(Field.Real(Places, FieldLocation.Point, rows, 5));
    }

    private static Mesh PlacesFromField(Mesh mesh, Classification? like)
    {
        if (like is null)
            return mesh;
        ReadOnlyArray<double> rows = mesh.FieldNamed(Places).Last.Reals;
        int[] points = Arrays.Sequence(mesh.Points.Length);
        return mesh with
        {
            Fields = [.. mesh.Fields.Where(field => field.Name != Places)],
            Classification = like with
            {
                PointEntities = Array.ConvertAll(points, point => (int)rows[5 * point]),
                PointParameters = Array.ConvertAll(points, point => new UV(rows[(5 * point) + 1], rows[(5 * point) + 2])),
                PointGaps = Array.ConvertAll(points, point => (float)rows[(5 * point) + 3]),
                Pending = Array.FindAll(points, point => rows[(5 * point) + 4] > 0),
            },
        };
    }
}
