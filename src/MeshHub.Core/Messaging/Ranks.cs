namespace MeshHub;

/// <summary>Ends the run on a rank whose message, if it has one, another rank gives.</summary>
internal sealed class OtherRankFailedException(bool wrongUsage) : MeshHubException("another rank has failed")
{
    public bool WrongUsage => wrongUsage;
}

/// <summary>
/// The processes of a distributed run. Every method is collective: all ranks call it, in the same order.
/// </summary>
/// <remarks>
/// Each call opens with the same round of headers. A rank that has failed joins whichever round comes next with a negative
/// size, so all ranks learn of the failure at once and none is left waiting.
/// </remarks>
internal abstract class Ranks(int index, int count)
{
    private const long Failure = -1, WrongUsage = -2;
    private bool ended;

    public int Index => index;

    public int Count => count;

    /// <summary>The number of cells to remesh below which a rank of its own costs more than it saves.</summary>
    public virtual int LeastLoad => 300_000;

    /// <summary>The value of every rank.</summary>
    public long[] Each(long value) => Array.ConvertAll(Round(_ => new(0, value)), header => header.Value);

    public double[] Each(double value) =>
        Array.ConvertAll(Each(BitConverter.DoubleToInt64Bits(value)), BitConverter.Int64BitsToDouble);

    public long Sum(long value) => Each(value).Sum();

    /// <summary>The sum over the ranks before this one.</summary>
    public long SumBefore(long value) => Each(value).Take(Index).Sum();

    public bool Any(bool value) => Sum(value ? 1 : 0) > 0;

    public void Barrier() => Any(false);

    /// <summary>The items of every rank.</summary>
    public T[][] Gather<T>(params T[] items)
        where T : unmanaged => Exchange([.. Enumerable.Repeat(items, Count)]);

    /// <summary>An empty list for each rank.</summary>
    public List<T>[] Outbox<T>() => [.. Enumerable.Range(0, Count).Select(_ => new List<T>())];

    public T[][] Exchange<T>(List<T>[] outbox)
        where T : unmanaged => Exchange(Array.ConvertAll(outbox, list => list.ToArray()));

    /// <summary>Sends each rank its array, and returns what each has sent here.</summary>
    public T[][] Exchange<T>(T[][] outbox)
        where T : unmanaged
    {
        T[][] inbox = Array.ConvertAll(Round(rank => new(outbox[rank].Length, 0)), header => Arrays.Allocate<T>(header.Size));
        Swap(outbox, inbox);
        return inbox;
    }

    /// <summary>
    /// Does some work on every rank. If it fails on any, it throws on all, and the first such rank keeps its error.
    /// </summary>
    public T Together<T>(Func<T> work)
    {
        try
        {
            T result = work();
            Barrier();
            return result;
        }
        catch (Exception error) when (!ended)
        {
            ended = true;
            Header[] headers =
                SwapHeaders([.. Enumerable.Repeat(new Header(error is UsageException ? WrongUsage : Failure, 0), Count)]);
            if (Array.FindIndex(headers, header => header.Size < 0) == Index)
                throw;
            throw OtherFailure(headers)!;
        }
    }

    /// <summary>Gives the memory that is no longer in use back to the machine, for its other ranks. Not collective.</summary>
    public virtual void ReleaseMemory()
    {
    }

    /// <summary>The same after work on so many cells, unless they are too few to be worth the collector's while.</summary>
    public void ReleaseMemoryAfter(int cells)
    {
        const int ManyCells = 400_000;
        if (cells > ManyCells)
            ReleaseMemory();
    }

    /// <summary>Sends each rank one header, and returns the one from each.</summary>
    protected abstract Header[] SwapHeaders(Header[] headers);

    /// <summary>
    /// Sends each rank its array and fills the one from it, whose length is known. Empty arrays need no message.
    /// </summary>
    protected abstract void Swap<T>(T[][] outbox, T[][] inbox)
        where T : unmanaged;

    private static OtherRankFailedException? OtherFailure(Header[] headers) =>
        Array.Find(headers, header => header.Size < 0) is { Size: < 0 } first ? new(first.Size == WrongUsage) : null;

    private Header[] Round(Func<int, Header> to)
    {
        Work.ThrowIfCancelled();
        Header[] headers = SwapHeaders([.. Enumerable.Range(0, Count).Select(to)]);
        OtherRankFailedException? failure = OtherFailure(headers);
        ended = failure is not null;
        return failure is null ? headers : throw failure;
    }

    protected readonly record struct Header(long Size, long Value);
}
