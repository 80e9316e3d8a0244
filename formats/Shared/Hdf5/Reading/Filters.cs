using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Hdf5;

/// <summary>Undoes the filters of chunks: deflate, shuffle, Fletcher-32 and LZF. Others are refused by name.</summary>
internal sealed class Filters
{
    private const int Fletcher = 3, Lzf = 32000, MostFilters = 32;
    private readonly List<Filter> filters = [];
    private readonly Hdf5Object owner;

    public Filters(Hdf5Object owner, Block? message)
    {
        this.owner = owner;
        if (message is null)
            return;
        (bool padded, int count) = (message.Version(1, 2, "filters") == 1, message.Byte());
        message.Skip(padded ? 6 : 0).Require(count <= MostFilters, "has too many filters");
        for (int i = 0; i < count; i++)
        {
            int id = message.UInt16(), nameSize = padded || id >= 256 ? message.UInt16() : 0, values = message.Skip(2).UInt16();
            string name = message.Text(nameSize);
            Block settings = message.Take(4 * (values + (padded ? values % 2 : 0)));
            filters.Add(new(id, name, values > 0 ? settings.UInt32() : 0));
        }
    }

    public bool IsEmpty => filters.Count == 0;

    /// <summary>Refuses a chunk that needs a filter which is not here.</summary>
    public void Check(Chunk chunk)
    {
        for (int i = 0; i < filters.Count; i++)
        {
            if ((chunk.SkippedFilters >> i & 1) == 0 &&
                filters[i].Id is not (Hdf5Format.DeflateFilter or Hdf5Format.ShuffleFilter or Fletcher or Lzf))
            {
                throw owner.Error($"is packed with the filter {filters[i].Title}, which cannot be read; " +
                    "write it with gzip, or make a copy with 'h5repack -f GZIP=1'");
            }
        }
    }

    /// <summary>The plain bytes of a chunk, in an array to return to the shared pool.</summary>
    public byte[] Unpack(Hdf5File file, Chunk chunk, int plainSize)
    {
        // Checksums, and compression that did not pay, make the steps between a little larger than the end.
        int size = (int)chunk.Size, room = Math.Max(size, plainSize + (plainSize / 16) + 1024);
        byte[] bytes = ArrayPool<byte>.Shared.Rent(room), spare = ArrayPool<byte>.Shared.Rent(room);
        file.Copy(chunk.Address, bytes.AsSpan(0, size), "chunk");
        for (int i = filters.Count - 1; i >= 0 && size >= 0; i--)
        {
            if ((chunk.SkippedFilters >> i & 1) != 0)
                continue;
            if (filters[i].Id == Fletcher)
            {
                size = HasFletcherSum(bytes.AsSpan(0, size)) ? size - 4 : throw Damaged(chunk, "fails its checksum");
                continue;
            }
            size = filters[i].Id switch
            {
                Hdf5Format.DeflateFilter => Inflate(bytes, size, spare.AsSpan(0, room)),
                Lzf => ExpandLzf(bytes.AsSpan(0, size), spare.AsSpan(0, room)),
                _ => Unshuffle(bytes.AsSpan(0, size), spare, filters[i].FirstSetting),
            };
            (bytes, spare) = (spare, bytes);
        }
        ArrayPool<byte>.Shared.Return(spare);
        return size == plainSize ? bytes : throw Damaged(chunk, "does not unpack to its size");
    }

    private MeshHubException Damaged(Chunk chunk, string fault) =>
        owner.Error($"is damaged: its chunk at byte {chunk.Address} {fault}");

    // This and the next two give the size of the result, which is negative for bad data.
    private static int Unshuffle(ReadOnlySpan<byte> source, Span<byte> target, long valueSize)
    {
        if (valueSize is 0 or > int.MaxValue)
            return -1;
        Hdf5Format.Transpose(source, target, (int)valueSize, source.Length / (int)valueSize);
        return source.Length;
    }

    private static int Inflate(byte[] source, int size, Span<byte> target)
    {
        try
        {
            // The target has room to spare, so the decoder comes to the checksum at the end.
            using var stream = new ZLibStream(new MemoryStream(source, 0, size), CompressionMode.Decompress);
            return stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return -1;
        }
    }

    // A control byte below 32 counts literal bytes. Any other has a length and the top of a distance back into the result.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ExpandLzf(ReadOnlySpan<byte> source, Span<byte> target)
    {
        int done = 0;
        for (int at = 0; at < source.Length;)
        {
            int control = source[at++], length = control >> 5;
            if (length == 0)
            {
                if (control >= source.Length - at || !source.Slice(at, control + 1).TryCopyTo(target[done..]))
                    return -1;
                (at, done) = (at + control + 1, done + control + 1);
                continue;
            }
            if (source.Length - at < (length == 7 ? 2 : 1))
                return -1;
            length += 2 + (length == 7 ? source[at++] : 0);
            int distance = ((control & 31) << 8) + source[at++] + 1;
            if (distance > done || length > target.Length - done)
                return -1;
            for (int end = done + length; done < end; done++)
                target[done] = target[done - distance];
        }
        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasFletcherSum(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < 4)
            return false;
        ReadOnlySpan<byte> data = bytes[..^4];
        long low = 0, high = 0;
        for (int i = 0; i < data.Length; i += 2)
        {
            low += (data[i] << 8) | (i + 1 < data.Length ? data[i + 1] : 0);
            high += low;
            if ((i & 0xFFFF) == 0)
                (low, high) = (Fold(low), Fold(high));
        }
        uint sum = (uint)((Fold(high) << 16) | Fold(low)), stored = BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..]);

        // Before version 1.6.3 the library swapped the bytes of each half.
        return stored == sum || stored == (((sum & 0x00FF00FF) << 8) | ((sum >> 8) & 0x00FF00FF));

        static long Fold(long sum) => sum == 0 ? 0 : ((sum - 1) % 65535) + 1;
    }

    private sealed record Filter(int Id, string Name, long FirstSetting)
    {
        public string Title => Id switch
        {
            4 => "szip",
            5 => "n-bit",
            6 => "scale-offset",
            307 => "bzip2",
            32001 => "Blosc",
            32004 => "LZ4",
            32008 => "bitshuffle",
            32013 => "ZFP",
            32015 => "Zstandard",
            _ => Name.Length > 0 ? $"{Id} ({TextDecoding.Excerpt(Name)})" : $"{Id}",
        };
    }
}
