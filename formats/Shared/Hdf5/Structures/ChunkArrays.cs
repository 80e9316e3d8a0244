namespace MeshHub.Formats.Hdf5;

/// <summary>Lists the entries of the two kinds of array that index chunks. Pages that were never written are left out.</summary>
internal static class ChunkArrays
{
    private const string What = "chunk index";

    /// <summary>Visits each entry of a fixed array, with its position.</summary>
    public static void VisitFixed(Hdf5File file, long address, Action<long, Block> visit)
    {
        Block head = file.Read(address, 12 + file.LengthSize + file.AddressSize, What).Verified().Expect("FAHD").Skip(2);
        (int entrySize, int pageBits, long count, long data) = (head.Byte(), head.Byte(), head.Length(), head.Address());
        head.Require(entrySize > 0 && pageBits < 40 && count < 1L << 48, "has impossible sizes");
        if (data == Hdf5Format.Undefined)
            return;
        var entries = new Entries(file, entrySize, 1L << pageBits, visit);
        long pages = entries.Pages(count), prefix = 6 + file.AddressSize;
        long size = prefix + (pages > 0 ? (pages + 7) / 8 : count * entrySize) + 4;
        Block block = file.Read(data, size, What).Verified().Expect("FADB").Skip(prefix - 4);
        if (pages == 0)
            entries.Visit(block, 0, count);
        else
            entries.VisitPages(data + size, 0, count, block.Bytes(block.Remaining).Span, 0);
    }

    /// <summary>
    /// Visits each entry of an extensible array. The first are in its index block, and the others in data blocks, whose number
    /// and size double in turn from one level to the next. The index points to those of the low levels itself, and to a
    /// secondary block for each higher level.
    /// </summary>
    public static void VisitExtensible(Hdf5File file, long address, Action<long, Block> visit)
    {
        Block head = file.Read(address, 16 + (6 * file.LengthSize) + file.AddressSize, What).Verified().Expect("EAHD").Skip(2);
        (int entrySize, int countBits, int inIndex) = (head.Byte(), head.Byte(), head.Byte());
        (int fewestEntries, int fewestPointers, int pageBits) = (head.Byte(), head.Byte(), head.Byte());
        long indexAddress = head.Skip(6 * file.LengthSize).Address();
        head.Require(entrySize > 0 && countBits <= 48 && pageBits < 40 && int.IsPow2(fewestEntries) && int.IsPow2(fewestPointers),
            "has impossible sizes");
        if (indexAddress == Hdf5Format.Undefined)
            return;
        var entries = new Entries(file, entrySize, 1L << pageBits, visit);
        int levels = 1 + countBits - int.Log2(fewestEntries), lowLevels = 2 * int.Log2(fewestPointers);
        int pointers = (2 * (fewestPointers - 1)) + levels - lowLevels, prefix = 6 + file.AddressSize + ((countBits + 7) / 8);
        Block index = file.Read(indexAddress, 10 + (inIndex * entrySize) + ((pointers + 1) * file.AddressSize), What)
            .Verified().Expect("EAIB").Skip(2 + file.AddressSize);
        entries.Visit(index, 0, inIndex);

        long first = inIndex;
        HashSet<long> seen = [];
        for (int level = 0; level < levels; level++)
        {
            long blocks = 1L << (level / 2), count = (long)fewestEntries << ((level + 1) / 2);
            long bitmapSize = blocks * ((entries.Pages(count) + 7) / 8);
            if (level < lowLevels)
            {
                VisitLevel(index, blocks, count, default);
            }
            else if (index.Address() is not Hdf5Format.Undefined and var at)
            {
                Block secondary = file.Read(at, prefix + bitmapSize + (blocks * file.AddressSize) + 4, What)
                    .Verified().Expect("EASB").Skip(prefix - 4);
                VisitLevel(secondary, blocks, count, secondary.Bytes(bitmapSize).Span);
            }
            first += blocks * count;
        }

        void VisitLevel(Block addresses, long blocks, long count, ReadOnlySpan<byte> bitmap)
        {
            long pages = entries.Pages(count), size = prefix + (pages > 0 ? 0 : count * entrySize) + 4;
            for (long i = 0; i < blocks; i++)
            {
                if (addresses.Address() is var at && at == Hdf5Format.Undefined)
                    continue;
                head.Require(seen.Add(at) && bitmap.Length * 8L >= blocks * pages, "has impossible blocks");
                Block data = file.Read(at, size, What).Verified().Expect("EADB").Skip(prefix - 4);
                if (pages == 0)
                    entries.Visit(data, first + (i * count), count);
                else
                    entries.VisitPages(at + size, first + (i * count), count, bitmap, i * pages);
            }
        }
    }

    private sealed class Entries(Hdf5File file, int entrySize, long pageLength, Action<long, Block> visit)
    {
        // Entries that fit in one page lie in the block itself.
        public long Pages(long count) => count > pageLength ? (count + pageLength - 1) / pageLength : 0;

        public void Visit(Block block, long first, long count)
        {
            for (long i = 0; i < count; i++)
                visit(first + i, block.Take(entrySize));
        }

        public void VisitPages(long address, long first, long count, ReadOnlySpan<byte> written, long bit)
        {
            for (long done = 0; done < count; done += pageLength, address += (pageLength * entrySize) + 4, bit++)
            {
                long length = Math.Min(pageLength, count - done);
                if ((written[(int)(bit / 8)] & (0x80 >> (int)(bit % 8))) != 0)
                    Visit(file.Read(address, (length * entrySize) + 4, What).Verified(), first + done, length);
            }
        }
    }
}
