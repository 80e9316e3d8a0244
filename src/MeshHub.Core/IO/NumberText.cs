using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Parses numbers as programs and people write them, whatever the machine's locale.</summary>
public static class NumberText
{
    /// <summary>Parses a whole number with an optional sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParseInteger(ReadOnlySpan<byte> text, out long value)
    {
        value = 0;
        if (text.Length is 0 or > 18)
            return TryParseRareInteger(text, out value);
        foreach (byte character in text)
        {
            uint digit = (uint)(character - '0');
            if (digit > 9)
                return TryParseRareInteger(text, out value);
            value = (value * 10) + digit;
        }
        return true;
    }

    /// <summary>
    /// Parses a real, correctly rounded. Also takes Fortran's exponents ("1D-3", "1.5-300"), a decimal comma, "nan" and "inf".
    /// </summary>
    public static bool TryParseReal(ReadOnlySpan<byte> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) || TryParseRareReal(text, out value);

    private static bool TryParseRareInteger(ReadOnlySpan<byte> text, out long value) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, NumberFormatInfo.InvariantInfo, out value);

    private static bool TryParseRareReal(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text.Length is 0 or > 100)
            return false;
        if (System.Text.Ascii.EqualsIgnoreCase(text.TrimStart("+-"u8), "inf"u8))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }
        Span<byte> plain = stackalloc byte[2 * text.Length];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            bool afterMantissa = i > 0 && (char.IsAsciiDigit((char)text[i - 1]) || text[i - 1] == '.');
            if (text[i] is (byte)'+' or (byte)'-' && afterMantissa && text[..i].Contains((byte)'.'))
                plain[length++] = (byte)'e';
            plain[length++] = text[i] switch { (byte)'d' or (byte)'D' => (byte)'e', (byte)',' => (byte)'.', var other => other };
        }

        // A comma at either end separates a list; it is no decimal mark.
        return text[0] != ',' && text[^1] != ',' &&
            double.TryParse(plain[..length], NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value);
    }
}
