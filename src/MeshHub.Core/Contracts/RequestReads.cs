namespace MeshHub;

/// <summary>The parts of a strategy's request that come from options.</summary>
[Flags]
internal enum RequestParts
{
    Selection = 1 << 0,
    Hanging = 1 << 1,
    Levels = 1 << 2,
    Size = 1 << 3,
    MinQuality = 1 << 4,
}

/// <summary>Which of those a strategy has read, so that the host can warn of an option that it ignores.</summary>
internal sealed class RequestReads
{
    private int parts;

    /// <summary>The value of a part, which is noted as read if anybody watches.</summary>
    public static T Of<T>(RequestReads? reads, RequestParts part, T value)
    {
        reads?.Add(part);
        return value;
    }

    public bool Has(RequestParts part) => (parts & (int)part) != 0;

    // A strategy may read a part for each cell and from many threads, which must not all write.
    public void Add(RequestParts part)
    {
        if (!Has(part))
            Interlocked.Or(ref parts, (int)part);
    }
}
