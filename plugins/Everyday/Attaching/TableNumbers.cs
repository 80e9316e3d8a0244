namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Reads the numbers of one table as spreadsheets save them, with a decimal point or comma and with grouped digits. "1,234"
/// can be read in two ways, so what the other numbers show about the decimal mark is gathered and judged at the end.
/// </summary>
internal sealed class TableNumbers
{
    private const int Longest = 64;
    private (string Text, long Place)? point, comma, doubtful;
    private bool surelyComma;

    public static bool LooksNumeric(ReadOnlySpan<byte> text) => TryParse(text, out _, out _);

    public bool TryRead(ReadOnlySpan<byte> text, long place, out double value)
    {
        if (!TryParse(text, out value, out int mark))
            return false;
        if (mark >= 0 && text[mark] == '.')
        {
            point ??= (TextDecoding.Excerpt(text), place);
        }
        else if (mark >= 0)
        {
            comma ??= (TextDecoding.Excerpt(text), place);
            ReadOnlySpan<byte> whole = text[..mark].TrimStart("+-"u8);
            if (text.Length - mark == 4 && whole is [not (byte)'0', ..] && whole.Length <= 3)
                doubtful ??= (TextDecoding.Excerpt(text), place);
            else
                surelyComma = true;
        }
        return true;
    }

    /// <summary>Refuses a table whose commas may as well group digits. Beside semicolons they are decimal marks.</summary>
    public void Check(Scanner scanner, byte separator)
    {
        const string advice = "save the table with one decimal mark, and without thousands separators";
        if (point is { } a && comma is { } b)
            throw scanner.ErrorAt(Math.Max(a.Place, b.Place), $"'{a.Text}' has a point but '{b.Text}' a comma; {advice}");
        if (doubtful is { } c && !surelyComma && separator != ';')
            throw scanner.ErrorAt(c.Place, $"the comma in '{c.Text}' may be a decimal mark or group thousands; {advice}");
    }

    private static bool TryParse(ReadOnlySpan<byte> text, out double value, out int mark)
    {
        mark = text.LastIndexOfAny(".,"u8);
        if (NumberText.TryParseReal(text, out value))
            return true;
        if (text.Length > Longest)
            return false;

        // A mark that comes twice groups digits. So do blanks and apostrophes, always before exactly three digits.
        mark = mark >= 0 && text[..mark].Contains(text[mark]) ? -1 : mark;
        Span<byte> plain = stackalloc byte[Longest];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            int skip = text[i..] is [0xC2, 0xA0, ..] ? 2 : text[i..] is [0xE2, 0x80, 0xAF or 0x99, ..] ? 3
                : i != mark && text[i] is (byte)'.' or (byte)',' or (byte)'\'' or (byte)' ' ? 1 : 0;
            if (text[i..] is [0xE2, 0x88, 0x92, ..])
                (plain[length++], i) = ((byte)'-', i + 2);
            else if (skip == 0)
                plain[length++] = text[i];
            else if (length > 0 && (mark < 0 || i < mark) && LeadingDigits(text[(i + skip)..]) == 3)
                i += skip - 1;
            else
                return false;
        }
        return NumberText.TryParseReal(plain[..length], out value);
    }

    private static int LeadingDigits(ReadOnlySpan<byte> text) => text.Length - text.TrimStart("0123456789"u8).Length;
}
