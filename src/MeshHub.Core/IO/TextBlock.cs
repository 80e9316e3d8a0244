using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// Some whole lines of a text file, held in memory and read word by word. For formats such as OBJ, whose records say
/// what they are, so that <see cref="ParseAll"/> can read all parts of a file at once.
/// </summary>
public ref struct TextBlock
{
    private const int BlockSize = 1 << 19, BlocksAtOnce = 64;
    private readonly InputFile file;
    private readonly long offset;
    private int at;

    private TextBlock(InputFile file, long offset, Span<byte> bytes)
    {
        (this.file, this.offset) = (file, offset);
        Bytes = bytes;
    }

    /// <summary>The text. It is a copy, so the parser may change it.</summary>
    public Span<byte> Bytes { get; }

    /// <summary>The offset in the file of the next byte, for <see cref="Scanner.ErrorAt"/>.</summary>
    public readonly long Position => offset + at;

    /// <summary>
    /// Cuts a file into blocks, each ending after a line that <paramref name="mayEndAfter"/> accepts, parses them on all
    /// threads, and gives the results in file order.
    /// </summary>
    public static IEnumerable<T> ParseAll<T>(InputFile file, Func<ReadOnlySpan<byte>, bool> mayEndAfter, Func<TextBlock, T> parse)
    {
        long length = file.Length;
        for (long done = 0; done < length;)
        {
            long[] cuts = new long[BlocksAtOnce + 1];
            int count = 0;
            for (cuts[0] = done; count < BlocksAtOnce && done < length;)
                cuts[++count] = done = NextCut(file, done + BlockSize, mayEndAfter);
            var results = new T[count];
            Work.For(count, block =>
            {
                long size = cuts[block + 1] - cuts[block];
                byte[] buffer = size <= 1 << 30
                    ? ArrayPool<byte>.Shared.Rent((int)size)
                    : throw file.Error("a record is longer than a gigabyte");
                results[block] =
                    parse(new(file, cuts[block], buffer.AsSpan(0, file.ReadAt(cuts[block], buffer.AsSpan(0, (int)size)))));
                ArrayPool<byte>.Shared.Return(buffer);
            });
            foreach (T result in results)
                yield return result;
        }
    }

    /// <summary>The next word, on this line or a later one; empty at the end of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ReadWord()
    {
        ReadOnlySpan<byte> text = Bytes;
        int start = at;
        while (start < text.Length && text[start] <= ' ')
            start++;
        return WordFrom(start);
    }

    /// <summary>The next word on this line; empty at its end, which is not consumed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ReadWordOnLine()
    {
        ReadOnlySpan<byte> text = Bytes;
        int start = at;
        while (start < text.Length && text[start] is <= (byte)' ' and not ((byte)'\n' or (byte)'\r'))
            start++;
        return WordFrom(start);
    }

    /// <summary>The rest of the line, without white space at either end.</summary>
    public ReadOnlySpan<byte> ReadLine()
    {
        ReadOnlySpan<byte> line = Bytes[at..];
        line = line.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end ? line[..end] : line;
        at += line.Length;
        return line.Trim(" \t"u8);
    }

    /// <summary>A word as a real.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double ParseReal(scoped ReadOnlySpan<byte> word) =>
        NumberText.TryParseReal(word, out double value) ? value : throw Unexpected(word, "a number");

    /// <summary>An error on the present line.</summary>
    public readonly MeshHubException Error(string cause) => file.Scan().ErrorAt(Position, cause);

    /// <summary>The error for finding one thing in place of another.</summary>
    public readonly MeshHubException Unexpected(scoped ReadOnlySpan<byte> found, string wanted) => Error(
        !found.IsEmpty ? $"expected {wanted}, found '{TextDecoding.Excerpt(found)}'"
        : Position >= file.Length
            ? $"expected {wanted}, but the file ends; it is truncated"
            : $"expected {wanted}, found nothing");

    private static long NextCut(InputFile file, long from, Func<ReadOnlySpan<byte>, bool> mayEndAfter)
    {
        Span<byte> window = stackalloc byte[2048];
        for (int count; (count = file.ReadAt(from, window)) > 0; from += count)
        {
            // The first line of a window is only the end of one, so it cannot be judged.
            for (int start = 0, length; (length = window[start..count].IndexOfAny("\n\r"u8)) >= 0; start += length + 1)
            {
                if (start > 0 && length > 0 && mayEndAfter(window.Slice(start, length)))
                    return from + start + length;
            }
        }
        return file.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> WordFrom(int start)
    {
        ReadOnlySpan<byte> text = Bytes;
        int end = start;
        uint blanks = 0;
        while (blanks == 0 && end + Vector128<byte>.Count <= text.Length)
        {
            blanks = Vector128.LessThanOrEqual(Vector128.Create(text[end..]), Vector128.Create((byte)' '))
                .ExtractMostSignificantBits();
            end += blanks == 0 ? Vector128<byte>.Count : BitOperations.TrailingZeroCount(blanks);
        }
        while (blanks == 0 && end < text.Length && text[end] > ' ')
            end++;
        at = end;
        return text[start..end];
    }
}
