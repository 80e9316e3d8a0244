using System.Buffers;
using System.IO.Compression;

namespace MeshHub.Formats.Hdf5;

/// <summary>
/// A dataset cut along its slowest axis into chunks that are shuffled and deflated. They are few enough for their index to be a
/// single node of a version 1 B-tree, which every version of the library reads.
/// </summary>
internal sealed class PackedChunks
{
    // The first is the library's default for the children of a node.
    private const int MostChunks = 64, UsualBytes = 1 << 20, FewestBytes = 64, MostBytes = 1 << 30;
    private readonly Hdf5Data data;
    private readonly long rows;
    private readonly byte[][] chunks;

    private PackedChunks(Hdf5Data data, long rows, int chunkBytes)
    {
        (this.data, this.rows) = (data, rows);
        chunks = new byte[(data.Shape[0] + rows - 1) / rows][];
        Work.For(chunks.Length, i => chunks[i] = Pack((long)i * chunkBytes, chunkBytes));
    }

    /// <summary>The bytes of the index and the chunks.</summary>
    public long Size => IndexSize + chunks.Sum(chunk => (long)chunk.Length);

    private int KeySize => 8 + (8 * (data.Shape.Length + 1));

    private int IndexSize => 24 + (MostChunks * (KeySize + 8)) + KeySize;

    /// <summary>Null for data that is too small to gain, or whose rows are too large for a chunk.</summary>
    public static PackedChunks? Of(Hdf5Data data)
    {
        if (data.Shape is not [var length, ..] || data.Values.ByteLength < FewestBytes)
            return null;
        long rowBytes = data.Values.ByteLength / length;
        long count = Math.Min((data.Values.ByteLength + UsualBytes - 1) / UsualBytes, MostChunks);
        long rows = (length + count - 1) / count;
        return rows * rowBytes <= MostBytes ? new(data, rows, (int)(rows * rowBytes)) : null;
    }

    public void AddMessages(Bytes header, long address)
    {
        Bytes filters = new Bytes().Byte(2).Byte(2);
        filters.Int16(Hdf5Format.ShuffleFilter).Int16(1).Int16(1).Int32(data.ElementSize);
        filters.Int16(Hdf5Format.DeflateFilter).Int16(1).Int16(1).Int32(2);
        Bytes layout = new Bytes().Byte(3).Byte(2).Byte(data.Shape.Length + 1).Int64(address).Int32(rows);
        foreach (long size in data.Shape.AsSpan(1))
            layout.Int32(size);
        header.Message(MessageKind.Filters, filters.Span).Message(MessageKind.Layout, layout.Int32(data.ElementSize).Span);
    }

    public void Write(Emitter output, long address)
    {
        Bytes index = new Bytes().Raw("TREE"u8).Byte(1).Byte(0).Int16(chunks.Length).NoAddresses(2);
        address += IndexSize;
        for (int i = 0; i < chunks.Length; address += chunks[i++].Length)
            AddKey(chunks[i].Length, i).Int64(address);
        AddKey(0, chunks.Length);
        output.Raw(index.Zeros(IndexSize - index.Length).Span);
        foreach (byte[] chunk in chunks)
            output.Raw<byte>(chunk);

        Bytes AddKey(int size, int chunk) => index.Int32(size).Int32(0).Int64(chunk * rows).Zeros(8 * data.Shape.Length);
    }

    private byte[] Pack(long position, int size)
    {
        byte[] plain = ArrayPool<byte>.Shared.Rent(size), shuffled = ArrayPool<byte>.Shared.Rent(size);
        int used = (int)Math.Min(size, data.Values.ByteLength - position);
        data.Fill(position, plain.AsSpan(0, used));
        plain.AsSpan(used, size - used).Clear();
        Hdf5Format.Transpose(plain.AsSpan(0, size), shuffled, size / data.ElementSize, data.ElementSize);
        var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
            deflater.Write(shuffled, 0, size);
        ArrayPool<byte>.Shared.Return(plain);
        ArrayPool<byte>.Shared.Return(shuffled);
        return packed.ToArray();
    }
}
