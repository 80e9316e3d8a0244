namespace MeshHub.Formats.Vtk;

/// <summary>An XML element. Its text stays in the file.</summary>
internal sealed class Element(string name, long position)
{
    public string Name => name;

    /// <summary>The offset of its start tag.</summary>
    public long Position => position;

    public Dictionary<string, string> Attributes { get; } = [];

    public List<Element> Children { get; } = [];

    /// <summary>The start and end of each stretch of text that is not blank.</summary>
    public List<long> Text { get; } = [];

    /// <summary>An attribute without surrounding spaces; null if it is missing or blank.</summary>
    public string? this[string attribute] =>
        Attributes.GetValueOrDefault(attribute)?.Trim() is { Length: > 0 } value ? value : null;

    public Element? Child(string childName) => Children.Find(child => child.Name == childName);
}

/// <summary>
/// Reads the elements of a VTK file. An XML library will not do: raw appended data is not XML, and inline arrays of
/// gigabytes should not become strings. There are no entities but the standard ones, and a document type is refused.
/// </summary>
internal sealed class Markup(InputFile file)
{
    private const int DeepestNesting = 32, LongestToken = 1 << 20;
    private readonly byte[] buffer = new byte[1 << 16];
    private long bufferStart;
    private int at, filled;

    /// <summary>The offset of the byte after the underscore in AppendedData; -1 if there is none.</summary>
    public long AppendedStart { get; private set; } = -1;

    private long Position => bufferStart + at;

    /// <summary>Reads up to the end of the root element, or the start of the appended data.</summary>
    public Element ReadRoot()
    {
        List<Element> open = [new("", 0)];
        try
        {
            ReadElements(open);
            if (AppendedStart >= 0 && !HasLastTag())
                WarnOfCut();
        }
        catch (MeshHubException) when (filled == 0 && open.Count is 2 or 3 && HasDataset(open[1]))
        {
            WarnOfCut();
        }
        return open[0].Children[0];
    }

    public MeshHubException Error(long position, string cause) => file.Scan().ErrorAt(position, cause);

    // Between two pieces, or two entries of a list, all that came before is whole.
    private static bool HasDataset(Element root) => root.Children.Exists(dataset =>
        dataset.Children.Exists(child => child.Name is "Piece" or "DataSet" or "Block"));

    private void WarnOfCut() => file.Warn("there is no </VTKFile> at the end, so the file may be truncated");

    private bool HasLastTag()
    {
        Span<byte> tail = stackalloc byte[1024];
        return tail[..file.ReadAt(Math.Max(file.Length - tail.Length, 0), tail)].IndexOf("</VTKFile"u8) >= 0;
    }

    private void ReadElements(List<Element> open)
    {
        while (open.Count > 1 || open[0].Children.Count == 0)
        {
            ReadText(open[^1]);
            long start = Position;
            Next();
            if (Peek() is '?' or '!')
            {
                SkipRemark();
                continue;
            }
            if (Peek() == '/')
            {
                if (ReadUntil(">"u8)[1..].Trim() is var name && (name != open[^1].Name || open.Count == 1))
                    throw Error(start, $"the end tag '{TextDecoding.Excerpt(name)}' does not close the open element");
                Next();
                open.RemoveAt(open.Count - 1);
                continue;
            }
            var element = new Element(ReadUntil(" \t\r\n/>"u8), start);
            bool hasContent = ReadAttributes(element);
            open[^1].Children.Add(element);
            if (!hasContent)
                continue;
            if (element.Name == "AppendedData")
            {
                SkipBlanks();
                AppendedStart = Peek() == '_' ? Position + 1 : -1;
                break;
            }
            open.Add(open.Count < DeepestNesting ? element
                : throw Error(start, $"elements are nested more than {DeepestNesting} deep"));
        }
    }

    // True if the element has content to come.
    private bool ReadAttributes(Element element)
    {
        for (SkipBlanks(); Peek() is not ('/' or '>'); SkipBlanks())
        {
            string key = ReadUntil("=<>"u8).Trim();
            bool hasValue = Next() == '=';
            SkipBlanks();
            byte quote = Next();
            if (!hasValue || quote is not ((byte)'"' or (byte)'\''))
                throw Error(element.Position, "an attribute has no quoted value; this is not well-formed XML");
            string value = ReadUntil([quote]);
            element.Attributes[key] = value.Contains('&') ? System.Net.WebUtility.HtmlDecode(value) : value;
            Next();
        }
        bool isEmpty = Next() == '/';
        if (isEmpty && Next() != '>')
            throw Error(element.Position, "a tag is not closed; this is not well-formed XML");
        return !isEmpty;
    }

    private void ReadText(Element owner)
    {
        SkipBlanks();
        long start = Position;
        while (Peek() != '<')
            at = buffer.AsSpan(at, filled - at).IndexOf((byte)'<') is >= 0 and var found ? at + found : filled;
        if (Position > start)
            owner.Text.AddRange(start, Position);
    }

    private void SkipRemark()
    {
        long start = Position;
        bool isComment = Next() == '!';
        if (isComment && (Next() != '-' || Next() != '-'))
            throw Error(start, "document types, entities and CDATA are not allowed in a VTK file");
        int end = isComment ? ('-' << 16) | ('-' << 8) | '>' : ('?' << 8) | '>', mask = isComment ? 0xFFFFFF : 0xFFFF;
        for (int recent = 0; (recent & mask) != end;)
            recent = (recent << 8) | Next();
    }

    private string ReadUntil(ReadOnlySpan<byte> stops)
    {
        List<byte> bytes = [];
        while (!stops.Contains((byte)Peek()))
            bytes.Add(bytes.Count < LongestToken ? Next() : throw Error(Position, "a name or value is longer than a megabyte"));
        return TextDecoding.Decode(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(bytes));
    }

    private void SkipBlanks()
    {
        while (Peek() <= ' ')
            at++;
    }

    private byte Next()
    {
        Peek();
        return buffer[at++];
    }

    private char Peek()
    {
        if (at == filled)
        {
            Work.ThrowIfCancelled();
            (bufferStart, at) = (Position, 0);
            filled = file.ReadAt(bufferStart, buffer);
        }
        return filled > 0 ? (char)buffer[at] : throw Error(Position, "the file ends inside the XML; it is truncated");
    }
}
