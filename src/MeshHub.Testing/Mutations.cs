using System.Text;
using System.Text.RegularExpressions;

namespace MeshHub.Testing;

/// <summary>Damages a file in one place, in the ways that files do get damaged and that parsers trip over.</summary>
internal static partial class Mutations
{
    private static readonly string[] Words =
    [
        "-1", "0", "1", "2", "7", "255", "65536", "40000000", "999999999", "2147483647", "-2147483648", "4294967296",
        "9223372036854775807", "99999999999999999999", "nan", "inf", "1e999", "0.5", "text", "",
    ];

    private static readonly long[] Values =
        [-1, 0, 1, 255, 40_000_000, int.MaxValue, int.MinValue, 1L << 40, long.MaxValue, 0x7FF8L << 48];

    /// <summary>The damaged bytes, and what was done in words.</summary>
    public static (byte[] Bytes, string Change) Apply(SampleFile file, Random random)
    {
        byte[] bytes = file.Bytes;
        int at = random.Next(bytes.Length);
        return random.Next(10) switch
        {
            0 => (bytes[..at], $"cut off at byte {at}"),
            1 => ChangeLine(bytes, at, random),
            2 => Replace(bytes, at, 1, [(byte)random.Next(256)]),
            3 => Replace(bytes, at, random.Next(1, 17), []),
            < 8 when !file.IsText => ChangeBinaryNumber(bytes, at, random),
            _ => ChangeWord(bytes, random),
        };
    }

    private static (byte[], string) ChangeLine(byte[] bytes, int at, Random random)
    {
        int start = bytes.AsSpan(0, at).LastIndexOf((byte)'\n') + 1;
        int end = Array.IndexOf(bytes, (byte)'\n', at) is >= 0 and var feed ? feed + 1 : bytes.Length;
        return random.Next(2) == 0 ? Replace(bytes, start, end - start, []) : Replace(bytes, start, 0, bytes[start..end]);
    }

    private static (byte[], string) ChangeBinaryNumber(byte[] bytes, int at, Random random)
    {
        byte[] value = BitConverter.GetBytes(Values[random.Next(Values.Length)])[..(4 * random.Next(1, 3))];
        if (random.Next(3) == 0)
            Array.Reverse(value);
        return Replace(bytes, at, value.Length, value);
    }

    private static (byte[], string) ChangeWord(byte[] bytes, Random random)
    {
        MatchCollection numbers = Number().Matches(Encoding.Latin1.GetString(bytes));
        (int at, int length) = numbers.Count > 0 && numbers[random.Next(numbers.Count)] is var match
            ? (match.Index, match.Length)
            : (0, 0);
        return Replace(bytes, at, length, Encoding.ASCII.GetBytes(Words[random.Next(Words.Length)]));
    }

    private static (byte[], string) Replace(byte[] bytes, int at, int length, byte[] replacement)
    {
        int end = Math.Min(at + length, bytes.Length), start = Math.Max(at - 24, 0);
        static string Show(ReadOnlySpan<byte> part) =>
            part.ContainsAnyExceptInRange((byte)9, (byte)126)
                ? "0x" + Convert.ToHexString(part[..Math.Min(part.Length, 8)])
                : $"'{TextDecoding.Excerpt(part)}'";
        string place = $"at byte {at}, after '{TextDecoding.Excerpt(bytes.AsSpan(start..at))}'";
        return ([.. bytes[..at], .. replacement, .. bytes[end..]],
            $"{Show(bytes.AsSpan(at..end))} {place}, made {Show(replacement)}");
    }

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
