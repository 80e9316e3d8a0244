namespace MeshHub.Formats.Abaqus;

/// <summary>A data line, by its place in the transcript, with its fields as they are written.</summary>
internal sealed record Row(int Line, string[] Fields, Place Place)
{
    /// <summary>A field, or nothing beyond the last.</summary>
    public string this[int field] => field < Fields.Length ? Fields[field] : "";

    /// <summary>The line with another first field.</summary>
    public string For(string target) => Fields.Length > 1 ? string.Join(", ", Fields[1..].Prepend(target)) : target + ",";

    public static bool IsInt(string field, out int value) => DataLine.IsInt(System.Text.Encoding.UTF8.GetBytes(field), out value);

    /// <summary>A field as a real, where an empty one is 0. False for a parameter.</summary>
    public static bool IsReal(string field, out double value)
    {
        value = 0;
        return field.Length == 0 ||
            (NumberText.TryParseReal(System.Text.Encoding.UTF8.GetBytes(field), out value) && double.IsFinite(value));
    }
}

/// <summary>A block of the deck as it applies to one scope. A part's blocks make one passage for each of its instances.</summary>
/// <param name="block">The block.</param>
/// <param name="scope">The instance, or the top level.</param>
/// <param name="step">The step that it is in, counted from 1; 0 before the first.</param>
/// <param name="text">The deck.</param>
internal sealed class Passage(Block block, PlacedScope scope, int step, Transcript text)
{
    public Block Block => block;

    public Keyword Keyword => block.Keyword;

    public PlacedScope Scope => scope;

    public int Step => step;

    public Meaning Meaning { get; } = Grammar.MeaningOf(block.Keyword);

    /// <summary>The data lines that are not empty.</summary>
    public List<Row> Rows => field ??= [.. Enumerable.Range(block.FirstLine, block.EndLine - block.FirstLine)
        .Where(line => text.KindOf(line) == LineKind.Data).Select(Split).Where(row => row.Fields.Length > 0)];

    /// <summary>The keyword and its parameters, in a form that is equal where they mean the same.</summary>
    public string Signature => field ??= string.Join(',',
        Keyword.Parameters.Where(given => given.Name != "OP").Select(given => Keyword.Squeezed(given.Text)).Order()
            .Prepend(Keyword.Name));

    /// <summary>Whether a data line comes straight after a comment.</summary>
    public bool FollowsComment(Row row) => text.KindOf(row.Line - 1) == LineKind.Comment;

    private Row Split(int line)
    {
        DataLine data = text.Fields(line);
        List<string> fields = [];
        while (data.HasMore)
            fields.Add(TextDecoding.Decode(data.Read()));
        return new(line, [.. fields], data.Place);
    }
}
