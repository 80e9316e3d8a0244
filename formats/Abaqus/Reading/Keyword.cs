namespace MeshHub.Formats.Abaqus;

/// <summary>
/// A keyword line with its parameters. Letter case and blanks mean nothing in their names, and Abaqus lets both be cut short.
/// </summary>
internal sealed class Keyword
{
    // By its name in upper case without blanks: each parameter as it is written, and its value.
    private readonly OrderedDictionary<string, (string Text, string Value)> parameters = [];

    public Keyword(ReadOnlySpan<byte> line, Place place)
    {
        var fields = new DataLine(line[1..], place);
        Place = place;
        Title = "*" + fields.ReadName().ToUpperInvariant();
        Name = Grammar.FullName(Squeezed(Title[1..]));
        Continue(fields);
    }

    /// <summary>The whole keyword in upper case without blanks: "ENDPART".</summary>
    public string Name { get; }

    /// <summary>The keyword for messages: "*END PART".</summary>
    public string Title { get; }

    public Place Place { get; }

    /// <summary>The parameters in order: the name as it is compared, the whole as it is written, and the value.</summary>
    public IEnumerable<(string Name, string Text, string Value)> Parameters =>
        parameters.Select(pair => (pair.Key, pair.Value.Text, pair.Value.Value));

    /// <summary>The value of a parameter, without quotes; empty if it has none, and null if it is not given.</summary>
    public string? this[string parameter] => parameters.TryGetValue(parameter, out (string, string Value) exact) ? exact.Value
        : parameters.FirstOrDefault(given => Abbreviates(given.Key, parameter)).Value.Value;

    /// <summary>Whether the line after one that ends in a comma has more parameters, and not data.</summary>
    public static bool IsContinuation(ReadOnlySpan<byte> line) =>
        line[0] != '*' &&
            (line.Contains((byte)'=') || Squeezed(TextDecoding.Decode(line)).TrimEnd(',') is "GENERATE" or "INTERNAL");

    public static bool Abbreviates(string given, string parameter) =>
        given == parameter || (given.Length >= 2 && given != "OP" && parameter.StartsWith(given, StringComparison.Ordinal));

    public static string Squeezed(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).Replace("\t", "", StringComparison.Ordinal).ToUpperInvariant();

    public void Continue(DataLine fields)
    {
        while (fields.HasMore)
        {
            ReadOnlySpan<byte> field = fields.Read();
            string[] parts = DataLine.Name(field).Split('=', 2, StringSplitOptions.TrimEntries);
            if (!field.IsEmpty)
                parameters[Squeezed(parts[0])] = (TextDecoding.Decode(field), parts.Length > 1 ? parts[1] : "");
        }
    }

    public bool Has(string parameter) => this[parameter] is not null;

    /// <summary>The value of a parameter in upper case without blanks; empty if it is not given.</summary>
    public string Choice(string parameter) => Squeezed(this[parameter] ?? "");

    public string Require(string parameter) =>
        this[parameter] is { Length: > 0 } value ? value : throw Place.Error($"{Title} needs the parameter {parameter}");
}
