namespace MeshHub.Formats.Hdf5;

/// <summary>A name in a group. It leads to an address, or to a path in this file or in another.</summary>
internal sealed record Link(string Name, long Address = Hdf5Format.Undefined, string? Path = null, string? File = null)
{
    /// <summary>When it was made, if the group keeps that.</summary>
    public long Order { get; init; }
}

/// <summary>Reads a group's links from any of their three homes: a symbol table, its header, or a heap.</summary>
internal static class Links
{
    private const int Hard = 0, Soft = 1, External = 64, CachedSoftLink = 2;

    /// <summary>The links in the order in which they were made, if that is kept, and otherwise by name.</summary>
    public static List<Link> Of(Hdf5File file, ObjectHeader header)
    {
        List<Link> links = [.. header.All(MessageKind.Link).Select(Parse)];
        if (header.Find(MessageKind.SymbolTable) is { } table)
            AddSymbols(file, table.Address(), table.Address(), links);
        if (header.Find(MessageKind.LinkInfo) is { } info)
        {
            bool ordered = (info.Skip(1).Byte() & 1) != 0;
            (long heapAddress, long tree) = (info.Skip(ordered ? 8 : 0).Address(), info.Address());
            if (heapAddress != Hdf5Format.Undefined)
            {
                // A record is the hash of the name, and then the place in the heap.
                var heap = new FractalHeap(file, heapAddress);
                links.AddRange(BTrees.Records(file, tree).Select(record => Parse(heap.Find(record.Skip(4)))));
            }
        }
        links.Sort((a, b) => a.Order != b.Order ? a.Order.CompareTo(b.Order) : string.CompareOrdinal(a.Name, b.Name));
        return links;
    }

    private static Link Parse(Block message)
    {
        message.Version(1, 1, "a link");
        int flags = message.Byte(), kind = (flags & 8) != 0 ? message.Byte() : Hard;
        long order = (flags & 4) != 0 ? message.Number(8) : 0;
        string name = message.Text(message.Skip((flags & 16) != 0 ? 1 : 0).Number(1 << (flags & 3)));
        Link link = kind switch
        {
            Hard => new(name, message.Address()),
            Soft => new(name, Path: message.Text(message.UInt16())),
            External => new(name, File: message.Skip(3).EndedText(), Path: message.EndedText()),
            _ => new(name),
        };
        return link with { Order = order };
    }

    private static void AddSymbols(Hdf5File file, long tree, long heap, List<Link> links)
    {
        const string What = "symbol table";
        Block head = file.Read(heap, 8 + (2 * file.LengthSize) + file.AddressSize, What).Expect("HEAP").Skip(4);
        long size = head.Length();
        Block names = file.Read(head.Skip(file.LengthSize).Address(), size, What);
        int entrySize = file.LengthSize + file.AddressSize + 24;
        HashSet<long> seen = [];
        BTrees.VisitOld(file, tree, file.LengthSize, (_, address) =>
        {
            head.Require(seen.Add(address), "runs in a circle");
            int count = file.Read(address, 8, What).Expect("SNOD").Skip(2).UInt16();
            for (Block entries = file.Read(address + 8, count * entrySize, What); entries.Remaining > 0;)
            {
                Block entry = entries.Take(entrySize);
                (string name, long target) = (NameAt(entry.Length()), entry.Address());
                links.Add(entry.UInt32() == CachedSoftLink ? new(name, Path: NameAt(entry.Skip(4).UInt32())) : new(name, target));
            }
        });

        string NameAt(long offset) => names.Restart().Skip(offset).EndedText();
    }
}
