using System.Runtime.InteropServices;

namespace MeshHub.Formats.Vtk;

/// <summary>So many words, from a place in a file on.</summary>
internal sealed record TextRun(long Position, long Count);

/// <summary>Values as text. Reading them leaves the scanner after the last.</summary>
internal sealed class TextArray(InputFile file, Scanner scanner, string name, NumberType type, int components, List<TextRun> runs)
    : StoredNumbers(file, name, type, components)
{
    private const int Piece = 1 << 18;

    public override long Length { get; } = runs.Sum(run => run.Count);

    protected override NumberType RawType =>
        !Type.IsInteger() ? NumberType.Float64 : Type == NumberType.UInt64 ? Type : NumberType.Int64;

    protected override void Read(ValueSink sink)
    {
        long[] buffer = Arrays.Allocate<long>(Math.Min(Length, Piece));
        long done = 0;
        foreach (TextRun run in runs)
        {
            scanner.Position = run.Position;
            for (long end = done + run.Count; done < end;)
            {
                Span<long> bits = buffer.AsSpan(0, (int)Math.Min(Piece, end - done));
                Parse(bits);
                sink(done, MemoryMarshal.AsBytes(bits));
                done += bits.Length;
            }
        }
    }

    // The last word is read alone, since it may run into an XML tag.
    private void Parse(Span<long> bits)
    {
        Span<double> reals = MemoryMarshal.Cast<long, double>(bits);
        int bulk = Type == NumberType.UInt64 ? 0 : bits.Length - 1;
        long start = scanner.Position;
        try
        {
            if (Type.IsInteger())
                scanner.ReadIntegers(bits[..bulk]);
            else
                scanner.ReadReals(reals[..bulk]);
        }
        catch (MeshHubException)
        {
            // Word by word, rarer spellings are understood, and a real fault is met again.
            (scanner.Position, bulk) = (start, 0);
        }
        for (int i = bulk; i < bits.Length; i++)
        {
            ReadOnlySpan<byte> word = scanner.ReadWord();
            word = word.IndexOf((byte)'<') is > 0 and var tag ? word[..tag] : word;
            if (Type.IsInteger())
                bits[i] = ParseInteger(word);
            else
                reals[i] = word.TrimStart("+-"u8).StartsWith("nan"u8) ? double.NaN : scanner.ParseReal(word);
        }
        for (int i = 0; Type == NumberType.Float32 && i < reals.Length; i++)
            reals[i] = (float)reals[i];
    }

    // Scripts often print whole numbers as reals.
    private long ParseInteger(ReadOnlySpan<byte> word) =>
        NumberText.TryParseInteger(word, out long value) ? value
        : ulong.TryParse(word, System.Globalization.CultureInfo.InvariantCulture, out ulong large) ? (long)large
        : NumberText.TryParseReal(word, out double real) && double.IsInteger(real) && Math.Abs(real) < 1e15 ? (long)real
        : throw scanner.Unexpected(word, "a whole number");
}
