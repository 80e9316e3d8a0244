using System.Buffers.Binary;
using System.Text;

namespace MeshHub.Formats.Exodus;

/// <summary>
/// Writes classic netCDF with 64-bit offsets, CDF-2, which every netCDF since 3.6 reads. Describe the whole file, and then call
/// <see cref="Write"/>; the stream need not be seekable.
/// </summary>
internal sealed class ClassicWriter
{
    /// <summary>The dimension along which records are stacked.</summary>
    public const string Time = "time_step";

    private const int IntegerCode = 4, SingleCode = 5, DoubleCode = 6;
    private const long LargestVariable = uint.MaxValue - 3;
    private readonly OrderedDictionary<string, int> dimensions = new() { [Time] = 0 };
    private readonly List<Attribute> attributes = [];
    private readonly List<Entry> entries = [];

    /// <summary>Declares a dimension, which must not be empty, and returns its name.</summary>
    public string Dimension(string name, int size)
    {
        dimensions[name] = size;
        return name;
    }

    public void Global(string name, byte[] text) => attributes.Add(new(name, ClassicReader.Characters, text.Length, text));

    public void Global(string name, int value) => attributes.Add(new(name, IntegerCode, 1, BigEndian(value)));

    public void Global(string name, float value) =>
        attributes.Add(new(name, SingleCode, 1, BigEndian(BitConverter.SingleToInt32Bits(value))));

    /// <summary>Adds a variable of characters, integers or doubles. Its attributes are names and texts in turn.</summary>
    public void Variable(string name, FlatArray values, string[] axes, params string[] attributes) =>
        entries.Add(new(name, values.Type, axes, attributes, _ => values));

    /// <summary>Adds a variable of doubles that has values in each record, along further axes.</summary>
    public void Series(string name, Func<int, FlatArray> values, params string[] axes) =>
        entries.Add(new(name, NumberType.Float64, [Time, .. axes], [], values));

    public void Write(OutputFile file, int records)
    {
        Entry[] once = [.. entries.Where(entry => !entry.IsRecord)], repeated = [.. entries.Where(entry => entry.IsRecord)];
        long next = Header(records).Length;
        foreach (Entry entry in once.Concat(repeated))
        {
            if (Size(entry) > LargestVariable)
                throw new MeshHubException($"{file.Name}: '{entry.Name}' needs {Size(entry)} bytes, and a variable holds 4 GB");
            (entry.Start, next) = (next, next + Size(entry));
        }
        var output = new Emitter(file.Stream);
        output.Raw<byte>(Header(records));
        for (int record = -1; record < records; record++)
        {
            foreach (Entry entry in record < 0 ? once : repeated)
            {
                FlatArray values = entry.Values(record);
                values.WriteRaw(output, bigEndian: true);
                output.Take((int)(Size(entry) - values.ByteLength)).Clear();
            }
        }
        output.Flush();
    }

    private static byte[] BigEndian(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));

    // With its padding, and for one record.
    private long Size(Entry entry)
    {
        long bytes = entry.Type.Size();
        foreach (string axis in entry.Axes)
            bytes *= axis == Time ? 1 : dimensions[axis];
        return (bytes + 3) & ~3;
    }

    private byte[] Header(int records)
    {
        var header = new MemoryStream();
        header.Write("CDF\u0002"u8);
        Put(records, ClassicReader.DimensionTag, dimensions.Count);
        foreach ((string name, int size) in dimensions)
        {
            PutName(name);
            Put(size);
        }
        PutAttributes(attributes);
        Put(ClassicReader.VariableTag, entries.Count);
        foreach (Entry entry in entries)
        {
            PutName(entry.Name);
            Put([entry.Axes.Length, .. Array.ConvertAll(entry.Axes, dimensions.IndexOf)]);
            PutAttributes([.. entry.Attributes.Chunk(2).Select(pair =>
                new Attribute(pair[0], ClassicReader.Characters, pair[1].Length, Encoding.ASCII.GetBytes(pair[1])))]);
            int code = entry.Type switch
            {
                NumberType.Float64 => DoubleCode,
                NumberType.Int32 => IntegerCode,
                _ => ClassicReader.Characters,
            };
            Put(code, (int)Size(entry), (int)(entry.Start >> 32), (int)entry.Start);
        }
        return header.ToArray();

        void Put(params ReadOnlySpan<int> values)
        {
            foreach (int value in values)
                header.Write(BigEndian(value));
        }

        void PutPadded(int count, byte[] bytes)
        {
            Put(count);
            header.Write(bytes);
            header.Write(new byte[-bytes.Length & 3]);
        }

        void PutName(string name) => PutPadded(name.Length, Encoding.ASCII.GetBytes(name));

        void PutAttributes(List<Attribute> list)
        {
            Put(list.Count > 0 ? ClassicReader.AttributeTag : 0, list.Count);
            foreach (Attribute attribute in list)
            {
                PutName(attribute.Name);
                Put(attribute.Code);
                PutPadded(attribute.Count, attribute.Bytes);
            }
        }
    }

    private sealed record Attribute(string Name, int Code, int Count, byte[] Bytes);

    private sealed record Entry(string Name, NumberType Type, string[] Axes, string[] Attributes, Func<int, FlatArray> Values)
    {
        public bool IsRecord => Axes is [Time, ..];

        public long Start { get; set; }
    }
}
