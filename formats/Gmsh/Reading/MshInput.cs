using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>The numbers of an MSH file, whether it is text or binary of either byte order and word size.</summary>
internal sealed class MshInput(InputFile file)
{
    /// <summary>How many numbers to read at once: enough for several threads, few enough to stay in the cache.</summary>
    public const int Batch = 1 << 18;

    private const int MostExpansion = 256;
    private long allowance = (256 << 20) + (MostExpansion * file.Length);
    private bool bigEndian;
    private int sizeBytes = 8;
    private long[] tags = [];
    private double[] reals = [];

    public InputFile File => file;

    public Scanner Text { get; } = file.Scan();

    /// <summary>Ten times the version: 10, 20, 21, 22, 40 or 41.</summary>
    public int Version { get; private set; } = 10;

    public bool Binary { get; private set; }

    /// <summary>The least size of a number in the file.</summary>
    public int LeastBytes => Binary ? 4 : 2;

    private int TagBytes => Version == 41 ? sizeBytes : 4;

    /// <summary>Reads the body of $MeshFormat.</summary>
    public void ReadFormat()
    {
        double version = Text.ReadReal();
        if (version is not ((>= 1 and < 3) or (>= 4 and < 4.15)))
            throw Text.Error(FormattableString.Invariant($"MSH version {version} is not supported; save the mesh as 4.1 or 2.2"));
        Version = Math.Max((int)Math.Round(10 * version), 20);
        int type = Text.ReadInt();
        Binary = type is 0 or 1 ? type == 1 : throw Text.Error($"the file type is {type}, not 0 or 1");
        sizeBytes = Text.ReadInt();
        if (!Binary)
            return;
        if (sizeBytes != 8 && (sizeBytes != 4 || Version < 40))
            throw Text.Error($"a data size of {sizeBytes} bytes is not supported");
        Text.ReadLine();
        int one = Text.ReadBinary<int>();
        bigEndian = one == 1 << 24;
        if (one != 1 && !bigEndian)
            throw Text.Error("the byte-order mark of the binary data is damaged");
    }

    public int Int() => Binary ? Text.ReadBinary<int>(bigEndian) : Text.ReadInt();

    public double Real() => Binary ? Text.ReadBinary<double>(bigEndian) : Text.ReadReal();

    /// <summary>A size_t of version 4.</summary>
    public long Size() => !Binary ? Text.ReadInteger() : sizeBytes == 8 ? Text.ReadBinary<long>(bigEndian) : Int();

    /// <summary>A size_t that counts items of at least that many numbers.</summary>
    public int Count(int numbersEach, string what) => Text.CheckCount(Size(), (long)numbersEach * LeastBytes, what);

    /// <summary>A count that stands on a line of text even in a binary file.</summary>
    public int CountLine(int numbersEach, string what)
    {
        int count = Text.CheckCount(Text.ReadInteger(), 2L * numbersEach, what);
        if (Binary)
            Text.ReadLine();
        return count;
    }

    /// <summary>A count and that many ints.</summary>
    public int[] Ints(string what)
    {
        int[] values = new int[Count(1, what)];
        for (int i = 0; i < values.Length; i++)
            values[i] = Int();
        return values;
    }

    public void Reals(Span<double> values)
    {
        if (Binary)
            Text.ReadBinary(values, bigEndian);
        else
            Text.ReadReals(values);
    }

    /// <summary>Node and element numbers, and whatever is stored like them.</summary>
    public void Tags(Span<long> values)
    {
        if (!Binary)
        {
            Text.ReadIntegers(values);
        }
        else if (TagBytes == 8)
        {
            Text.ReadBinary(values, bigEndian);
        }
        else
        {
            Text.ReadBinaryInts(values, bigEndian);
        }
    }

    /// <summary>The next tags, in a buffer that the next call uses again.</summary>
    public Span<long> Tags(int count)
    {
        if (tags.Length < count)
            tags = Arrays.Allocate<long>(Math.Max(count, Math.Min(2 * tags.Length, Batch)));
        Tags(tags.AsSpan(0, count));
        return tags.AsSpan(0, count);
    }

    /// <summary>
    /// Reads rows of a 32-bit number and <paramref name="width"/> reals, as nodes before 4.1 and all data have them.
    /// The reals are returned row after row, in a buffer that the next call uses again.
    /// </summary>
    public Span<double> NumberedRows(Span<long> numbers, int width)
    {
        int count = numbers.Length * (width + 1);
        if (reals.Length < count)
            reals = Arrays.Allocate<double>(Math.Max(count, Math.Min(2 * reals.Length, Batch)));
        if (Binary)
            ReadPackedRows(numbers, width);
        else
            ReadTextRows(numbers, width);
        return reals.AsSpan(0, numbers.Length * width);
    }

    /// <summary>An error at one of the tags that were read from <paramref name="start"/> on.</summary>
    public MeshHubException ErrorAtTag(long start, int index, string cause)
    {
        if (Binary)
            return Text.ErrorAt(start + ((long)index * TagBytes), cause);
        Text.Position = start;
        for (int i = 0; i <= index; i++)
            Text.ReadWord();
        return Text.Error(cause);
    }

    /// <summary>Accounts for memory that a few bytes can ask for, such as a field that gives one row of many.</summary>
    public void Spend(long bytes, string what)
    {
        if ((allowance -= bytes) < 0)
            throw file.Error($"its {what} would take more than {MostExpansion} times the file's size in memory; it is damaged");
    }

    private void ReadTextRows(Span<long> numbers, int width)
    {
        long start = Text.Position;
        Span<double> rows = reals.AsSpan(0, numbers.Length * (width + 1));
        Text.ReadReals(rows);
        for (int row = 0, from = 0, to = 0; row < numbers.Length; row++)
        {
            double number = rows[from++];
            if ((numbers[row] = (long)number) != number || number is >= 1L << 53 or <= -(1L << 53))
                throw ErrorAtTag(start, from - 1, "expected a node or element number here; is a value missing before it?");
            for (int k = 0; k < width; k++)
                rows[to++] = rows[from++];
        }
    }

    // Unpacks in place: a row's reals only ever move towards the front.
    private void ReadPackedRows(Span<long> numbers, int width)
    {
        Span<int> words = MemoryMarshal.Cast<double, int>(reals.AsSpan())[..(numbers.Length * ((2 * width) + 1))];
        Text.ReadBinary(words, bigEndian);
        int low = bigEndian ? 1 : 0;
        for (int row = 0, from = 0, to = 0; row < numbers.Length; row++)
        {
            numbers[row] = words[from++];
            for (int k = 0; k < width; k++, from += 2, to += 2)
                (words[to], words[to + 1]) = (words[from + low], words[from + 1 - low]);
        }
    }
}
