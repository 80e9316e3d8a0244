namespace MeshHub.Formats.Ply;

/// <summary>One value in each row of an element, or with a <paramref name="CountType"/> a list of values.</summary>
internal sealed record Property(string Name, NumberType Type, NumberType? CountType)
{
    public bool IsReal => Type <= NumberType.Float32;

    public bool IsNamed(params ReadOnlySpan<string> names) => names.Contains(Name.ToLowerInvariant());
}

/// <summary>A table of the file, such as "vertex" or "face".</summary>
internal sealed record Element(string Name, long Count, List<Property> Properties);

/// <summary>Everything before the data.</summary>
internal sealed class PlyHeader
{
    private readonly NoteVersions versions = new();

    private PlyHeader()
    {
    }

    public bool IsBinary { get; private set; }

    public bool IsBigEndian { get; private set; }

    public List<Element> Elements { get; } = [];

    public List<string> Comments { get; } = [];

    /// <summary>The words of each comment that may be a note of ours, in the version that we read.</summary>
    public List<string[]> Notes { get; } = [];

    public static int SizeOf(NumberType type) => type switch
    {
        NumberType.Int8 or NumberType.UInt8 => 1,
        NumberType.Int16 or NumberType.UInt16 => 2,
        NumberType.Int32 or NumberType.UInt32 or NumberType.Float32 => 4,
        _ => 8,
    };

    /// <summary>Reads the header, and leaves the scanner at the first byte of data.</summary>
    public static PlyHeader Read(InputFile file, Scanner scanner)
    {
        var header = new PlyHeader();
        scanner.Expect("ply");
        long afterMagic = scanner.Position;
        scanner.ReadLine();
        bool endsInReturn = file.Head.Length > afterMagic + 1 && file.Head[(int)afterMagic..] is [(byte)'\r', not (byte)'\n', ..];
        bool hasFormat = false;
        while (!scanner.Accept("end_header"))
        {
            if (!scanner.HasWord())
                throw scanner.Unexpected(default, "'end_header'");
            string line = TextDecoding.Decode(scanner.ReadLine());
            hasFormat |= line.StartsWith("format", StringComparison.OrdinalIgnoreCase);
            header.Add(line, file, scanner);
        }
        if (!hasFormat)
            throw scanner.Error("the header has no 'format' line");

        // Binary data may start with a line feed, which belongs to the header only if its lines end in more than a return.
        if (header.IsBinary && endsInReturn)
            scanner.Position++;
        else if (header.IsBinary)
            scanner.ReadLine();
        return header;
    }

    private void Add(string line, InputFile file, Scanner scanner)
    {
        string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        switch (Array.ConvertAll(words, word => word.ToLowerInvariant()))
        {
            case ["format", "ascii" or "binary_little_endian" or "binary_big_endian", ..] format:
                (IsBinary, IsBigEndian) = (format[1] != "ascii", format[1] == "binary_big_endian");
                break;
            case ["element", var name, var count]:
                Elements.Add(new(name, scanner.ParseInteger(System.Text.Encoding.UTF8.GetBytes(count)), []));
                break;
            case ["property", "list", var countType, var type, _] when Elements.Count > 0:
                Elements[^1].Properties.Add(new(words[4], TypeNamed(type, scanner), TypeNamed(countType, scanner)));
                break;
            case ["property", not "list" and var type, _, ..] when Elements.Count > 0:
                Elements[^1].Properties.Add(new(string.Join(' ', words[2..]), TypeNamed(type, scanner), null));
                break;
            case ["format" or "element" or "property", ..]:
                throw scanner.Error($"'{TextDecoding.Excerpt(line)}' is not a valid line of a PLY header here");
            case ["comment", ..]:
                Comments.Add(line["comment".Length..].Trim());
                if (!versions.LeavesOut(words.AsSpan(1), file))
                    Notes.Add(words[1..]);
                break;
            default:
                // "obj_info", and remarks that old exporters wrote without the word "comment".
                break;
        }
    }

    private static NumberType TypeNamed(string name, Scanner scanner) => name switch
    {
        "char" or "int8" => NumberType.Int8,
        "uchar" or "uint8" => NumberType.UInt8,
        "short" or "int16" => NumberType.Int16,
        "ushort" or "uint16" => NumberType.UInt16,
        "int" or "int32" => NumberType.Int32,
        "uint" or "uint32" => NumberType.UInt32,
        "int64" => NumberType.Int64,
        "uint64" => NumberType.UInt64,
        "float" or "float32" => NumberType.Float32,
        "double" or "float64" => NumberType.Float64,
        _ => throw scanner.Error($"'{TextDecoding.Excerpt(name)}' is not a number type of PLY"),
    };
}
