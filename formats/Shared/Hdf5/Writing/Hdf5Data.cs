using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub.Formats.Hdf5;

/// <summary>
/// Values to write as a dataset or an attribute: their type, their shape, and where they come from. Arrays are not copied, and a
/// <see cref="FlatArray"/> is asked for its values piece by piece while the file is written.
/// </summary>
internal sealed class Hdf5Data
{
    private Hdf5Data(byte[] type, int elementSize, long[] shape, FlatArray values)
    {
        (TypeMessage, ElementSize, Shape, Values) = (type, elementSize, shape, values);
        if (Hdf5Format.Product(shape, elementSize) != values.ByteLength)
            throw new ArgumentException($"{values.Length} values do not have the shape ({string.Join(", ", shape)})");
    }

    internal byte[] TypeMessage { get; }

    internal int ElementSize { get; }

    internal long[] Shape { get; }

    internal FlatArray Values { get; }

    /// <summary>For values that all ranks write: this rank's part of each run of them. Else null.</summary>
    internal FlatArray[]? Sections { get; private init; }

    /// <summary>
    /// Runs of rows, one after the other. Where all ranks write the file, each run is that of all ranks in turn, and all must
    /// call this.
    /// </summary>
    /// <param name="file">The file; null for values that one rank has whole.</param>
    /// <param name="width">The values in a row; 0 for a plain list.</param>
    /// <param name="runs">The runs, of one type.</param>
    public static Hdf5Data OfRows(OutputFile? file, int width, params FlatArray[] runs)
    {
        FlatArray own = runs.Length == 1 ? runs[0] : FlatArray.Join("", runs[0].Type, runs);
        long length = file?.Total(own.Length) ?? own.Length;
        long[] shape = width > 0 ? [length / width, width] : [length];
        return new(NumberMessage(own.Type), own.Type.Size(), shape, own with { Length = length })
        {
            Sections = file is PieceOutput ? runs : null,
        };
    }

    /// <summary>Numbers in a shape, slowest axis first. Without one they are a list.</summary>
    public static Hdf5Data Of(FlatArray values, params long[] shape) =>
        new(NumberMessage(values.Type), values.Type.Size(), shape.Length > 0 ? shape : [values.Length], values);

    /// <inheritdoc cref="Of(FlatArray, long[])"/>
    public static Hdf5Data Of<T>(T[] values, params long[] shape)
        where T : unmanaged => Of(Flat(values), shape);

    /// <summary>One number with no axes.</summary>
    public static Hdf5Data Scalar<T>(T value)
        where T : unmanaged
    {
        FlatArray flat = Flat([value]);
        return new(NumberMessage(flat.Type), flat.Type.Size(), [], flat);
    }

    /// <summary>A scalar bit field of 32 bits, which the library does not convert from a number.</summary>
    public static Hdf5Data Bits(uint value) => new([0x14, 0, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0], 4, [], Flat([value]));

    /// <summary>A scalar string of the ASCII type, filled up with zeros. Other letters go in as UTF-8.</summary>
    /// <param name="text">The text, which must fit.</param>
    /// <param name="size">The bytes of the type: by default those of the text and one zero.</param>
    public static Hdf5Data Text(string text, int? size = null)
    {
        int bytes = size ?? (Encoding.UTF8.GetByteCount(text) + 1);
        return new(StringMessage(bytes, Encoding.UTF8.GetByteCount(text) < bytes), bytes, [], Padded([text], bytes, 0));
    }

    /// <summary>A list of strings of one size, filled up with zeros.</summary>
    public static Hdf5Data Strings(IReadOnlyList<string> texts, int size) =>
        new(StringMessage(size, ended: false), size, [texts.Count], Padded(texts, size, 0));

    /// <summary>A list of texts, each of an array type of so many signed bytes, as MED has the names of groups.</summary>
    public static Hdf5Data CharacterArrays(IReadOnlyList<string> texts, int width, char padding = '\0')
    {
        // Version 2 of the array class: its rank, then the axis's size and its place in a permutation.
        byte[] type = new Bytes().Byte(0x2A).Zeros(3).Int32(width).Byte(1).Zeros(3).Int32(width).Int32(0)
            .Raw(NumberMessage(NumberType.Int8)).ToArray();
        return new(type, width, [texts.Count], Padded(texts, width, (byte)padding));
    }

    /// <summary>Fills bytes from a position on, which must both be whole elements.</summary>
    internal void Fill(long position, Span<byte> bytes)
    {
        if (!bytes.IsEmpty)
            Values.Fill(position / Values.Type.Size(), bytes);
    }

    private static FlatArray Flat<T>(T[] values)
        where T : unmanaged
    {
        NumberType type = default(T) switch
        {
            double => NumberType.Float64,
            float => NumberType.Float32,
            sbyte => NumberType.Int8,
            byte => NumberType.UInt8,
            short => NumberType.Int16,
            ushort => NumberType.UInt16,
            int => NumberType.Int32,
            uint => NumberType.UInt32,
            long => NumberType.Int64,
            ulong => NumberType.UInt64,
            _ => throw new ArgumentException($"{typeof(T).Name} is not a number", nameof(values)),
        };
        return new("", FieldLocation.Mesh, 1, type, values.Length,
            (start, raw) => MemoryMarshal.AsBytes(values.AsSpan((int)start, raw.Length / type.Size())).CopyTo(raw));
    }

    private static FlatArray Padded(IReadOnlyList<string> texts, int width, byte padding)
    {
        byte[] bytes = Arrays.Filled(texts.Count * width, padding);
        for (int i = 0; i < texts.Count; i++)
            Encoding.UTF8.GetBytes(texts[i], bytes.AsSpan(i * width, width));
        return Flat(bytes);
    }

    private static byte[] NumberMessage(NumberType type)
    {
        int size = type.Size();
        bool signed = type is NumberType.Int8 or NumberType.Int16 or NumberType.Int32 or NumberType.Int64;
        return (type.IsInteger()
            ? new Bytes().Byte(0x10).Byte(signed ? 8 : 0).Zeros(2).Int32(size).Int16(0).Int16(8 * size)
            : new Bytes().Byte(0x11).Byte(0x20).Byte((8 * size) - 1).Byte(0).Int32(size).Raw(Datatype.IeeeFields(size)))
            .ToArray();
    }

    private static byte[] StringMessage(int size, bool ended) =>
        new Bytes().Byte(0x13).Byte(ended ? 0 : 1).Zeros(2).Int32(size).ToArray();
}
