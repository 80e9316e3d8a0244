namespace MeshHub.Formats;

/// <summary>Puts users' names into a warning, which must stay one line of a readable length.</summary>
internal static class Listing
{
    private const int MostItems = 12;

    public static string Quoted(string name) => $"'{string.Concat(name.Select(c => char.IsControl(c) ? ' ' : c))}'";

    /// <summary>Items between commas; only the first of very many.</summary>
    public static string Of(IEnumerable<string> items)
    {
        if (items is ICollection<string> { Count: 0 })
            return "";
        string[] all = [.. items.Distinct().Select(item => item.ReplaceLineEndings(" "))];
        return string.Join(", ", all.Take(MostItems)) + (all.Length > MostItems ? $" and {all.Length - MostItems:N0} more" : "");
    }

    public static string Of(IEnumerable<Group> groups) => Of(groups.Select(group => Quoted(group.Label)));

    /// <summary>Reports a loss that ends with a list, unless the list is empty.</summary>
    public static void Lose(this OutputFile file, string opening, IEnumerable<string> items)
    {
        if (Of(items) is { Length: > 0 } list)
            file.Lose($"{opening} {list}");
    }

    /// <summary>Gives a warning about an output that ends with a list, unless the list is empty.</summary>
    public static void Warn(this OutputFile file, string opening, IEnumerable<string> items)
    {
        if (Of(items) is { Length: > 0 } list)
            file.Warn($"{opening} {list}");
    }

    /// <summary>Gives a warning that ends with a list, unless the list is empty.</summary>
    public static void Warn(this InputFile file, string opening, IEnumerable<string> items)
    {
        if (Of(items) is { Length: > 0 } list)
            file.Warn($"{opening} {list}");
    }
}
