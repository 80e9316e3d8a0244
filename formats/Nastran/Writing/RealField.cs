using System.Globalization;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// Puts as many digits of a real as there is room for in a field. Nastran needs the point, and no 'E': "1.25-7".
/// </summary>
internal static class RealField
{
    /// <summary>Room for any real with all its digits.</summary>
    public const int Widest = 24;

    private static readonly string[] Formats = [.. Enumerable.Range(0, 17).Select(decimals => $"E{decimals}")];

    /// <summary>Writes a value in at most the length of <paramref name="field"/>, and returns how much it took.</summary>
    public static int Format(double value, Span<byte> field, out bool rounded)
    {
        Span<byte> text = stackalloc byte[32], digits = stackalloc byte[32];
        int sign = double.IsNegative(value) ? 1 : 0, room = field.Length - sign;
        field[0] = (byte)'-';
        rounded = false;
        for (string format = "R"; ; rounded = true)
        {
            Math.Abs(value).TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
            int count = Split(text[..length], digits, out int point);
            int plain = 1 + (point <= 0 ? count - point : Math.Max(count, point));
            int exponent = 2 + (Math.Abs(point - 1) < 10 ? 1 : Math.Abs(point - 1) < 100 ? 2 : 3);
            if (plain <= room)
                return sign + Plain(digits[..count], point, field[sign..]);
            if (count + exponent <= room)
                return sign + Scientific(digits[..count], point - 1, field[sign..]);
            int fitting = Math.Max(room - exponent, point <= 0 ? room - 1 + point : point < room ? room - 1 : 0);
            format = Formats[Math.Clamp(fitting, 1, count - 1) - 1];
        }
    }

    /// <summary>The digits without zeros at either end, and how many places come before the decimal point.</summary>
    private static int Split(ReadOnlySpan<byte> text, Span<byte> digits, out int point)
    {
        int mark = text.IndexOf((byte)'E'), count = 0;
        ReadOnlySpan<byte> mantissa = mark < 0 ? text : text[..mark];
        point = (mantissa.IndexOf((byte)'.') is >= 0 and var dot ? dot : mantissa.Length) +
            (mark < 0 ? 0 : int.Parse(text[(mark + 1)..], CultureInfo.InvariantCulture));
        foreach (byte digit in mantissa)
        {
            if (digit == '0' && count == 0)
                point--;
            else if (digit != '.')
                digits[count++] = digit;
        }
        point = count == 0 ? 1 : point;
        return digits[..count].TrimEnd((byte)'0').Length;
    }

    private static int Plain(ReadOnlySpan<byte> digits, int point, Span<byte> field)
    {
        int length = 0;
        for (int place = Math.Min(point, 0); place < Math.Max(digits.Length, point); place++)
        {
            if (place == point)
                field[length++] = (byte)'.';
            field[length++] = (uint)place < digits.Length ? digits[place] : (byte)'0';
        }
        if (point >= digits.Length)
            field[length++] = (byte)'.';
        return length;
    }

    private static int Scientific(ReadOnlySpan<byte> digits, int exponent, Span<byte> field)
    {
        int length = Plain(digits, 1, field);
        field[length++] = (byte)(exponent < 0 ? '-' : '+');
        Math.Abs(exponent).TryFormat(field[length..], out int written, default, CultureInfo.InvariantCulture);
        return length + written;
    }
}
