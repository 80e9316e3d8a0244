using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>
/// Reads text in which brackets touch the words, with raw values in between. <see cref="Scanner"/> cannot, since its words end
/// only at white space. A returned span is valid until the next call.
/// </summary>
internal class Cursor(InputFile file)
{
    public const int End = -1;
    private const int LongestWord = 2048;
    private readonly long length = file.Length;
    private readonly byte[] buffer = Arrays.Allocate<byte>(Math.Min(file.Length, 1 << 18));
    private long bufferStart;
    private int at, filled;
    private bool sawBinary;

    public InputFile File => file;

    public long Position => bufferStart + at;

    /// <summary>The next bytes: a whole word's worth at least, unless the file ends.</summary>
    protected ReadOnlySpan<byte> Ahead
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (filled - at < LongestWord && bufferStart + filled < length)
                Refill();
            return buffer.AsSpan(at, filled - at);
        }
    }

    /// <summary>Skips white space, and gives the next byte without reading it; or <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SkipBlanks()
    {
        do
        {
            for (byte[] bytes = buffer; at < filled; at++)
            {
                if (bytes[at] > ' ')
                    return bytes[at];
            }
        }
        while (!Ahead.IsEmpty);
        return End;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Skip(int count) => at += count;

    /// <summary>The next byte, blank or not; or <see cref="End"/>.</summary>
    public int ReadByte() => at < filled || !Ahead.IsEmpty ? buffer[at++] : End;

    /// <summary>Moves to just after a short marker. False, at the end of the file, if there is none.</summary>
    public bool SkipPast(ReadOnlySpan<byte> marker)
    {
        int found;
        while ((found = Ahead.IndexOf(marker)) < 0 && bufferStart + filled < length)
            at = filled - marker.Length;
        at = found < 0 ? filled : at + found + marker.Length;
        return found >= 0;
    }

    /// <summary>The bytes up to one of some others, which is left unread.</summary>
    public ReadOnlySpan<byte> ReadUntil(SearchValues<byte> stops)
    {
        ReadOnlySpan<byte> text = Ahead;
        text = text.IndexOfAny(stops) is >= 0 and var end ? text[..end] : text;
        at += text.Length;
        return text;
    }

    /// <summary>The real that starts here and goes up to one of some bytes.</summary>
    public double ReadReal(SearchValues<byte> stops)
    {
        ReadOnlySpan<byte> word = ReadUntil(stops);
        if (NumberText.TryParseReal(word, out double value))
            return value;
        at -= word.Length;
        throw Unexpected("a number");
    }

    /// <summary>Fills the span with raw values.</summary>
    public void ReadRaw<T>(Span<T> values, bool bigEndian)
        where T : unmanaged
    {
        sawBinary = true;
        int size = Unsafe.SizeOf<T>();
        if ((long)values.Length * size > length - Position)
            throw Error("the file ends before its data does; it is truncated");
        for (int count; !values.IsEmpty; values = values[count..])
        {
            count = Math.Min(values.Length, Ahead.Length / size);
            Span<byte> bytes = MemoryMarshal.AsBytes(values[..count]);
            buffer.AsSpan(at, bytes.Length).CopyTo(bytes);
            at += bytes.Length;
            if (bigEndian)
                ByteOrder.Reverse(bytes, size);
        }
    }

    /// <summary>Fills the span with raw reals that have 4 or 8 bytes in the file.</summary>
    public void ReadRawReals(Span<double> values, int size, bool bigEndian)
    {
        if (size == sizeof(double))
        {
            ReadRaw(values, bigEndian);
            return;
        }
        Span<float> narrow = MemoryMarshal.Cast<double, float>(values)[..values.Length];
        ReadRaw(narrow, bigEndian);
        for (int i = values.Length - 1; i >= 0; i--)
            values[i] = narrow[i];
    }

    /// <summary>Checks, before anything is allocated, that the rest of the file has room for that many items.</summary>
    public int CheckCount(long count, int bytesEach, string what) =>
        count < 0 ? throw Error($"the number of {what} is negative: {count}")
        : count > (length - Position + 1) / bytesEach
            ? throw Error($"{count} {what} are announced, but only {length - Position} bytes follow; it is truncated or damaged")
        : count > Array.MaxLength / 9 ? throw Error($"{count} {what} are more than one process can hold")
        : (int)count;

    /// <summary>An error here: by line in text, by byte once raw values have been read.</summary>
    public MeshHubException Error(string cause) =>
        sawBinary ? file.Error($"byte {Position}: {cause}") : file.Scan().ErrorAt(Position, cause);

    /// <summary>The error for finding the next word in place of something else.</summary>
    public MeshHubException Unexpected(string wanted)
    {
        if (SkipBlanks() == End)
            return Error($"expected {wanted}, but the file ends; it is truncated");
        ReadOnlySpan<byte> word = Ahead;
        word = word.IndexOfAnyInRange((byte)0, (byte)' ') is > 0 and var end ? word[..end] : word;
        return Error($"expected {wanted}, found '{TextDecoding.Excerpt(word)}'");
    }

    private void Refill()
    {
        Work.ThrowIfCancelled();
        buffer.AsSpan(at, filled - at).CopyTo(buffer);
        (bufferStart, filled, at) = (bufferStart + at, filled - at, 0);
        int count = file.ReadAt(bufferStart + filled, buffer.AsSpan(filled));
        filled += count > 0 ? count : throw file.Error("the file became shorter while it was read");
    }
}
