namespace MeshHub;

/// <summary>
/// What makes a mesh one piece of a distributed mesh. Every cell is in exactly one piece. A point is in every piece that
/// uses it, under the same number; the lowest of those ranks owns it.
/// </summary>
internal sealed record MeshPiece
{
    private readonly Dictionary<long, int> rowOfNumber = [];
    private readonly ReadOnlyArray<long> numbers;
    private readonly IndexLists sharers;
    private readonly int[] rowOfPoint;

    /// <param name="ranks">The ranks.</param>
    /// <param name="numbers">The number of each point in the whole mesh.</param>
    /// <param name="points">Points among which are all the shared ones, ascending.</param>
    /// <param name="others">For each of those, the other ranks that hold it, ascending.</param>
    public MeshPiece(Ranks ranks, ReadOnlyArray<long> numbers, ReadOnlySpan<int> points, IndexLists others)
    {
        (Ranks, this.numbers) = (ranks, numbers);
        var lists = new IndexListsBuilder();
        List<int> shared = [];
        for (int i = 0; i < points.Length; i++)
        {
            if (others[i].IsEmpty)
                continue;
            rowOfNumber[numbers[points[i]]] = shared.Count;
            shared.Add(points[i]);
            lists.Add(others[i]);
        }
        (Shared, sharers) = (shared.ToArray(), lists.Build());
        rowOfPoint = Arrays.Invert(Shared, numbers.Length);
    }

    public Ranks Ranks { get; }

    /// <summary>The points that other pieces have too, ascending.</summary>
    public ReadOnlyArray<int> Shared { get; }

    /// <summary>How many of the points another rank owns.</summary>
    public int BorrowedCount => Shared.Count(point => !Owns(point));

    /// <summary>While an edit is being applied, what the transfer and the snapper must know of the other pieces.</summary>
    public Surroundings? Surroundings { get; init; }

    /// <summary>
    /// Whether all that descends from one first cell stays in one piece, so that refinement can be undone. That limits how
    /// evenly cells can be shared out.
    /// </summary>
    public bool KeepsFamilies { get; init; }

    /// <summary>Whether the mesh is only this rank's rows of a file that all write, and may lack the shared points.</summary>
    public bool IsRows { get; init; }

    /// <summary>Makes a piece of a mesh that has the point numbers of the whole.</summary>
    public static Mesh Link(Mesh mesh, Ranks ranks, bool keepsFamilies = false)
    {
        IndexLists others = new Rendezvous(ranks, [.. mesh.PointNumbers.Select(Key.Of)]).OtherHolders();
        int[] points = Arrays.Sequence(mesh.Points.Length);
        return mesh with { Piece = new(ranks, mesh.PointNumbers, points, others) { KeepsFamilies = keepsFamilies } };
    }

    /// <summary>The other ranks that hold a point, ascending.</summary>
    public ReadOnlySpan<int> Sharers(int point) => rowOfPoint[point] < 0 ? default : sharers[rowOfPoint[point]];

    public bool AreShared(ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (rowOfPoint[point] < 0)
                return false;
        }
        return true;
    }

    public bool Owns(int point) => Sharers(point) is not [var lowest, ..] || lowest > Ranks.Index;

    /// <summary>The shared point with that number, or -1.</summary>
    public int SharedPoint(long number) => rowOfNumber.TryGetValue(number, out int row) ? Shared[row] : -1;

    /// <summary>Tells the other holders of some points a value for each, and returns what they have told this rank.</summary>
    public (int Point, T Value)[] Tell<T>(IEnumerable<int> points, Func<int, T> value)
        where T : unmanaged
    {
        List<(long Number, T Value)>[] outbox = Ranks.Outbox<(long, T)>();
        foreach (int point in points)
        {
            foreach (int rank in Sharers(point))
                outbox[rank].Add((numbers[point], value(point)));
        }
        return [.. Ranks.Exchange(outbox).SelectMany(part => part).Select(news => (SharedPoint(news.Number), news.Value))];
    }

    /// <summary>Gives each shared point its owner's value.</summary>
    public T[] FromOwners<T>(ReadOnlyArray<T> values)
        where T : unmanaged
    {
        T[] agreed = values.ToArray();
        foreach ((int point, T value) in Tell(Shared.Where(Owns), point => values[point]))
            agreed[point] = value;
        return agreed;
    }

    /// <summary>
    /// The mean at each point, from each piece's sum and count there. It is the same on all that hold the point.
    /// </summary>
    public double[] Means((double Sum, double Count)[] sums)
    {
        foreach ((int point, (double sum, double count)) in Tell(Shared, point => sums[point]))
            sums[point] = (sums[point].Sum + sum, sums[point].Count + count);
        return FromOwners<double>(Array.ConvertAll(sums, one => one.Sum / one.Count));
    }

    /// <summary>Of the lists of points that all ranks give, those of other ranks whose points are all here too.</summary>
    public List<int[]> ListsOfOthers(IndexLists lists)
    {
        List<long>[] outbox = Ranks.Outbox<long>();
        for (int i = 0; i < lists.Count; i++)
        {
            foreach (int rank in AreShared(lists[i]) ? Sharers(lists[i][0]) : default)
                outbox[rank].AddRange([lists[i].Length, .. Array.ConvertAll(lists[i].ToArray(), point => numbers[point])]);
        }
        List<int[]> found = [];
        foreach (long[] words in Ranks.Exchange(outbox))
        {
            for (int at = 0; at < words.Length; at += 1 + (int)words[at])
                found.Add(Array.ConvertAll(words[(at + 1)..(at + 1 + (int)words[at])], SharedPoint));
        }
        return found.FindAll(points => !points.Contains(-1));
    }
}
