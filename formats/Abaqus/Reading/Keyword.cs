namespace MeshHub.Formats.Abaqus;

/// <summary>A keyword line with its parameters. Letter case and blanks mean nothing in their names.</summary>
internal sealed class Keyword
{
    private readonly Dictionary<string, string> parameters = [];

    public Keyword(ReadOnlySpan<byte> line, Place place)
    {
        var fields = new DataLine(line[1..], place);
        Place = place;
        Title = "*" + fields.ReadName().ToUpperInvariant();
        Name = Squeezed(Title[1..]);
        Continue(fields);
    }

    /// <summary>The keyword in upper case without blanks: "ENDPART".</summary>
    public string Name { get; }

    /// <summary>The keyword for messages: "*END PART".</summary>
    public string Title { get; }

    public Place Place { get; }

    /// <summary>The value of a parameter, without quotes; empty if it has none, and null if it is not given.</summary>
    public string? this[string parameter] => parameters.GetValueOrDefault(parameter);

    /// <summary>Whether the line after one that ends in a comma has more parameters, and not data.</summary>
    public static bool IsContinuation(ReadOnlySpan<byte> line) =>
        line[0] != '*' &&
            (line.Contains((byte)'=') || Squeezed(TextDecoding.Decode(line)).TrimEnd(',') is "GENERATE" or "INTERNAL");

    public void Continue(DataLine fields)
    {
        while (fields.HasMore)
        {
            string[] parts = fields.ReadName().Split('=', 2, StringSplitOptions.TrimEntries);
            parameters[Squeezed(parts[0])] = parts.Length > 1 ? parts[1] : "";
        }
    }

    /// <summary>Whether a parameter is given, in full or cut down to at least three letters as Abaqus allows.</summary>
    public bool Has(string parameter) =>
        parameters.Keys.Any(given => given.Length >= 3 && parameter.StartsWith(given, StringComparison.Ordinal));

    /// <summary>The value of a parameter in upper case without blanks; empty if it is not given.</summary>
    public string Choice(string parameter) => Squeezed(this[parameter] ?? "");

    public string Require(string parameter) =>
        this[parameter] is { Length: > 0 } value ? value : throw Place.Error($"{Title} needs the parameter {parameter}");

    private static string Squeezed(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).Replace("\t", "", StringComparison.Ordinal).ToUpperInvariant();
}
