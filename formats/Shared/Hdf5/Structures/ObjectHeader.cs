namespace MeshHub.Formats.Hdf5;

/// <summary>The messages that describe one group, dataset or named type, from a header of either version.</summary>
internal sealed class ObjectHeader
{
    private const string What = "object header";
    private const int SharedFlag = 2, MustBeKnownFlag = 0x80, LastKnownKind = 24;
    private readonly List<Message> messages = [];

    public ObjectHeader(Hdf5File file, long address)
    {
        (Block first, int flags) = FirstBlock(file, address);
        List<Block> blocks = [first];
        long total = 0;
        for (int i = 0; i < blocks.Count; i++)
        {
            int known = messages.Count;
            ReadMessages(blocks[i], flags);
            foreach (Message message in messages.Skip(known).Where(message => message.Kind == MessageKind.Continuation))
            {
                (long at, long length) = (message.Body.Address(), message.Body.Length());
                first.Require((total += length) <= file.Input.Length, "continues in a circle");
                Block next = file.Read(at, length, What);
                blocks.Add(flags < 0 ? next : next.Verified().Expect("OCHK"));
            }
        }
    }

    public bool Has(MessageKind kind) => messages.Exists(message => message.Kind == kind);

    public Block? Find(MessageKind kind) => All(kind).FirstOrDefault();

    public IEnumerable<Block> All(MessageKind kind) => messages.Where(message => message.Kind == kind)
        .Select(message => Resolve(message.Body.Restart(), kind, (message.Flags & SharedFlag) != 0));

    /// <summary>A message's own body or, if it is shared as a named type is, the body that it points to.</summary>
    public static Block Resolve(Block body, MessageKind kind, bool shared)
    {
        if (!shared)
            return body;
        (int version, int place) = (body.Version(1, 3, "a shared message"), body.Byte());
        if (version == 3 && place == 1)
            throw body.File.Input.Error("HDF5's table of shared messages cannot be read; h5repack writes a copy without it");
        ObjectHeader owner = body.File.Header(body.Skip(version == 1 ? 6 + body.File.LengthSize : 0).Address());
        return owner.messages.Find(message => message.Kind == kind && (message.Flags & SharedFlag) == 0)?.Body.Restart()
            ?? throw body.Damaged("shares a message that does not exist");
    }

    // The flags are negative for version 1, which has none.
    private static (Block Messages, int Flags) FirstBlock(Hdf5File file, long address)
    {
        Block start = file.ReadUpTo(address, 34, What);
        if (start.Byte() == 1)
            return (file.Read(address + 16, start.Skip(7).UInt32(), What), -1);
        start = start.Restart().Expect("OHDR");
        start.Version(2, 2, "a layout");
        int flags = start.Byte(), times = (flags & 0x20) != 0 ? 16 : 0, limits = (flags & 0x10) != 0 ? 4 : 0;
        long length = start.Skip(times + limits).Number(1 << (flags & 3));
        return (file.Read(address, start.Position + length + 4, What).Verified().Skip(start.Position), flags);
    }

    private void ReadMessages(Block block, int headerFlags)
    {
        (int kindSize, int spare) = headerFlags < 0 ? (2, 3) : (1, (headerFlags & 4) != 0 ? 2 : 0);
        while (block.Remaining >= kindSize + 3 + spare)
        {
            (int kind, int size, int flags) = ((int)block.Number(kindSize), block.UInt16(), block.Byte());
            if (kind > LastKnownKind && (flags & MustBeKnownFlag) != 0)
                throw block.Damaged($"has a message of kind {kind}, which is not known");
            messages.Add(new((MessageKind)kind, flags, block.Skip(spare).Take(size)));
        }
    }

    private sealed record Message(MessageKind Kind, int Flags, Block Body);
}
