namespace MeshHub.Formats.Hdf5;

/// <summary>Lists all that a B-tree of either version holds. Nothing is looked up by key, so keys are never compared.</summary>
internal static class BTrees
{
    private const string What = "B-tree";
    private const int Deepest = 32;

    // Signature, version, type and checksum.
    private const int NodeOverhead = 10;

    /// <summary>Visits each key in the leaves of a version 1 tree, with the address that follows it.</summary>
    public static void VisitOld(Hdf5File file, long root, int keySize, Action<Block, long> visit)
    {
        HashSet<long> seen = [];
        Descend(root, Deepest);

        void Descend(long address, int above)
        {
            Block head = file.Read(address, 8, What).Expect("TREE").Skip(1);
            (int level, int count) = (head.Byte(), head.UInt16());
            head.Require(level < above && seen.Add(address), "runs in a circle");
            Block entries = file.Read(address + 8 + (2 * file.AddressSize), (long)count * (keySize + file.AddressSize), What);
            for (int i = 0; i < count; i++)
            {
                (Block key, long child) = (entries.Take(keySize), entries.Address());
                if (level == 0)
                    visit(key, child);
                else
                    Descend(child, level);
            }
        }
    }

    /// <summary>The records of a version 2 tree, in no particular order.</summary>
    public static List<Block> Records(Hdf5File file, long address)
    {
        Block head = file.Read(address, 22 + file.AddressSize + file.LengthSize, What).Verified().Expect("BTHD").Skip(2);
        (long nodeSize, int recordSize, int depth) = (head.UInt32(), head.UInt16(), head.UInt16());
        (long root, int rootCount, long total) = (head.Skip(2).Address(), head.UInt16(), head.Length());
        head.Require(recordSize > 0 && nodeSize > NodeOverhead && depth < Deepest, "has impossible sizes");

        // A pointer has its child's number of records and, further up, that of all below; each as wide as it may have to be.
        long most = (nodeSize - NodeOverhead) / recordSize;
        int countSize = Width(most);
        int[] totalSizes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            long own = Math.Max(nodeSize - NodeOverhead - PointerSize(level), 0) / (recordSize + PointerSize(level));
            totalSizes[level] = Width(most = ((own + 1) * most) + own);
        }

        List<Block> records = [];
        HashSet<long> seen = [];
        if (root != Hdf5Format.Undefined)
            Descend(root, rootCount, depth);
        head.Require(records.Count == total, "lacks some of its records");
        return records;

        int PointerSize(int level) => file.AddressSize + countSize + totalSizes[level - 1];

        void Descend(long at, long count, int level)
        {
            head.Require(seen.Add(at), "runs in a circle");
            long size = NodeOverhead + (count * recordSize) + (level > 0 ? (count + 1) * PointerSize(level) : 0);
            Block node = file.Read(at, size, What).Verified().Expect(level > 0 ? "BTIN" : "BTLF").Skip(2);
            for (int i = 0; i < count; i++)
                records.Add(node.Take(recordSize));
            for (int i = 0; level > 0 && i <= count; i++)
            {
                Block pointer = node.Take(PointerSize(level));
                Descend(pointer.Address(), pointer.Number(countSize), level - 1);
            }
        }
    }

    /// <summary>The bytes that hold every number up to a limit.</summary>
    public static int Width(long limit) => ((int)ulong.Log2((ulong)limit) / 8) + 1;
}
