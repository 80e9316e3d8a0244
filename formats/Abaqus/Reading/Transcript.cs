using System.Runtime.InteropServices;

namespace MeshHub.Formats.Abaqus;

internal enum LineKind : byte
{
    /// <summary>A comment or a blank line.</summary>
    Comment,
    /// <summary>A comment of ours, which holds only while the mesh is unchanged.</summary>
    Note,
    /// <summary>A comment of ours on a set or an element type, which holds whatever becomes of the mesh.</summary>
    LastingNote,
    /// <summary>The version of our comments, or one of them in a newer version. Neither is copied.</summary>
    LeftOut,
    Header,
    Data,
    /// <summary>A further line of an element's record.</summary>
    Continuation,
    /// <summary>An *INCLUDE, whose file's lines follow.</summary>
    Include,
}

/// <summary>A keyword and the lines up to the next, with the nodes and the runs of elements that they add to its scope.</summary>
internal sealed record Block(Keyword Keyword, Scope Scope, int FirstLine, int FirstNode, int FirstRun)
{
    public int EndLine { get; set; }

    public int EndNode { get; set; }

    public int EndRun { get; set; }

    /// <summary>Whether the data lines came from the file of an INPUT parameter.</summary>
    public bool IsInlined { get; set; }

    /// <summary>Whether these are the equations of hanging nodes, as we wrote them.</summary>
    public bool IsHanging { get; set; }
}

/// <summary>The whole text of a deck, with each included file in its place, cut into blocks.</summary>
internal sealed class Transcript
{
    private readonly List<byte> text = [];
    private readonly List<(int Start, Place Place, LineKind Kind)> lines = [];

    public List<Block> Blocks { get; } = [];

    public int Count => lines.Count;

    public ReadOnlySpan<byte> this[int line] =>
        CollectionsMarshal.AsSpan(text)[lines[line].Start..(line + 1 < lines.Count ? lines[line + 1].Start : text.Count)];

    public LineKind KindOf(int line) => lines[line].Kind;

    public DataLine Fields(int line) => new(this[line], lines[line].Place);

    /// <summary>Adds a line, which is a comment until it is marked as something else.</summary>
    public void Add(ReadOnlySpan<byte> line, Place place)
    {
        if (line.Length > Array.MaxLength - text.Count)
            throw place.Error("--model takes decks of up to 2 GB");
        lines.Add((text.Count, place, LineKind.Comment));
        text.AddRange(line);
    }

    public void MarkLast(LineKind kind) => CollectionsMarshal.AsSpan(lines)[^1].Kind = kind;

    public void MarkInclude(int firstLine)
    {
        foreach (ref (int Start, Place Place, LineKind Kind) line in CollectionsMarshal.AsSpan(lines)[firstLine..])
            line.Kind = line.Kind == LineKind.Header ? LineKind.Include : line.Kind;
    }

    /// <summary>Ends the last block before a line.</summary>
    public void End(int line)
    {
        if (Blocks is [.., var last])
            (last.EndLine, last.EndNode, last.EndRun) = (line, last.Scope.NodeNumbers.Count, last.Scope.Runs.Count);
    }
}
