using System.Globalization;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>A field to be written: text as the deck has it, a whole number, or a real. The default value is a blank.</summary>
internal readonly record struct Datum(string? Text, long? Whole, double? Real)
{
    public bool IsBlank => string.IsNullOrEmpty(Text) && Whole is null && Real is null;

    public static implicit operator Datum(string text) => new(text, null, null);

    public static implicit operator Datum(long number) => new(null, number, null);

    /// <summary>A value that has been worked out. Its last digits are noise, and would only make the field longer.</summary>
    public static implicit operator Datum(double value) => Exact(Math.Round(value, 4) == value ? value + 0.0
        : double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    public static Datum Exact(double value) => new(null, null, value);

    /// <summary>The components of a vector, without the noise of turning it.</summary>
    public static Datum[] Of(Vec3 vector) =>
        [.. Enumerable.Range(0, 3).Select(axis => (Datum)(Math.Abs(vector[axis]) > 1e-13 * vector.Length ? vector[axis] : 0.0))];

    public static IEnumerable<Datum> Of(IEnumerable<long> numbers) => numbers.Select(number => (Datum)number);
}

/// <summary>A card to be written.</summary>
internal sealed record NewCard(string Name, Datum[] Fields);

/// <summary>
/// Writes new cards in the layout of the card that they come from, unless the user has asked for small or free field. One with
/// a real that needs more than eight characters takes the large field, which every solver reads.
/// </summary>
internal sealed class CardPrinter(Emitter output, FieldFormat asked)
{
    private const int Narrow = 8, Wide = 16;
    private readonly CardWriter[] writers =
        Array.ConvertAll(Enum.GetValues<FieldFormat>(), format => new CardWriter(output, format));

    /// <summary>The number of reals that were cut to the small field, as asked.</summary>
    public int Rounded { get; private set; }

    public void Print(string name, ReadOnlySpan<Datum> fields, FieldFormat like)
    {
        while (fields is [.., { IsBlank: true }])
            fields = fields[..^1];
        FieldFormat layout = LayoutFor(fields, like);
        int room = layout == FieldFormat.Large ? Wide : layout == FieldFormat.Small ? Narrow : RealField.Widest;
        Span<byte> text = stackalloc byte[room];
        CardWriter card = writers[(int)layout].Start(name);
        foreach (Datum field in fields)
        {
            if (field.Real is not { } real)
            {
                _ = field.Whole is { } whole ? card.Int(whole) : card.Word(Encoding.Latin1.GetBytes(field.Text ?? ""));
                continue;
            }
            int length = RealField.Format(real, text[..Narrow], out bool rounded);
            card.Word(text[..(rounded ? RealField.Format(real, text, out _) : length)]);
            Rounded += rounded && room == Narrow ? 1 : 0;
        }

        // Large-field lines come in pairs.
        for (int count = fields.Length; layout == FieldFormat.Large && count % 8 is > 0 and <= 4; count++)
            card.Blank();
        card.End();
    }

    private FieldFormat LayoutFor(ReadOnlySpan<Datum> fields, FieldFormat like)
    {
        Span<byte> text = stackalloc byte[Narrow];
        (int longest, bool isCut) = (0, false);
        foreach (Datum field in fields)
        {
            if (!isCut && asked == FieldFormat.Large && field.Real is { } real)
                RealField.Format(real, text, out isCut);
            longest = Math.Max(longest,
                field.Text?.Length ?? (field.Whole is > NastranFormat.HighestNumber or < -9_999_999 ? Wide : 0));
        }
        FieldFormat layout = asked != FieldFormat.Large ? asked : isCut ? FieldFormat.Large : like;
        return longest > Wide ? FieldFormat.Free : longest > Narrow && layout == FieldFormat.Small ? FieldFormat.Large : layout;
    }
}
