using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Hdf5;

/// <summary>The kinds of message in an object's header, by their numbers in the HDF5 File Format Specification.</summary>
internal enum MessageKind
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    GroupInfo = 10,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>What reading and writing share: the signature, the checksum of structures, and the shuffle filter.</summary>
internal static class Hdf5Format
{
    /// <summary>An address that leads nowhere, or a size without limit: all bits set, whatever the width.</summary>
    public const long Undefined = -1;

    public const int DeflateFilter = 1, ShuffleFilter = 2;

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    /// <summary>Bob Jenkins's lookup3 hash, with the seed 0.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint a = 0xDEADBEEF + (uint)bytes.Length, b = a, c = a;
        if (bytes.IsEmpty)
            return c;
        for (; bytes.Length > 12; bytes = bytes[12..])
        {
            (a, b, c) = (a + Word(bytes, 0), b + Word(bytes, 1), c + Word(bytes, 2));
            foreach (int turn in (ReadOnlySpan<byte>)[4, 6, 8, 16, 19, 4])
                (a, b, c) = (b, c + b, (a - c) ^ BitOperations.RotateLeft(c, turn));
        }
        Span<byte> last = stackalloc byte[12];
        last.Clear();
        bytes.CopyTo(last);
        (a, b, c) = (a + Word(last, 0), b + Word(last, 1), c + Word(last, 2));
        foreach (int turn in (ReadOnlySpan<byte>)[14, 11, 25, 16, 4, 14, 24])
            (a, b, c) = (b, (c ^ b) - BitOperations.RotateLeft(b, turn), a);
        return b;

        static uint Word(ReadOnlySpan<byte> bytes, int index) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[(4 * index)..]);
    }

    /// <summary>
    /// Turns rows of bytes into columns. With a value in each row this shuffles, so that all first bytes come first; with as
    /// many rows as a value has bytes it undoes that. Bytes beyond the last whole row stay.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(ReadOnlySpan<byte> source, Span<byte> target, int rows, int columns)
    {
        (int few, int many) = (Math.Min(rows, columns), Math.Max(rows, columns));
        for (int k = 0; k < few; k++)
        {
            if (rows < columns)
            {
                ReadOnlySpan<byte> row = source.Slice(k * many, many);
                for (int i = 0, at = k; i < row.Length; i++, at += few)
                    target[at] = row[i];
            }
            else
            {
                Span<byte> row = target.Slice(k * many, many);
                for (int i = 0, at = k; i < row.Length; i++, at += few)
                    row[i] = source[at];
            }
        }
        source[(rows * columns)..].CopyTo(target[(rows * columns)..]);
    }

    /// <summary>The product of sizes that are not negative, or <see cref="long.MaxValue"/> if it is larger.</summary>
    public static long Product(ReadOnlySpan<long> sizes, long factor = 1)
    {
        foreach (long size in sizes)
            factor = size != 0 && factor > long.MaxValue / size ? long.MaxValue : factor * size;
        return factor;
    }
}
