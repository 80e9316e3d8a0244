using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Converts between little-endian and big-endian data.</summary>
public static class ByteOrder
{
    /// <summary>Reverses, in place, the bytes of each value of 1, 2, 4 or 8 bytes.</summary>
    public static void Reverse(Span<byte> bytes, int size)
    {
        if (size == 2)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
        else if (size == 4)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
        else if (size == 8)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
        else
            ArgumentOutOfRangeException.ThrowIfNotEqual(size, 1);
    }
}
