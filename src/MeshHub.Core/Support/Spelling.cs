namespace MeshHub;

/// <summary>Suggestions for misspelt names.</summary>
public static class Spelling
{
    private const int MostListed = 30;

    /// <summary>"; did you mean 'x'?" for the closest known name, or nothing when none is close.</summary>
    internal static string Suggest(string given, IEnumerable<string> known, string prefix = "")
    {
        string? best = known.MinBy(name => Distance(given, name));

        // One slip in three letters. The dot of an extension is none, and any word of two is one slip from many.
        bool close = best is not null && Distance(given, best) <= given.TrimStart('.').Length / 3;
        return close ? $"; did you mean '{prefix}{best}'?" : "";
    }

    /// <summary>A suggestion where there is one, else the list of known names.</summary>
    public static string SuggestOrList(string given, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        string suggestion = Suggest(given, names);
        if (suggestion.Length > 0)
            return suggestion;
        string more = names.Length > MostListed ? $" and {names.Length - MostListed:N0} more" : "";
        return names.Length == 0 ? "; there are none" : $"; there are: {string.Join(", ", names.Take(MostListed))}{more}";
    }

    // The fewest letters to add, drop, change or swap with the next, ignoring case.
    private static int Distance(string a, string b)
    {
        (a, b) = (a.ToUpperInvariant(), b.ToUpperInvariant());
        int[] row = Arrays.Sequence(b.Length + 1), above = new int[row.Length], twoAbove = new int[row.Length];
        for (int i = 1; i <= a.Length; i++)
        {
            (twoAbove, above, row) = (above, row, twoAbove);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), Math.Min(above[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
            }
        }
        return row[^1];
    }
}
