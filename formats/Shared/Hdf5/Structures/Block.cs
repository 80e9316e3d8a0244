using System.Buffers.Binary;
using System.Text;

namespace MeshHub.Formats.Hdf5;

/// <summary>The bytes of one structure in a file, read field by field. Reading beyond them is an error about damage.</summary>
/// <param name="file">The file, which knows the widths of addresses and lengths.</param>
/// <param name="bytes">The structure.</param>
/// <param name="what">The structure's name in errors.</param>
/// <param name="address">Its place in errors.</param>
internal sealed class Block(Hdf5File file, ReadOnlyMemory<byte> bytes, string what, long address)
{
    public Hdf5File File => file;

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    /// <summary>The same bytes, from their start.</summary>
    public Block Restart() => new(file, bytes, what, address);

    public ReadOnlyMemory<byte> Bytes(long count)
    {
        Require(count >= 0 && count <= Remaining, "ends too early");
        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }

    /// <summary>The next bytes as a structure of their own.</summary>
    public Block Take(long count) => new(file, Bytes(count), what, address);

    public Block Skip(long count)
    {
        Bytes(count);
        return this;
    }

    public int Byte() => Bytes(1).Span[0];

    public int UInt16() => (int)Number(2);

    public long UInt32() => Number(4);

    /// <summary>A little-endian number of any width, which is never negative.</summary>
    public long Number(int width) => Decode(Bytes(width).Span);

    public long Length() => Number(file.LengthSize);

    public long Address() => NumberOrUndefined(file.AddressSize);

    public long NumberOrUndefined(int width) =>
        Bytes(width).Span is var field && field.ContainsAnyExcept((byte)0xFF) ? Decode(field) : Hdf5Format.Undefined;

    /// <summary>The text in the next bytes, up to any zero.</summary>
    public string Text(long count) => Hdf5Values.TextOf(Bytes(count).Span);

    /// <summary>The text up to the next zero, which is passed.</summary>
    public string EndedText() => Text(bytes.Span[Position..].IndexOf((byte)0) is >= 0 and var end ? end + 1 : -1);

    /// <summary>Passes the four letters that open a structure.</summary>
    public Block Expect(string signature)
    {
        Require(Ascii.Equals(Bytes(4).Span, signature), "lacks its signature");
        return this;
    }

    /// <summary>Reads a version, and refuses one that came after this reader.</summary>
    public int Version(int first, int last, string part)
    {
        int version = Byte();
        return version >= first && version <= last
            ? version
            : throw Damaged($"has {part} of version {version}, which is not known");
    }

    /// <summary>Compares the checksum in the last four bytes, and gives the structure without it.</summary>
    public Block Verified()
    {
        Require(bytes.Length >= 4 &&
            Hdf5Format.Checksum(bytes.Span[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(bytes.Span[^4..]),
            "fails its checksum");
        return new(file, bytes[..^4], what, address);
    }

    public void Require(bool condition, string fault)
    {
        if (!condition)
            throw Damaged(fault);
    }

    public MeshHubException Damaged(string fault) => file.Damaged(what, address, fault);

    private long Decode(ReadOnlySpan<byte> field)
    {
        long value = 0;
        for (int i = field.Length - 1; i >= 0; i--)
        {
            Require(value >> 54 == 0, "has a number that is too large");
            value = (value << 8) | field[i];
        }
        return value;
    }
}
