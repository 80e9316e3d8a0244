using System.Buffers;
using System.Buffers.Binary;

namespace MeshHub.Formats.Hdf5;

/// <summary>Puts one structure together from little-endian fields. Addresses and lengths have eight bytes.</summary>
internal sealed class Bytes
{
    private readonly ArrayBufferWriter<byte> buffer = new();

    public int Length => buffer.WrittenCount;

    public ReadOnlySpan<byte> Span => buffer.WrittenSpan;

    public Bytes Byte(int value) => Number(value, 1);

    public Bytes Int16(int value) => Number(value, 2);

    public Bytes Int32(long value) => Number(value, 4);

    public Bytes Int64(long value) => Number(value, 8);

    public Bytes Raw(ReadOnlySpan<byte> bytes)
    {
        buffer.Write(bytes);
        return this;
    }

    public Bytes Zeros(int count) => Repeat(0, count);

    public Bytes NoAddresses(int count) => Repeat(0xFF, 8 * count);

    /// <summary>Adds one message of an object header.</summary>
    public Bytes Message(MessageKind kind, ReadOnlySpan<byte> body) => body.Length <= ushort.MaxValue
        ? Byte((int)kind).Int16(body.Length).Byte(0).Raw(body)
        : throw new MeshHubException($"HDF5 holds names and attributes of up to 64 KB, and one has {body.Length} bytes");

    /// <summary>Ends the structure with the checksum of all before.</summary>
    public Bytes Checksum() => Int32(Hdf5Format.Checksum(Span));

    public byte[] ToArray() => Span.ToArray();

    private Bytes Repeat(byte value, int count)
    {
        buffer.GetSpan(count)[..count].Fill(value);
        buffer.Advance(count);
        return this;
    }

    private Bytes Number(long value, int width)
    {
        BinaryPrimitives.WriteInt64LittleEndian(buffer.GetSpan(8), value);
        buffer.Advance(width);
        return this;
    }
}
