using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Unv;

/// <summary>The records of a universal file. Each dataset lies between two lines of "-1", and starts with its number.</summary>
internal sealed class DatasetInput
{
    private readonly InputFile file;

    public DatasetInput(InputFile file)
    {
        (this.file, Scanner) = (file, file.Scan());
        Columns = new(Scanner.Error) { PrefersWords = true };
    }

    public Scanner Scanner { get; }

    public Columns Columns { get; }

    /// <summary>The number of the dataset being read.</summary>
    public int Dataset { get; set; }

    /// <summary>Whether the file ended between two records of a dataset.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>Starts the next dataset, passing over the data of a binary one. False at the end of the file.</summary>
    public bool NextDataset()
    {
        if (!Scanner.HasWord())
            return false;
        Scanner.Expect("-1");
        while (Scanner.Accept("-1"))
        {
        }
        IsUnfinished = !Scanner.HasWord();
        if (IsUnfinished)
            return false;
        ReadOnlySpan<byte> word = Scanner.ReadWord();
        bool binary = word.EndsWith("b"u8);
        Dataset = Columns.Integer(binary ? word[..^1] : word);
        ReadOnlySpan<byte> rest = Scanner.ReadLine();
        if (binary)
            SkipBinary(rest);
        return true;
    }

    /// <summary>The first line of the next record; false after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool NextRecord(out ReadOnlySpan<byte> line)
    {
        do
        {
            if (Scanner.Remaining == 0)
            {
                line = default;
                IsUnfinished = true;
                return false;
            }
            line = Scanner.ReadLine();
        }
        while (!line.ContainsAnyExcept((byte)' ', (byte)'\t'));
        return !IsEnd(line);
    }

    /// <summary>Passes over the rest of the dataset, and tells whether that had anything.</summary>
    public bool Skip()
    {
        bool any = false;
        while (NextRecord(out _))
            any = true;
        return any;
    }

    /// <summary>A further line of a record.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Line()
    {
        if (Scanner.Remaining == 0)
            throw Scanner.Error($"the file ends inside a record of dataset {Dataset}; it is truncated");
        ReadOnlySpan<byte> line = Scanner.ReadLine();
        return IsEnd(line) ? throw Scanner.Error($"dataset {Dataset} ends inside a record") : line;
    }

    public string Text() => TextDecoding.Decode(Line()).Trim();

    /// <summary>The whole numbers of a line, which must have at least so many.</summary>
    public int Integers(ReadOnlySpan<byte> line, Span<int> values, int least)
    {
        int count = Columns.Integers(line, UnvFormat.Width, values);
        return count >= least
            ? count
            : throw Scanner.Error($"a record of dataset {Dataset} needs {least} numbers, and this has {count}");
    }

    /// <summary>Fills the span with whole numbers from as many lines as it takes.</summary>
    public void Fill(Span<int> values)
    {
        while (!values.IsEmpty)
            values = values[Integers(Line(), values[..Math.Min(values.Length, Columns.Most)], 1)..];
    }

    /// <summary>The same for reals of that width.</summary>
    public void Fill(Span<double> values, int width)
    {
        while (!values.IsEmpty)
            values = values[Columns.Reals(Line(), [width], values[..Math.Min(values.Length, Columns.Most)])..];
    }

    /// <summary>Warns if the last dataset was not closed.</summary>
    public void WarnIfUnfinished()
    {
        if (IsUnfinished)
            file.Warn($"it ends before the -1 that closes dataset {Dataset}, so it may be truncated");
    }

    // The mark is in columns 5 and 6. Further right it is a number.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsEnd(ReadOnlySpan<byte> line) =>
        line[..Math.Min(line.Length, 6)].Contains((byte)'-') && line.Trim(" \t"u8).SequenceEqual("-1"u8);

    // The header gives the byte order, the kind of reals, the number of lines of text, and the bytes after those.
    private void SkipBinary(ReadOnlySpan<byte> header)
    {
        Span<double> sizes = stackalloc double[4];
        Columns.Reals(header, [12], sizes);
        for (int left = Columns.Whole(sizes[2]); left > 0; left--)
            Line();
        Scanner.Position += Scanner.CheckCount(Columns.Whole(sizes[3]), 1, "bytes");
    }
}
