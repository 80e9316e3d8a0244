using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dyna;

/// <summary>How wide the fields of cards are.</summary>
internal enum Layout
{
    Standard,
    TenDigits,
    LongFields,
}

/// <summary>One file of a deck, with what *INCLUDE_TRANSFORM does to all that it defines.</summary>
/// <param name="File">The name of the file. It is this very string while the file is being read.</param>
internal sealed record Scope(string File)
{
    public Layout Layout { get; set; }

    public Offsets Offsets { get; init; }

    public Func<Vec3, Vec3>? Place { get; init; }
}

/// <summary>What is added to the numbers of each kind.</summary>
internal readonly record struct Offsets(long Node, long Element, long Part, long Material, long Set, long Define, long Other);

/// <summary>The keywords of a deck and the cards after each, without comments.</summary>
internal sealed class Cards
{
    private readonly CardLines lines;
    private Layout layout;

    public Cards(DeckLines source)
    {
        (lines, Scope) = (new(source), new(source.Place.File));
        Columns = new(lines.Error) { AllowsCommas = true, Lookup = Parameter };
    }

    public Scope Scope { get; set; }

    public Columns Columns { get; }

    /// <summary>The values of *PARAMETER.</summary>
    public Dictionary<string, double> Parameters { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The keyword being read, in capitals and without its star.</summary>
    public string Keyword { get; private set; } = "";

    /// <summary>Whether a comment says that Gmsh wrote the deck.</summary>
    public bool IsByGmsh { get; private set; }

    /// <summary>In such a deck, the comment after the keyword, which is where Gmsh names a set.</summary>
    public string GmshName { get; private set; } = "";

    public MeshHubException Error(string cause) => lines.Error(cause);

    /// <summary>Moves to the next keyword of this file, past any cards left. False at the end of the file.</summary>
    public bool NextKeyword()
    {
        while (NextLine(out ReadOnlySpan<byte> line))
        {
            if (!line.StartsWith("*"u8))
                continue;
            string text = TextDecoding.Decode(line[1..]).ToUpperInvariant().Split('$')[0].Trim();
            int end = text.TakeWhile(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_').Count();
            (Keyword, GmshName) = (text[..end], "");
            string rest = text[end..].Replace(" ", "");
            if (Keyword is "KEYWORD" or "KEYWORD_ID")
            {
                Scope.Layout = rest.Contains("LONG=Y") || rest.Contains("LONG=K") ? Layout.LongFields
                    : rest.Contains("I10=Y") ? Layout.TenDigits : rest.Contains("LONG=S") ? Layout.Standard : Scope.Layout;
            }
            layout = rest switch
            {
                ['+', ..] => Layout.LongFields,
                ['%', ..] => Layout.TenDigits,
                ['-', ..] => Layout.Standard,
                _ => Scope.Layout,
            };
            return true;
        }
        return false;
    }

    /// <summary>The next card, which may be blank. False at the next keyword.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out ReadOnlySpan<byte> card)
    {
        if (!NextLine(out card))
            return false;
        if (card is not [(byte)'*', ..])
            return true;
        lines.PutBack(card);
        return false;
    }

    /// <summary>The next card of a list, in which blank lines mean nothing, without any comment after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool NextItem(out ReadOnlySpan<byte> card)
    {
        while (Next(out card))
        {
            card = card.IndexOf((byte)'$') is >= 0 and var comment ? card[..comment] : card;
            if (card.ContainsAnyExcept((byte)' ', (byte)'\t'))
                return true;
        }
        return false;
    }

    /// <summary>A card that has to be there.</summary>
    public ReadOnlySpan<byte> Require() =>
        Next(out ReadOnlySpan<byte> card) ? card : throw Error($"*{TextDecoding.Excerpt(Keyword)} ends before its last card");

    public void PutBack(ReadOnlySpan<byte> card) => lines.PutBack(card);

    /// <summary>The width, under this keyword, of a field that has the given one in the standard format.</summary>
    public int Width(int standard) => layout == Layout.LongFields ? DynaFormat.Long
        : layout == Layout.TenDigits && standard == DynaFormat.Narrow ? DynaFormat.Usual : standard;

    /// <summary>The eight fields of an ordinary card, with parameters replaced by their values.</summary>
    public string[] Texts(ReadOnlySpan<byte> card) => Array.ConvertAll(Columns.Texts(card, Width(DynaFormat.Usual), 8),
        text => Parameter(text)?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? text);

    /// <summary>The first fields of an ordinary card as whole numbers.</summary>
    public int[] Integers(ReadOnlySpan<byte> card, int count)
    {
        int[] values = new int[count];
        Columns.Integers(card, Width(DynaFormat.Usual), values);
        return values;
    }

    /// <summary>A number with its offset. Zero stands for none, and stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Shift(int number, long offset) => offset == 0 || number == 0 ? number : Columns.Whole(number + offset);

    private double? Parameter(string text) =>
        text.TrimStart('-') is ['&', .. var name] && Parameters.TryGetValue(name, out double value)
            ? text[0] == '-' ? -value : value
            : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NextLine(out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            if (!ReferenceEquals(lines.Source.Place.File, Scope.File))
            {
                lines.PutBack(line);
                return false;
            }
            if (line is not [(byte)'$', ..])
                return true;
            IsByGmsh |= line.EndsWith("created by Gmsh"u8);
            if (IsByGmsh && line.StartsWith("$# "u8))
                GmshName = TextDecoding.Decode(line[3..]).Trim();
        }
        return false;
    }
}
