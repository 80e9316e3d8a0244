using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>Reads a text file whose rows are lines of numbers, in which '#' starts a comment. It collects our notes.</summary>
internal sealed class RowReader(InputFile file)
{
    private readonly VersionedNotes comments = new(file);

    public Scanner Text { get; } = file.Scan();

    public List<Note> Notes { get; } = [];

    /// <summary>Skips blanks and comments, and tells whether anything is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasRow()
    {
        ReadOnlySpan<byte> word;
        while ((word = Text.PeekWord()) is [(byte)'#', ..])
        {
            if (Note.Parse(TextDecoding.Decode(Text.ReadLine()), comments) is { } note)
                Notes.Add(note);
        }
        return !word.IsEmpty;
    }

    /// <summary>Whether a row follows that starts with no keyword.</summary>
    public bool HasNumbers() => HasRow() && !char.IsAsciiLetter((char)Text.PeekWord()[0]);

    /// <summary>Moves to the next value, on this line or a later one.</summary>
    public Scanner Next(string what) => HasRow() ? Text : throw Text.Unexpected([], what);

    public bool HasValueOnLine() => Text.HasWordOnLine() && Text.PeekWord()[0] != '#';

    /// <summary>The number of values that are left on this line. They stay unread.</summary>
    public int ValuesOnLine()
    {
        long start = Text.Position;
        int count = 0;
        for (; HasValueOnLine(); count++)
            Text.ReadWord();
        Text.Position = start;
        return count;
    }

    /// <summary>The next value, which must be on this line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Int() => Text.HasWordOnLine() ? Text.ReadInt() : throw ShortRow();

    /// <summary>The next value, which must be on this line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Real() => Text.HasWordOnLine() ? Text.ReadReal() : throw ShortRow();

    /// <summary>The number of the rows that follow, each of at least that many values.</summary>
    public int Count(int valuesEach, string what) =>
        Text.CheckCount(Next($"the number of {what}").ReadInteger(), 2L * valuesEach, what);

    private MeshHubException ShortRow() =>
        Text.Error(Text.HasWord() ? "the line has too few values" : "the last line has too few values; the file is truncated");
}
