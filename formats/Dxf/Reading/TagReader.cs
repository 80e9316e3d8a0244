using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace MeshHub.Formats.Dxf;

/// <summary>
/// Steps through the tags of a text or binary DXF file: a group code and a value each. Comments are passed over, and a
/// value is parsed only when asked for. Several readers may work on one file at once.
/// </summary>
internal sealed class TagReader
{
    /// <summary>The <see cref="Code"/> at the end of the file.</summary>
    public const int EndOfFile = int.MinValue;

    private const int Comment = 999;

    // The format allows 2049 characters. With this much always in the buffer, no tag needs a refill in its middle.
    private const int LongestTag = 1 << 16;

    private readonly InputFile file;
    private readonly byte[] buffer;
    private readonly bool wideCodes, doubleSpaced;
    private long bufferStart;
    private int at, filled, refillAt = -1, tagStart, valueStart, valueEnd;

    public TagReader(InputFile file, long position = 0)
    {
        this.file = file;
        buffer = Arrays.Allocate<byte>(Math.Min(file.Length, 4 * LongestTag) + 1);
        ReadOnlySpan<byte> head = file.Head;
        int sentinel = GroupCodes.BinarySentinel.Length;
        IsBinary = head.StartsWith(GroupCodes.BinarySentinel);

        // R13 widened the codes to two bytes. A file opens with code 0 or with a comment, code 999.
        wideCodes = IsBinary && head[sentinel..] is [0, 0, ..] or [0xE7, 3, ..];
        head = head.TrimStart(" \t\r\n"u8).TrimStart("09"u8).TrimStart(" \t"u8);
        doubleSpaced = head is [10, 10, ..] or [13, 13, ..] or [13, 10, 13, ..];
        bufferStart = IsBinary ? Math.Max(position, sentinel) : position;
    }

    public bool IsBinary { get; }

    public int Code { get; private set; }

    /// <summary>Where the present tag starts in the file.</summary>
    public long Position => bufferStart + tagStart;

    /// <summary>The present value without the blanks around it, valid until <see cref="Next"/>.</summary>
    public ReadOnlySpan<byte> Value => buffer.AsSpan(valueStart, valueEnd - valueStart);

    /// <summary>The present value as a number; NaN if it is none.</summary>
    public double Number
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsBinary ? BinaryNumber() : NumberText.TryParseReal(Value, out double number) ? number : double.NaN;
    }

    public bool Is(ReadOnlySpan<byte> word) => Ascii.EqualsIgnoreCase(Value, word);

    /// <summary>Moves to the next tag and returns its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Next()
    {
        do
        {
            if (at > refillAt)
                Refill();
            Code = IsBinary ? NextBinary() : NextText();
        }
        while (Code == Comment);
        return Code;
    }

    /// <summary>Moves to the next tag with code 0, which starts a record, or to the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NextRecord()
    {
        while (Next() is not (0 or EndOfFile))
        {
        }
    }

    public MeshHubException Error(string cause) =>
        IsBinary ? file.Error($"byte {Position}: {cause}") : file.Scan().ErrorAt(Position, cause);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextText()
    {
        byte[] bytes = buffer;
        int i = at, code = 0;
        while (i < filled && bytes[i] <= ' ')
            i++;
        if (i > refillAt)
        {
            // The blanks led too near the end of the buffer. They count as a comment, and the tag is read after a refill.
            at = i;
            return Comment;
        }
        tagStart = valueStart = valueEnd = i;
        if (i == filled)
            return EndOfFile;
        for (uint digit; (digit = (uint)(bytes[i] - '0')) <= 9 && code < 10000; i++)
            code = (code * 10) + (int)digit;
        while (bytes[i] is (byte)' ' or (byte)'\t')
            i++;
        if (bytes[i] is not ((byte)'\n' or (byte)'\r'))
            throw NotACode();

        i = AfterLineEnd(i);
        if (doubleSpaced || bytes[i] is (byte)'\n' or (byte)'\r')
            i = SkipBlankLines(i, code);
        int length = bytes.AsSpan(i, filled - i + 1).IndexOfAny((byte)'\n', (byte)'\r'), end = i + length;
        if (end == filled && bufferStart + filled < file.Length)
            throw Error($"the line is longer than {LongestTag} characters");
        at = AfterLineEnd(end);
        while (end > i && bytes[end - 1] <= ' ')
            end--;
        while (i < end && bytes[i] <= ' ')
            i++;
        (valueStart, valueEnd) = (i, end);
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AfterLineEnd(int i) => Math.Min(i + (buffer[i] == '\r' && buffer[i + 1] == '\n' ? 2 : 1), filled);

    // A text may be empty, so an empty line is its value unless what follows cannot be a group code.
    private int SkipBlankLines(int i, int code)
    {
        if (doubleSpaced && buffer[i] is (byte)'\n' or (byte)'\r')
            i = AfterLineEnd(i);
        int next = i;
        while (next < filled && buffer[next] <= ' ')
            next++;
        ReadOnlySpan<byte> line = LineAt(next);
        bool mayBeCode = line.Length <= 4 && !line.ContainsAnyExceptInRange((byte)'0', (byte)'9');
        return mayBeCode && code != 0 && GroupCodes.KindOf(code) is ValueKind.Text or ValueKind.Chunk ? i : next;
    }

    private ReadOnlySpan<byte> LineAt(int start)
    {
        ReadOnlySpan<byte> rest = buffer.AsSpan(start, filled - start + 1);
        return rest[..rest.IndexOfAny((byte)'\n', (byte)'\r')].TrimEnd(" \t"u8);
    }

    private MeshHubException NotACode() => Error(file.Head is [(byte)'A', (byte)'C', (byte)'1', ..]
        ? "this is a DWG drawing; save it as DXF"
        : $"expected a group code, found '{TextDecoding.Excerpt(LineAt(tagStart))}'");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NextBinary()
    {
        tagStart = valueStart = valueEnd = at;
        if (filled - at < 3)
            return EndOfFile;
        int code = buffer[at++];
        if (wideCodes)
            code |= buffer[at++] << 8;
        else if (code == 255)
            (code, at) = (buffer[at] | (buffer[at + 1] << 8), at + 2);
        ValueKind kind = GroupCodes.KindOf(code);
        int length = kind switch
        {
            ValueKind.Text => buffer.AsSpan(at, filled - at).IndexOf((byte)0),
            ValueKind.Chunk => 1 + buffer[at],
            ValueKind.Byte => 1,
            ValueKind.Short => 2,
            ValueKind.Int => 4,
            _ => 8,
        };
        if (length < 0 || length > filled - at)
            throw Error($"the value of group code {code} does not end; the file is truncated or damaged");
        (valueStart, valueEnd) = (at, at + length);
        at = kind == ValueKind.Text ? valueEnd + 1 : valueEnd;
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BinaryNumber() => GroupCodes.KindOf(Code) switch
    {
        ValueKind.Real => BinaryPrimitives.ReadDoubleLittleEndian(Value),
        ValueKind.Short => BinaryPrimitives.ReadInt16LittleEndian(Value),
        ValueKind.Int => BinaryPrimitives.ReadInt32LittleEndian(Value),
        _ => double.NaN,
    };

    // A line feed after the last byte ends every scan without a test for the end.
    private void Refill()
    {
        Work.ThrowIfCancelled();
        buffer.AsSpan(at, filled - at).CopyTo(buffer);
        (bufferStart, filled, at) = (bufferStart + at, filled - at, 0);
        filled += file.ReadAt(bufferStart + filled, buffer.AsSpan(filled, buffer.Length - 1 - filled));
        buffer[filled] = (byte)'\n';
        refillAt = bufferStart + filled < file.Length ? filled - LongestTag : int.MaxValue;
    }
}
