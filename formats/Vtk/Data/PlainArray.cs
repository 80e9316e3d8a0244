namespace MeshHub.Formats.Vtk;

/// <summary>Uncompressed binary values.</summary>
internal sealed class PlainArray(
    InputFile file, string name, NumberType type, int components, long bytes, bool bigEndian, Func<ByteReader> open)
    : StoredNumbers(file, name, type, components)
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

/// <summary>Bits, the highest of each byte first, as bytes of 0 and 1.</summary>
internal sealed class BitArray(InputFile file, StoredNumbers packed, long count)
    : StoredNumbers(file, packed.Name, NumberType.UInt8, packed.Components)
{
    public override long Length => Math.Min(count, 8 * packed.Length);

    protected override void Read(ValueSink sink)
    {
        int[] bytes = packed.ToIndices(packed.Length);
        byte[] values = Arrays.Allocate<byte>(Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = (byte)((bytes[i >> 3] >> (7 - (i & 7))) & 1);
        sink(0, values);
    }
}
