using System.Buffers.Binary;
using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Exodus;

/// <summary>
/// Reads the header of a classic netCDF file, CDF-1, CDF-2 or CDF-5, as Unidata's specification describes it. Every variable
/// is checked against the length of the file. One that ends within its records, as that of a running solver does, keeps the
/// whole ones.
/// </summary>
internal sealed class ClassicReader(InputFile file)
{
    public const int DimensionTag = 10, VariableTag = 11, AttributeTag = 12, Characters = 2;
    private const int MostAxes = 32, Piece = 1 << 18;
    private readonly int version = file.Head[3];
    private readonly byte[] window = new byte[1 << 14];
    private long position = 4, windowStart, windowEnd;

    // By netCDF's code, from 1.
    private static ReadOnlySpan<NumberType> Types =>
    [
        NumberType.Int8, NumberType.UInt8, NumberType.Int16, NumberType.Int32, NumberType.Float32, NumberType.Float64,
        NumberType.UInt8, NumberType.UInt16, NumberType.UInt32, NumberType.Int64, NumberType.UInt64,
    ];

    public static bool Recognizes(InputFile file) => file.Head is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    public NetCdfFile Read()
    {
        // All bits are set while the number of records is unknown.
        long declared = Integer(version == 5);
        long[] dimensions = new long[ListLength(DimensionTag)];
        foreach (ref long size in dimensions.AsSpan())
            (_, size) = (Name(), Count());
        Dictionary<string, string> attributes = Attributes();
        List<Entry> entries = [];
        for (int count = ListLength(VariableTag); count > 0; count--)
            entries.Add(ReadEntry(dimensions));

        (long records, long stride) = Records(entries, declared);
        Dictionary<string, Variable> variables = [];
        foreach (Entry entry in entries)
            variables[entry.Name] = Describe(entry, entry.IsRecord ? records : 1, stride);
        return new(file, [.. variables.Keys], variables.GetValueOrDefault, name => attributes.GetValueOrDefault(name, ""));
    }

    private Entry ReadEntry(long[] dimensions)
    {
        string name = Name();
        long[] shape = new long[Count() is <= MostAxes and var axes ? axes : throw Damaged("a variable with too many axes")];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            long id = Count();
            shape[axis] = id < dimensions.Length && (dimensions[id] > 0 || axis == 0)
                ? dimensions[id]
                : throw Damaged("a dimension that the variable cannot have");
        }
        Dictionary<string, string> attributes = Attributes();
        NumberType type = Types[TypeCode() - 1];

        // The size is left aside, since it overflows for large variables and follows from the shape.
        Integer(version == 5);
        long start = Integer(version > 1), bytes = Hdf5Format.Product(shape.AsSpan(shape is [0, ..] ? 1 : 0), type.Size());
        if (start < 0 || bytes > long.MaxValue >> 16)
            throw Damaged("a variable of impossible size or place");
        return new(name, shape, attributes, type, start, bytes);
    }

    private (long Count, long Stride) Records(List<Entry> entries, long declared)
    {
        Entry[] members = [.. entries.Where(entry => entry.IsRecord)];
        long stride = 0, count = declared < 0 ? long.MaxValue : declared;
        foreach (Entry member in members)
            stride = Math.Min(stride + (members.Length == 1 ? member.Bytes : (member.Bytes + 3) & ~3), long.MaxValue >> 1);
        foreach (Entry entry in entries)
        {
            long spare = entry.Start > file.Length ? -1 : file.Length - entry.Start - entry.Bytes;
            if (entry.IsRecord)
                count = Math.Min(count, spare < 0 ? 0 : (spare / stride) + 1);
            else if (spare < 0)
                throw file.Error($"it ends within the variable {Hdf5Object.Quote(entry.Name)}; it is truncated");
        }
        if (count < declared)
            file.Warn($"the file ends after {count} of its {declared} time steps; it is truncated");
        return (count, stride);
    }

    private Variable Describe(Entry entry, long records, long stride)
    {
        long[] shape = entry.IsRecord ? [records, .. entry.Shape.AsSpan(1)] : entry.Shape;
        var values = new Values(file, entry, records, stride);
        return new(shape, () => values, () => values.Texts(shape is [.., var width] ? width : 1),
            name => entry.Attributes.GetValueOrDefault(name, ""));
    }

    // Only texts are kept.
    private Dictionary<string, string> Attributes()
    {
        Dictionary<string, string> texts = [];
        for (int count = ListLength(AttributeTag); count > 0; count--)
        {
            (string name, int code) = (Name(), TypeCode());
            byte[] value = Padded(Math.Min(Count(), file.Length) * Types[code - 1].Size());
            if (code == Characters)
                texts[name] = Hdf5Values.TextOf(value);
        }
        return texts;
    }

    private int ListLength(int tag)
    {
        (long found, long count) = (Integer(false), Count());
        return (found == tag || (found, count) == (0, 0)) && count <= (file.Length - position) / 8
            ? (int)count
            : throw Damaged("a list of the wrong kind or length");
    }

    private int TypeCode() => Integer(false) is >= 1 and <= 11 and var code ? (int)code : throw Damaged("an unknown type");

    private string Name() => TextDecoding.Decode(Padded(Count()));

    private long Count() => Integer(version == 5) is >= 0 and var count ? count : throw Damaged("a negative count");

    private long Integer(bool wide) =>
        wide ? BinaryPrimitives.ReadInt64BigEndian(Padded(8)) : BinaryPrimitives.ReadInt32BigEndian(Padded(4));

    private byte[] Padded(long length)
    {
        if (length > Math.Min(file.Length - position, Array.MaxLength))
            throw file.Error($"the netCDF header goes on from byte {position} beyond the end; the file is truncated or damaged");
        byte[] bytes = new byte[length];
        if (position + length > windowEnd)
            (windowStart, windowEnd) = (position, position + file.ReadAt(position, window));
        if (position + length > windowEnd)
            file.ReadAt(position, bytes);
        else
            window.AsSpan((int)(position - windowStart), bytes.Length).CopyTo(bytes);
        position += (length + 3) & ~3;
        return bytes;
    }

    private MeshHubException Damaged(string what) =>
        file.Error($"the netCDF header has {what} before byte {position}; the file is damaged");

    // A record variable has its bytes once in every record.
    private sealed record Entry(
        string Name, long[] Shape, Dictionary<string, string> Attributes, NumberType Type, long Start, long Bytes)
    {
        public bool IsRecord => Shape is [0, ..];
    }

    private sealed class Values(InputFile input, Entry entry, long records, long stride)
        : StoredNumbers(input, Hdf5Object.Quote(entry.Name)[1..^1], entry.Type, 1)
    {
        private readonly Func<long, Span<byte>, int> readAt = input.ReadAt;

        public override long Length => records * (entry.Bytes / Type.Size());

        public string[] Texts(long width)
        {
            byte[] bytes = Arrays.Allocate<byte>(Type.Size() == 1 ? Length : throw Error("holds numbers, where names belong"));
            Read((start, raw) => raw.CopyTo(bytes.AsSpan((int)start)));
            return StoredNames.DecodeTable(bytes, (int)Math.Min(width, bytes.Length));
        }

        protected override void Read(ValueSink sink)
        {
            byte[] buffer = new byte[Math.Min(entry.Bytes, Piece)];
            for (long record = 0; record < records; record++)
            {
                for (long done = 0; done < entry.Bytes; done += Piece)
                {
                    Work.ThrowIfCancelled();
                    Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(Piece, entry.Bytes - done));
                    if (readAt(entry.Start + (record * stride) + done, piece) < piece.Length)
                        throw Error("ends early; the file is truncated");
                    ByteOrder.Reverse(piece, Type.Size());
                    sink(((record * entry.Bytes) + done) / Type.Size(), piece);
                }
            }
        }
    }
}
