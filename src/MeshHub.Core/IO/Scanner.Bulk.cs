using System.Numerics;
using System.Runtime.Intrinsics;

namespace MeshHub;

// Long runs of numbers. The buffer is cut into pieces at white space; counting each piece's words is far quicker than
// parsing them, and tells every thread where its values go.
public sealed unsafe partial class Scanner
{
    private const int PieceBytes = 1 << 15;
    private const int FewNumbers = 1 << 14;

    /// <summary>Fills the span with the next words as reals.</summary>
    public void ReadReals(Span<double> values)
    {
        fixed (double* first = values)
            ReadNumbers((long*)first, values.Length, reals: true);
    }

    /// <summary>Fills the span with the next words as whole numbers.</summary>
    public void ReadIntegers(Span<long> values)
    {
        fixed (long* first = values)
            ReadNumbers(first, values.Length, reals: false);
    }

    private void ReadNumbers(long* values, int count, bool reals)
    {
        for (int done = 0; done < count;)
        {
            fixed (byte* text = buffer)
            {
                done += count - done > FewNumbers
                    ? ParseInPieces(text, values + done, count - done, reals)
                    : ParsePiece(text, ref at, filled, values + done, count - done, reals);
            }
            lastItem = Position - 1;

            // What stopped the run is a word that the buffer cuts in two, the file's last word, or an error.
            if (done < count && reals)
                ((double*)values)[done++] = ReadReal();
            else if (done < count)
                values[done++] = ReadInteger();
        }
    }

    // Parses as many of the wanted numbers as the buffer holds, up to the first that fails, and returns how many.
    private int ParseInPieces(byte* text, long* values, int wanted, bool reals)
    {
        int most = ((filled - at) / PieceBytes) + 1, pieces = 0, total = 0;
        int[] starts = new int[most + 1], firsts = new int[most + 1], stops = new int[most], parsed = new int[most];
        for (starts[0] = at; starts[pieces] < filled && total < wanted; pieces++)
        {
            int end = Math.Min(starts[pieces] + PieceBytes, filled);
            while (end < filled && text[end - 1] > ' ')
                end++;
            total += Math.Min(CountWords(text + starts[pieces], text + end), wanted - total);
            (starts[pieces + 1], firsts[pieces + 1]) = (end, total);
        }
        Work.For(pieces, piece =>
        {
            stops[piece] = starts[piece];
            parsed[piece] =
                ParsePiece(text, ref stops[piece], filled, values + firsts[piece], firsts[piece + 1] - firsts[piece], reals);
        });
        for (int piece = 0; piece < pieces; piece++)
        {
            at = stops[piece];
            if (firsts[piece] + parsed[piece] < firsts[piece + 1])
                return firsts[piece] + parsed[piece];
        }
        return total;
    }

    // Stops before a word that is no number, or that reaches the end and so may go on.
    private static int ParsePiece(byte* text, ref int offset, int length, long* values, int count, bool reals)
    {
        byte* next = text + offset, end = text + length;
        int done = 0;
        for (; done < count; done++)
        {
            byte* word = next;
            while (word < end && *word <= ' ')
                word++;
            byte* after = reals
                ? DigitParser.Real(word, end, out ((double*)values)[done])
                : DigitParser.Integer(word, end, out values[done]);
            if ((after is null || after == end || *after > ' ') &&
                (after = ParseUnusual(word, end, values + done, reals)) is null)
            {
                break;
            }
            next = after;
        }
        offset = (int)(next - text);
        return done;
    }

    private static byte* ParseUnusual(byte* word, byte* end, long* value, bool real)
    {
        byte* after = word;
        while (after < end && *after > ' ')
            after++;
        var text = new ReadOnlySpan<byte>(word, (int)(after - word));
        return after < end &&
            (real ? NumberText.TryParseReal(text, out *(double*)value) : NumberText.TryParseInteger(text, out *value))
            ? after
            : null;
    }

    private static int CountWords(byte* text, byte* end)
    {
        int count = 0;
        uint inWord = 0;
        for (; end - text >= 16; text += 16)
        {
            uint letters = Vector128.GreaterThan(Vector128.Load(text), Vector128.Create((byte)' ')).ExtractMostSignificantBits();
            count += BitOperations.PopCount(letters & ~((letters << 1) | inWord));
            inWord = letters >> 15;
        }
        for (; text < end; text++)
            (count, inWord) = (count + (*text > ' ' && inWord == 0 ? 1 : 0), *text > ' ' ? 1u : 0);
        return count;
    }
}
