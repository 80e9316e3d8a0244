namespace MeshHub;

/// <summary>Suggestions for misspelt names.</summary>
public static class Spelling
{
    /// <summary>"; did you mean 'x'?" for the closest known name, or nothing when none is close.</summary>
    internal static string Suggest(string given, IEnumerable<string> known, string prefix = "")
    {
        string? best = known.MinBy(name => Distance(given, name));
        bool close = best is not null && Distance(given, best) <= Math.Max(given.Length / 3, Math.Min(2, given.Length - 1));
        return close ? $"; did you mean '{prefix}{best}'?" : "";
    }

    /// <summary>A suggestion where there is one, else the list of known names.</summary>
    public static string SuggestOrList(string given, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        string suggestion = Suggest(given, names);
        if (suggestion.Length > 0)
            return suggestion;
        return names.Length == 0 ? "; there are none" : $"; there are: {string.Join(", ", names.Take(30))}";
    }

    // Levenshtein's edit distance, ignoring case.
    private static int Distance(string a, string b)
    {
        int[] row = Arrays.Sequence(b.Length + 1);
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int change = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(change, Math.Min(row[j], row[j - 1]) + 1);
            }
        }
        return row[^1];
    }
}
