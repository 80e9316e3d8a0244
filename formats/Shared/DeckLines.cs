namespace MeshHub.Formats;

/// <summary>A line of some file of a deck, kept for an error that shows only later.</summary>
internal readonly record struct Place(string File, long Line)
{
    public MeshHubException Error(string cause) => new($"{File}: line {Line}: {cause}");

    public MeshHubException Unexpected(ReadOnlySpan<byte> found, string wanted) =>
        Error($"expected {wanted}, found {(found.IsEmpty ? "nothing" : $"'{TextDecoding.Excerpt(found)}'")}");
}

/// <summary>The lines of a solver's deck, with those of each included file in its place.</summary>
internal sealed class DeckLines : IDisposable
{
    private const int DeepestNesting = 16, MostIncludes = 10_000;

    // Including one file many times is the only way for a small deck to be long.
    private const long RepeatAllowance = 16 << 20, MostRepeats = 100;

    private readonly InputFile top;
    private readonly Stack<Source> outer = [];
    private readonly HashSet<string> seen = [];
    private Source source;
    private long allBytes;
    private int includes;

    public DeckLines(InputFile file) => (top, source, DistinctBytes) = (file, new(file), file.Length);

    /// <summary>The line last read.</summary>
    public Place Place => new(source.File.Name, source.Line);

    /// <summary>The file that the line last read is in.</summary>
    public InputFile Current => source.File;

    /// <summary>The length of the files opened so far, each counted once.</summary>
    public long DistinctBytes { get; private set; }

    /// <summary>The next line, valid until the next call. False after the last.</summary>
    public bool Next(out ReadOnlySpan<byte> line)
    {
        while (source.Scanner.Remaining == 0 && outer.Count > 0)
        {
            source.File.Dispose();
            source = outer.Pop();
        }
        bool more = source.Scanner.Remaining > 0;
        source.Line += more ? 1 : 0;
        line = source.Scanner.ReadLine();
        return more;
    }

    /// <summary>Goes on with the lines of another file, and returns here after its last.</summary>
    public void Include(string path)
    {
        if (outer.Count == DeepestNesting)
            throw Place.Error($"includes are nested more than {DeepestNesting} deep; does '{path}' include itself?");
        if (++includes > MostIncludes)
            throw Place.Error($"the deck has more than {MostIncludes} includes");
        InputFile file = Open(path);
        outer.Push(source);
        Place place = Place;
        source = new(file);
        DistinctBytes += seen.Add(Path.GetFullPath(file.Name)) ? file.Length : 0;
        if ((allBytes += file.Length) > RepeatAllowance + (MostRepeats * DistinctBytes))
            throw place.Error($"includes make the deck more than {MostRepeats} times as long as its files");
    }

    public void Dispose()
    {
        for (; outer.Count > 0; source = outer.Pop())
            source.File.Dispose();
    }

    // Solvers look in the working folder, which is that of the main file, and editors beside the including file. A deck
    // from another machine has that machine's paths, so the bare name is tried last.
    private InputFile Open(string path)
    {
        string name = path[(path.LastIndexOfAny(['/', '\\', ':']) + 1)..];
        foreach ((InputFile from, string relative) in new[] { (source.File, path), (top, path), (source.File, name) })
        {
            if (!File.Exists(from.CompanionPath(relative)))
                continue;
            if (relative != path)
                source.File.Warn($"line {source.Line}: '{path}' does not exist, so '{name}' beside this file is included");
            return from.OpenCompanion(relative);
        }
        throw Place.Error($"the included file '{path}' does not exist");
    }

    private sealed class Source(InputFile file)
    {
        public InputFile File => file;

        public Scanner Scanner { get; } = file.Scan();

        public long Line { get; set; }
    }
}
