namespace MeshHub.Formats.Hdf5;

/// <summary>Where an object's header is. Two links lead to the same object if their places are equal.</summary>
internal sealed record Hdf5Place(Hdf5File File, long Address);

/// <summary>A group, a dataset or a named type, as reached by one path, with its attributes.</summary>
internal class Hdf5Object(Hdf5Place place, Hdf5Group? parent, string name)
{
    private Dictionary<string, Func<Hdf5Values>>? attributes;

    public Hdf5Place Place => place;

    public Hdf5File File => place.File;

    public Hdf5Group? Parent => parent;

    /// <summary>The name of the link that led here; empty for the root.</summary>
    public string Name => name;

    public string Path => parent is null ? "/" : parent.Parent is null ? "/" + name : $"{parent.Path}/{name}";

    /// <summary>The names of the attributes, in ordinal order.</summary>
    public IEnumerable<string> AttributeNames => Attributes.Keys.Order(StringComparer.Ordinal);

    private protected ObjectHeader Header => File.Header(place.Address);

    private Dictionary<string, Func<Hdf5Values>> Attributes => attributes ??= ReadAttributes();

    public Hdf5Values? FindAttribute(string attribute) => Attributes.GetValueOrDefault(attribute)?.Invoke();

    public Hdf5Values Attribute(string attribute) =>
        FindAttribute(attribute) ?? throw Error($"has no attribute {Quote(attribute)}");

    /// <summary>An error that names the file and this object, and goes on with the cause: "has no ...".</summary>
    public MeshHubException Error(string cause) =>
        File.Input.Error($"{(this is Hdf5Dataset ? "dataset" : "group")} {Quote(Path)} {cause}");

    /// <summary>A name from a file, fit for a message of one line.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat((text.Length > 200 ? text[..200] + "..." : text).Select(c => char.IsControl(c) ? '?' : c))}'";

    private Dictionary<string, Func<Hdf5Values>> ReadAttributes()
    {
        List<Block> messages = [.. Header.All(MessageKind.Attribute)];
        if (Header.Find(MessageKind.AttributeInfo) is { } info)
        {
            bool ordered = (info.Skip(1).Byte() & 1) != 0;
            (long heapAddress, long tree) = (info.Skip(ordered ? 2 : 0).Address(), info.Address());
            if (heapAddress != Hdf5Format.Undefined)
            {
                var heap = new FractalHeap(File, heapAddress);
                foreach (Block record in BTrees.Records(File, tree))
                {
                    (Block id, bool shared) = (record.Take(8), (record.Byte() & 2) != 0);
                    messages.Add(shared ? throw Error("has attributes in a table of shared messages, which cannot be read")
                        : heap.Find(id));
                }
            }
        }
        Dictionary<string, Func<Hdf5Values>> found = [];
        foreach (Block message in messages)
            AddAttribute(message, found);
        return found;
    }

    private void AddAttribute(Block message, Dictionary<string, Func<Hdf5Values>> found)
    {
        (int version, int flags) = (message.Version(1, 3, "an attribute"), message.Byte());
        (int nameSize, int typeSize, int spaceSize) = (message.UInt16(), message.UInt16(), message.UInt16());
        Block Part(int size) => message.Take(version == 1 ? (size + 7) & ~7 : size);
        message.Skip(version == 3 ? 1 : 0);
        (string title, Block typePart, Block spacePart) = (Part(nameSize).Text(nameSize), Part(typeSize), Part(spaceSize));
        Block data = message.Take(message.Remaining);
        flags = version == 1 ? 0 : flags;
        found[title] = () =>
        {
            var type = Datatype.Parse(ObjectHeader.Resolve(typePart.Restart(), MessageKind.Datatype, (flags & 1) != 0));
            var space = Dataspace.Parse(ObjectHeader.Resolve(spacePart.Restart(), MessageKind.Dataspace, (flags & 2) != 0));
            return new(this, title, type, space,
                () => Storage.InMemory(data.Restart().Bytes(Hdf5Format.Product(space.Sizes, type.ElementSize))));
        };
    }
}

/// <summary>An array of values with a name.</summary>
internal sealed class Hdf5Dataset(Hdf5Place place, Hdf5Group parent, string name) : Hdf5Object(place, parent, name)
{
    private Hdf5Values? values;

    public Hdf5Values Values => values ??= Describe();

    private Hdf5Values Describe()
    {
        var type = Datatype.Parse(Header.Find(MessageKind.Datatype) ?? throw Error("has no type; the file is damaged"));
        var space = Dataspace.Parse(Header.Find(MessageKind.Dataspace) ?? throw Error("has no shape; the file is damaged"));
        return new(this, null, type, space, () => Storage.Of(this, Header, space, type));
    }
}
