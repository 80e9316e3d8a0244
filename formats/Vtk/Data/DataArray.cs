using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Vtk;

/// <summary>Takes the little-endian values from index <paramref name="start"/> on.</summary>
internal delegate void ValueSink(long start, ReadOnlySpan<byte> raw);

/// <summary>The numbers of one array in a file. <see cref="Length"/> has been checked against the bytes there are.</summary>
internal abstract class DataArray(InputFile file, string name, NumberType type, int components)
{
    public string Name => name;

    /// <summary>The type that the file declares.</summary>
    public NumberType Type => type;

    public int Components => components;

    public abstract long Length { get; }

    protected InputFile File => file;

    /// <summary>The type of the values that <see cref="Read"/> hands out.</summary>
    protected virtual NumberType RawType => type;

    /// <summary>The first rows as a field; all of them if no count is given.</summary>
    public Field ToField(FieldLocation location, int? rows)
    {
        long count = (rows ?? (Length / components)) * components;
        if (!type.IsInteger())
            return new(name, location, components, type, [new FieldStep(ToReals(count))]);
        long[] values = Arrays.Allocate<long>(Require(count));
        ReadFirst(count, (start, raw) => RawType.Widen(raw, values.AsSpan((int)start, raw.Length / RawType.Size())));
        return new(name, location, components, type, [new FieldStep(default, values)]);
    }

    public double[] ToReals(long count)
    {
        double[] values = Arrays.Allocate<double>(Require(count));
        ReadFirst(count, (start, raw) => RawType.Widen(raw, values.AsSpan((int)start, raw.Length / RawType.Size())));
        return values;
    }

    /// <summary>Positions, with 0 for the coordinates that a row lacks.</summary>
    public Vec3[] ToPoints(int count)
    {
        if (components > 3)
            throw Error($"has {components} coordinates for each point");
        Vec3[] points = Arrays.Allocate<Vec3>(Require((long)count * components) / components);
        if (components == 3 && count <= int.MaxValue / 3)
        {
            ReadFirst(3L * count, (start, raw) =>
                RawType.Widen(raw, MemoryMarshal.Cast<Vec3, double>(points.AsSpan()).Slice((int)start, raw.Length / RawType.Size())));
            return points;
        }
        double[] values = ToReals((long)count * components);
        for (int i = 0; i < count; i++)
            points[i] = new(values[components * i], components > 1 ? values[(2 * i) + 1] : 0, 0);
        return points;
    }

    /// <summary>Indices, offsets or codes. Those beyond 32 bits become the nearest that fits, which later checks refuse.</summary>
    public int[] ToIndices(long count)
    {
        int[] values = Arrays.Allocate<int>(Require(count));
        ReadFirst(count, (start, raw) =>
        {
            if (RawType == NumberType.Int32)
                MemoryMarshal.Cast<byte, int>(raw).CopyTo(values.AsSpan((int)start));
            else
                Saturate(raw, values.AsSpan((int)start, raw.Length / RawType.Size()));
        });
        return values;
    }

    public MeshHubException Error(string cause) => file.Error($"array '{name}' {cause}");

    /// <summary>Hands out all values, in pieces.</summary>
    protected abstract void Read(ValueSink sink);

    private long Require(long count) => count <= Length ? count : throw Error($"has {Length} values where {count} are needed");

    private void ReadFirst(long count, ValueSink sink) => Read((start, raw) =>
    {
        if (start < count)
            sink(start, raw[..(int)Math.Min(raw.Length, (count - start) * RawType.Size())]);
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Saturate(ReadOnlySpan<byte> raw, Span<int> values)
    {
        Span<long> buffer = new long[Math.Min(values.Length, 1024)];
        for (int done = 0; done < values.Length; done += buffer.Length)
        {
            Span<long> wide = buffer[..Math.Min(buffer.Length, values.Length - done)];
            RawType.Widen(raw[(done * RawType.Size())..], wide);
            for (int i = 0; i < wide.Length; i++)
                values[done + i] = (int)Math.Clamp(wide[i], int.MinValue, int.MaxValue);
        }
    }
}

/// <summary>Values that have been parsed or unpacked already: reals or whole numbers, 64 bits each.</summary>
internal sealed class LoadedArray(InputFile file, string name, NumberType type, int components, long[] bits)
    : DataArray(file, name, type, components)
{
    private const int Piece = 1 << 20;

    public override long Length => bits.Length;

    protected override NumberType RawType =>
        !Type.IsInteger() ? NumberType.Float64 : Type == NumberType.UInt64 ? Type : NumberType.Int64;

    /// <summary>Spreads bits, the highest of each byte first, over whole numbers.</summary>
    public static long[] UnpackBits(ReadOnlySpan<int> bytes, long count)
    {
        long[] values = Arrays.Allocate<long>(Math.Min(count, 8L * bytes.Length));
        for (int i = 0; i < values.Length; i++)
            values[i] = (bytes[i >> 3] >> (7 - (i & 7))) & 1;
        return values;
    }

    /// <summary>Parses the next words. Only the last may run into an XML tag.</summary>
    public static void Parse(Scanner scanner, NumberType type, Span<long> bits)
    {
        Span<double> reals = MemoryMarshal.Cast<long, double>(bits);
        int bulk = type == NumberType.UInt64 ? 0 : Math.Max(bits.Length - 1, 0);
        long start = scanner.Position;
        try
        {
            if (type.IsInteger())
                scanner.ReadIntegers(bits[..bulk]);
            else
                scanner.ReadReals(reals[..bulk]);
        }
        catch (MeshHubException)
        {
            // Word by word, rarer spellings are understood, and a real fault is met again.
            (scanner.Position, bulk) = (start, 0);
        }
        for (int i = bulk; i < bits.Length; i++)
        {
            ReadOnlySpan<byte> word = scanner.ReadWord();
            word = word.IndexOf((byte)'<') is > 0 and var tag ? word[..tag] : word;
            if (type.IsInteger())
                bits[i] = ParseInteger(scanner, word);
            else
                reals[i] = word.TrimStart("+-"u8).StartsWith("nan"u8) ? double.NaN : scanner.ParseReal(word);
        }
        for (int i = 0; type == NumberType.Float32 && i < reals.Length; i++)
            reals[i] = (float)reals[i];
    }

    protected override void Read(ValueSink sink)
    {
        for (long start = 0; start < bits.Length; start += Piece)
            sink(start, MemoryMarshal.AsBytes(bits.AsSpan((int)start, (int)Math.Min(Piece, bits.Length - start))));
    }

    // Scripts often print whole numbers as reals.
    private static long ParseInteger(Scanner scanner, ReadOnlySpan<byte> word) =>
        NumberText.TryParseInteger(word, out long value) ? value
        : ulong.TryParse(word, System.Globalization.CultureInfo.InvariantCulture, out ulong large) ? (long)large
        : NumberText.TryParseReal(word, out double real) && double.IsInteger(real) && Math.Abs(real) < 1e15 ? (long)real
        : throw scanner.Unexpected(word, "a whole number");
}

/// <summary>Uncompressed binary values.</summary>
internal sealed class PlainArray(InputFile file, string name, NumberType type, int components, long bytes, bool bigEndian, Func<ByteReader> open)
    : DataArray(file, name, type, components)
{
    public override long Length => bytes / Type.Size();

    protected override void Read(ValueSink sink)
    {
        ByteReader reader = open();
        int size = Type.Size();
        byte[] buffer = Arrays.Allocate<byte>(Math.Min(Length * size, 1 << 18));
        for (long start = 0; start < Length; start += buffer.Length / size)
        {
            Span<byte> raw = buffer.AsSpan(0, (int)Math.Min(buffer.Length, (Length - start) * size));
            reader.Read(raw);
            if (bigEndian)
                ByteOrder.Reverse(raw, size);
            sink(start, raw);
        }
    }
}
