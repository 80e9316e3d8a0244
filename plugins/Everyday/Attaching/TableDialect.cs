namespace MeshHub.Plugins.Everyday;

/// <summary>How a table is laid out, as told by its first lines.</summary>
/// <param name="Separator">What stands between values; a space means any run of blanks.</param>
/// <param name="Header">The names of the columns, if a line gives them.</param>
/// <param name="FirstRow">The index of the first line of values, or -1 if there is none.</param>
/// <param name="Width">The usual number of values in a row.</param>
/// <param name="Numbers">How many of those are numbers.</param>
internal sealed record TableDialect(byte Separator, string[]? Header, int FirstRow, int Width, int Numbers)
{
    private static readonly string[] MissingWords = ["", "-", "na", "n/a", "#n/a", "null", "none"];
    private static readonly string[] SpreadsheetErrors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

    /// <summary>The reading that finds a header, and among those the one that finds most numbers in a row.</summary>
    public static TableDialect Detect(List<byte[]> lines) => ";\t|, "u8.ToArray().Select(separator => Try(lines, separator))
        .MaxBy(dialect => (dialect.Header is not null, dialect.Numbers))!;

    public static bool IsComment(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> text = line.TrimStart(" \t"u8);
        bool comment = text is [(byte)'#' or (byte)'%', ..];
        foreach (string error in comment ? SpreadsheetErrors : [])
            comment &= !System.Text.Ascii.Equals(text[..Math.Min(error.Length, text.Length)], error);
        return comment;
    }

    public static bool IsMissing(ReadOnlySpan<byte> value)
    {
        foreach (string word in MissingWords)
        {
            if (System.Text.Ascii.EqualsIgnoreCase(value, word))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Replaces the list's contents by the places of a line's values, without quotes, blanks and empty ones at the end.
    /// </summary>
    public static void Split(ReadOnlySpan<byte> line, byte separator, List<Range> values)
    {
        values.Clear();
        ReadOnlySpan<byte> blanks = separator == '\t' ? " "u8 : " \t"u8, stops = separator == ' ' ? blanks : [separator];
        for (int at = 0; at < line.Length; at++)
        {
            at = line.Length - line[at..].TrimStart(blanks).Length;
            int start = at;
            bool quoted = line[at..] is [(byte)'"', ..];
            for (bool inside = false; at < line.Length && (inside || !stops.Contains(line[at])); at++)
                inside ^= quoted && line[at] == '"';
            int end = start + line[start..at].TrimEnd(blanks).Length;
            if (quoted && end - start > 1 && line[end - 1] == '"')
                (start, end) = (start + 1, end - 1);
            start = end - line[start..end].TrimStart(blanks).Length;
            values.Add(start..(start + line[start..end].TrimEnd(blanks).Length));
        }
        while (values.Count > 0 && line[values[^1]].IsEmpty)
            values.RemoveAt(values.Count - 1);
    }

    private static TableDialect Try(List<byte[]> lines, byte separator)
    {
        List<Range> values = [];
        (int Width, int Numbers, int Words) Shape(byte[] line)
        {
            Split(IsComment(line) ? default : line, separator, values);
            int numbers = values.Count(value => TableNumbers.LooksNumeric(line.AsSpan(value)));
            return (values.Count, numbers, values.Count(value => !IsMissing(line.AsSpan(value))) - numbers);
        }
        (int Width, int Numbers, int Words)[] shapes = [.. lines.Select(Shape)];
        if (!shapes.Any(shape => shape.Numbers > 0))
            return new(separator, null, -1, 0, 0);
        var usual = shapes.Where(shape => shape.Numbers > 0).CountBy(shape => shape)
            .MaxBy(pair => (pair.Value, pair.Key.Numbers)).Key;

        string[] Names(int line)
        {
            byte[] text = IsComment(lines[line]) ? lines[line].AsSpan().TrimStart("#% \t"u8).ToArray() : lines[line];
            Split(text, separator, values);
            return [.. values.Select(value => TextDecoding.Decode(text.AsSpan(value)).Replace("\"\"", "\"").Trim())];
        }
        int firstUsual = Array.IndexOf(shapes, usual), widest = shapes[firstUsual..].Max(shape => shape.Width);

        // A title may hold a number, and a row of values a slip. The first is skipped, but the second must reach its error.
        bool IsMostlyNumbers(int line) => shapes[line].Numbers > Math.Max(shapes[line].Words - usual.Words - 1, 0)
            && 2 * shapes[line].Width > usual.Width;
        bool CouldBeHeader(int line) => IsComment(lines[line])
            ? Names(line).Length == widest
            : shapes[line].Words > usual.Words && shapes[line].Width >= usual.Width && !IsMostlyNumbers(line);
        int header = Enumerable.Range(0, firstUsual).Reverse().Where(CouldBeHeader)
            .OrderByDescending(line => (Names(line).Any(ValueTable.IsKey), !IsComment(lines[line]), !Names(line).All(IsUnit)))
            .FirstOrDefault(-1);
        int first = header + 1;
        while (first < firstUsual && !(header < 0 ? IsMostlyNumbers(first) : shapes[first].Numbers > 0))
            first++;
        return new(separator, header < 0 ? null : Names(header), first, widest, usual.Numbers);
    }

    private static bool IsUnit(string text) => text is "" or "-" or ['[' or '(', ..];
}
