using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>What a data item declares about its numbers, and those that it has as text.</summary>
internal static class ItemNumbers
{
    public static string Title(XElement item) => $"in line {((System.Xml.IXmlLineInfo)item).LineNumber}";

    public static StoredNumbers InMemory(InputFile file, Field values, int components) => new Loaded(file, values, components);

    /// <summary>Whether an integer type has room for all of some values.</summary>
    public static bool Holds(NumberType type, ReadOnlySpan<long> values)
    {
        bool signed = (type - NumberType.Int8) % 2 == 0;
        long most = type.Size() == 8 ? long.MaxValue : (1L << ((8 * type.Size()) - (signed ? 1 : 0))) - 1;
        return !values.ContainsAnyExceptInRange(signed ? ~most : 0, most);
    }

    public static NumberType DeclaredType(XElement item)
    {
        long size = Counts(item, "Precision").FirstOrDefault(4);
        return Choice(item, "FLOAT", "NumberType", "DataType") switch
        {
            "FLOAT" when size is 4 or 8 => size == 4 ? NumberType.Float32 : NumberType.Float64,
            "DOUBLE" => NumberType.Float64,
            "CHAR" => NumberType.Int8,
            "UCHAR" => NumberType.UInt8,
            "SHORT" => NumberType.Int16,
            "USHORT" => NumberType.UInt16,
            ("INT" or "UINT") and var name when IntegerType(size, name == "INT") is { } type => type,
            var name => throw Error(item, $"there is no number type {Quote(name)} of {size} bytes"),
        };
    }

    public static long? DeclaredLength(XElement item) =>
        Counts(item, "Dimensions") is [_, ..] sizes ? (long)sizes.Aggregate(1.0, (product, size) => product * size) : null;

    /// <summary>The numbers in the XML. They keep all their digits, since writers leave out the precision.</summary>
    public static Field Parse(XElement item)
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
                throw Error(item,
                    $"expected a {(type.IsInteger() ? "whole " : "")}number, found '{TextDecoding.Excerpt(word)}'");
            else if (type.IsInteger())
                integers.Add((long)real);
            else
                reals.Add(type == NumberType.Float32 ? (float)real : real);
        }
        if (reals.Count + integers.Count < DeclaredLength(item))
            throw Error(item, $"{DeclaredLength(item)} values are announced, but there are {reals.Count + integers.Count}");
        if (type.IsInteger() && type.Size() < 8 && !Holds(type, CollectionsMarshal.AsSpan(integers)))
            type = NumberType.Int64;
        return new(Title(item), FieldLocation.Mesh, 1, type, [new(reals.ToArray(), integers.ToArray())]);
    }

    private static NumberType? IntegerType(long size, bool signed) => size is 1 or 2 or 4 or 8
        ? NumberType.Int8 + (2 * (int)long.Log2(size)) + (signed ? 0 : 1)
        : null;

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
}
