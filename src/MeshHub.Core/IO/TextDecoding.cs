using System.Text;
using System.Text.Unicode;

namespace MeshHub;

/// <summary>Turns the bytes of names into text, in files that do not declare an encoding.</summary>
public static class TextDecoding
{
    /// <summary>UTF-8 where the bytes are valid as such, else Windows-1252, which covers Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Western()).GetString(bytes);

    /// <summary>A short, printable form of some bytes, to quote in a message.</summary>
    public static string Excerpt(ReadOnlySpan<byte> bytes)
    {
        char[] text = Decode(bytes[..Math.Min(bytes.Length, 40)]).ToCharArray();
        foreach (ref char c in text.AsSpan())
            c = char.IsControl(c) ? '?' : c;
        return new string(text) + (bytes.Length > 40 ? "..." : "");
    }

    /// <inheritdoc cref="Excerpt(ReadOnlySpan{byte})"/>
    public static string Excerpt(string text) => Excerpt(Encoding.UTF8.GetBytes(text));

    /// <summary>UTF-16 or UTF-32, by a byte-order mark or by ASCII letters that alternate with zeros; else null.</summary>
    internal static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, >= 9, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, 0, 0, 0, >= 9, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => IsWideAscii(head, 0) ? Encoding.Unicode : IsWideAscii(head, 1) ? Encoding.BigEndianUnicode : null,
    };

    // Looks past byte 84, since the free header of a binary STL may itself be UTF-16.
    private static bool IsWideAscii(ReadOnlySpan<byte> head, int low)
    {
        int pairs = Math.Min(head.Length, 256) / 2, ascii = 0;
        for (int i = 0; i < pairs; i++)
            ascii += head[(2 * i) + low] is >= 9 and < 127 && head[(2 * i) + 1 - low] == 0 ? 1 : 0;
        return pairs >= 4 && ascii > 0.8 * pairs;
    }

    private static Encoding Western() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
}
