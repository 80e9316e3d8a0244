using System.Globalization;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>One card of a deck, by its lines. Fields are counted as in <see cref="Card"/>, and split when asked for.</summary>
internal sealed class Entry(
    Transcript text, string name, Place place, FieldFormat layout, int firstLine, int lastLine, int count, int item)
{
    public string Name => name;

    public Place Place => place;

    public FieldFormat Layout => layout;

    public int FirstLine => firstLine;

    public int LastLine => lastLine;

    /// <summary>The number of fields up to the last that is not blank.</summary>
    public int Count => count;

    /// <summary>The place of an element among those that are cells, or of an MPC among the constraints; otherwise -1.</summary>
    public int Ordinal => item;

    public string[] Fields => field ??= text.FieldsOf(this);

    public string this[int at] => at < count ? Fields[at] : "";

    public bool Has(int at) => this[at].Length > 0;

    public string Word(int at) => this[at].ToUpperInvariant();

    /// <summary>Some fields as one text, to compare cards by.</summary>
    public string Text(int first, int end = int.MaxValue) =>
        string.Join(',', Fields.Take(first..Math.Max(first, Math.Min(end, count)))).TrimEnd(',');

    public bool IsInt(int at) => int.TryParse(this[at], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);

    /// <summary>A whole number; a blank is 0.</summary>
    public long Int(int at) => !Has(at) ? 0
        : IsInt(at) ? long.Parse(this[at], CultureInfo.InvariantCulture)
        : throw Unreadable(at, "a whole number");

    public double Real(int at, double whenBlank = 0) => !Has(at) ? whenBlank
        : NumberText.TryParseReal(Encoding.Latin1.GetBytes(this[at]), out double value) && double.IsFinite(value) ? value
        : throw Unreadable(at, "a number");

    public Vec3 Vector(int at) => new(Real(at), Real(at + 1), Real(at + 2));

    /// <summary>Components such as 1235, with a bit for each digit. A blank is 0, as for a temperature.</summary>
    public int Components(int at) => !Has(at) ? 1
        : this[at].All(digit => digit is >= '0' and <= '6') ? this[at].Aggregate(0, (mask, digit) => mask | (1 << (digit - '0')))
        : throw Unreadable(at, "components from 0 to 6");

    /// <summary>The fields from one on, in steps, that are not blank.</summary>
    public IEnumerable<int> Every(int step, int first)
    {
        for (int at = first; at < count; at += step)
        {
            if (Has(at))
                yield return at;
        }
    }

    private UnknownMeaningException Unreadable(int at, string wanted) =>
        new($"has '{TextDecoding.Excerpt(this[at])}' where MeshHub expects {wanted}");
}

/// <summary>Says, after a card's name, why it cannot follow an edit. The deck still converts, as text.</summary>
internal sealed class UnknownMeaningException(string reason) : Exception(reason);

/// <summary>Sets of components, with bit 1 to 6 for those of a grid and bit 0 for the one of a scalar point.</summary>
internal static class Components
{
    public const int Translations = 0b1110, Rotations = 0b1110000;

    public static IEnumerable<int> In(int mask) => Enumerable.Range(0, 7).Where(component => (mask & (1 << component)) != 0);

    public static string Text(int mask) => string.Concat(In(mask));

    /// <summary>Whether the set is the same along any axes.</summary>
    public static bool IsIsotropic(int mask) =>
        (mask & Translations) is 0 or Translations && (mask & Rotations) is 0 or Rotations;
}
