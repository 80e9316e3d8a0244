using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// Writes reals with as many digits as fit in a field of at least ten columns, and always with their point, without which
/// Fortran would scale them.
/// </summary>
internal ref struct FittedReals
{
    private ReadOnlySpan<double> values;
    private ReadOnlySpan<byte> lines;

    /// <summary>Prepares many values at once, since an emitter finds their digits far faster than the base library.</summary>
    public FittedReals(ReadOnlySpan<double> values)
    {
        using var memory = new MemoryStream(24 * values.Length);
        new Emitter(memory).Table(values, 1).Flush();
        this.values = values;
        lines = memory.GetBuffer().AsSpan(0, (int)memory.Length);
    }

    /// <summary>Writes one value, and returns whether it was rounded.</summary>
    public static bool Write(Emitter output, double value, int width)
    {
        Span<byte> text = stackalloc byte[40];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return Fit(output, value, text, length, width);
    }

    /// <summary>Writes the next of the prepared values, and returns whether it was rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool WriteNext(Emitter output, int width)
    {
        Span<byte> text = stackalloc byte[40];
        int length = lines.IndexOf((byte)'\n');
        double value = values[0];
        lines[..length].CopyTo(text);
        lines = lines[(length + 1)..];
        values = values[1..];
        return Fit(output, value, text, length, width);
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
