using System.Text;

namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Finds the closing tag of a section. Gmsh takes any for the right one and does not miss the last, so a misspelt or missing
/// one is a warning here, and the numbers before it decide whether the section is whole.
/// </summary>
internal sealed class SectionEnds(InputFile file, Scanner text)
{
    private static readonly string[] Known =
    [
        "MeshFormat", "PhysicalNames", "Entities", "PartitionedEntities", "Nodes", "ParametricNodes", "Elements", "Periodic",
        "GhostElements", "Parametrizations", "NodeData", "ElementData", "ElementNodeData", "InterpolationScheme", "Comments",
        "MeshHub", "NOD", "ELM",
    ];

    private int unclosed;

    /// <summary>Reads the tag after the body of a section.</summary>
    public void Close(string name)
    {
        string end = "$End" + name;
        if (text.Accept(end))
            return;
        string found = TextDecoding.Excerpt(text.PeekWord());
        if (found is not ("" or ['$', ..]))
            throw text.Unexpected(text.ReadWord(), $"'{end}'");
        if (found == "" || IsKnown(found[1..]))
        {
            WarnOfMissing(name);
            return;
        }
        text.ReadWord();
        file.Warn(text.HasWord() || !end.StartsWith(found, StringComparison.Ordinal)
            ? $"${name} is closed by '{found}', not by {end}"
            : $"the file ends inside {end}; it is truncated");
    }

    public void WarnOfMissing(string name) => file.Warn($"${name} has no $End{name}; the file may be truncated");

    /// <summary>
    /// Moves to the tag that closes a section whose body is not read. If there is none, the section ends where the next
    /// begins, so the scanner stays at its start. Each such search may read the whole rest of the file.
    /// </summary>
    public bool Find(string name)
    {
        long start = text.Position;
        foreach (string opening in (string[])["$End", "$END", "$end"])
        {
            if (FindFirst(name, opening))
                return true;
            text.Position = start;
            if (++unclosed > 100)
                throw text.ErrorAt(start, "many sections have no end marker; the file is damaged");
        }
        return false;
    }

    private static bool IsKnown(string name) => Known.Contains(name, StringComparer.OrdinalIgnoreCase);

    private bool FindFirst(string name, string opening)
    {
        // A comment may quote other tags, and binary data may look like the start of one.
        bool isFreeText = name.StartsWith("Comment", StringComparison.OrdinalIgnoreCase) || !IsKnown(name);
        long misspelt = -1;
        Span<byte> before = stackalloc byte[1];
        while (text.SkipPast(Encoding.ASCII.GetBytes(opening)))
        {
            long tag = text.Position -= opening.Length;
            string closes = TextDecoding.Excerpt(text.ReadWord()[opening.Length..]);
            file.ReadAt(tag - 1, before);
            if (closes.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                text.Position = tag;
                return true;
            }
            if (before[0] is not ((byte)'\n' or (byte)'\r') || !closes.All(char.IsAsciiLetterOrDigit))
                continue;
            misspelt = misspelt < 0 && !IsKnown(closes) ? tag : misspelt;
            if (!isFreeText)
                break;
        }
        if (misspelt >= 0)
            text.Position = misspelt;
        return misspelt >= 0;
    }
}
