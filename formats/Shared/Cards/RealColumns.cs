using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// Writes reals in fields of a fixed width: with every digit, or with as many as fit in at least ten columns. They always
/// have their point, without which Fortran would scale them.
/// </summary>
internal ref struct RealColumns
{
    /// <summary>The width of a real with all its digits and a blank before it, as Fortran's E25.16.</summary>
    public const int ExactWidth = 25;

    private ReadOnlySpan<double> values;
    private ReadOnlySpan<byte> lines;

    /// <summary>Prepares many values at once, since an emitter finds their digits far faster than the base library.</summary>
    public RealColumns(ReadOnlySpan<double> values)
    {
        using var memory = new MemoryStream(24 * values.Length);
        new Emitter(memory).Table(values, 1).Flush();
        this.values = values;
        lines = memory.GetBuffer().AsSpan(0, (int)memory.Length);
    }

    /// <summary>Writes one value, and returns whether it was rounded.</summary>
    public static bool Fit(Emitter output, double value, int width)
    {
        Span<byte> text = stackalloc byte[40];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return Fit(output, value, text, length, width);
    }

    /// <summary>Writes the next of the prepared values, and returns whether it was rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool FitNext(Emitter output, int width)
    {
        Span<byte> text = stackalloc byte[40];
        ReadOnlySpan<byte> digits = Next(out double value);
        digits.CopyTo(text);
        return Fit(output, value, text, digits.Length, width);
    }

    /// <summary>Writes the next finite values so that they keep every bit, with at least so many digits of exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExactNext(Emitter output, int count, int exponentDigits)
    {
        Span<byte> text = stackalloc byte[ExactWidth];
        for (; count > 0; count--)
        {
            "-0.0000000000000000E+000"u8.CopyTo(text);
            int exponent = Normalize(Next(out double value), text), size = Math.Abs(exponent);
            int length = size >= 100 ? 24 : 21 + exponentDigits;
            text[20] = (byte)(exponent < 0 ? '-' : '+');
            for (int place = length - 1; size > 0; place--, size /= 10)
                text[place] = (byte)('0' + (size % 10));
            ColumnWriter.AlignRight(text[(double.IsNegative(value) ? 0 : 1)..length], output.Take(ExactWidth));
        }
    }

    private ReadOnlySpan<byte> Next(out double value)
    {
        ReadOnlySpan<byte> text = lines[..lines.IndexOf((byte)'\n')];
        value = values[0];
        lines = lines[(text.Length + 1)..];
        values = values[1..];
        return text;
    }

    // Puts a number's digits into "-0.0000" from the first that is not zero, and returns the exponent that they then need.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Normalize(ReadOnlySpan<byte> number, Span<byte> mantissa)
    {
        int exponent = -1, count = 0, at = number[0] == '-' ? 1 : 0;
        for (bool fraction = false; at < number.Length && number[at] != 'E'; at++)
        {
            fraction |= number[at] == '.';
            if (number[at] == '.')
                continue;
            bool leading = count == 0 && number[at] == '0';
            exponent += (fraction ? 0 : 1) - (leading ? 1 : 0);
            if (!leading)
                mantissa[count++ == 0 ? 1 : count + 1] = number[at];
        }
        return count == 0 ? 0 : exponent + (at < number.Length ? int.Parse(number[(at + 1)..], CultureInfo.InvariantCulture) : 0);
    }

    // The text starts with the fewest digits that keep the value.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Fit(Emitter output, double value, Span<byte> text, int length, int width)
    {
        int end = text[..length].IndexOf((byte)'E') is >= 0 and var mark ? mark : length;
        if (double.IsFinite(value) && !text[..end].Contains((byte)'.'))
        {
            text[end..length].CopyTo(text[(end + 2)..]);
            ".0"u8.CopyTo(text[end..]);
            (end, length) = (end + 2, length + 2);
        }
        int excess = length - width;
        if (excess > 0 && TryRound(text[..end], end - excess))
        {
            text[end..length].CopyTo(text[(end - excess)..]);
            length = width;
        }
        else if (excess > 0)
        {
            value.TryFormat(text, out length, $"E{width - 8}", CultureInfo.InvariantCulture);
        }
        ColumnWriter.AlignRight(text[..length], output.Take(width));
        return excess > 0;
    }

    // Rounds a mantissa to its first characters. False if that cuts off the point, or carries beyond it.
    private static bool TryRound(Span<byte> mantissa, int keep)
    {
        if (keep <= mantissa.IndexOf((byte)'.'))
            return false;
        if (mantissa[keep] < '5')
            return true;
        int last = mantissa[..keep].LastIndexOfAnyExcept((byte)'9');
        if (mantissa[last] == '.')
            return false;
        mantissa[last]++;
        while (++last < keep)
            mantissa[last] = (byte)'0';
        return true;
    }
}
