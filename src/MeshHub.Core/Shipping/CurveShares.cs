namespace MeshHub;

/// <summary>Cuts a space-filling curve into stretches of equal weight, one for each of some ranks. All ranks take part.</summary>
internal sealed class CurveShares
{
    private const int SamplesPerShare = 128;

    // The last key of each stretch but the final one.
    private readonly ulong[] lasts;

    /// <param name="keys">The places of this rank's items on the curve.</param>
    /// <param name="weights">Their weights, or null if all weigh 1.</param>
    /// <param name="shares">The number of stretches.</param>
    /// <param name="ranks">The ranks.</param>
    /// <remarks>Every rank samples its own items at the same spacing, and the samples of all are cut into equal runs.</remarks>
    public CurveShares(ulong[] keys, double[]? weights, int shares, Ranks ranks)
    {
        (ulong[] sorted, double[]? sortedWeights) = (keys.ToArray(), weights?.ToArray());
        Array.Sort(sorted, sortedWeights);
        double spacing = ranks.Each(weights?.Sum() ?? keys.Length).Sum() / (SamplesPerShare * (double)ranks.Count), due = 0;
        spacing = weights is null ? Math.Max(Math.Floor(spacing), 1) : spacing;
        List<ulong> own = [];
        for (int i = 0; i < sorted.Length; i++)
        {
            for (due -= sortedWeights?[i] ?? 1; due < 0; due += spacing)
                own.Add(sorted[i]);
        }
        ulong[] samples = [.. ranks.Gather([.. own]).SelectMany(part => part).Order()];
        lasts = [.. Enumerable.Range(1, samples.Length > 0 ? shares - 1 : 0)
            .Select(share => samples[(((long)share * samples.Length) - 1) / shares])];
    }

    public int ShareOf(ulong key)
    {
        int share = Array.BinarySearch(lasts, key) is var found && found < 0 ? ~found : found;
        while (share > 0 && lasts[share - 1] == key)
            share--;
        return share;
    }
}
