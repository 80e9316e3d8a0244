namespace MeshHub.Formats.Nastran;

/// <summary>The numbers that a list of a deck comes to, and the ranges among what it says.</summary>
internal sealed record NumberList(Numbering Of, long[] Numbers, List<(long First, long Last)> Ranges)
{
    /// <summary>The points or cells among them.</summary>
    public int[] Items => field ??= [.. Numbers.Select(number => Of[number]).Where(item => item >= 0)];
}

/// <summary>
/// The numbers of all grids and scalar points of a deck, or of all its elements, whether or not the mesh has them.
/// </summary>
internal sealed class Numbering(long[] inMesh, List<long> others)
{
    private readonly NumberMap items = new(inMesh);

    // Ranges make more members than a deck spells out. This bounds how many.
    private long budget = (1 << 24) + (200L * inMesh.Length);

    /// <summary>All numbers, ascending.</summary>
    public long[] All => field ??= [.. inMesh.Concat(others).Order().Distinct()];

    public long? Repeated => items.Repeated;

    /// <summary>The point or cell with a number, or -1.</summary>
    public int this[long number] => items[number];

    /// <summary>The numbers of an ascending array that lie in a range.</summary>
    public static ReadOnlySpan<long> Within(long[] sorted, long first, long last)
    {
        int start = Array.BinarySearch(sorted, first), end = Array.BinarySearch(sorted, last);
        (start, end) = (start < 0 ? ~start : start, end < 0 ? ~end : end + 1);
        return sorted.AsSpan(start, Math.Max(end - start, 0));
    }

    public NumberList List(Entry entry, int first, int end = int.MaxValue) => List(entry.Fields.Take(first..end));

    /// <summary>Reads numbers and ranges such as 1 THRU 9 BY 2 EXCEPT 5. A range has only the numbers that are in use.</summary>
    public NumberList List(IEnumerable<string> fields)
    {
        string[] words = [.. fields.Where(word => word.Length > 0).Select(word => word.ToUpperInvariant())];
        string Word(int at) => at < words.Length ? words[at] : "";
        long Number(int at) => int.TryParse(Word(at), System.Globalization.CultureInfo.InvariantCulture, out int n) && n >= 0 ? n
            : throw new UnknownMeaningException($"has '{TextDecoding.Excerpt(Word(at))}' in a list of numbers");
        List<long> numbers = [];
        List<(long, long)> ranges = [];
        for (int at = 0; at < words.Length;)
        {
            long first = Number(at++), step = 1;
            if (Word(at) != "THRU")
            {
                numbers.Add(first);
                continue;
            }
            long last = Number(at + 1);
            at += 2;
            if (Word(at) == "BY")
                (step, at) = (Math.Max(Number(at + 1), 1), at + 2);
            (long low, long high) = (Math.Min(first, last), Math.Max(first, last));
            HashSet<long> excepted = [];
            if (Word(at) == "EXCEPT")
            {
                for (at++; at < words.Length && Number(at) >= low && Number(at) <= high; at++)
                    excepted.Add(Number(at));
            }
            ranges.Add((low, high));
            if ((budget -= Within(All, low, high).Length) < 0)
                throw new UnknownMeaningException("makes the deck's ranges far longer than a deck of this size can need");
            foreach (long number in Within(All, low, high))
            {
                if ((number - first) % step == 0 && !excepted.Contains(number))
                    numbers.Add(number);
            }
        }
        return new(this, [.. numbers], ranges);
    }
}
