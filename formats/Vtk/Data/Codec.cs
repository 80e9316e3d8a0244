using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;

namespace MeshHub.Formats.Vtk;

/// <summary>One of VTK's compressors. Each library is named in one method only, so it loads when that is first called.</summary>
internal sealed class Codec(string name, int mostExpansion, Codec.Unpacker unpack)
{
    // On connectivity and coordinates, higher levels take several times as long for a few per cent.
    private const int ZlibLevel = 2;

    public delegate bool Unpacker(byte[] packed, Span<byte> plain);

    public string Name => name;

    /// <summary>No genuine block is more than this many times larger than its compressed form.</summary>
    public int MostExpansion => mostExpansion;

    public static Codec? Named(string compressor) => compressor switch
    {
        "vtkZLibDataCompressor" => new("zlib", 1032, UnpackZlib),
        "vtkLZ4DataCompressor" => new("LZ4", 256, UnpackLz4),
        "vtkLZMADataCompressor" => new("LZMA", 7000, UnpackXz),
        _ => null,
    };

    public static byte[] PackZlib(ReadOnlySpan<byte> plain)
    {
        byte[] buffer = System.Buffers.ArrayPool<byte>.Shared.Rent(plain.Length + (plain.Length / 4) + 1024);
        using var packed = new MemoryStream(buffer);
        using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = ZlibLevel }, leaveOpen: true))
            zlib.Write(plain);
        byte[] result = buffer[..(int)packed.Position];
        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
        return result;
    }

    /// <summary>Whether the block holds enough sound data to fill <paramref name="plain"/>.</summary>
    public bool TryUnpack(byte[] packed, Span<byte> plain)
    {
        try
        {
            return unpack(packed, plain);
        }
        catch (Exception error) when (error is not (OperationCanceledException or FileNotFoundException or FileLoadException))
        {
            // The decoders answer damaged data with exceptions of many types.
            return false;
        }
    }

    private static bool UnpackZlib(byte[] packed, Span<byte> plain)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        return Drain(zlib, plain);
    }

    private static bool UnpackLz4(byte[] packed, Span<byte> plain) =>
        K4os.Compression.LZ4.LZ4Codec.Decode(packed, plain) == plain.Length;

    private static bool UnpackXz(byte[] packed, Span<byte> plain)
    {
        ShrinkDictionary(packed, plain.Length);
        using var xz = new SharpCompress.Compressors.Xz.XZStream(new MemoryStream(packed));
        return Drain(xz, plain);
    }

    // Reading on to the end makes the decoder compare the checksum.
    private static bool Drain(Stream decoder, Span<byte> plain) =>
        decoder.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false) == plain.Length && decoder.ReadByte() < 0;

    // The decoder allocates the dictionary that the header asks for: megabytes for each block of 32 KB, or gigabytes if
    // damaged. One of the block's own size is enough. Its code is the last byte of the filter list that is not padding.
    private static void ShrinkDictionary(byte[] xz, int blockSize)
    {
        const int StreamHeader = 12, Lzma2 = 0x21;
        Span<byte> header = xz.AsSpan(StreamHeader, (xz[StreamHeader] + 1) * 4);
        if (header[..^4].TrimEnd((byte)0) is not [.., Lzma2, 1, var code] filters)
            return;
        filters[^1] = (byte)Math.Min(code, 2 * Math.Max(BitOperations.Log2((uint)blockSize) - 11, 0));
        uint crc = uint.MaxValue;
        foreach (byte value in header[..^4])
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        }
        BinaryPrimitives.WriteUInt32LittleEndian(header[^4..], ~crc);
    }
}
