using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ansys;

/// <summary>
/// Reads the blocks: a line with a Fortran format, and then records in its columns. The counts in the commands are often
/// wrong, so a block ends with a -1 or with the next command.
/// </summary>
internal sealed class BlockReader(InputFile file, CardLines lines, NumberedMesh mesh, Elements elements)
{
    private const int AttributeCount = 11, MostNodes = 40;
    private readonly Columns columns = new(lines.Error);

    /// <summary>NBLOCK: the number, two fields about the solid model unless left out, the position, and three angles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadNodes()
    {
        (int[] widths, int wholes) = ReadFormat("NBLOCK");
        if (wholes == 0 || wholes == widths.Length || wholes > 8)
            throw lines.Error("the format of an NBLOCK needs whole numbers and then reals, as in (3i9,6e21.13e3)");
        Span<double> values = stackalloc double[wholes + 6];
        while (NextRecord("NBLOCK", out ReadOnlySpan<byte> line))
        {
            columns.Reals(line, widths, values);
            mesh.AddNode(columns.Whole(values[0]), new(values[wholes], values[wholes + 1], values[wholes + 2]));
            if (values[^3] != 0 || values[^2] != 0 || values[^1] != 0)
                mesh.Losses.Lose(SingleItems.Turned, "NBLOCK");
        }
    }

    /// <summary>EBLOCK, in any of its three layouts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadElements(Command command)
    {
        (int[] widths, _) = ReadFormat("EBLOCK");
        bool solid = command.Label(2) == "SOLID", compact = command.Label(2) == "COMPACT";
        int head = solid ? AttributeCount : compact ? 1 : 5;
        Span<int> values = stackalloc int[AttributeCount + MostNodes + Columns.Most];
        while (NextRecord("EBLOCK", out ReadOnlySpan<byte> line))
        {
            int count = columns.Integers(line, widths[0], values[..widths.Length]);
            if (count <= head || (solid && values[8] is < 1 or > MostNodes))
                throw lines.Error($"expected {head} numbers that describe an element, and then its nodes");
            Attributes attributes = solid ? new(values[0], values[1], values[2], values[3], values[4], values[7])
                : compact ? elements.Current : new(values[3], values[1], values[2], values[1], values[4]);
            int wanted = head + (solid ? values[8] : elements.NodeCount(attributes.Type));

            // Only a full line goes on. A shorter one leaves out mid-side nodes.
            for (int onLine = count; count < wanted && (onLine == widths.Length || (solid && count == 19)); count += onLine)
            {
                if (!NextRecord("EBLOCK", out line))
                    throw lines.Error($"the EBLOCK ends inside element {values[solid ? 10 : 0]}");
                onLine = columns.Integers(line, widths[0], values.Slice(count, widths.Length));
            }
            if (solid && values[5] != 0)
                mesh.Losses.Lose("read as alive the elements that are killed, in", "EBLOCK");
            elements.Add(values[solid ? 10 : 0], attributes, values[head..(solid ? Math.Min(count, wanted) : count)]);
        }
    }

    /// <summary>ETBLOCK: the number of each type, its element, and its key options.</summary>
    public void ReadTypes()
    {
        (int[] widths, _) = ReadFormat("ETBLOCK");
        Span<int> values = stackalloc int[2 + ElementType.KeyOptionCount];
        while (NextRecord("ETBLOCK", out ReadOnlySpan<byte> line))
        {
            columns.Integers(line, widths[0], values);
            elements.Define(values[0], $"{values[1]}", values[2..]);
        }
    }

    /// <summary>CMBLOCK: numbers, of which a negative one ends a range that starts with the one before.</summary>
    public List<NumberRange> ReadRanges(Command command)
    {
        List<NumberRange> ranges = [];
        int missing = command.Integer(3);
        if (missing == 0 && !NextIsFormat())
            return ranges;
        (int[] widths, _) = ReadFormat("CMBLOCK");
        Span<int> values = stackalloc int[widths.Length];
        while (NextRecord(null, out ReadOnlySpan<byte> line))
        {
            foreach (int value in values[..columns.Integers(line, widths[0], values)])
            {
                if (value > 0)
                    ranges.Add(new(value, value));
                else if (value < 0)
                    ranges[^1] = ranges.Count > 0 && ranges[^1] is var start && start.First == start.Last && start.First <= -value
                        ? start with { Last = -value }
                        : throw lines.Error($"the range that ends with {value} has no start");
                missing--;
            }
        }
        if (missing > 0)
            file.Warn($"component {TextDecoding.Excerpt(command[1])} has {missing} entries fewer than it announces");
        return ranges;
    }

    private bool NextIsFormat()
    {
        if (!lines.Next(out ReadOnlySpan<byte> line))
            return false;
        lines.PutBack(line);
        return line.TrimStart((byte)' ').StartsWith("("u8);
    }

    // The width of each field of "(3i9,6e21.13e3)", and how many at the start are whole numbers.
    private (int[] Widths, int Wholes) ReadFormat(string block)
    {
        ReadOnlySpan<byte> line;
        while (lines.Next(out line) && line.Trim(" \t"u8) is [] or [(byte)'!', ..])
        {
        }
        string text = TextDecoding.Decode(line).Split('!')[0].Replace(" ", "").Trim().ToUpperInvariant();
        List<int> widths = [];
        int wholes = 0;
        foreach (string item in text is ['(', .. var inner, ')'] ? inner.Split(',').Where(item => item != "1P") : [""])
        {
            string[] parts = item.Replace("1P", "").Replace("ES", "E").Split(['I', 'E', 'G', 'F', 'D', 'A', '.']);
            if (parts.Length < 2 || !int.TryParse(parts[0] is "" ? "1" : parts[0], out int repeat) ||
                !int.TryParse(parts[1], out int width) || repeat is < 1 or > Columns.Most || width is < 1 or > 100)
            {
                throw lines.Source.Place.Unexpected(line, $"the format of the {block}, such as (19i9)");
            }
            wholes += item.Contains('I') && wholes == widths.Count ? repeat : 0;
            widths.AddRange(Enumerable.Repeat(width, repeat));
        }
        return ([.. widths.Take(Columns.Most)], wholes);
    }

    // A block with a name must not end with the file.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool NextRecord(string? block, out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            int start = line.IndexOfAnyExcept((byte)' ', (byte)'\t');
            if (start < 0 || (line[start] == '!' && block is not null))
                continue;
            if (line[start] == '-' && line[start..].TrimEnd(", \t"u8) is [_, (byte)'1'] or [_, (byte)'1', (byte)' ', ..])
                return false;
            if (char.IsAsciiDigit((char)line[start]) || line[start] == '-')
                return true;
            lines.PutBack(line);
            return false;
        }
        if (block is not null)
            file.Warn($"it ends before the end mark of its {block}, so it may be truncated");
        return false;
    }
}
