using System.Globalization;

namespace MeshHub.Formats.Abaqus;

/// <summary>The data lines that both a bare mesh and a whole deck are written with.</summary>
internal static class Records
{
    public const int FieldsOnLine = 16;
    private const int LongestNumber = 20, TermsOnLine = 4;

    // CalculiX reads only 20 characters of a number, which would cut off an exponent. Without one it loses only digits
    // beyond the 17th decimal, and every other program still gets all the bits.
    public static Emitter Real(this Emitter output, double value)
    {
        Span<byte> buffer = stackalloc byte[32];
        value.TryFormat(buffer, out int length, default, CultureInfo.InvariantCulture);
        ReadOnlySpan<byte> text = buffer[..length];
        if (length <= LongestNumber || text[^4..^2] is not [(byte)'E', (byte)'-'] || Math.Abs(value) < 1e-50)
            return output.Raw(text);
        int sign = value < 0 ? 1 : 0;
        output.Raw(text[..sign]).Raw("0."u8).Take(int.Parse(text[^2..], CultureInfo.InvariantCulture) - 1).Fill((byte)'0');
        return output.Raw(text.Slice(sign, 1)).Raw(text[(sign + 2)..^4]);
    }

    /// <summary>A load or a prescribed value, with as many digits as always fit in 20 characters.</summary>
    public static string Real(double value) =>
        value.ToString(Math.Abs(value) is > 1e-90 and < 1e90 ? "G14" : "G13", CultureInfo.InvariantCulture) is var text &&
            text.AsSpan().ContainsAny('.', 'E') ? text : text + ".";

    /// <summary>A value that was solved for, without the digits that hold only the noise of rounding.</summary>
    public static string Solved(double value) =>
        Real(double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    public static void Node(this Emitter output, long number, Vec3 at) =>
        output.Number(number).Raw(", "u8).Real(at.X).Raw(", "u8).Real(at.Y).Raw(", "u8).Real(at.Z).Text('\n');

    /// <summary>The lines of one equation.</summary>
    public static IEnumerable<string> Equation(IReadOnlyCollection<Term> terms, Func<int, string> nameOf) =>
        terms.Select(term => $"{nameOf(term.Point)}, {term.Freedom}, {Real(term.Coefficient).TrimEnd('.')}").Chunk(TermsOnLine)
            .Select(line => string.Join(", ", line)).Prepend(terms.Count.ToString(CultureInfo.InvariantCulture));

    /// <summary>Writes whole lines, among which may be notes.</summary>
    public static void Lines(this Emitter output, IEnumerable<string> lines, NoteLines notes)
    {
        foreach (string line in lines)
        {
            if (line.StartsWith(Conventions.NoteStart, StringComparison.Ordinal))
                notes.StateVersion();
            output.Line(line);
        }
    }

    /// <summary>The keyword and the equations of a mesh's hanging nodes; nothing if it has none.</summary>
    public static IEnumerable<string> Hanging(Parentage hanging, int[] freedoms, Func<int, string> nameOf,
        Func<int, Frame?>? axesAt) =>
        hanging.Count == 0 ? [] :
        [
            Conventions.NoteStart + Deck.HangingNote,
            "*EQUATION",
            .. HangingConstraints.EliminationOrder(hanging).SelectMany(row => freedoms.SelectMany(freedom =>
                Equation(HangingConstraints.Constraint(hanging, row, freedom, axesAt), nameOf))),
        ];
}
