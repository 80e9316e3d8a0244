namespace MeshHub.Formats.Hdf5;

/// <summary>The collections in which a file keeps its strings of variable length.</summary>
internal sealed class GlobalHeap(Hdf5File file)
{
    private const string What = "global heap";
    private readonly Dictionary<long, Dictionary<long, string>> collections = [];

    /// <summary>The string that a stored value refers to: by its length, its collection and its number there.</summary>
    public string Find(Block reference)
    {
        (long length, long address, long number) = (reference.UInt32(), reference.Address(), reference.UInt32());
        if (length == 0 || address == 0)
            return "";
        if (!collections.TryGetValue(address, out Dictionary<long, string>? strings))
            collections[address] = strings = Read(address);
        return strings.GetValueOrDefault(number) ?? throw file.Damaged(What, address, "lacks a string");
    }

    private Dictionary<long, string> Read(long address)
    {
        int headSize = (int)Padded(8 + file.LengthSize);
        long size = file.Read(address, headSize, What).Expect("GCOL").Skip(4).Length();
        Block block = file.Read(address, size, What).Skip(headSize);
        Dictionary<long, string> strings = [];

        // The number 0 is the free space at the end.
        while (block.Remaining >= headSize && block.Take(headSize) is var head && head.UInt16() is > 0 and var number)
        {
            long length = head.Skip(6).Length();
            strings[number] = block.Text(length);
            block.Skip(Math.Min(Padded(length) - length, block.Remaining));
        }
        return strings;
    }

    private static long Padded(long size) => (size + 7) & ~7L;
}
