namespace MeshHub;

/// <summary>
/// Finds the index that goes with a file's node or element number: by table where numbers are dense, else by hashing.
/// </summary>
public sealed class NumberMap
{
    private readonly long least;
    private readonly int[] table = [];
    private readonly Dictionary<long, int>? sparse;

    /// <summary>Maps each number to its position; where one repeats, to the first.</summary>
    public NumberMap(ReadOnlySpan<long> numbers)
    {
        least = long.MaxValue;
        long most = long.MinValue;
        foreach (long number in numbers)
            (least, most) = (Math.Min(least, number), Math.Max(most, number));
        if (!numbers.IsEmpty && (ulong)(most - least) < (ulong)Math.Min((4L * numbers.Length) + 1024, Array.MaxLength))
            table = Arrays.Filled((int)(most - least + 1), -1);
        else
            sparse = new(numbers.Length);
        for (int i = 0; i < numbers.Length; i++)
        {
            if (this[numbers[i]] >= 0)
                Repeated ??= numbers[i];
            else if (sparse is null)
                table[numbers[i] - least] = i;
            else
                sparse[numbers[i]] = i;
        }
    }

    /// <summary>The first number that came twice, if any did.</summary>
    public long? Repeated { get; }

    /// <summary>The position of a number, or -1.</summary>
    public int this[long number] =>
        (ulong)(number - least) < (ulong)table.Length ? table[number - least] : sparse?.GetValueOrDefault(number, -1) ?? -1;
}
