using System.Text;

namespace MeshHub.Formats;

/// <summary>Users' text in cards and in messages.</summary>
internal static class CardText
{
    /// <summary>Reports a loss that ends in a list of names, unless there are none.</summary>
    public static void LoseNamed(this OutputFile file, string message, IEnumerable<string> names) =>
        file.Lose(message, names.Select(Listing.Quoted));

    /// <summary>Text for a line of its own: at most so many bytes, with '_' for what is <paramref name="forbidden"/>.</summary>
    public static string Line(string text, int longest, string forbidden = "")
    {
        var line = new StringBuilder();
        foreach (Rune rune in text.Trim().EnumerateRunes())
        {
            bool allowed = !Rune.IsControl(rune) && !(rune.IsAscii && forbidden.Contains((char)rune.Value));
            if ((longest -= allowed ? rune.Utf8SequenceLength : 1) < 0)
                break;
            line.Append(allowed ? rune.ToString() : "_");
        }
        return line.ToString().TrimEnd();
    }

    /// <summary>The text in some columns of a line, which may end before them.</summary>
    public static ReadOnlySpan<byte> Cut(this ReadOnlySpan<byte> line, int start, int width) =>
        start < line.Length ? line.Slice(start, Math.Min(width, line.Length - start)).Trim((byte)' ') : default;
}

/// <summary>Numbers sets or parts: by the tag of a group where that is free, and otherwise as no group wants.</summary>
internal sealed class FreeNumbers(IEnumerable<Group> groups, int highest)
{
    private readonly HashSet<int> wanted = [.. Array.ConvertAll([.. groups], group => group.Tag ?? 0)];
    private readonly HashSet<int> given = [];
    private int spare;

    public int For(int? tag)
    {
        if (tag is > 0 and var number && number <= highest && given.Add(number))
            return number;
        do
            spare++;
        while (wanted.Contains(spare) || !given.Add(spare));
        return spare;
    }
}
