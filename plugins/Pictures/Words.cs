using System.Globalization;
using System.Net;
using System.Text;

namespace MeshHub.Plugins.Pictures;

/// <summary>The text in pictures and pages.</summary>
internal static class Words
{
    /// <summary>A number to some significant digits, but with all of them up to a million.</summary>
    public static string Of(double value, int digits = 4)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "none" : "infinite";
        int whole = Math.Abs(value) is >= 1 and < 1e6 ? (int)Math.Log10(Math.Abs(value)) + 1 : 0;
        string text = (value + 0.0).ToString($"G{Math.Max(digits, whole)}", CultureInfo.InvariantCulture);
        return text.Replace("E+0", "e").Replace("E-0", "e-").Replace("E+", "e").Replace('E', 'e');
    }

    /// <summary>The number that a user wrote, or NaN.</summary>
    public static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>
    /// One line of at most that many characters, with a space for each one that XML forbids or that would break the line.
    /// </summary>
    public static string OneLine(string text, int longest = int.MaxValue)
    {
        Rune[] runes = [.. text.EnumerateRunes()
            .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? new(' ') : rune)];
        return runes.Length <= longest ? string.Concat(runes) : string.Concat(runes[..(longest - 1)]) + "…";
    }

    /// <summary>The text as it must be written in SVG or HTML to stay text.</summary>
    public static string Escaped(string text) => WebUtility.HtmlEncode(OneLine(text));
}
