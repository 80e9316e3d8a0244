using System.Text;

namespace MeshHub.Formats.Hdf5;

/// <summary>
/// Writes a file in the forms of HDF5 1.8, which libmed and libcgns ask for: superblock 2, and headers of version 2 that hold
/// all links and attributes themselves. Every address is settled first, so the bytes go out in order: the superblock, all
/// headers, and then the data.
/// </summary>
internal sealed class Hdf5Writer
{
    private const int SuperblockSize = 48;
    private readonly OrderedDictionary<Hdf5Node, Placed> placed = [];

    public static void Write(Hdf5Node root, Stream stream, bool compress)
    {
        var writer = new Hdf5Writer();
        writer.Collect(root, compress);
        var output = new Emitter(stream);
        writer.WriteHeaders(output);
        foreach ((Hdf5Node node, Placed place) in writer.placed)
        {
            Work.ThrowIfCancelled();
            if (place.Chunks is { } chunks)
                chunks.Write(output, place.Data);
            else
                node.Data?.Values.WriteRaw(output);
        }
        output.Flush();
    }

    /// <summary>Writes this rank's sections of a file that all write.</summary>
    public static void Write(Hdf5Node root, PieceOutput file)
    {
        var writer = new Hdf5Writer();
        writer.Collect(root, compress: false);
        var output = new Emitter(file.Stream);
        if (file.Index == 0)
            writer.WriteHeaders(output);
        foreach (Hdf5Data data in writer.placed.Keys.Select(node => node.Data).OfType<Hdf5Data>())
        {
            Work.ThrowIfCancelled();
            if (data.Sections is null && file.Index == 0)
                data.Values.WriteRaw(output);
            foreach (FlatArray section in data.Sections ?? [])
            {
                section.WriteRaw(output);
                output.Flush();
                file.EndSection();
            }
        }
        output.Flush();
    }

    private void WriteHeaders(Emitter output)
    {
        long end = Place();
        output.Raw(new Bytes().Raw(Hdf5Format.Signature).Byte(2).Byte(8).Byte(8).Byte(0)
            .Int64(0).NoAddresses(1).Int64(end).Int64(SuperblockSize).Checksum().Span);
        foreach (Hdf5Node node in placed.Keys)
            output.Raw(Header(node).Span);
    }

    private void Collect(Hdf5Node node, bool compress)
    {
        placed[node] = new() { Chunks = compress && node.Data is { } data ? PackedChunks.Of(data) : null };
        foreach (Hdf5Node child in node.Children.Values)
            Collect(child, compress);
    }

    // A header's size does not depend on the addresses in it.
    private long Place()
    {
        long end = SuperblockSize;
        foreach ((Hdf5Node node, Placed place) in placed)
            (place.Header, end) = (end, end + Header(node).Length);
        foreach ((Hdf5Node node, Placed place) in placed)
        {
            long size = place.Chunks?.Size ?? node.Data?.Values.ByteLength ?? 0;
            (place.Data, end) = (size > 0 ? end : Hdf5Format.Undefined, end + size);
        }
        return end;
    }

    private Bytes Header(Hdf5Node node)
    {
        var messages = new Bytes();
        if (node.Data is { } data)
            AddDataset(messages, data, placed[node]);
        else
            AddLinks(messages, node);

        // Without this message the library finds attributes by name, but counts none.
        if (node.Attributes.Count > 0)
            messages.Message(MessageKind.AttributeInfo, new Bytes().Zeros(2).NoAddresses(2).Span);
        foreach ((string name, Hdf5Data value) in node.Attributes)
            messages.Message(MessageKind.Attribute, Attribute(name, value).Span);
        return new Bytes().Raw("OHDR"u8).Byte(2).Byte(2).Int32(messages.Length).Raw(messages.Span).Checksum();
    }

    // The order of creation is kept and indexed, since libmed, libcgns and VTK list some groups by it.
    private void AddLinks(Bytes messages, Hdf5Node group)
    {
        messages.Message(MessageKind.LinkInfo, new Bytes().Byte(0).Byte(3).Int64(group.Children.Count).NoAddresses(3).Span);
        messages.Message(MessageKind.GroupInfo, [0, 0]);
        int order = 0;
        foreach ((string name, Hdf5Node child) in group.Children)
        {
            // The flags announce the order, the character set, and a length of two bytes.
            byte[] text = Encoding.UTF8.GetBytes(name);
            messages.Message(MessageKind.Link, new Bytes().Byte(1).Byte(0x15).Int64(order++).Byte(Ascii.IsValid(name) ? 0 : 1)
                .Int16(text.Length).Raw(text).Int64(placed[child].Header).Span);
        }
    }

    private static void AddDataset(Bytes messages, Hdf5Data data, Placed place)
    {
        messages.Message(MessageKind.Dataspace, Space(data.Shape).Span).Message(MessageKind.Datatype, data.TypeMessage);

        // The library's defaults: no fill value, and space that is allocated late or chunk by chunk.
        messages.Message(MessageKind.FillValue, [3, (byte)(place.Chunks is null ? 0x0A : 0x0B)]);
        if (place.Chunks is { } chunks)
            chunks.AddMessages(messages, place.Data);
        else
            messages.Message(MessageKind.Layout, new Bytes().Raw([3, 1]).Int64(place.Data).Int64(data.Values.ByteLength).Span);
    }

    private static Bytes Attribute(string name, Hdf5Data data)
    {
        byte[] text = Encoding.UTF8.GetBytes(name + "\0"), values = new byte[data.Values.ByteLength];
        data.Fill(0, values);
        Bytes space = Space(data.Shape);
        return new Bytes().Byte(3).Byte(0).Int16(text.Length).Int16(data.TypeMessage.Length).Int16(space.Length)
            .Byte(Ascii.IsValid(name) ? 0 : 1).Raw(text).Raw(data.TypeMessage).Raw(space.Span).Raw(values);
    }

    private static Bytes Space(long[] shape)
    {
        Bytes space = new Bytes().Byte(2).Byte(shape.Length).Byte(0).Byte(shape.Length > 0 ? 1 : 0);
        foreach (long size in shape)
            space.Int64(size);
        return space;
    }

    private sealed class Placed
    {
        public PackedChunks? Chunks { get; init; }

        public long Header { get; set; }

        public long Data { get; set; }
    }
}
