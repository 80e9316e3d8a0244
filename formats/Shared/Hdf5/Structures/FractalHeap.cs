using System.Buffers.Binary;

namespace MeshHub.Formats.Hdf5;

/// <summary>
/// The heap in which an object keeps its links or attributes once they are many. Its space is a table of blocks whose size
/// doubles with each row after the second; a block beyond the largest direct size is such a table again.
/// </summary>
internal sealed class FractalHeap
{
    private const string What = "fractal heap";
    private readonly Hdf5File file;
    private readonly Block head;
    private readonly bool hasChecksums;
    private readonly long hugeTree, firstSize, largestDirect, root;
    private readonly int width, rootRows, offsetSize, lengthSize;
    private readonly Dictionary<long, Block> blocks = [];
    private Dictionary<long, Block>? hugeRecords;

    public FractalHeap(Hdf5File file, long address)
    {
        this.file = file;
        if (file.Read(address, 9, What).Expect("FRHP").Skip(3).UInt16() != 0)
            throw file.Input.Error("HDF5 groups whose links are compressed cannot be read; h5repack writes a plain copy");
        head = file.Read(address, 26 + (12 * file.LengthSize) + (3 * file.AddressSize), What).Verified().Skip(9);
        hasChecksums = (head.Byte() & 2) != 0;
        long largestManaged = head.UInt32();
        hugeTree = head.Skip(file.LengthSize).Address();
        width = head.Skip((9 * file.LengthSize) + file.AddressSize).UInt16();
        (firstSize, largestDirect, offsetSize) = (head.Length(), head.Length(), (head.UInt16() + 7) / 8);
        (root, rootRows) = (head.Skip(2).Address(), head.UInt16());
        head.Require(int.IsPow2(width) && long.IsPow2(firstSize) && long.IsPow2(largestDirect) &&
            firstSize <= largestDirect && largestDirect <= int.MaxValue && offsetSize <= 8, "has impossible sizes");
        lengthSize = Math.Min(((int)long.Log2(largestDirect) + 7) / 8, BTrees.Width(largestManaged));
    }

    private int BlockHeadSize => 5 + file.AddressSize + offsetSize;

    /// <summary>The object that an identifier stands for.</summary>
    public Block Find(Block id)
    {
        int first = id.Byte();
        return (first >> 4) switch
        {
            0 => Managed(id.Number(offsetSize), id.Number(lengthSize)),
            1 => Huge(id),
            2 => id.Take((first & 15) + 1),
            _ => throw id.Damaged("has an identifier of a kind that is not known"),
        };
    }

    private Block Managed(long offset, long length)
    {
        (long address, long size) = (root, firstSize);
        for (int rows = rootRows; rows > 0;)
        {
            int row = offset < firstSize * width ? 0 : (int)long.Log2(offset / (firstSize * width)) + 1;
            head.Require(row < rows, "lacks an object");
            size = firstSize << Math.Max(row - 1, 0);
            offset -= row == 0 ? 0 : size * width;
            address = Indirect(address, rows).Skip(((row * (long)width) + (offset / size)) * file.AddressSize).Address();
            offset %= size;
            rows = size <= largestDirect ? 0 : (int)(long.Log2(size) - long.Log2(firstSize * width)) + 1;
        }
        return Direct(address, size).Skip(offset).Take(length);
    }

    private Block Indirect(long address, int rows)
    {
        long size = BlockHeadSize + (rows * (long)width * file.AddressSize) + 4;
        if (!blocks.TryGetValue(address, out Block? block))
            blocks[address] = block = file.Read(address, size, What).Verified();
        return block.Restart().Expect("FHIB").Skip(BlockHeadSize - 4);
    }

    private Block Direct(long address, long size)
    {
        if (blocks.TryGetValue(address, out Block? known))
            return known.Restart();
        Block block = file.Read(address, size, What).Expect("FHDB");
        if (hasChecksums)
        {
            // The checksum lies in the middle of what it covers, and counts as zero there.
            uint stored = (uint)block.Skip(BlockHeadSize - 4).UInt32();
            byte[] bytes = block.Restart().Bytes(size).ToArray();
            BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(BlockHeadSize), 0);
            block.Require(Hdf5Format.Checksum(bytes) == stored, "fails its checksum");
        }
        return (blocks[address] = block).Restart();
    }

    // The identifier has the object's place if there is room, and otherwise its key in a tree of places.
    private Block Huge(Block id)
    {
        int placeSize = file.AddressSize + file.LengthSize;
        if (id.Remaining < placeSize)
        {
            hugeRecords ??= BTrees.Records(file, hugeTree).DistinctBy(Key).ToDictionary(Key);
            id = hugeRecords.GetValueOrDefault(id.Number(Math.Min(id.Remaining, 8)))?.Restart()
                ?? throw head.Damaged("lacks an object");
        }
        return file.Read(id.Address(), id.Length(), What);

        long Key(Block record) => record.Restart().Skip(placeSize).Length();
    }
}
