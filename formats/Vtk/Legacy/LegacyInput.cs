using System.Buffers.Binary;
using System.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>The words and arrays of a legacy file. Headers are always text; values are text or big-endian binary.</summary>
internal sealed class LegacyInput(InputFile file, Scanner scanner, bool binary)
{
    public bool IsBinary => binary;

    /// <summary>The next word in capitals; empty at the end of the file.</summary>
    public string Keyword() => TextDecoding.Excerpt(scanner.ReadWord()).ToUpperInvariant();

    /// <summary>The next word, in which "%20" stands for a space.</summary>
    public string Name() => scanner.HasWord() ? Unescape(scanner.ReadWord()) : throw scanner.Unexpected(default, "a name");

    public int Count(string what) => scanner.ReadInteger() is var count && count is >= 0 and <= int.MaxValue ? (int)count
        : throw scanner.Error($"the number of {what} is {count}, which is negative or more than one process can hold");

    /// <summary>Ends the header of an array. Binary values start on the next line, and may look like white space.</summary>
    public void EndHeader()
    {
        if (binary)
            scanner.ReadLine();
    }

    /// <summary>Reads a word only if it is the given one, and else stays in place, white space included.</summary>
    public bool Accept(string word)
    {
        long start = scanner.Position;
        if (scanner.Accept(word))
            return true;
        scanner.Position = start;
        return false;
    }

    /// <summary>The array that starts here. It must be read at once, since only that finds the end of text.</summary>
    public StoredNumbers Numbers(string name, string typeName, long rows, int components = 1)
    {
        long count = rows * components, start = scanner.Position;
        NumberType type = TypeNamed(typeName, count);
        components = Math.Max(components, 1);
        if (!binary)
            return new TextArray(file, scanner, name, type, components,
                [new(start, scanner.CheckCount(count, 2, $"values of '{name}'"))]);
        long bytes = (long)type.Size() * scanner.CheckCount(typeName == "BIT" ? (count + 7) / 8 : count, type.Size(),
            $"values of '{name}'");
        if (bytes > scanner.Remaining)
            throw scanner.Error($"the file ends inside '{name}'; it is truncated");
        scanner.Position += bytes;
        var array = new PlainArray(file, name, type, components, bytes, true, () => new(file, name, start, start + bytes));
        return typeName == "BIT" ? new BitArray(file, array, count) : array;
    }

    /// <summary>Strings: one on each line, or each after its length. Variants are lines in either kind of file.</summary>
    public List<string> Strings(long count, bool variants)
    {
        if (!binary)
            scanner.ReadLine();
        List<string> strings = [];
        for (int left = scanner.CheckCount(count, 1, "strings"); left > 0; left--)
            strings.Add(binary && !variants ? CountedString() : Unescape(scanner.ReadLine()));
        return strings;
    }

    /// <summary>Skips the names of components and the cached ranges that may follow an array. True if it had names.</summary>
    public bool SkipMetadata(int components)
    {
        long start = scanner.Position;
        if (!scanner.Accept("METADATA") || scanner.HasWordOnLine())
        {
            scanner.Position = start;
            return false;
        }
        bool named = scanner.Accept("COMPONENT_NAMES");
        for (int lines = named ? components + 1 : 0; lines > 0 && scanner.Remaining > 0; lines--)
            scanner.ReadLine();
        for (int keys = scanner.Accept("INFORMATION") ? Count("keys") : 0; keys > 0 && scanner.Accept("NAME"); keys--)
        {
            // A list of strings goes on over further lines of one word each.
            scanner.ReadLine();
            scanner.Expect("DATA");
            scanner.ReadLine();
            while (IsLineOfOneWord())
                scanner.ReadLine();
        }
        return named;
    }

    private bool IsLineOfOneWord()
    {
        long start = scanner.Position;
        bool single = scanner.HasWordOnLine() && !scanner.ReadWord().IsEmpty && !scanner.HasWordOnLine();
        scanner.Position = start;
        return single;
    }

    private NumberType TypeNamed(string name, long count) => name switch
    {
        "DOUBLE" or "VTKTYPEFLOAT64" => NumberType.Float64,
        "FLOAT" or "VTKTYPEFLOAT32" => NumberType.Float32,
        "CHAR" or "SIGNED_CHAR" or "VTKTYPEINT8" => NumberType.Int8,
        "BIT" or "UNSIGNED_CHAR" or "VTKTYPEUINT8" => NumberType.UInt8,
        "SHORT" or "VTKTYPEINT16" => NumberType.Int16,
        "UNSIGNED_SHORT" or "VTKTYPEUINT16" => NumberType.UInt16,
        "INT" or "INTEGER" or "VTKTYPEINT32" => NumberType.Int32,
        "UNSIGNED_INT" or "VTKTYPEUINT32" => NumberType.UInt32,
        "VTKIDTYPE" => binary ? NumberType.Int32 : NumberType.Int64,
        "LONG" => HasShortLongs(count) ? NumberType.Int32 : NumberType.Int64,
        "UNSIGNED_LONG" => HasShortLongs(count) ? NumberType.UInt32 : NumberType.UInt64,
        "VTKTYPEINT64" or "LONG_LONG" => NumberType.Int64,
        "VTKTYPEUINT64" or "UNSIGNED_LONG_LONG" => NumberType.UInt64,
        _ => throw scanner.Error(name.Length > 0 ? $"'{name.ToLowerInvariant()}' is not a type of number"
            : "the file is truncated"),
    };

    // A long has 4 bytes where Windows wrote the file, and 8 elsewhere. Only what follows the values can tell.
    private bool HasShortLongs(long count)
    {
        bool EndsAt(long position)
        {
            Span<byte> next = stackalloc byte[8];
            next = next[..file.ReadAt(position, next)];
            return position <= file.Length && next is [] or [(byte)'\n', ..] && !next.Contains((byte)0);
        }
        return binary && count <= scanner.Remaining && !EndsAt(scanner.Position + (8 * count)) &&
            EndsAt(scanner.Position + (4 * count));
    }

    // The two highest bits say whether the length takes 1, 2, 4 or 8 bytes.
    private string CountedString()
    {
        byte first = scanner.ReadBinary<byte>();
        Span<byte> length = stackalloc byte[8];
        int size = 8 >> (first >> 6);
        length[8 - size] = (byte)(first & 0x3F);
        scanner.ReadBinary(length[(9 - size)..]);
        byte[] text = new byte[scanner.CheckCount(BinaryPrimitives.ReadInt64BigEndian(length), 1, "letters")];
        scanner.ReadBinary<byte>(text);
        return TextDecoding.Decode(text);
    }

    private static string Unescape(ReadOnlySpan<byte> word)
    {
        List<byte> bytes = [];
        for (int i = 0; i < word.Length; i++)
        {
            bool escaped = word[i..] is [(byte)'%', var high, var low, ..] && char.IsAsciiHexDigit((char)high) &&
                char.IsAsciiHexDigit((char)low);
            bytes.Add(escaped ? Convert.FromHexString(Encoding.ASCII.GetString(word[(i + 1)..((i += 2) + 1)]))[0] : word[i]);
        }
        return TextDecoding.Decode([.. bytes]);
    }
}
