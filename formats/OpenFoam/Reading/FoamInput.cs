using System.Buffers;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.OpenFoam;

/// <summary>The tokens of one OpenFOAM file: words, strings and punctuation, with C++ comments between them.</summary>
internal sealed partial class FoamInput(InputFile file) : Cursor(file)
{
    private static readonly SearchValues<byte> Stops = SearchValues.Create("\0\t\n\v\f\r (){}[];\"/"u8);
    private static readonly SearchValues<byte> LineEnds = SearchValues.Create("\n\r"u8);
    private readonly VersionedNotes versions = new(file);
    private bool isBinary, isBigEndian;
    private int labelSize = sizeof(int), scalarSize = sizeof(double);

    /// <summary>The class that the header names.</summary>
    public string Class { get; private set; } = "";

    /// <summary>Our notes so far, by the name of the patch or zone that each was written for.</summary>
    public Dictionary<string, string> Notes { get; } = [];

    /// <summary>Reads the dictionary that opens a file. Some programs other than OpenFOAM leave it out.</summary>
    public FoamInput ReadHeader()
    {
        if (Peek() != 'F')
            return this;
        if (ReadToken() != "FoamFile")
            throw Error("expected the header 'FoamFile'");
        foreach ((string key, string value) in ReadDictionary())
        {
            if (key == "class")
                Class = value.Trim('"');
            else if (key == "format")
                isBinary = value is "ascii" or "binary" ? value == "binary" : throw Error("the format is not ascii or binary");
            else if (key == "arch")
            {
                isBigEndian = value.Contains("MSB", StringComparison.Ordinal);
                labelSize = value.Contains("label=64", StringComparison.Ordinal) ? sizeof(long) : sizeof(int);
                scalarSize = value.Contains("scalar=32", StringComparison.Ordinal) ? sizeof(float) : sizeof(double);
                if (value.Contains("scalar=128", StringComparison.Ordinal))
                    scalarSize = 0;
            }
        }
        if (isBinary && scalarSize == 0)
            throw Error("binary reals of 128 bits cannot be read; write the case as text");
        return this;
    }

    /// <summary>The first byte of the next token, left unread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek() => SkipBlanks() is var next && next != '/' ? next : SkipComments();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Accept(char mark)
    {
        bool found = Peek() == mark;
        Skip(found ? 1 : 0);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(char mark)
    {
        if (!Accept(mark))
            throw Missing(mark);
    }

    /// <summary>The next token as it is written, a string with its quotes.</summary>
    public string ReadToken()
    {
        int first = Peek();
        if (first == End)
            throw Unexpected("more");
        if (first == '"')
            return ReadString();
        ReadOnlySpan<byte> text = Ahead;
        if (text.StartsWith("#{"u8))
            return SkipPast("#}"u8) ? "#{#}" : throw Unexpected("'#}'");

        // A word may hold brackets that match, as in div(phi,U). A number ends at one, as in 1(wall).
        int count = 0, depth = 0;
        bool isWord = char.IsAsciiLetter((char)first) && !text.StartsWith("uniform("u8);
        for (; count < text.Length; count++)
        {
            int change = !isWord ? 0 : text[count] == '(' ? 1 : text[count] == ')' && depth > 0 ? -1 : 0;
            if (change == 0 && Stops.Contains(text[count]))
                break;
            depth += change;
        }
        Skip(count = Math.Max(count, 1));
        return TextDecoding.Decode(text[..count]);
    }

    /// <summary>The entries between braces. Each that <paramref name="readsItself"/> takes is left out.</summary>
    public List<(string Key, string Value)> ReadDictionary(Func<string, bool>? readsItself = null)
    {
        List<(string, string)> entries = [];
        Expect('{');
        while (!Accept('}'))
        {
            if (ReadKey() is { } key && readsItself?.Invoke(key) != true)
                entries.Add((key, key[0] == '#' ? "" : ReadValue()));
        }
        return entries;
    }

    /// <summary>The keyword of an entry, or the whole line of a directive such as #include; null for a stray semicolon.</summary>
    public string? ReadKey() => Accept(';') ? null
        : Peek() is End or '(' or ')' or '{' or '}' or '[' or ']' ? throw Unexpected("a keyword")
        : ReadToken() is var key && key[0] == '#' ? $"{key} {TextDecoding.Decode(ReadUntil(LineEnds)).Trim()}" : key;

    /// <summary>The tokens up to the semicolon, or those of a dictionary, between spaces.</summary>
    public string ReadValue()
    {
        List<string> tokens = [];
        Stack<char> open = [];
        for (bool isDictionary = Peek() == '{'; open.Count > 0 || !(isDictionary ? tokens.Count > 0 : Accept(';'));)
        {
            if (Peek() is End or ')' or '}' or ']' && !(open.TryPop(out char closer) && closer == Peek()))
                throw Unexpected(open.Count > 0 || Peek() == End ? "the end of an entry" : "';' or a matching bracket");
            if ("({[".IndexOf((char)Peek(), StringComparison.Ordinal) is >= 0 and var kind)
                open.Push(")}]"[kind]);
            tokens.Add(ReadToken());
            if (isBinary && tokens[^1].StartsWith("List<", StringComparison.Ordinal))
                SkipRawList(tokens[^1]);
        }
        return string.Join(' ', tokens);
    }

    private MeshHubException Missing(char mark) => Unexpected($"'{mark}'");

    private int SkipComments()
    {
        for (int next; ;)
        {
            if ((next = SkipBlanks()) != '/' || Ahead is not [_, (byte)'/' or (byte)'*', ..])
                return next;
            Skip(1);
            if (Ahead[0] == '*')
            {
                Skip(1);
                SkipPast("*/"u8);
                continue;
            }
            if (versions.Words(TextDecoding.Decode(ReadUntil(LineEnds))) is [var name, .. var note])
                Notes[name] = string.Join(' ', note);
            while (!ReadUntil(LineEnds).IsEmpty)
                continue;
        }
    }

    private string ReadString()
    {
        List<byte> text = [(byte)ReadByte()];
        for (bool escaped = false, done = false; !done;)
        {
            int next = ReadByte();
            text.Add(next != End ? (byte)next : throw Unexpected("the end of a string"));
            (done, escaped) = (next == '"' && !escaped, next == '\\' && !escaped);
        }
        return TextDecoding.Decode([.. text]);
    }
}
