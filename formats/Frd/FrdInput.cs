using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Frd;

/// <summary>How the records of a block are stored: the last field of its header.</summary>
internal enum Layout
{
    Short,
    Long,
    Singles,
    Doubles,
}

/// <summary>The lines of a results file, and the records of a node with its values, as text or binary.</summary>
internal sealed class FrdInput
{
    public const int KeyWidth = 3;
    private const int RealWidth = 12, RealsOnALine = 6;

    public FrdInput(InputFile file)
    {
        Scanner = file.Scan();
        Columns = new(Scanner.Error);
    }

    public Scanner Scanner { get; }

    public Columns Columns { get; }

    /// <summary>The width of a node or element number in text.</summary>
    public static int NumberWidth(Layout layout) => layout == Layout.Short ? 5 : 10;

    /// <summary>The layout that a header names after its other fields.</summary>
    public Layout LayoutOf(ReadOnlySpan<byte> header) => Columns.Integer(header.Cut(73, 7)) is var code and >= 0 and <= 3
        ? (Layout)code
        : throw Scanner.Unexpected(header.Cut(73, 7), "the format 0, 1, 2 or 3");

    /// <summary>The number of records that the header of a binary block announces. Text has an end mark instead.</summary>
    public int CountOf(ReadOnlySpan<byte> header) => LayoutOf(header) < Layout.Singles ? 0 : Columns.Integer(header.Cut(24, 12));

    /// <summary>The next line, which must have that key.</summary>
    public ReadOnlySpan<byte> Line(ReadOnlySpan<byte> key) => Scanner.ReadLine() is var line && line.StartsWith(key)
        ? line
        : throw Scanner.Unexpected(line, $"a line that starts with '{TextDecoding.Decode(key)}'");

    /// <summary>The first line of the next record; false at the end mark of the block.</summary>
    public bool NextRecord(out ReadOnlySpan<byte> line)
    {
        line = Scanner.ReadLine();
        return line.StartsWith(" -1"u8) ||
            (line.StartsWith(" -3"u8) ? false : throw Scanner.Unexpected(line, "a record, or the end mark ' -3'"));
    }

    /// <summary>Gives the number and the values of each node of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadNodes(Layout layout, int count, int components, Action<int, double[]> take)
    {
        double[] values = new double[components];
        if (layout >= Layout.Singles)
        {
            ReadBinaryNodes(layout, count, values, take);
            return;
        }
        int width = NumberWidth(layout);
        while (NextRecord(out ReadOnlySpan<byte> line))
        {
            int node = Columns.Integer(line.Cut(KeyWidth, width));
            for (int k = 0, at = KeyWidth + width; k < components; k++)
            {
                if (k > 0 && k % RealsOnALine == 0)
                {
                    line = Line(" -2"u8);
                    at = KeyWidth + width;
                }
                values[k] = Real(line, ref at);
            }
            take(node, values);
        }
    }

    private void ReadBinaryNodes(Layout layout, int count, double[] values, Action<int, double[]> take)
    {
        float[] singles = new float[values.Length];
        Scanner.CheckCount(count, 4 + (values.Length * (layout == Layout.Singles ? 4L : 8L)), "nodes");
        for (int i = 0; i < count; i++)
        {
            int node = Scanner.ReadBinary<int>();
            if (layout == Layout.Doubles)
            {
                Scanner.ReadBinary<double>(values);
            }
            else
            {
                Scanner.ReadBinary<float>(singles);
                for (int k = 0; k < singles.Length; k++)
                    values[k] = singles[k];
            }
            take(node, values);
        }
    }

    // A negative number with three digits in its exponent, as Windows builds write them all, overruns its field by one.
    // The number that it might be taken to touch would have its point in the next column.
    private double Real(ReadOnlySpan<byte> line, ref int at)
    {
        int end = at + RealWidth;
        if (end < line.Length && line[at] == '-' && char.IsAsciiDigit((char)line[end]) && !line[(end + 1)..].StartsWith("."u8))
            end++;
        ReadOnlySpan<byte> field = line.Cut(at, end - at);
        at = end;
        return field.IsEmpty ? throw Scanner.Unexpected(field, "a number") : Columns.Real(field);
    }
}
