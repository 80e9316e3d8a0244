using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// Reads the numbers of a line as Fortran does: by column, so that they may touch, and with a blank field as zero. A line
/// that plainly does not keep to its columns is read word by word.
/// </summary>
/// <param name="error">Makes an error at the line being read.</param>
internal sealed class Columns(Func<string, MeshHubException> error)
{
    /// <summary>The most fields that a line is asked for.</summary>
    public const int Most = 64;

    private readonly Range[] fields = new Range[Most];

    /// <summary>Whether a line with a comma has commas between its fields.</summary>
    public bool AllowsCommas { get; init; }

    /// <summary>For formats without blank fields: columns count only where a word is wider than a field.</summary>
    public bool PrefersWords { get; init; }

    /// <summary>The value of a field that is no number, such as a parameter; null if it has none.</summary>
    public Func<string, double?>? Lookup { get; init; }

    /// <summary>Fills the span with whole numbers of one width, and returns how many the line has. The rest are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Integers(ReadOnlySpan<byte> line, int width, Span<int> values)
    {
        int count = 0, end = 0;
        while (count < values.Length && end + width <= line.Length && TryAligned(line.Slice(end, width), out values[count]))
            (count, end) = (count + 1, end + width);
        bool done = end == line.Length || !line[end..].ContainsAnyExcept((byte)' ') ||
            (count == values.Length && (!PrefersWords || line[end] == ' '));
        if (!done)
        {
            count = Split(line, [width], values.Length);
            for (int i = 0; i < count; i++)
                values[i] = Integer(line[fields[i]]);
        }
        values[count..].Clear();
        return count;
    }

    /// <summary>The same for reals. The last of the widths holds for all further fields.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Reals(ReadOnlySpan<byte> line, ReadOnlySpan<int> widths, Span<double> values)
    {
        int count = Split(line, widths, values.Length);
        for (int i = 0; i < count; i++)
            values[i] = Real(line[fields[i]]);
        values[count..].Clear();
        return count;
    }

    /// <summary>How many values there are before the zeros at the end. The library's search is not precompiled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountGiven(ReadOnlySpan<int> values)
    {
        int count = values.Length;
        while (count > 0 && values[count - 1] == 0)
            count--;
        return count;
    }

    /// <summary>The fields as text, up to the last that is not blank.</summary>
    public string[] Texts(ReadOnlySpan<byte> line, int width, int most)
    {
        string[] texts = new string[Split(line, [width], most)];
        for (int i = 0; i < texts.Length; i++)
            texts[i] = TextDecoding.Decode(line[fields[i]]);
        return texts;
    }

    /// <summary>One field, with or without its blanks.</summary>
    public double Real(ReadOnlySpan<byte> field)
    {
        field = field.Trim((byte)' ');
        return field.IsEmpty ? 0
            : NumberText.TryParseReal(field, out double value) ? value
            : Lookup?.Invoke(TextDecoding.Decode(field))
                ?? throw error($"expected a number, found '{TextDecoding.Excerpt(field)}'");
    }

    /// <inheritdoc cref="Real"/>
    public int Integer(ReadOnlySpan<byte> field) =>
        Whole(NumberText.TryParseInteger(field.Trim((byte)' '), out long value) ? value : Real(field));

    /// <summary>A value that has to be a whole number of 32 bits.</summary>
    public int Whole(double value) => value == (int)value && value != int.MinValue
        ? (int)value
        : throw error(FormattableString.Invariant($"expected a whole number up to {int.MaxValue}, found {value}"));

    // Up to eight digits at the right end of a field, which is nearly every field of a large file, all at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryAligned(ReadOnlySpan<byte> field, out int value)
    {
        const ulong EachByte = 0x0101010101010101;
        value = 0;
        if (field.Length < 8)
            return false;
        for (int i = 0; i < field.Length - 8; i++)
        {
            if (field[i] != ' ')
                return false;
        }
        ulong text = BinaryPrimitives.ReadUInt64LittleEndian(field[^8..]);
        int blankBits = BitOperations.TrailingZeroCount(text ^ (' ' * EachByte)) & ~7;
        ulong digits = (text ^ ('0' * EachByte)) & (ulong.MaxValue << blankBits);
        if (blankBits == 64 || (((digits + (0x76 * EachByte)) | digits) & (0x80 * EachByte)) != 0)
            return false;
        digits = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        digits = ((digits * 100) + (digits >> 16)) & 0x0000FFFF0000FFFF;
        value = (int)((digits * 10_000) + (digits >> 32));
        return true;
    }

    private int Split(ReadOnlySpan<byte> line, ReadOnlySpan<int> widths, int most)
    {
        line = line.TrimEnd(" \t"u8);
        if (AllowsCommas && line.Contains((byte)','))
            return ByCommas(line.TrimEnd(", \t"u8), most);
        if (PrefersWords && ByWords(line, most, out int longest) is var words && longest <= widths[^1])
            return words;
        return !line.Contains((byte)'\t') && ByColumns(line, widths, most) is >= 0 and var count
            ? count
            : ByWords(line, most, out _);
    }

    private int ByCommas(ReadOnlySpan<byte> line, int most)
    {
        int count = 0;
        for (int start = 0, end; count < most && start < line.Length; start = end + 1)
        {
            end = line[start..].IndexOf((byte)',') is >= 0 and var length ? start + length : line.Length;
            fields[count++] = Trimmed(line, start, end);
        }
        return count;
    }

    // -1 if a field holds two words.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ByColumns(ReadOnlySpan<byte> line, ReadOnlySpan<int> widths, int most)
    {
        int count = 0;
        for (int start = 0, end; count < most && start < line.Length; start = end)
        {
            end = Math.Min(start + widths[Math.Min(count, widths.Length - 1)], line.Length);
            if (line[fields[count++] = Trimmed(line, start, end)].Contains((byte)' '))
                return -1;
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ByWords(ReadOnlySpan<byte> line, int most, out int longest)
    {
        int count = longest = 0;
        for (int end = 0; count < most && line[end..].IndexOfAnyExcept((byte)' ', (byte)'\t') is >= 0 and var gap;)
        {
            int start = end + gap;
            end = line[start..].IndexOfAny((byte)' ', (byte)'\t') is >= 0 and var length ? start + length : line.Length;
            fields[count++] = start..end;
            longest = Math.Max(longest, end - start);
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Range Trimmed(ReadOnlySpan<byte> line, int start, int end)
    {
        while (start < end && line[start] <= ' ')
            start++;
        while (start < end && line[end - 1] <= ' ')
            end--;
        return start..end;
    }
}
