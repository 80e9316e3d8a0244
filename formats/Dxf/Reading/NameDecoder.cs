using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace MeshHub.Formats.Dxf;

/// <summary>
/// Decodes the names of layers and blocks: UTF-8 from R2007 on, before that the header's code page and escapes.
/// </summary>
internal sealed class NameDecoder
{
    /// <summary>The value of $ACADVER.</summary>
    public string Version { get; set; } = "";

    /// <summary>The value of $DWGCODEPAGE, such as "ANSI_1251" or "DOS850".</summary>
    public string CodePage { get; set; } = "";

    public string Decode(ReadOnlySpan<byte> bytes)
    {
        string text = Ascii.IsValid(bytes) ? Encoding.ASCII.GetString(bytes) : DecodeBeyondAscii(bytes);
        return text.Contains('\\') ? Unescape(text) : text;
    }

    private static Encoding? Page(int number) =>
        number is > 0 and < 65536 ? CodePagesEncodingProvider.Instance.GetEncoding(number) : null;

    // \U+XXXX is a UTF-16 unit, and \M+nXXXX two bytes of the n-th East Asian code page.
    private static string Unescape(string text)
    {
        var plain = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            if (text.AsSpan(i) is ['\\', 'U' or 'u', '+', _, _, _, _, ..] && IsHex(text.AsSpan(i + 3, 4), out ushort unit))
            {
                plain.Append((char)unit);
                i += 6;
            }
            else if (text.AsSpan(i) is ['\\', 'M' or 'm', '+', >= '1' and <= '5' and var n, _, _, _, _, ..] &&
                IsHex(text.AsSpan(i + 4, 4), out ushort pair))
            {
                plain.Append(
                    Page(((ReadOnlySpan<int>)[932, 950, 949, 1361, 936])[n - '1'])?.GetString([(byte)(pair >> 8), (byte)pair]));
                i += 7;
            }
            else
            {
                plain.Append(text[i]);
            }
        }
        return plain.ToString();
    }

    private static bool IsHex(ReadOnlySpan<char> digits, out ushort value) =>
        ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value);

    // Many programs write UTF-8 whatever the header says. Only short East Asian names pass for it by accident.
    private string DecodeBeyondAscii(ReadOnlySpan<byte> bytes)
    {
        Encoding? page = CodePage.ToUpperInvariant() switch
        {
            "BIG5" => Page(950),
            "GB2312" => Page(936),
            "KSC5601" => Page(949),
            ['I', 'S', 'O', .., >= '1' and <= '9' and var part] => Page(28590 + part - '0'),
            var name => int.TryParse(string.Concat(name.Where(char.IsAsciiDigit)), out int number) ? Page(number) : null,
        };
        bool isUtf8 = Utf8.IsValid(bytes) &&
            (string.CompareOrdinal(Version, "AC1021") >= 0 || page is not { IsSingleByte: false } ||
            bytes.ContainsAnyInRange((byte)0xE0, (byte)0xEF));
        return isUtf8 || page is null ? TextDecoding.Decode(bytes) : page.GetString(bytes);
    }
}
