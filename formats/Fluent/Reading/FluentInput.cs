using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Fluent;

/// <summary>The brackets, words and numbers of a file. In the body of a binary section the numbers are raw.</summary>
internal sealed class FluentInput(InputFile file) : Cursor(file)
{
    private static readonly SearchValues<byte> Stops = SearchValues.Create("\0\t\n\v\f\r ()\""u8);
    private static readonly SearchValues<byte> Quotes = SearchValues.Create("\"\n\r"u8);

    public bool IsBigEndian { get; set; }

    /// <summary>The bytes of each real in the present section; 0 if it is text.</summary>
    public int RealSize { get; set; }

    public bool Accept(char mark)
    {
        bool found = SkipBlanks() == mark;
        Skip(found ? 1 : 0);
        return found;
    }

    public void Expect(char mark)
    {
        if (!Accept(mark))
            throw Unexpected($"'{mark}'");
    }

    /// <summary>A word, or a string without its quotes.</summary>
    public string ReadWord(string what)
    {
        bool quoted = Accept('"');
        string word = TextDecoding.Decode(ReadUntil(quoted ? Quotes : Stops));
        if (quoted)
            Expect('"');
        return word.Length > 0 || quoted ? word : throw Unexpected(what);
    }

    /// <summary>The start of a comment, left unread.</summary>
    public string PeekComment() =>
        SkipBlanks() == '"' && Ahead[1..] is var text && text.IndexOfAny(Quotes) is >= 0 and var end
            ? TextDecoding.Decode(text[..end])
            : "";

    public int ReadDecimal()
    {
        SkipBlanks();
        ReadOnlySpan<byte> text = Ahead;
        text = text.IndexOfAny(Stops) is >= 0 and var end ? text[..end] : text;
        if (!NumberText.TryParseInteger(text, out long value) || value is < 0 or > int.MaxValue)
            throw Unexpected("a decimal number");
        Skip(text.Length);
        return (int)value;
    }

    public int ReadHex()
    {
        SkipBlanks();
        ReadOnlySpan<byte> text = Ahead;
        long value = 0;
        int count = 0;
        for (int digit; count < text.Length && count < 15 && (digit = Digit(text[count])) >= 0; count++)
            value = (value << 4) + digit;
        if (count == 0 || value >= int.MaxValue || (count < text.Length && text[count] > ')' && !Stops.Contains(text[count])))
            throw Unexpected("a hexadecimal number below 7fffffff");
        Skip(count);
        return (int)value;
    }

    /// <summary>The numbers between the brackets that open a section.</summary>
    public int[] ReadHeader(int least)
    {
        List<int> numbers = [];
        Expect('(');
        while (numbers.Count < least || !Accept(')'))
            numbers.Add(numbers.Count < 16 ? ReadHex() : throw Unexpected("')'"));
        return [.. numbers];
    }

    /// <summary>Skips the line end that meshio puts before raw values. It is no value if they would then end too early.</summary>
    public void SkipFeedBefore(long bytes)
    {
        Span<byte> after = stackalloc byte[1];
        bool mayBeFeed = RealSize > 0 && Ahead is [(byte)'\n', ..];
        if (mayBeFeed && File.ReadAt(Position + bytes, after) > 0 && !")\r\n"u8.Contains(after[0]))
            Skip(1);
    }

    /// <summary>Fills the span with whole numbers of a section's body.</summary>
    public void ReadIntegers(Span<int> values)
    {
        if (RealSize > 0)
            ReadRaw(values, IsBigEndian);
        for (int i = RealSize > 0 ? values.Length : ReadShortHex(values); i < values.Length; i++)
            values[i] = ReadHex();
    }

    public int ReadInteger()
    {
        int value = 0;
        ReadIntegers(new(ref value));
        return value;
    }

    public void ReadReals(Span<double> values)
    {
        if (RealSize > 0)
            ReadRawReals(values, RealSize, IsBigEndian);
        for (int i = 0; i < values.Length && RealSize == 0; i++)
        {
            SkipBlanks();
            values[i] = ReadReal(Stops);
        }
    }

    /// <summary>Moves past the bracket that closes the present section. False if the file ends first.</summary>
    /// <param name="isComment">Whether it is free text, in which a backslash is plain and a quote need not be closed.</param>
    public bool SkipSection(bool isComment = false)
    {
        if (RealSize > 0 && !SkipPast("End of Binary Section"u8))
            return false;
        bool hasStrings = !isComment || SkipBlanks() == '"', inString = false;
        for (int depth = 1; depth > 0;)
        {
            int next = ReadByte();
            if (next == End)
                return false;
            if (next == '\\' && !isComment)
                ReadByte();
            inString ^= next == '"' && hasStrings;
            depth += inString ? 0 : next == '(' ? 1 : next == ')' ? -1 : 0;
        }
        return true;
    }

    // The usual numbers, of up to seven digits after one blank, eight bytes at a time. Returns how many there were.
    private int ReadShortHex(Span<int> values)
    {
        const ulong Ones = 0x0101010101010101, Tops = 128 * Ones;
        SkipBlanks();
        ReadOnlySpan<byte> text = Ahead;
        int at = 0, done = 0;
        for (; done < values.Length && at + sizeof(ulong) <= text.Length; done++)
        {
            // Adding to a byte sets its top bit once it has reached a bound.
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text[at..]), lower = word | (32 * Ones);
            ulong digits = (word + ((128 - '0') * Ones)) & ~(word + ((127 - '9') * Ones));
            ulong letters = (lower + ((128 - 'a') * Ones)) & ~(lower + ((127 - 'f') * Ones)) & Tops;
            int length = BitOperations.TrailingZeroCount((~(digits | letters) | word) & Tops) >> 3;
            if (length is 0 or 8 || text[at + length] > ' ')
                break;
            ulong value = ((word & (15 * Ones)) + (9 * (letters >> 7))) << (64 - (8 * length));
            value = ((value << 4) | (value >> 8)) & 0x00FF00FF00FF00FF;
            value = ((value << 8) | (value >> 16)) & 0x0000FFFF0000FFFF;
            (values[done], at) = ((int)((value << 16) | (value >> 32)), at + length + 1);
        }
        Skip(at);
        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Digit(int character) =>
        char.IsAsciiHexDigit((char)character) ? (character & 15) + (9 * (character >> 6)) : -1;
}
