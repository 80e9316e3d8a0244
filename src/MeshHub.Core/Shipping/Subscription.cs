namespace MeshHub;

/// <summary>
/// Connects points with the one rank each that has their true values, under the same number. All ranks take part in every call.
/// </summary>
internal sealed class Subscription
{
    private readonly Ranks ranks;

    // For each rank: the points that this one reads from it, and the points of the source that it reads from this one.
    private readonly int[][] wanted, offered;

    // For each point of the source, its readers; a reader is a rank and a place in its list.
    private (IndexLists Rows, (int Rank, int Place)[] Readers)? bySource;
    private readonly int sourceCount;

    /// <param name="ranks">The ranks.</param>
    /// <param name="numbers">The numbers of the points that read.</param>
    /// <param name="sources">For each of those, the rank that it reads from, or -1 for none.</param>
    /// <param name="sourceNumbers">The numbers of the points that are read on this rank.</param>
    public Subscription(Ranks ranks, ReadOnlyArray<long> numbers, int[] sources, ReadOnlyArray<long> sourceNumbers)
    {
        (this.ranks, sourceCount) = (ranks, sourceNumbers.Length);
        IndexLists byRank = IndexLists.ByKey(sources, ranks.Count);
        wanted = [.. Enumerable.Range(0, ranks.Count).Select(rank => byRank[rank].ToArray())];
        var here = new NumberMap(sourceNumbers);
        offered = Array.ConvertAll(ranks.Exchange(Array.ConvertAll(wanted, points => Arrays.Gather(numbers, points))),
            asked => Array.ConvertAll(asked, number => here[number]));
    }

    /// <summary>A copy of some values, with the source's row for each point that reads.</summary>
    public T[] Pull<T>(ReadOnlyArray<T> source, ReadOnlyArray<T> own, int width = 1)
        where T : unmanaged
    {
        T[] values = own.ToArray();
        T[][] answers = ranks.Exchange(Array.ConvertAll(offered, points => Arrays.Gather(source, points, width)));
        for (int rank = 0; rank < answers.Length; rank++)
        {
            for (int i = 0; i < wanted[rank].Length; i++)
                answers[rank].AsSpan(i * width, width).CopyTo(values.AsSpan(wanted[rank][i] * width));
        }
        return values;
    }

    /// <summary>Sends the values of some points of the source to their readers, and returns what has come here.</summary>
    public IEnumerable<(int Point, T Value)> Push<T>(ReadOnlySpan<int> points, T[] source)
        where T : unmanaged
    {
        (IndexLists rows, (int Rank, int Place)[] readers) = bySource ??= (
            IndexLists.ByKey([.. offered.SelectMany(list => list)], sourceCount),
            [.. offered.SelectMany((list, rank) => list.Select((_, place) => (rank, place)))]);
        List<(int Place, T Value)>[] outbox = ranks.Outbox<(int, T)>();
        foreach (int point in points)
        {
            foreach (int row in rows[point])
                outbox[readers[row].Rank].Add((readers[row].Place, source[point]));
        }
        return ranks.Exchange(outbox).SelectMany((part, rank) => part.Select(news => (wanted[rank][news.Place], news.Value)));
    }
}
