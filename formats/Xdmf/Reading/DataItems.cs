using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>Opens data items: text in the XML, raw files, HDF5 datasets, and slabs and joins of other items.</summary>
internal sealed class DataItems(XdmfDocument xml) : IDisposable
{
    private readonly Dictionary<string, InputFile> files = [];
    private readonly Dictionary<InputFile, Hdf5File> containers = [];

    // The steps of a series are often slabs of one array, which is then read once.
    private (string Signature, Field Values)? lastSliced;

    public static NumberType? IntegerType(long size, bool signed) => size is 1 or 2 or 4 or 8
        ? NumberType.Int8 + (2 * (int)long.Log2(size)) + (signed ? 0 : 1)
        : null;

    /// <summary>A text that is the same for elements with the same content.</summary>
    public string Signature(XElement element, int depth = 0) =>
        string.Join('\n', element.Attributes().Where(attribute => attribute.Name != "Name")) + Text(element).Trim() +
        string.Concat(xml.Children(element, "DataItem").Select(item => $"({Signature(item, xml.Deeper(element, depth))})"));

    /// <summary>Whether <see cref="Open"/> knows how to compute the item.</summary>
    public static bool CanOpen(XElement item) => Kind(item) is "UNIFORM" or "HYPERSLAB" || IsJoin(item);

    /// <summary>The size of the other files that data items name, as far as those exist.</summary>
    public long HeavyBytes() => xml.Root.Descendants("DataItem")
        .Where(item => Choice(item, "XML", "Format") != "XML")
        .Select(item => xml.File.CompanionPath(Place(item).File)).Distinct()
        .Sum(path => File.Exists(path) ? new FileInfo(path).Length : 0);

    public StoredNumbers Open(XElement item, int components = 1, int depth = 0) =>
        (Kind(item), Choice(item, "XML", "Format")) switch
        {
            ("UNIFORM", "XML") => new Loaded(xml.File, Parse(item), components),
            ("UNIFORM", "BINARY") => OpenRaw(item, components),
            ("UNIFORM", "HDF" or "HDF5") => OpenDataset(item, components),
            ("UNIFORM", var format) => throw xml.Error(item, $"the format {Quote(format)} is not XML, HDF or Binary"),
            ("HYPERSLAB", _) => new Loaded(xml.File, Slab(item, xml.Deeper(item, depth)), components),
            _ when IsJoin(item) && depth == 0 => new Loaded(xml.File, Join(item), components),
            _ => throw xml.Error(item, $"a data item of type {Quote(Kind(item))} cannot be read"),
        };

    public void Dispose()
    {
        foreach (IDisposable open in containers.Values.Select(IDisposable (container) => container.Root).Concat(files.Values))
            open.Dispose();
    }

    private static string Kind(XElement item) => Choice(item, "UNIFORM", "ItemType", "Type");

    private static bool IsJoin(XElement item) => Kind(item) == "FUNCTION" &&
        Choice(item, "", "Function").Replace(" ", "", StringComparison.Ordinal)
            .Replace(';', ',') is "JOIN($0,$1)" or "JOIN($0,$1,$2)";

    // "file.h5:/group/set", where the file may have a drive and the dataset may lack its first slash.
    private static (string File, string Dataset) Place(XElement item)
    {
        string text = Text(item).Trim().ReplaceLineEndings(" ");
        int colon = Choice(item, "", "Format") == "BINARY" || text.Length < 3 ? -1 : text.IndexOf(':', 2);
        return colon < 0 ? (text, "") : (text[..colon].Trim(), text[(colon + 1)..].Trim());
    }

    private InputFile Companion(string name) =>
        files.TryGetValue(name, out InputFile? file) ? file : files[name] = xml.File.OpenCompanion(name);

    private Hdf5Numbers OpenDataset(XElement item, int components)
    {
        InputFile file = Companion(Place(item).File);
        if (!containers.ContainsKey(file))
            containers[file] = Hdf5Numbers.OpenFile(file);
        return Hdf5Numbers.Open(containers[file], Place(item).Dataset, components);
    }

    private Raw OpenRaw(XElement item, int components)
    {
        InputFile file = Companion(Place(item).File);
        (NumberType type, long start, long count) =
            (DeclaredType(item), xml.Counts(item, "Seek").FirstOrDefault(), DeclaredLength(item) ?? 0);
        if (Choice(item, "RAW", "Compression") != "RAW")
            throw xml.Error(item, "compressed binary data cannot be read");
        return start <= file.Length && count <= (file.Length - start) / type.Size()
            ? new(file, Title(item), type, components, start, count, Choice(item, "", "Endian") == "BIG")
            : throw file.Error($"{count} values are announced, but it has only {file.Length} bytes; it is truncated");
    }

    private NumberType DeclaredType(XElement item)
    {
        long size = xml.Counts(item, "Precision").FirstOrDefault(4);
        return Choice(item, "FLOAT", "NumberType", "DataType") switch
        {
            "FLOAT" or "DOUBLE" when size is 4 or 8 => size == 4 ? NumberType.Float32 : NumberType.Float64,
            "CHAR" => NumberType.Int8,
            "UCHAR" => NumberType.UInt8,
            "SHORT" => NumberType.Int16,
            "USHORT" => NumberType.UInt16,
            ("INT" or "UINT") and var name when IntegerType(size, name == "INT") is { } type => type,
            var name => throw xml.Error(item, $"there is no number type {Quote(name)} of {size} bytes"),
        };
    }

    private long? DeclaredLength(XElement item) =>
        xml.Counts(item, "Dimensions") is [_, ..] sizes ? (long)sizes.Aggregate(1.0, (product, size) => product * size) : null;

    // Text keeps all its digits, since writers leave out the precision and its default is single.
    private Field Parse(XElement item)
    {
        NumberType type = DeclaredType(item);
        type = type == NumberType.Float32 && Value(item, "Precision") is null ? NumberType.Float64 : type;
        List<double> reals = [];
        List<long> integers = [];
        ReadOnlySpan<byte> text = Encoding.UTF8.GetBytes(Text(item));
        foreach (Range range in text.SplitAny(" \t\r\n"u8))
        {
            if (text[range] is not { IsEmpty: false } word)
                continue;
            if (type.IsInteger() && NumberText.TryParseInteger(word, out long whole))
                integers.Add(whole);
            else if (type == NumberType.UInt64 &&
                ulong.TryParse(word, System.Globalization.CultureInfo.InvariantCulture, out ulong large))
                integers.Add((long)large);
            else if (!NumberText.TryParseReal(word, out double real) || (type.IsInteger() && !double.IsInteger(real)))
                throw xml.Error(item,
                    $"expected a {(type.IsInteger() ? "whole " : "")}number, found '{TextDecoding.Excerpt(word)}'");
            else if (type.IsInteger())
                integers.Add((long)real);
            else
                reals.Add(type == NumberType.Float32 ? (float)real : real);
        }
        if (reals.Count + integers.Count < DeclaredLength(item))
            throw xml.Error(item, $"{DeclaredLength(item)} values are announced, but there are {reals.Count + integers.Count}");
        return new(Title(item), FieldLocation.Mesh, 1, type, [new(reals.ToArray(), integers.ToArray())]);
    }

    // The first item has a row of starts, one of strides and one of counts, for each axis of the second.
    private Field Slab(XElement item, int depth)
    {
        if (xml.Children(item, "DataItem") is not [var bounds, var source] || Kind(bounds) != "UNIFORM" ||
            xml.Counts(source, "Dimensions") is not [_, ..] shape)
        {
            throw xml.Error(item, "a hyperslab needs its bounds, and a data item with dimensions");
        }
        long[] slab = Open(bounds, 1, depth).ToIntegers(3 * shape.Length);
        if (Signature(source) is var signature && signature != lastSliced?.Signature)
            lastSliced = (signature, Open(source, 1, depth).ToField(FieldLocation.Mesh, null));
        Field all = lastSliced!.Value.Values;
        int[] picks = [0];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            (long start, long stride, long count, long size) =
                (slab[axis], slab[shape.Length + axis], slab[(2 * shape.Length) + axis], shape[axis]);
            if (DeclaredLength(source) != all.Last.Length || size > all.Last.Length ||
                start < 0 || stride < 1 || count < 1 || start + ((count - 1.0) * stride) >= size)
            {
                throw xml.Error(item, "the hyperslab does not lie within its data item");
            }
            picks = [.. picks.SelectMany(outer =>
                Enumerable.Range(0, (int)count).Select(i => (int)((outer * size) + start + (i * stride))))];
        }
        return all.Gather(picks);
    }

    private Field Join(XElement item)
    {
        double[][] columns = [.. xml.Children(item, "DataItem").Take(3).Select(part => Open(part, 1, 1))
            .Select(part => part.ToReals(part.Length))];
        if (columns.Length == 0 || columns.Any(column => column.Length != columns[0].Length))
            throw xml.Error(item, "the data items that are joined differ in length");
        return Field.Real(Title(item), FieldLocation.Mesh,
            [.. columns[0].SelectMany((_, row) => columns.Select(column => column[row]))]);
    }

    private static string Title(XElement item) => $"in line {((System.Xml.IXmlLineInfo)item).LineNumber}";

    private sealed class Loaded(InputFile file, Field values, int components)
        : StoredNumbers(file, values.Name, values.Type, components)
    {
        private const int Piece = 1 << 20;

        public override long Length => values.Last.Length;

        protected override NumberType RawType => values.IsInteger ? NumberType.Int64 : NumberType.Float64;

        protected override void Read(ValueSink sink)
        {
            ReadOnlySpan<long> bits = values.IsInteger
                ? values.Last.Integers
                : MemoryMarshal.Cast<double, long>(values.Last.Reals.Span);
            for (long start = 0; start < bits.Length; start += Piece)
                sink(start, MemoryMarshal.AsBytes(bits.Slice((int)start, (int)Math.Min(Piece, bits.Length - start))));
        }
    }

    private sealed class Raw(InputFile file, string name, NumberType type, int components, long offset, long count,
        bool bigEndian)
        : StoredNumbers(file, name, type, components)
    {
        private readonly InputFile file = file;

        public override long Length => count;

        protected override void Read(ValueSink sink)
        {
            int size = Type.Size();
            byte[] buffer = Arrays.Allocate<byte>(Math.Min(count * size, 1 << 18));
            for (long start = 0; start < count; start += buffer.Length / size)
            {
                Span<byte> raw = buffer.AsSpan(0, (int)Math.Min(buffer.Length, (count - start) * size));
                file.ReadAt(offset + (start * size), raw);
                if (bigEndian)
                    ByteOrder.Reverse(raw, size);
                sink(start, raw);
            }
        }
    }
}
