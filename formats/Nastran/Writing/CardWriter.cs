using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Nastran;

/// <summary>Lays out cards field by field, and starts a continuation line where one is full.</summary>
internal sealed class CardWriter(Emitter output, FieldFormat format)
{
    private const int Column = 8;
    private readonly int width = format switch { FieldFormat.Small => 8, FieldFormat.Large => 16, _ => RealField.Widest };
    private readonly int onLine = format == FieldFormat.Large ? 4 : 8;
    private int used;

    /// <summary>The number of reals that lost digits.</summary>
    public int Rounded { get; private set; }

    public CardWriter Start(string name)
    {
        output.Text(name);
        if (format != FieldFormat.Free && name.Length < Column)
            output.Text(format == FieldFormat.Large ? '*' : ' ').Take(Column - 1 - name.Length).Fill((byte)' ');
        used = 0;
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CardWriter Int(long value)
    {
        Span<byte> text = stackalloc byte[RealField.Widest];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return Word(text[..length]);
    }

    public CardWriter Real(double value)
    {
        Span<byte> text = stackalloc byte[width];
        int length = RealField.Format(value, text, out bool rounded);
        Rounded += rounded ? 1 : 0;
        return Word(text[..length]);
    }

    public CardWriter Blank() => Word(default);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CardWriter Word(scoped ReadOnlySpan<byte> text)
    {
        // Solvers need no marks, but simple readers look for one at both ends of the break.
        if (used++ == onLine)
        {
            output.Raw(
                format switch { FieldFormat.Small => "+\n+       "u8, FieldFormat.Large => "*\n*       "u8, _ => ",+\n+"u8 });
            used = 1;
        }
        Span<byte> field = output.Take(format == FieldFormat.Free ? 1 + text.Length : width);
        field.Fill(format == FieldFormat.Free ? (byte)',' : (byte)' ');
        text.CopyTo(field[^text.Length..]);
        return this;
    }

    public void End() => output.Text('\n');
}
