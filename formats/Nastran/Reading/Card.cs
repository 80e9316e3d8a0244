using System.Runtime.CompilerServices;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// One entry of bulk data, joined from its lines. Each line has its own layout: eight fields of eight characters, four of
/// sixteen after a star, or commas. The fields are counted from 0 without the name and the continuation marks.
/// </summary>
internal sealed class Card
{
    private const int Column = 8, DataEnd = 72;
    private readonly byte[] expanded = new byte[128];
    private byte[] text = new byte[256], nameBytes = [];
    private int[] ends = new int[32];
    private string name = "";

    /// <summary>The name in upper case without its star; empty when no card is open.</summary>
    public string Name { get; private set; } = "";

    public Place Place { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether the first line has commas between its fields.</summary>
    public bool IsFree { get; private set; }

    public FieldFormat Layout =>
        IsFree ? FieldFormat.Free : nameBytes.Contains((byte)'*') ? FieldFormat.Large : FieldFormat.Small;

    /// <summary>A field without the blanks around it; empty beyond the last.</summary>
    public ReadOnlySpan<byte> this[int field] => field < Count
        ? text.AsSpan(ends[field], ends[field + 1] - ends[field])
        : default;

    /// <summary>Whether a line goes on with the card before it. Some programs continue free field with no mark at all.</summary>
    public static bool IsContinuation(ReadOnlySpan<byte> line)
    {
        int first = line.IndexOfAnyExcept((byte)' ');
        return first >= Column || !(char.IsAsciiLetter((char)line[first]) || line[first] == '=');
    }

    public void Close() => (Name, Count) = ("", 0);

    /// <summary>Starts a card with a line, or continues the open one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<byte> line, Place place)
    {
        bool isFirst = Name.Length == 0;
        int comma = line.IndexOf((byte)',');
        ReadOnlySpan<byte> head = comma < 0 ? default : Trim(line[..comma]);

        // In fixed field, a comma can only be a decimal mark, and comes after the first field.
        bool free = comma >= 0 && !head.ContainsAny((byte)' ', (byte)'\t') && (comma <= Column || !StartsWithDigit(head));
        if (!free)
        {
            line = line.Contains((byte)'\t') ? ExpandTabs(line) : line;
            head = Trim(line[..Math.Min(line.Length, Column)]);
        }

        // A name with blanks in it is a line whose fields are merely separated by blanks.
        bool loose = !free && isFirst && head.Contains((byte)' ') && head[^1] != '*';
        head = loose ? head[..head.IndexOf((byte)' ')] : head;
        int onLine = head.Contains((byte)'*') ? 4 : 8;
        if (isFirst)
            (Name, Place, IsFree) = (NameOf(head), place, free);
        if (free && !isFirst && StartsWithDigit(head))
        {
            AddFree(line, onLine);
            return;
        }
        while (Count % onLine != 0)
            Append(default);
        if (free)
            AddFree(line[(comma + 1)..], onLine);
        else if (loose)
            AddLoose(Trim(line)[head.Length..]);
        else
            AddFixed(line, onLine);
    }

    /// <summary>A whole number. Without a value for <paramref name="whenBlank"/> it must be given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Int(int field, int? whenBlank = null)
    {
        ReadOnlySpan<byte> value = this[field];
        return value.IsEmpty && whenBlank is { } given ? given
            : NumberText.TryParseInteger(value, out long number) && number == (int)number ? (int)number
            : throw Unexpected(field, "a whole number");
    }

    /// <summary>A real; a blank is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Real(int field) => this[field].IsEmpty ? 0
        : NumberText.TryParseReal(this[field], out double value) && double.IsFinite(value) ? value
        : throw Unexpected(field, "a number");

    public Vec3 Point(int field) => new(Real(field), Real(field + 1), Real(field + 2));

    /// <summary>Whether a field from this one on says more than a blank or a zero would.</summary>
    public bool HasValuesFrom(int first)
    {
        for (int field = first; field < Count; field++)
        {
            if (!this[field].IsEmpty && !(NumberText.TryParseReal(this[field], out double value) && value == 0))
                return true;
        }
        return false;
    }

    public bool Is(int field, string word) => Ascii.EqualsIgnoreCase(this[field], word);

    private MeshHubException Unexpected(int field, string wanted) => this[field] is [(byte)'=' or (byte)'*', ..]
        ? Place.Error("replication with '=' and '*' is not supported; write the deck again with every card spelled out")
        : Place.Unexpected(
            this[field], $"{wanted} in field {(field % 8) + 2} of {(field >= 8 ? "a continuation of " : "")}{Name}");

    private static bool StartsWithDigit(ReadOnlySpan<byte> word) => word is [>= (byte)'0' and <= (byte)'9', ..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> word)
    {
        int start = 0, end = word.Length;
        while (start < end && word[start] <= ' ')
            start++;
        while (end > start && word[end - 1] <= ' ')
            end--;
        return word[start..end];
    }

    // Most cards are named like the one before, and then need no new string.
    private string NameOf(ReadOnlySpan<byte> head)
    {
        if (!head.SequenceEqual(nameBytes))
            (nameBytes, name) = (head.ToArray(), TextDecoding.Decode(head.TrimEnd("* "u8)).ToUpperInvariant());
        return name;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFixed(ReadOnlySpan<byte> line, int onLine)
    {
        for (int start = Column, width = (DataEnd - Column) / onLine; start < DataEnd; start += width)
            Append(start < line.Length ? line[start..Math.Min(start + width, line.Length)] : default);
    }

    // A line may hold more fields than a fixed one could, and then has no mark in the tenth.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFree(ReadOnlySpan<byte> rest, int onLine)
    {
        for (int index = 0; ; index++)
        {
            int comma = rest.IndexOf((byte)',');
            ReadOnlySpan<byte> field = Trim(comma < 0 ? rest : rest[..comma]);
            bool isMark = comma < 0 && field switch
            {
                [] => index > 0,
                [(byte)'+' or (byte)'*', ..] => index == onLine
                    ? !field.Contains((byte)'.')
                    : !NumberText.TryParseReal(field, out _),
                _ => index == onLine && char.IsAsciiLetter((char)field[0]) && !Ascii.EqualsIgnoreCase(field, "THRU"),
            };
            if (!isMark)
                Append(field);
            if (comma < 0)
                return;
            rest = rest[(comma + 1)..];
        }
    }

    private void AddLoose(ReadOnlySpan<byte> rest)
    {
        foreach (Range word in rest.Split((byte)' '))
        {
            if (!rest[word].IsEmpty)
                Append(rest[word]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(ReadOnlySpan<byte> field)
    {
        field = Trim(field);
        int used = ends[Count];
        if (used + field.Length > text.Length)
            Array.Resize(ref text, 2 * (used + field.Length));
        if (Count + 2 > ends.Length)
            Array.Resize(ref ends, 2 * ends.Length);
        field.CopyTo(text.AsSpan(used));
        ends[++Count] = used + field.Length;
    }

    // A tab moves on to the next field. What lies beyond the data does not matter.
    private ReadOnlySpan<byte> ExpandTabs(ReadOnlySpan<byte> line)
    {
        expanded.AsSpan().Fill((byte)' ');
        int length = 0;
        for (int i = 0; i < line.Length && length < expanded.Length; i++)
        {
            if (line[i] == '\t')
                length += Column - (length % Column);
            else
                expanded[length++] = line[i];
        }
        return expanded.AsSpan(0, length);
    }
}
