using System.Globalization;

namespace MeshHub.Formats.Ansys;

/// <summary>
/// One command: its name and its arguments, which are numbers, labels or parameters that have been given a number.
/// </summary>
internal sealed class Command(string text, Dictionary<string, double> parameters, CardLines lines)
{
    private readonly string[] fields = text.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>The name in capitals.</summary>
    public string Name => field ??= fields[0].ToUpperInvariant();

    /// <summary>The number of arguments, without empty ones at the end.</summary>
    public int Count => Array.FindLastIndex(fields, given => given.Length > 0);

    /// <summary>Whether the second field is the mark of the layout that only CDWRITE uses, such as R5.3 or UNBL.</summary>
    public bool IsCoded => Label(1) is "UNBL" or ['R', >= '0' and <= '9', '.', ..];

    /// <summary>An argument as written, counted from 1; empty if there is none.</summary>
    public string this[int place] => place < fields.Length ? fields[place] : "";

    /// <summary>Whether the name is this one, of which the first four letters are enough.</summary>
    public bool Is(string name) => Name.Length >= Math.Min(name.Length, 4) && name.StartsWith(Name, StringComparison.Ordinal);

    public string Label(int place) => this[place].ToUpperInvariant();

    public bool TryReal(int place, out double value) => TryEvaluate(this[place], parameters, out value);

    public double Real(int place) => TryReal(place, out double value)
        ? value
        : throw lines.Error(
            $"{TextDecoding.Excerpt(Name)} needs a number, and '{TextDecoding.Excerpt(this[place])}' is neither " +
            "one nor a parameter set to one; have Ansys run the file, and write the mesh with CDWRITE");

    public int Integer(int place) => Real(place) is var value && Math.Abs(value) <= int.MaxValue
        ? (int)Math.Round(value)
        : throw lines.Error(string.Create(CultureInfo.InvariantCulture, $"the number {value} is too large"));

    /// <summary>The value of a number or a parameter. Nothing is zero.</summary>
    public static bool TryEvaluate(string text, Dictionary<string, double> parameters, out double value)
    {
        value = 0;
        return text.Length == 0 || parameters.TryGetValue(text, out value) ||
            NumberText.TryParseReal(System.Text.Encoding.UTF8.GetBytes(text), out value);
    }
}
