using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Reads a file as a stream of words, lines and raw bytes, in any mix. Words are separated by white space; lines end in
/// LF, CR LF or CR. A returned span is valid until the next call. Every failure names the file and the place.
/// </summary>
public sealed partial class Scanner
{
    private const int LongestLine = 1 << 30;
    private readonly InputFile file;
    private readonly long length;
    private byte[] buffer;
    private long bufferStart;
    private int at, filled;
    private long lastItem;
    private bool sawBinary;

    internal Scanner(InputFile file)
    {
        (this.file, length) = (file, file.Length);
        buffer = Arrays.Allocate<byte>(Math.Clamp(length + 1, 16, 1 << 20));
    }

    /// <summary>The offset of the next byte. Setting it moves there.</summary>
    public long Position
    {
        get => bufferStart + at;
        set
        {
            if (value >= bufferStart && value <= bufferStart + filled)
                at = (int)(value - bufferStart);
            else
                (bufferStart, at, filled) = (Math.Clamp(value, 0, length), 0, 0);
        }
    }

    /// <summary>The number of bytes not yet read.</summary>
    public long Remaining => length - Position;

    /// <summary>Skips white space, line ends included, and tells whether anything is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasWord()
    {
        do
        {
            for (; at < filled; at++)
            {
                if (buffer[at] > ' ')
                    return true;
            }
        }
        while (Refill());
        return false;
    }

    /// <summary>Skips spaces and tabs, and tells whether the line has another word.</summary>
    public bool HasWordOnLine()
    {
        for (; (at < filled || Refill()) && buffer[at] is not ((byte)'\n' or (byte)'\r'); at++)
        {
            if (buffer[at] > ' ')
                return true;
        }
        return false;
    }

    /// <summary>The next word, on this line or a later one; empty at the end of the file.</summary>
    public ReadOnlySpan<byte> ReadWord()
    {
        if (!HasWord())
            return default;
        lastItem = Position;
        int count = 0;
        while ((at + count < filled || Refill()) && buffer[at + count] > ' ')
            count++;
        at += count;
        return buffer.AsSpan(at - count, count);
    }

    /// <summary>The next word, left unread.</summary>
    public ReadOnlySpan<byte> PeekWord()
    {
        ReadOnlySpan<byte> word = ReadWord();
        at -= word.Length;
        return word;
    }

    /// <summary>Reads the next word if it is the given one, in any letter case.</summary>
    public bool Accept(string word)
    {
        bool found = System.Text.Ascii.EqualsIgnoreCase(PeekWord(), word);
        at += found ? word.Length : 0;
        return found;
    }

    /// <summary>Reads the given word, in any letter case, or fails.</summary>
    public void Expect(string word)
    {
        if (!Accept(word))
            throw Unexpected(ReadWord(), $"'{word}'");
    }

    /// <summary>The rest of the line without its end, which is consumed; empty at the end of the file.</summary>
    public ReadOnlySpan<byte> ReadLine()
    {
        lastItem = Position;
        int count = 0, found;
        while ((found = buffer.AsSpan(at + count, filled - at - count).IndexOfAny((byte)'\n', (byte)'\r')) < 0)
        {
            count = filled - at;
            if (!Refill())
                break;
        }
        count += Math.Max(found, 0);
        bool twoBytes = found >= 0 && buffer[at + count] == '\r' && (at + count + 1 < filled || Refill()) &&
            buffer[at + count + 1] == '\n';
        ReadOnlySpan<byte> line = buffer.AsSpan(at, count);
        at += count + (found < 0 ? 0 : twoBytes ? 2 : 1);
        return line;
    }

    /// <summary>
    /// Moves to just after the next occurrence of a short marker. False, at the end of the file, if there is none.
    /// </summary>
    public bool SkipPast(ReadOnlySpan<byte> marker)
    {
        int found;
        while ((found = buffer.AsSpan(at, filled - at).IndexOf(marker)) < 0)
        {
            at = Math.Max(at, filled - marker.Length);
            if (!Refill())
                break;
        }
        at = found < 0 ? filled : at + found + marker.Length;
        return found >= 0;
    }

    /// <summary>The next word as a real.</summary>
    public unsafe double ReadReal()
    {
        HasWord();
        fixed (byte* text = buffer)
            return Consume(text, DigitParser.Real(text + at, text + filled, out double value)) ? value : ParseReal(ReadWord());
    }

    /// <summary>The next word as a whole number.</summary>
    public unsafe long ReadInteger()
    {
        HasWord();
        fixed (byte* text = buffer)
            return Consume(text, DigitParser.Integer(text + at, text + filled, out long value))
                ? value
                : ParseInteger(ReadWord());
    }

    /// <summary>The next word as a whole number that fits 32 bits.</summary>
    public int ReadInt() =>
        ReadInteger() is var value && value == (int)value ? (int)value : throw Error($"the number {value} is too large");

    /// <summary>A piece of the last line as a real.</summary>
    public double ParseReal(ReadOnlySpan<byte> text) =>
        NumberText.TryParseReal(text, out double value) ? value : throw Unexpected(text, "a number");

    /// <summary>A piece of the last line as a whole number.</summary>
    public long ParseInteger(ReadOnlySpan<byte> text) =>
        NumberText.TryParseInteger(text, out long value) ? value : throw Unexpected(text, "a whole number");

    /// <summary>Fills the span with raw values.</summary>
    public void ReadBinary<T>(Span<T> values, bool bigEndian = false)
        where T : unmanaged
    {
        (sawBinary, lastItem) = (true, Position);
        int size = Unsafe.SizeOf<T>();
        if ((long)values.Length * size > Remaining)
            throw Error($"the file ends {((long)values.Length * size) - Remaining} bytes before its data does; it is truncated");
        for (int done = 0, count; done < values.Length; done += count)
        {
            count = Math.Min(values.Length - done, (1 << 26) / size);
            Span<byte> bytes = MemoryMarshal.AsBytes(values.Slice(done, count));
            if (bytes.Length > filled - at && bytes.Length < 4096)
                Refill();
            if (bytes.Length <= filled - at)
                buffer.AsSpan(at, bytes.Length).CopyTo(bytes);
            else
                file.ReadAt(Position, bytes);
            Position += bytes.Length;
            if (bigEndian)
                ByteOrder.Reverse(bytes, size);
        }
    }

    /// <summary>Fills the span with raw whole numbers that have 32 bits in the file.</summary>
    public void ReadBinaryInts(Span<long> values, bool bigEndian = false)
    {
        Span<int> narrow = MemoryMarshal.Cast<long, int>(values)[..values.Length];
        ReadBinary(narrow, bigEndian);
        for (int i = values.Length - 1; i >= 0; i--)
            values[i] = narrow[i];
    }

    /// <summary>One raw value.</summary>
    public T ReadBinary<T>(bool bigEndian = false)
        where T : unmanaged
    {
        T value = default;
        ReadBinary(new Span<T>(ref value), bigEndian);
        return value;
    }

    /// <summary>
    /// Checks a count from the file before anything is allocated for it: the rest of the file must have room for that
    /// many items of at least <paramref name="bytesEach"/> bytes.
    /// </summary>
    public int CheckCount(long count, long bytesEach, string what)
    {
        if (count < 0)
            throw Error($"the number of {what} is negative: {count}");
        if (count > (Remaining + 1) / Math.Max(bytesEach, 1))
            throw Error($"{count} {what} are announced, but only {Remaining} bytes follow; the file is truncated or damaged");
        return count <= Array.MaxLength ? (int)count : throw Error($"{count} {what} are more than one process can hold");
    }

    /// <summary>An error at the item last read: by line in text, by byte once binary data has been read.</summary>
    public MeshHubException Error(string cause) => ErrorAt(lastItem, cause);

    /// <summary>An error at an earlier <see cref="Position"/>.</summary>
    public MeshHubException ErrorAt(long position, string cause) =>
        file.Error(sawBinary ? $"byte {position}: {cause}" : $"line {LineAt(position)}: {cause}");

    /// <summary>The error for finding one thing in place of another.</summary>
    public MeshHubException Unexpected(ReadOnlySpan<byte> found, string wanted) => Error(
        !found.IsEmpty ? $"expected {wanted}, found '{TextDecoding.Excerpt(found)}'"
        : Remaining == 0 ? $"expected {wanted}, but the file ends; it is truncated" : $"expected {wanted}, found nothing");

    // Moves past a number that was parsed in place, if it is the whole word.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe bool Consume(byte* text, byte* after)
    {
        if (after is null || after == text + filled || *after > ' ')
            return false;
        (lastItem, at) = (Position, (int)(after - text));
        return true;
    }

    // Lines are counted only for an error, so reading pays nothing for them.
    private long LineAt(long position)
    {
        byte[] chunk = new byte[1 << 16];
        long feeds = 0, returns = 0;
        for (long offset = 0; offset < position; offset += chunk.Length)
        {
            Span<byte> part = chunk.AsSpan(0, (int)Math.Min(chunk.Length, position - offset));
            part = part[..file.ReadAt(offset, part)];
            feeds += part.Count((byte)'\n');
            returns += part.Count((byte)'\r');
        }
        return 1 + (feeds > 0 ? feeds : returns);
    }

    // Keeps the unread bytes, moves them to the front and reads more behind them. False at the end of the file.
    private bool Refill()
    {
        if (bufferStart + filled >= length)
            return false;
        Work.ThrowIfCancelled();
        buffer.AsSpan(at, filled - at).CopyTo(buffer);
        (bufferStart, filled, at) = (bufferStart + at, filled - at, 0);
        if (filled == buffer.Length)
            Array.Resize(ref buffer, filled < LongestLine ? 2 * filled : throw Error("the line is longer than a gigabyte"));
        int count = file.ReadAt(bufferStart + filled, buffer.AsSpan(filled));
        filled += count;
        return count > 0;
    }
}
