using System.Globalization;

namespace MeshHub;

/// <summary>Parses numbers as programs and people write them, whatever the machine's locale.</summary>
public static class NumberText
{
    /// <summary>Parses a whole number with an optional sign.</summary>
    public static unsafe bool TryParseInteger(ReadOnlySpan<byte> text, out long value)
    {
        fixed (byte* first = text)
        {
            byte* end = first + text.Length;
            return (DigitParser.Integer(first, end, out value) == end && !text.IsEmpty) || TryParseRareInteger(text, out value);
        }
    }

    /// <summary>
    /// Parses a real, correctly rounded. Also takes Fortran's exponents ("1D-3", "1.5-300"), a decimal comma, "nan" and "inf".
    /// </summary>
    public static unsafe bool TryParseReal(ReadOnlySpan<byte> text, out double value)
    {
        fixed (byte* first = text)
        {
            byte* end = first + text.Length;
            return (DigitParser.Real(first, end, out value) == end && !text.IsEmpty) || TryParseRareReal(text, out value);
        }
    }

    private static bool TryParseRareInteger(ReadOnlySpan<byte> text, out long value) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, NumberFormatInfo.InvariantInfo, out value);

    private static bool TryParseRareReal(ReadOnlySpan<byte> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value))
            return true;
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
