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
            throw file.Error("this is an MFEM mesh, not one of Medit; read it with --from mfem");
        if (!Text.Accept("MeshVersionFormatted"))
            throw Text.Unexpected(Text.ReadWord(), "'MeshVersionFormatted', with which a Medit file starts");
        Int();
    }

    public Scanner Text { get; }

    /// <summary>Whether the file has been through another reader, which gave the warnings.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>Whether a section of values was not wanted.</summary>
    public bool PassedSolution { get; private set; }

    /// <summary>The number of coordinates, once a section needs it.</summary>
    public int Dimension => dimension > 0 ? dimension : throw Text.Error("'Dimension' must come before this section");

    /// <summary>Our comments; complete when <see cref="Next"/> has returned null.</summary>
    public List<Note> Notes { get; } = [];

    public static bool IsBinary(ReadOnlySpan<byte> head) =>
        head is [1, 0, 0, 0, >= 1 and <= 4, 0, 0, 0, ..] or [0, 0, 0, 1, 0, 0, 0, >= 1 and <= 4, ..];

    public static bool Recognizes(ReadOnlySpan<byte> head) =>
        IsBinary(head) || (head.IndexOf("MeshVersionFormatted"u8) >= 0 && !head.StartsWith("MFEM "u8));

    /// <summary>
    /// Moves to the body of the next section that is <paramref name="wanted"/>. Null at the end.
    /// </summary>
    public Keyword? Next(Func<Keyword, bool> wanted)
    {
        Keyword? keyword;
        while ((keyword = binary ? NextCode() : NextName()) is not null && keyword != Keywords.End)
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
        if (keyword is null && !IsQuiet)
            file.Warn("there is no 'End', so the file may be truncated");
        if (skipped.Count > 0 && !IsQuiet)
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
            ReadText(values, static (text, part) => text.ReadIntegers(part));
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
            ReadText(values, static (text, part) => text.ReadReals(part));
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
        {
            SkipComments();
            Text.ReadWord();
        }
        return binary ? Text.ErrorAt(start, cause) : Text.Error(cause);
    }

    // A comment among the numbers stops the quick way. Number by number it is passed, and a real fault is met again.
    private void ReadText<T>(Span<T> values, Action<Scanner, Span<T>> read)
    {
        SkipComments();
        long start = Text.Position;
        try
        {
            read(Text, values);
        }
        catch (MeshHubException)
        {
            Text.Position = start;
            for (int i = 0; i < values.Length; i++)
            {
                SkipComments();
                read(Text, values.Slice(i, 1));
            }
        }
    }

    private Keyword? NextCode()
    {
        Text.Position = Math.Max(Text.Position, nextSection);
        if (Text.Remaining < sizeof(int))
            return null;
        int code = Int();
        if (code == Keywords.End.Code && Text.Remaining < (version < 3 ? sizeof(int) : sizeof(long)))
            return Keywords.End;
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

        // Quoted texts, as bamg writes them, and comments may hold words that look like keywords.
        while (!binary && Text.PeekWord() is [var first, ..] word && (!char.IsAsciiLetter((char)first) || IsNumber(word)))
            _ = first is (byte)'"' or (byte)'#' ? Text.ReadLine() : Text.ReadWord();
        if (keyword.Kind == SectionKind.Solution)
            PassedSolution = true;
        else
            skipped.Add(keyword.Name);
    }

    private static bool IsNumber(ReadOnlySpan<byte> word) => NumberText.TryParseReal(word, out _);

    private void SkipComments()
    {
        while (Text.PeekWord() is [(byte)'#', ..])
        {
            if (Note.Parse(TextDecoding.Decode(Text.ReadLine()), comments) is { } note)
                Notes.Add(note);
        }
    }
}
