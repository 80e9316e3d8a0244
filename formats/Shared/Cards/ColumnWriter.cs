using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>Writes whole numbers at the right end of fields of a fixed width.</summary>
internal static class ColumnWriter
{
    // The four digits of every number below 10,000, the first in the lowest byte.
    private static readonly uint[] Digits = MakeDigits();

    /// <summary>A whole number, which must fit its field of at least eight columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Emitter Column(this Emitter output, long value, int width)
    {
        Put(output.Take(width), value);
        return output;
    }

    /// <summary>Whole numbers on as many lines as they need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Columns(this Emitter output, ReadOnlySpan<long> values, int width, int onEachLine)
    {
        for (int count; !values.IsEmpty; values = values[count..])
        {
            count = Math.Min(values.Length, onEachLine);
            Span<byte> line = output.Take((count * width) + 1);
            for (int i = 0; i < count; i++)
                Put(line.Slice(i * width, width), values[i]);
            line[^1] = (byte)'\n';
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(Span<byte> field, long value)
    {
        const ulong Blanks = 0x2020202020202020, Zeros = 0x3030303030303030;
        if ((ulong)value >= 100_000_000 || field.Length > 16)
        {
            PutRare(field, value);
            return;
        }
        (uint high, uint low) = Math.DivRem((uint)value, 10_000);
        ulong digits = Digits[high] | ((ulong)Digits[low] << 32);
        int zeroBits = System.Numerics.BitOperations.TrailingZeroCount(digits | (1UL << 56)) & ~7;
        BinaryPrimitives.WriteUInt64LittleEndian(field, Blanks);
        BinaryPrimitives.WriteUInt64LittleEndian(field[^8..], digits | Blanks | (Zeros << zeroBits));
    }

    private static void PutRare(Span<byte> field, long value)
    {
        Span<byte> text = stackalloc byte[20];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        AlignRight(text[..length], field);
    }

    public static void AlignRight(ReadOnlySpan<byte> text, Span<byte> field)
    {
        "                         "u8[..field.Length].CopyTo(field);
        text.CopyTo(field[^text.Length..]);
    }

    private static uint[] MakeDigits()
    {
        uint[] table = new uint[10_000];
        for (uint i = 0; i < table.Length; i++)
            table[i] = (i / 1000) | ((i / 100 % 10) << 8) | ((i / 10 % 10) << 16) | ((i % 10) << 24);
        return table;
    }
}
