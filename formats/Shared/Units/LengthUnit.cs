using System.Globalization;

namespace MeshHub.Formats;

/// <summary>
/// A unit of length. A format keeps its units as words under a metadata key that ends in ".units", and <c>transform</c> adds a
/// word such as "*0.001" for each scaling. A scaling that leads from one of these units to another is taken for a conversion,
/// and any other for a change of the part's size.
/// </summary>
internal sealed record LengthUnit(string Name, string Symbol, double Metres)
{
    private static readonly LengthUnit[] All =
    [
        new("metres", "m", 1), new("centimetres", "cm", 1e-2), new("millimetres", "mm", 1e-3), new("micrometres", "um", 1e-6),
        new("inches", "in", 0.0254), new("feet", "ft", 0.3048),
    ];

    /// <summary>The unit of that size, within the digits that people type of 1 / 25.4; or null.</summary>
    public static LengthUnit? Of(double metres) => Array.Find(All, unit => Math.Abs((metres / unit.Metres) - 1) < 1e-3);

    public static LengthUnit? WithSymbol(string symbol) =>
        Array.Find(All, unit => unit.Symbol.Equals(symbol, StringComparison.OrdinalIgnoreCase));

    /// <summary>The words that a format has stored, and the product of the scalings since.</summary>
    public static (string[] Words, double Scale) Stored(Mesh mesh, string key)
    {
        string[] words = mesh.Metadata.GetValueOrDefault(key, "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (Array.FindAll(words, word => word[0] != '*'), words.Where(word => word[0] == '*').Aggregate(1.0,
            (scale, word) => double.TryParse(word[1..], CultureInfo.InvariantCulture, out double by) ? scale * by : scale));
    }

    /// <summary>The other unit that a scaling has converted this one to, of which the user is told; or null.</summary>
    public LengthUnit? Converted(double scale, OutputFile file)
    {
        if (Of(Metres / scale) is not { } unit || unit == this)
            return null;
        file.Warn(FormattableString.Invariant($"the scaling by {scale:G6} is taken as a conversion from {Name} to {unit.Name}") +
            ", and the file says so; its other units and the values of fields are unchanged");
        return unit;
    }
}
