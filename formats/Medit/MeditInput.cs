using System.Text;

namespace MeshHub.Formats.Medit;

/// <summary>
/// The sections and numbers of a mesh or solution file, text or binary of either byte order. Binary version 1 has reals
/// of 32 bits, version 3 brings 64-bit offsets and version 4 64-bit integers.
/// </summary>
internal sealed class MeditInput
{
    /// <summary>How many numbers to read at once: enough for several threads, few enough to stay in the cache.</summary>
    public const int Batch = 1 << 18;

    private readonly InputFile file;
    private readonly VersionedNotes comments;
    private readonly bool binary, bigEndian;
    private readonly int version;
    private readonly List<string> skipped = [];
    private long nextSection;
    private int dimension;

    public MeditInput(InputFile file)
    {
        (this.file, comments, Text, binary) = (file, new(file), file.Scan(), IsBinary(file.Head));
        if (binary)
        {
            bigEndian = Text.ReadBinary<int>() != 1;
            version = Int();
            return;
        }
        SkipComments();
        if (Text.Accept("MFEM"))
            throw file.Error("this is an MFEM mesh, which shares the extension .mesh with Medit's format but is not supported");
        if (!Text.Accept("MeshVersionFormatted"))
            throw Text.Unexpected(Text.ReadWord(), "'MeshVersionFormatted', with which a Medit file starts");
        Int();
    }

    public Scanner Text { get; }

    /// <summary>The number of coordinates, once a section needs it.</summary>
    public int Dimension => dimension > 0 ? dimension : throw Text.Error("'Dimension' must come before this section");

    /// <summary>Our comments; complete when <see cref="Next"/> has returned null.</summary>
    public List<Note> Notes { get; } = [];

    public static bool IsBinary(ReadOnlySpan<byte> head) =>
        head is [1, 0, 0, 0, >= 1 and <= 4, 0, 0, 0, ..] or [0, 0, 0, 1, 0, 0, 0, >= 1 and <= 4, ..];

    public static bool Recognizes(ReadOnlySpan<byte> head) => IsBinary(head) || head.IndexOf("MeshVersionFormatted"u8) >= 0;

    /// <summary>
    /// Moves to the body of the next section that is <paramref name="wanted"/>. Null at the end, which need not be marked.
    /// </summary>
    public Keyword? Next(Func<Keyword, bool> wanted)
    {
        while ((binary ? NextCode() : NextName()) is { } keyword && keyword != Keywords.End)
        {
            if (wanted(keyword))
                return keyword;
            if (keyword.Kind == SectionKind.UnsupportedCells)
                throw Text.Error($"cells of type '{keyword.Name}' are not supported");
            if (keyword != Keywords.Dimension)
                Skip(keyword);
            else if ((dimension = Int()) is not (2 or 3))
                throw Text.Error($"the dimension is {dimension}, not 2 or 3");
        }
        SkipComments();
        if (skipped.Count > 0)
            file.Warn($"skipped {string.Join(", ", skipped.Distinct().Take(20))}");
        return null;
    }

    /// <summary>A number that has 32 bits in every version.</summary>
    public int Int()
    {
        if (binary)
            return Text.ReadBinary<int>(bigEndian);
        SkipComments();
        return Text.ReadInt();
    }

    /// <summary>The number of a section's rows, each of at least that many numbers.</summary>
    public int Count(long numbersEach, Keyword section) =>
        Text.CheckCount(version == 4 ? Text.ReadBinary<long>(bigEndian) : Int(), numbersEach * (binary ? 4 : 2), section.Name);

    /// <summary>The number of words on the next line of text that has any, which stays unread. 0 in a binary file.</summary>
    public int WordsOnNextLine()
    {
        long start = Text.Position;
        int count = 0;
        for (bool more = !binary && Text.HasWord(); more && count < 100 && Text.ReadWord()[0] != '#'; more = Text.HasWordOnLine())
            count++;
        Text.Position = start;
        return count;
    }

    public void Integers(Span<long> values)
    {
        if (!binary)
        {
            SkipComments();
            Text.ReadIntegers(values);
        }
        else if (version == 4)
        {
            Text.ReadBinary(values, bigEndian);
        }
        else
        {
            Text.ReadBinaryInts(values, bigEndian);
        }
    }

    public void Reals(Span<double> values)
    {
        if (!binary)
        {
            SkipComments();
            Text.ReadReals(values);
        }
        else if (version > 1)
        {
            Text.ReadBinary(values, bigEndian);
        }
        else
        {
            foreach (ref double value in values)
                value = Text.ReadBinary<float>(bigEndian);
        }
    }

    /// <summary>Rows of coordinates and a reference, all as reals.</summary>
    public void Vertices(Span<double> rows)
    {
        if (!binary)
            Reals(rows);
        for (int at = 0; binary && at < rows.Length; at += dimension + 1)
        {
            Reals(rows.Slice(at, dimension));
            rows[at + dimension] = version == 4 ? Text.ReadBinary<long>(bigEndian) : Int();
        }
    }

    /// <summary>An error at one of the numbers that were read from <paramref name="start"/> on.</summary>
    public MeshHubException ErrorAt(long start, int index, string cause)
    {
        Text.Position = start;
        for (int i = 0; i <= index && !binary; i++)
            Text.ReadWord();
        return binary ? Text.ErrorAt(start, cause) : Text.Error(cause);
    }

    private Keyword? NextCode()
    {
        Text.Position = Math.Max(Text.Position, nextSection);
        if (Text.Remaining == 0)
            throw Text.Error("the file has no End; it is truncated");
        int code = Int();
        if (code == Keywords.End.Code && Text.Remaining < 4)
            return null;
        nextSection = version < 3 ? (uint)Int() : Text.ReadBinary<long>(bigEndian);
        return Array.Find(Keywords.All, known => known.Code == code) ?? new($"keyword {code}", code);
    }

    private Keyword? NextName()
    {
        SkipComments();
        ReadOnlySpan<byte> word = Text.ReadWord();
        if (word.IsEmpty)
            return null;
        if (!char.IsAsciiLetter((char)word[0]))
            throw Text.Unexpected(word, "a keyword (is the last section's count too small?)");
        foreach (Keyword known in Keywords.All)
        {
            if (Ascii.EqualsIgnoreCase(word, known.Name))
                return known;
        }
        return new(TextDecoding.Excerpt(word), 0);
    }

    private void Skip(Keyword keyword)
    {
        if (binary && nextSection < Text.Position)
            throw Text.Error($"{keyword.Name} does not say where it ends; the file is damaged");
        if (!binary)
        {
            Text.ReadLine();
            while (Text.PeekWord() is [var first, ..] && !char.IsAsciiLetter((char)first))
                Text.ReadLine();
        }
        skipped.Add(keyword.Name);
    }

    private void SkipComments()
    {
        while (Text.PeekWord() is [(byte)'#', ..])
        {
            if (Note.Parse(TextDecoding.Decode(Text.ReadLine()), comments) is { } note)
                Notes.Add(note);
        }
    }
}
