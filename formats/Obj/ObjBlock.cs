using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Obj;

/// <summary>A statement that changes the state for the cells after it: a group, object, material and so on.</summary>
internal sealed record Statement(int CellsBefore, string Keyword, string Text);

/// <summary>What one block of lines holds, parsed without knowing what came before it.</summary>
internal sealed class ObjBlock
{
    private readonly List<(int Vertex, int Uv, int Normal)> record = [];
    private int cornerCount;

    public List<Vec3> Points { get; } = [];

    /// <summary>Four values for each point up to the last that has a colour; NaN where none is given.</summary>
    public List<double> Colors { get; } = [];

    /// <summary>The third value is NaN where the file gives two.</summary>
    public List<Vec3> Uvs { get; } = [];

    public List<Vec3> Normals { get; } = [];

    /// <summary>The number of corners of each cell.</summary>
    public List<int> CellSizes { get; } = [];

    public IndexColumn CornerPoints { get; } = new();

    public IndexColumn CornerUvs { get; } = new();

    public IndexColumn CornerNormals { get; } = new();

    public List<Statement> Statements { get; } = [];

    /// <summary>The number of faces and lines that had too few corners.</summary>
    public int ShortRecords { get; private set; }

    /// <summary>The number of vertices with further values that are no colour and no weight of 1.</summary>
    public int ExtraValues { get; private set; }

    public int UnknownCount { get; private set; }

    public (string Keyword, long Position) FirstUnknown { get; private set; }

    public static bool IsContinued(ReadOnlySpan<byte> line) => line.TrimEnd(" \t"u8) is [.., (byte)'\\'];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ObjBlock Parse(TextBlock text)
    {
        JoinContinuedLines(text.Bytes);
        var block = new ObjBlock();
        for (ReadOnlySpan<byte> word; !(word = text.ReadWord()).IsEmpty;)
        {
            int first = word[0] | 0x20, second = word.Length == 2 ? word[1] | 0x20 : 0;
            if (word.Length == 1 && first == 'v')
                block.ReadVertex(ref text);
            else if (word.Length == 1 && first is 'f' or 'l' or 'p')
                block.ReadCells(ref text, (char)first);
            else if (first == 'v' && second == 'n')
                block.Normals.Add(ReadDirection(ref text, required: 3));
            else if (first == 'v' && second == 't')
                block.Uvs.Add(ReadDirection(ref text, required: 1));
            else
                block.ReadStatement(ref text, word);
        }
        return block;
    }

    // A comment that ends in a backslash, as a Windows folder does, is not continued.
    private static void JoinContinuedLines(Span<byte> text)
    {
        while (!text.IsEmpty && text.IndexOf((byte)'\\') is >= 0 and var backslash)
        {
            text = text[(text[..backslash].LastIndexOfAny((byte)'\n', (byte)'\r') + 1)..];
            int length = text.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end ? end : text.Length;
            Span<byte> line = text[..length];
            length += text[length..].StartsWith("\r\n"u8) ? 2 : length < text.Length ? 1 : 0;
            if (IsContinued(line) && line.TrimStart(" \t"u8)[0] != '#')
                text[line.LastIndexOf((byte)'\\')..length].Fill((byte)' ');
            text = text[length..];
        }
    }

    /// <summary>Reads the numbers up to the end of the line or a comment, and returns how many it has kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ReadNumbers(ref TextBlock text, scoped Span<double> values, int required)
    {
        int count = 0;
        for (ReadOnlySpan<byte> word; count < values.Length && (word = text.ReadWordOnLine()) is [not (byte)'#', ..];)
        {
            // Microsoft's C library prints the normal of a flat face as "-1.#IND00" or "-nan(ind)".
            if (!NumberText.TryParseReal(word, out values[count++]))
                values[count - 1] = word.IndexOf(".#"u8) > 0 || word.IndexOf("nan("u8) >= 0 ? double.NaN : text.ParseReal(word);
        }
        if (count < required)
            throw text.Unexpected(default, "a number");
        text.ReadLine();
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vec3 ReadDirection(ref TextBlock text, int required)
    {
        Span<double> values = [0, 0, double.NaN];
        ReadNumbers(ref text, values, required);
        return new(values[0], values[1], values[2]);
    }

    // A lone fourth value is the weight of a rational curve's control point, and does not move the vertex.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadVertex(ref TextBlock text)
    {
        Span<double> values = [0, 0, 0, 0, 0, 0, double.NaN];
        int count = ReadNumbers(ref text, values, required: 3);
        ExtraValues += count == 5 || (count == 4 && values[3] != 1) ? 1 : 0;
        if (count >= 6)
        {
            while (Colors.Count < 4 * Points.Count)
                Colors.Add(double.NaN);
            Colors.AddRange(values[3..]);
        }
        Points.Add(new(values[0], values[1], values[2]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCells(ref TextBlock text, char keyword)
    {
        record.Clear();
        ReadOnlySpan<byte> word;
        while ((word = text.ReadWordOnLine()) is [not (byte)'#', ..])
        {
            int at = 0, vertex = NextReference(word, ref at), uv = NextReference(word, ref at),
                normal = NextReference(word, ref at);
            if (vertex == 0 || at < word.Length)
                throw text.Unexpected(word, "a vertex number (from 1), as in 7, 7/2, 7/2/5 or 7//5");
            record.Add((vertex, uv, normal));
        }
        if (!word.IsEmpty)
            text.ReadLine();

        // A face is one cell; a line is one for each segment, and a list of points one for each point.
        int size = keyword == 'f' ? Math.Max(record.Count, 3) : keyword == 'l' ? 2 : 1;
        ShortRecords += record.Count < size ? 1 : 0;
        for (int first = 0; first + size <= record.Count; first++)
        {
            CellSizes.Add(size);
            for (int k = first; k < first + size; k++, cornerCount++)
            {
                CornerPoints.Set(cornerCount, record[k].Vertex, Points.Count, text.Position);
                CornerUvs.Set(cornerCount, record[k].Uv, Uvs.Count, text.Position);
                CornerNormals.Set(cornerCount, record[k].Normal, Normals.Count, text.Position);
            }
        }
    }

    // Reads a signed number, or 0 for none, and the slash after it. Anything else stays unread.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextReference(ReadOnlySpan<byte> word, ref int at)
    {
        bool negative = at < word.Length && word[at] == '-';
        at += negative || (at < word.Length && word[at] == '+') ? 1 : 0;
        long value = 0;
        for (; at < word.Length && (uint)(word[at] - '0') <= 9; at++)
            value = Math.Min((10 * value) + word[at] - '0', int.MaxValue);
        at += at < word.Length && word[at] == '/' ? 1 : 0;
        return (int)(negative ? -value : value);
    }

    private void ReadStatement(ref TextBlock text, scoped ReadOnlySpan<byte> word)
    {
        ReadOnlySpan<byte> rest = text.ReadLine();
        if (word[0] == '#' && !System.Text.Ascii.Equals(word, ObjFormat.NoteMark))
            return;
        string keyword = TextDecoding.Decode(word).ToLowerInvariant();
        if (keyword is "g" or "o" or "s" or "usemtl" or "mtllib" or ObjFormat.NoteMark)
            Statements.Add(new(CellSizes.Count, keyword, TextDecoding.Decode(rest)));
        else if (UnknownCount++ == 0)
            FirstUnknown = (TextDecoding.Excerpt(word), text.Position);
    }
}
