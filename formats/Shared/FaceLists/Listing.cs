namespace MeshHub.Formats;

/// <summary>Lists of names in messages.</summary>
internal static class Listing
{
    private const int Most = 24;

    /// <summary>Items between commas; only the first of very many.</summary>
    public static string Of(IEnumerable<string> items)
    {
        string[] all = [.. items.Distinct().Select(item => item.ReplaceLineEndings(" "))];
        return string.Join(", ", all.Take(Most)) + (all.Length > Most ? $" and {all.Length - Most:N0} more" : "");
    }

    public static string Of(IEnumerable<Group> groups) => Of(groups.Select(group => $"'{group.Label}'"));

    /// <summary>Names a loss with a list at its end, unless that is empty.</summary>
    public static void Lose(this OutputFile file, string message, List<string> items)
    {
        if (items.Count > 0)
            file.Lose($"{message} {Of(items)}");
    }
}
