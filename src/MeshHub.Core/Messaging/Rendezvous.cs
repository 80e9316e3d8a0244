using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>A name that every rank derives alike for a point or side. With 128 bits, two are never the same by chance.</summary>
internal readonly record struct Key(ulong Low, ulong High)
{
    public static Key Of(long number) => default(Key).With(number);

    /// <summary>The name of an unordered set is the sum of its members' names.</summary>
    public static Key operator +(Key a, Key b) => new(a.Low + b.Low, a.High + b.High);

    public Key With(long value) =>
        new(Mix(Low + (ulong)value + 0x9E3779B97F4A7C15), Mix(High ^ Mix((ulong)value + 0xD1B54A32D192ED03)));

    public override int GetHashCode() => (int)High;

    // The finaliser of SplitMix64.
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}

/// <summary>
/// Finds out which ranks hold the same keys, without any rank seeing them all: each key goes to the rank that its bits
/// pick, and that rank answers. A rank gives each key once.
/// </summary>
internal sealed class Rendezvous
{
    private readonly Ranks ranks;
    private readonly IndexLists rowsTo;

    // For the keys met here, numbered through the senders in turn: the first entry with that key, and the next.
    private readonly int[] starts, first, next;

    public Rendezvous(Ranks ranks, Key[] keys)
    {
        this.ranks = ranks;
        rowsTo = IndexLists.ByKey(Array.ConvertAll(keys, key => (int)(key.Low % (ulong)ranks.Count)), ranks.Count);
        Key[][] met = Send(keys);
        starts = [.. met.Select(part => part.Length), 0];
        int total = Arrays.CountsToOffsets(starts);
        (first, next) = (new int[total], Arrays.Filled(total, -1));
        Dictionary<Key, int> latest = new(total);
        int entry = 0;
        foreach (Key key in met.SelectMany(part => part))
        {
            ref int before = ref CollectionsMarshal.GetValueRefOrAddDefault(latest, key, out bool known);
            first[entry] = known ? first[before] : entry;
            if (known)
                next[before] = entry;
            before = entry++;
        }
    }

    /// <summary>For each key, the other ranks that hold it, ascending.</summary>
    public IndexLists OtherHolders()
    {
        int[] senders =
            [.. Enumerable.Range(0, ranks.Count).SelectMany(rank => Enumerable.Repeat(rank, starts[rank + 1] - starts[rank]))];
        List<(int Place, int Rank)>[] outbox = ranks.Outbox<(int, int)>();
        for (int entry = 0; entry < first.Length; entry++)
        {
            for (int other = first[entry]; other >= 0; other = next[other])
            {
                if (other != entry)
                    outbox[senders[entry]].Add((entry - starts[senders[entry]], senders[other]));
            }
        }
        (int Row, int Rank)[] pairs =
            [.. ranks.Exchange(outbox)
                .SelectMany((answers, from) => answers.Select(answer => (rowsTo[from][answer.Place], answer.Rank)))];
        IndexLists byRow = IndexLists.ByKey(Array.ConvertAll(pairs, pair => pair.Row), rowsTo.Values.Length);
        return byRow with { Values = [.. byRow.Values.Select(i => pairs[i].Rank)] };
    }

    /// <summary>For each key, the value that its lowest holder gives.</summary>
    public T[] FirstValues<T>(T[] values)
        where T : unmanaged
    {
        T[] met = [.. Send(values).SelectMany(part => part)], result = new T[values.Length];
        T[][] answers = ranks.Exchange(
            [.. Enumerable.Range(0, ranks.Count).Select(rank => Arrays.Gather<T>(met, first[starts[rank]..starts[rank + 1]]))]);
        for (int rank = 0; rank < ranks.Count; rank++)
        {
            for (int i = 0; i < answers[rank].Length; i++)
                result[rowsTo[rank][i]] = answers[rank][i];
        }
        return result;
    }

    private T[][] Send<T>(T[] values)
        where T : unmanaged => ranks.Exchange(
            [.. Enumerable.Range(0, ranks.Count).Select(rank => Arrays.Gather<T>(values, rowsTo[rank].ToArray()))]);
}
