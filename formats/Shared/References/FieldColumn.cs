namespace MeshHub.Formats;

/// <summary>A field without its values, in a format that stores fields as unnamed columns of reals.</summary>
internal sealed record FieldColumn(string Name, FieldLocation Location, int Components, NumberType Type = default,
    TransferRule Rule = default)
{
    private const long LargestExact = 1L << 53;

    /// <summary>How many of the components the file has. The others are zero.</summary>
    public int Stored { get; init; } = Components;

    /// <summary>Null for a note on anything else.</summary>
    public static FieldColumn? Of(Note note) => note.Kind == "field" && note.Number("components") is > 0 and int components
        ? new(note["name"], Parse<FieldLocation>(note["location"]), components, Parse<NumberType>(note["type"]),
            Parse<TransferRule>(note["rule"]))
        {
            Stored = components == 3 && note.Number("stored") == 2 ? 2 : components,
        }
        : null;

    public static Note NoteOn(Field field, int stored) => new("field",
        $"name={Uri.EscapeDataString(field.Name)} location={field.Location} components={field.Components} " +
        $"type={field.Type} rule={field.Rule}{(stored < field.Components ? $" stored={stored}" : "")}");

    /// <summary>One of a field's latest values as a real.</summary>
    public static double Value(Field field, int index) =>
        field.Type == NumberType.UInt64 ? (ulong)field.Last.Integers[index] : field.Last[index];

    public static void ReportRounding(IEnumerable<Field> fields, string format, OutputFile file) =>
        file.Lose($"{format} holds values as reals: rounded the integers beyond 2^53 in", fields
            .Where(field => field.Last.Integers.Span
                .ContainsAnyExceptInRange(field.Type == NumberType.UInt64 ? 0 : -LargestExact, LargestExact))
            .Select(field => Listing.Quoted(field.Name)));

    public Field ToField(double[] values)
    {
        Field real = Field.Real(Name, Location, values, Components) with { Rule = Rule }, typed = real with { Type = Type };
        if (!typed.IsInteger)
            return typed;
        long[] integers = Array.ConvertAll(values, value => Type == NumberType.UInt64 ? (long)(ulong)value : (long)value);
        return Array.TrueForAll(values, double.IsInteger) ? typed with { Steps = [new(default, integers)] } : real;
    }

    private static T Parse<T>(string word)
        where T : struct, Enum => Enum.TryParse(word, out T value) && Enum.IsDefined(value) ? value : default;
}
