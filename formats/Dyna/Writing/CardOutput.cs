namespace MeshHub.Formats.Dyna;

/// <summary>Writes keywords and titles, and knows the widths of fields in the standard or the long format.</summary>
internal sealed class CardOutput(OutputFile file, bool longFormat)
{
    private readonly List<string> changedTitles = [];

    public Emitter Emitter { get; } = new(file.Stream);

    public int Narrow { get; } = longFormat ? DynaFormat.Long : DynaFormat.Narrow;

    public int Wide { get; } = longFormat ? DynaFormat.Long : DynaFormat.Wide;

    public int Usual { get; } = longFormat ? DynaFormat.Long : DynaFormat.Usual;

    /// <summary>Each keyword has the mark of the long format, so that the file can be included in a deck of either.</summary>
    public void Keyword(string name, string remark = "") => Emitter.Line($"*{name}{(longFormat ? " +" : remark)}");

    /// <summary>
    /// A title. In the first column, a star would start a keyword and a dollar a comment; an ampersand is a parameter.
    /// </summary>
    public void Title(string text, int longest)
    {
        string line = CardText.Line(text, longest);
        line = line is ['*' or '$' or '&', .. var rest] ? '_' + rest : line;
        if (line != text)
            changedTitles.Add(text);
        Emitter.Line(line);
    }

    public void End()
    {
        file.LoseNamed("a title is one short line that starts with none of *, $ and &: changed", changedTitles);
        Emitter.Line("*END").Flush();
    }
}
