using System.Globalization;
using System.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>A VTK XML file: its elements, and the arrays that they describe in any encoding.</summary>
internal sealed class XmlFile
{
    private const long ExpansionAllowance = 64 << 20, MostExpansion = 250;
    private readonly Markup markup;
    private readonly bool bigEndian;
    private readonly NumberType headerType;
    private Scanner? scanner;

    public XmlFile(InputFile input)
    {
        if (!input.Head.Contains((byte)'<'))
            throw input.Error(input.Length == 0 ? "the file is empty" : "this is not a VTK XML file");
        (Input, markup) = (input, new(input));
        Root = markup.ReadRoot();
        if (Root.Name != "VTKFile")
            throw Error(Root, "this is not a VTK XML file: its root element is not VTKFile");
        bigEndian = Root["byte_order"] == "BigEndian";
        headerType = (Root["header_type"] ?? "UInt32") switch
        {
            "UInt32" or "Int32" => NumberType.UInt32,
            "UInt64" or "Int64" => NumberType.UInt64,
            var other => throw Error(Root, $"the header_type '{other}' is neither UInt32 nor UInt64"),
        };
    }

    public static string[] TypeNames { get; } =
        ["Float64", "Float32", "Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64"];

    public InputFile Input { get; }

    public Element Root { get; }

    public bool HasOldHexahedra => !Version.TryParse(Root["version"], out Version? version) || version < new Version(2, 1);

    public MeshHubException Error(Element element, string cause) => markup.Error(element.Position, cause);

    /// <summary>A count in an attribute.</summary>
    public int Count(Element element, string attribute, int otherwise = 0) => element[attribute] is not { } text ? otherwise
        : int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count >= 0 ? count
        : throw Error(element, $"{attribute} is '{text}', which is not a count that one process can hold");

    /// <summary>The numbers in an attribute, which must be as many as those to use without it.</summary>
    public double[] Reals(Element element, string attribute, double[] otherwise)
    {
        string[] words = element[attribute]?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];
        double[] values = Array.ConvertAll(words, word =>
            NumberText.TryParseReal(Encoding.UTF8.GetBytes(word), out double value) ? value : double.NaN);
        return words.Length == 0 ? otherwise
            : values.Length == otherwise.Length && Array.TrueForAll(values, double.IsFinite) ? values
            : throw Error(element, $"{attribute} must be {otherwise.Length} numbers");
    }

    /// <summary>The strings of an array, which are stored as bytes with a zero after each.</summary>
    public string[] Strings(Element element)
    {
        StoredNumbers bytes = Open(element, NumberType.UInt8, 1);
        return TextDecoding.Decode(Array.ConvertAll(bytes.ToIndices(bytes.Length), code => (byte)code)).TrimEnd('\0').Split('\0');
    }

    public StoredNumbers Open(Element element, int components = 1)
    {
        components = Math.Max(Count(element, "NumberOfComponents", components), 1);
        if (element["type"] == "Bit")
        {
            StoredNumbers bytes = Open(element, NumberType.UInt8, components);
            long count = element["NumberOfTuples"] is null ? long.MaxValue : (long)Count(element, "NumberOfTuples") * components;
            return bytes is TextArray ? bytes : new BitArray(Input, bytes, count);
        }
        int type = Array.FindIndex(TypeNames, name => name.Equals(element["type"], StringComparison.OrdinalIgnoreCase));
        return Open(element, type >= 0 ? (NumberType)type
            : throw Error(element, $"array '{NameOf(element)}' has the unknown type '{element["type"]}'"), components);
    }

    public static string NameOf(Element array) => array["Name"] is null ? "unnamed" : array.Attributes["Name"];

    private StoredNumbers Open(Element element, NumberType type, int components)
    {
        string name = NameOf(element), format = element["format"]?.ToLowerInvariant() ?? "ascii";
        if (format == "ascii" || (format == "binary" && element.Text.Count == 0))
            return new TextArray(Input, scanner ??= Input.Scan(), name, type, components, TextRuns(element));
        Func<ByteReader> open = format switch
        {
            "binary" => () => new Base64Reader(Input, name, element.Text[0], element.Text[1]),
            "appended" => Appended(element, name),
            _ => throw Error(element, $"array '{name}' has the unknown format '{format}'"),
        };

        ByteReader reader = open();
        if (Root["compressor"] is not { } compressor)
        {
            long bytes = ReadHeader(reader, 1)[0];
            return bytes >= 0 && bytes <= reader.Remaining
                ? new PlainArray(Input, name, type, components, bytes, bigEndian, () => AfterHeader(open(), 1))
                : throw reader.Truncated();
        }
        Codec codec = Codec.Named(compressor)
            ?? throw Error(Root, $"the compressor '{compressor}' is not one of zlib, LZ4 and LZMA");
        BlockTable blocks = ReadBlockTable(reader, codec);
        return new CompressedArray(Input, name, type, components, blocks, bigEndian, codec, () =>
            AfterHeader(open(), 3 + blocks.Packed.Length));
    }

    private Func<ByteReader> Appended(Element element, string name)
    {
        if (markup.AppendedStart < 0)
            throw Error(element, $"array '{name}' is appended, but there is no appended data");
        if (!long.TryParse(element["offset"], CultureInfo.InvariantCulture, out long offset) || offset < 0)
            throw Error(element, $"array '{name}' has the offset '{element["offset"]}'");
        if (offset > Input.Length - markup.AppendedStart)
            throw Error(element, $"array '{name}' starts after the end of the file; it is truncated");
        long start = markup.AppendedStart + offset;
        return Root.Child("AppendedData")?["encoding"] == "raw"
            ? () => new ByteReader(Input, name, start, Input.Length)
            : () => new Base64Reader(Input, name, start, Input.Length);
    }

    // The header is: number of blocks, size of a block, size of the last (0 if it is full), then each compressed size.
    private BlockTable ReadBlockTable(ByteReader reader, Codec codec)
    {
        long count = ReadHeader(reader, 1)[0];
        if (count == 0)
            return new([], 0, 0);
        long[] sizes = ReadHeader(reader, 2), packed = ReadHeader(reader, count);
        long last = sizes[1] == 0 ? sizes[0] : sizes[1], full = count == 1 ? last : sizes[0], total = 0;
        if (last < 0 || last > full || full > Array.MaxLength - 8)
            throw reader.Error($"has compressed blocks of the impossible sizes {sizes[0]} and {sizes[1]}");
        for (int block = 0; block < packed.Length; block++)
        {
            if (packed[block] is < 0 or > int.MaxValue || (total += packed[block]) > reader.Remaining)
                throw reader.Truncated();
            if ((block == count - 1 ? last : full) > packed[block] * codec.MostExpansion)
                throw reader.Error($"announces more data in block {block} than {codec.Name} can pack into {packed[block]} bytes");
        }
        var table = new BlockTable(Array.ConvertAll(packed, size => (int)size), (int)full, (int)last);
        return table.Bytes <= ExpansionAllowance + (MostExpansion * Input.Length) ? table
            : throw reader.Error($"expands to more than {MostExpansion} times the size of the file");
    }

    private long[] ReadHeader(ByteReader reader, long count)
    {
        int size = headerType.Size();
        byte[] raw = count >= 0 && count <= reader.Remaining / size
            ? Arrays.Allocate<byte>(count * size)
            : throw reader.Truncated();
        reader.Read(raw);
        if (bigEndian)
            ByteOrder.Reverse(raw, size);
        long[] values = new long[count];
        headerType.Widen(raw, values);
        return values;
    }

    private ByteReader AfterHeader(ByteReader reader, int count)
    {
        ReadHeader(reader, count);
        return reader;
    }

    private List<TextRun> TextRuns(Element element)
    {
        List<TextRun> runs = [];
        for (int i = 0; i < element.Text.Count; i += 2)
            runs.Add(new(element.Text[i], CountWords(element.Text[i], element.Text[i + 1])));
        return runs;
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
    private long CountWords(long start, long end)
    {
        byte[] buffer = new byte[Math.Min(end - start, 1 << 16)];
        long words = 0;
        for (int afterBlank = 1; start < end; start += buffer.Length)
        {
            Span<byte> text = buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - start));
            Input.ReadAt(start, text);
            foreach (byte character in text)
            {
                int blank = character <= ' ' ? 1 : 0;
                words += afterBlank & ~blank;
                afterBlank = blank;
            }
        }
        return words;
    }
}
