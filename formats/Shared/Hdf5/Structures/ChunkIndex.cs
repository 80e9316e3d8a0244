namespace MeshHub.Formats.Hdf5;

/// <summary>One stored piece of a dataset.</summary>
/// <param name="Corner">The position of its first element along each axis.</param>
/// <param name="Address">Where its bytes are.</param>
/// <param name="Size">How many they are.</param>
/// <param name="SkippedFilters">A bit for each filter that was not applied to it.</param>
internal sealed record Chunk(long[] Corner, long Address, long Size, long SkippedFilters);

/// <summary>The shape of a dataset's chunks, and those that exist, from any of HDF5's six kinds of index.</summary>
internal sealed class ChunkIndex
{
    private const int OneChunk = 1, Implicit = 2, FixedArray = 3, ExtensibleArray = 4, NewTree = 5;
    private readonly Hdf5File file;
    private readonly Block layout;
    private readonly Dataspace space;
    private readonly bool filtered, plainEdges;

    /// <summary>Reads the index from the rest of a layout message, which follows its class.</summary>
    public ChunkIndex(Block layout, int version, Dataspace space, long elementSize, bool filtered)
    {
        (file, this.layout, this.space, this.filtered) = (layout.File, layout, space, filtered);
        int flags = version < 4 ? 0 : layout.Byte(), rank = space.Sizes.Length;
        plainEdges = (flags & 1) != 0;
        layout.Require(rank > 0 && (version < 3 || layout.Byte() == rank + 1), "has chunks of another rank than its data");
        (long oldTree, int width) = version < 4 ? (layout.Address(), 4) : (0, layout.Byte());
        Shape = new long[rank];
        for (int axis = 0; axis < rank; axis++)
            Shape[axis] = layout.Number(width);
        ChunkBytes = Hdf5Format.Product(Shape, elementSize);
        layout.Require(layout.Number(width) == elementSize && ChunkBytes > 0, "has chunks of an impossible size");
        if (version >= 4)
            ReadNewIndex(layout.Byte(), flags);
        else if (oldTree != Hdf5Format.Undefined)
            BTrees.VisitOld(file, oldTree, 8 + (8 * (rank + 1)), AddOldEntry);

        Chunks.Sort((a, b) => a.Corner.AsSpan().SequenceCompareTo(b.Corner));
        for (int i = 1; i < Chunks.Count; i++)
            layout.Require(!Chunks[i].Corner.AsSpan().SequenceEqual(Chunks[i - 1].Corner), "has two chunks in one place");
    }

    public long[] Shape { get; }

    /// <summary>The size of a chunk before any filter. Those at the edges are stored whole too.</summary>
    public long ChunkBytes { get; }

    /// <summary>The chunks within the dataset's present size, in the order of their corners.</summary>
    public List<Chunk> Chunks { get; } = [];

    private void ReadNewIndex(int kind, int flags)
    {
        (long size, long skipped) = kind == OneChunk && (flags & 2) != 0 ? (layout.Length(), layout.UInt32()) : (ChunkBytes, 0);
        long address = layout.Skip(kind switch { FixedArray => 1, ExtensibleArray => 5, NewTree => 6, _ => 0 }).Address();
        if (address == Hdf5Format.Undefined || space.Count == 0)
            return;
        switch (kind)
        {
            case OneChunk:
                Add(new long[Shape.Length], address, size, skipped);
                break;
            case Implicit:
                long count = Hdf5Format.Product([.. Shape.Select((_, axis) => MostChunks(axis))]);
                layout.Require(count <= file.Input.Length / ChunkBytes, "has more chunks than the file can hold");
                for (long position = 0; position < count; position++)
                    Add(CornerAt(position, 0), address + (position * ChunkBytes), ChunkBytes, 0);
                break;
            case FixedArray:
                ChunkArrays.VisitFixed(file, address, (position, entry) => AddEntry(entry, CornerAt(position, 0)));
                break;
            case ExtensibleArray:
                int growing = Math.Max(Array.IndexOf(space.Limits, Hdf5Format.Undefined), 0);
                ChunkArrays.VisitExtensible(file, address, (position, entry) => AddEntry(entry, CornerAt(position, growing)));
                break;
            case NewTree:
                foreach (Block record in BTrees.Records(file, address))
                {
                    Block entry = record.Take(record.Remaining - (8 * Shape.Length));
                    AddEntry(entry, Array.ConvertAll(Shape, length => Hdf5Format.Product([record.Number(8)], length)));
                }
                break;
            default:
                throw layout.Damaged($"has a chunk index of kind {kind}, which is not known");
        }
    }

    // Arrays count chunks over the largest shape that the dataset may get, and an axis without limit is the slowest.
    private long[] CornerAt(long position, int slowest)
    {
        long[] corner = new long[Shape.Length];
        for (int axis = Shape.Length - 1; axis >= 0; axis--)
        {
            if (axis == slowest)
                continue;
            (position, long place) = Math.DivRem(position, MostChunks(axis));
            corner[axis] = place * Shape[axis];
        }
        corner[slowest] = Hdf5Format.Product([position], Shape[slowest]);
        return corner;
    }

    private long MostChunks(int axis) => space.Limits[axis] > 0
        ? ((space.Limits[axis] - 1) / Shape[axis]) + 1
        : throw layout.Damaged("has a chunk index that does not suit its limits");

    private void AddOldEntry(Block key, long address)
    {
        (long size, long skipped) = (key.UInt32(), key.UInt32());
        Add(Array.ConvertAll(Shape, _ => key.Number(8)), address, size, skipped);
    }

    private void AddEntry(Block entry, long[] corner)
    {
        if (entry.Address() is not Hdf5Format.Undefined and var address)
            Add(corner, address, filtered ? entry.Number(entry.Remaining - 4) : ChunkBytes, filtered ? entry.UInt32() : 0);
    }

    private void Add(long[] corner, long address, long size, long skipped)
    {
        for (int axis = 0; axis < Shape.Length; axis++)
        {
            if (corner[axis] >= space.Sizes[axis])
                return;
            layout.Require(corner[axis] % Shape[axis] == 0, "has a chunk out of place");
            skipped = plainEdges && Shape[axis] > space.Sizes[axis] - corner[axis] ? uint.MaxValue : skipped;
        }
        file.CheckRange(address, size, "chunk");
        Chunks.Add(new(corner, address, size, skipped));
    }
}
