namespace MeshHub.Formats.Hdf5;

/// <summary>Takes the next bytes of a range, which are whole elements or a whole number of values. It may change them.</summary>
internal delegate void PieceSink(Span<byte> piece);

/// <summary>
/// Where the bytes of a dataset or an attribute are. Making one checks their number against the file, so that a damaged size
/// never leads to a large allocation.
/// </summary>
internal abstract class Storage
{
    // A multiple of the size of any number.
    private const int PieceBytes = 1 << 18;
    private const int Compact = 0, Contiguous = 1, Chunked = 2, Virtual = 3;

    /// <summary>Hands out a range of the bytes, in order.</summary>
    public abstract void Read(long first, long count, PieceSink sink);

    public static Storage InMemory(ReadOnlyMemory<byte> bytes) =>
        new Flat((at, piece) => bytes.Span.Slice((int)at, piece.Length).CopyTo(piece));

    public static Storage Of(Hdf5Dataset dataset, ObjectHeader header, Dataspace space, Datatype type)
    {
        if (header.Has(MessageKind.ExternalFiles))
            throw dataset.Error("keeps its values in external raw files, which cannot be read; h5repack -l CONTI brings them in");
        Block layout = header.Find(MessageKind.Layout)!;
        int version = layout.Version(1, 5, "a data layout"), oldRank = version < 3 ? layout.Byte() : 0, kind = layout.Byte();
        long size = Hdf5Format.Product(space.Sizes, type.ElementSize);
        layout.Skip(version < 3 ? 5 : 0);
        switch (kind)
        {
            case Compact:
                long stored = version < 3 ? layout.Skip(4 * oldRank).UInt32() : layout.UInt16();
                layout.Require(stored == size, "has data of another size than its shape");
                return InMemory(layout.Bytes(size));
            case Contiguous:
                long address = layout.Address();
                if (address == Hdf5Format.Undefined)
                {
                    CheckUnwritten(dataset, size);
                    ReadOnlyMemory<byte> fill = FillValue(header, type);
                    return new Flat((at, piece) => Fill(piece, fill.Span, at));
                }
                layout.Require(version < 3 || layout.Length() == size, "has data of another size than its shape");
                layout.File.CheckRange(address, size, "dataset");
                return new Flat((at, piece) => layout.File.Copy(address + at, piece, "dataset"));
            case Chunked:
                var filters = new Filters(dataset, header.Find(MessageKind.Filters));
                var index = new ChunkIndex(layout, version, space, type.ElementSize, !filters.IsEmpty);
                return new ChunkedStorage(dataset, space.Sizes, (int)type.ElementSize, index, filters, FillValue(header, type));
            case Virtual:
                throw dataset.Error("is a virtual dataset, which cannot be read; h5repack -l CONTI writes a plain copy");
            default:
                throw layout.Damaged($"has a data layout of class {kind}, which is not known");
        }
    }

    /// <summary>Bounds the bytes that were never written, and so cost the file nothing.</summary>
    protected static void CheckUnwritten(Hdf5Dataset dataset, long bytes)
    {
        if (bytes > (4 << 20) + (64 * dataset.File.Input.Length))
            throw dataset.Error("announces far more values than were written; the file is unfinished or damaged");
    }

    /// <summary>Repeats the fill value, or zero if there is none, over the bytes from a position on.</summary>
    protected static void Fill(Span<byte> bytes, ReadOnlySpan<byte> value, long position)
    {
        bytes.Clear();
        for (int i = 0; i < bytes.Length && !value.IsEmpty; i++)
            bytes[i] = value[(int)((position + i) % value.Length)];
    }

    private static ReadOnlyMemory<byte> FillValue(ObjectHeader header, Datatype type)
    {
        Block? message = header.Find(MessageKind.FillValue);
        if (message is null)
            message = header.Find(MessageKind.OldFillValue);
        else if (message.Version(1, 3, "a fill value") < 3 ? message.Skip(2).Byte() == 0 : (message.Byte() & 0x20) == 0)
            return default;
        if (message?.NumberOrUndefined(4) is not (> 0 and var size))
            return default;
        message.Require(size == type.ElementSize, "has a fill value of another size than its type");
        return message.Bytes(size);
    }

    private sealed class Flat(ValueSource copy) : Storage
    {
        public override void Read(long first, long count, PieceSink sink)
        {
            byte[] buffer = Arrays.Allocate<byte>(Math.Min(count, PieceBytes));
            for (long done = 0; done < count; done += buffer.Length)
            {
                Work.ThrowIfCancelled();
                Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, count - done));
                copy(first + done, piece);
                sink(piece);
            }
        }
    }
}
