using System.Text;

namespace MeshHub.Formats;

/// <summary>Hands out names that are distinct and fit a format's rules, and reports those that had to change.</summary>
/// <param name="longest">The most bytes of a name, in UTF-8.</param>
/// <param name="allowed">The characters that may stay. Control characters, and spaces at either end, never do.</param>
/// <param name="reserved">Names that mean something else in the same place.</param>
internal sealed class StoredNames(int longest, Func<char, bool> allowed, params IEnumerable<string> reserved)
{
    private const int MostListed = 12, RoomForNumber = 8;
    private readonly HashSet<string> taken = [.. reserved];
    private readonly List<string> changes = [];

    /// <summary>Items between commas; only the first of very many.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items.Distinct()];
        return string.Join(", ", all.Take(MostListed)) + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }

    /// <summary>A name as messages show it, on one line.</summary>
    public static string Quote(string name) => $"'{GroupNote.SafeName(name, _ => true, new HashSet<string>())}'";

    /// <summary>Reports a loss with the list of what it concerns, unless that is empty.</summary>
    public static void Lose(OutputFile file, string loss, IEnumerable<string> items)
    {
        if (List(items) is { Length: > 0 } list)
            file.Lose($"{loss} {list}");
    }

    /// <summary>The name to store for one of the user's, which keeps its <paramref name="suffix"/> when it is cut.</summary>
    public string Take(string name, string suffix = "")
    {
        string stored = Invent(name, suffix);
        if (stored != name + suffix)
            changes.Add($"{Quote(name + suffix)} as {Quote(stored)}");
        return stored;
    }

    /// <summary>The name to store for something that the user has not named.</summary>
    public string Invent(string name, string suffix = "")
    {
        string stem = GroupNote.SafeName(name.Trim().Length > 0 ? name.Trim() : "unnamed", allowed, new HashSet<string>());
        string whole = Cut(stem, longest - suffix.Length) + suffix;
        return taken.Add(whole)
            ? whole
            : GroupNote.SafeName(Cut(stem, longest - suffix.Length - RoomForNumber) + suffix, allowed, taken);
    }

    /// <summary>Names the changes, after the rule that forced them.</summary>
    public void Report(OutputFile file, string rule) => Lose(file, $"{rule}: wrote", changes);

    /// <summary>The text up to a zero byte, without the blanks that pad it.</summary>
    public static string Decode(ReadOnlySpan<byte> padded) =>
        TextDecoding.Decode(padded.IndexOf((byte)0) is >= 0 and var end ? padded[..end] : padded).Trim();

    /// <summary>The names in a table with rows of <paramref name="width"/> bytes.</summary>
    public static string[] DecodeTable(ReadOnlySpan<byte> table, int width)
    {
        string[] names = new string[width > 0 ? table.Length / width : 0];
        for (int i = 0; i < names.Length; i++)
            names[i] = Decode(table.Slice(i * width, width));
        return names;
    }

    /// <summary>A table of names that fit, each padded to <paramref name="width"/> bytes.</summary>
    public static byte[] EncodeTable(IReadOnlyList<string> names, int width, byte padding = 0)
    {
        byte[] table = new byte[names.Count * width];
        table.AsSpan().Fill(padding);
        for (int i = 0; i < names.Count; i++)
            Encoding.UTF8.GetBytes(names[i], table.AsSpan(i * width, width));
        return table;
    }

    /// <summary>As many whole characters as fit into some bytes.</summary>
    public static string Cut(string text, int bytes)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, new byte[bytes], out int fitting, out _);
        return text[..fitting].TrimEnd();
    }
}
