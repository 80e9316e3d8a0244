using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Parses the plain numbers that programs write, eight digits at a time. Each method returns where the number ends, or
/// null for anything unusual, which <see cref="NumberText"/> then looks at. Nothing at or beyond <c>end</c> is read.
/// </summary>
/// <remarks>Reals follow Lemire, "Number Parsing at a Gigabyte per Second" (2021), and are correctly rounded.</remarks>
internal static unsafe class DigitParser
{
    private const int MostDigits = 19;

    private static ReadOnlySpan<uint> SmallPowers => [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* Integer(byte* text, byte* end, out long value)
    {
        bool negative = text < end && *text == '-';
        byte* first = negative ? text + 1 : text;
        ulong digits = 0;
        text = Digits(first, end, ref digits);
        value = negative ? -(long)digits : (long)digits;
        return (ulong)(text - first - 1) < MostDigits - 1 ? text : null;
    }

    // The wide multiplication cannot be precompiled, and a file is read before a first, quick compilation would be replaced.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte* Real(byte* text, byte* end, out double value)
    {
        value = 0;
        if (text >= end)
            return null;
        ulong sign = *text == '-' ? 1UL << 63 : 0, digits = 0;
        byte* first = text += *text is (byte)'-' or (byte)'+' ? 1 : 0;
        for (; text < end && (uint)(*text - '0') <= 9; text++)
            digits = (10 * digits) + (uint)(*text - '0');
        long count = text - first, power = 0;
        if (text < end && *text == '.')
        {
            byte* fraction = text + 1;
            text = Digits(fraction, end, ref digits);
            power = fraction - text;
            count -= power;
        }
        if (count == 0 || (count > MostDigits && count - LeadingZeros(first, text) > MostDigits))
            return null;
        if (text < end && (*text | 0x20) is 'e' or 'd')
        {
            bool negative = ++text < end && *text == '-';
            first = text += text < end && *text is (byte)'-' or (byte)'+' ? 1 : 0;
            int exponent = 0;
            for (; text < end && (uint)(*text - '0') <= 9; text++)
                exponent = (10 * exponent) + (*text - '0');
            if (text - first is 0 or > 5)
                return null;
            power += negative ? -exponent : exponent;
        }
        ulong bits = digits == 0 ? 0 : Round(digits, power);
        value = Unsafe.BitCast<ulong, double>(bits | sign);
        return bits != 0 || digits == 0 ? text : null;
    }

    // The bits of digits * 10^power, or 0 if that is subnormal, too large, or too near the middle of two doubles to tell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Round(ulong digits, long power)
    {
        if (power is < PowersOfTen.Least or > PowersOfTen.Most)
            return 0;
        int zeros = BitOperations.LeadingZeroCount(digits), row = 2 * ((int)power - PowersOfTen.Least);
        ulong[] table = PowersOfTen.Bits;
        ulong high = Math.BigMul(digits << zeros, table[row], out ulong low);

        // The table's low half adds less than 1 to the high word, so it matters only where that could carry.
        if ((high & 0x1FF) == 0x1FF)
        {
            ulong more = Math.BigMul(digits << zeros, table[row + 1], out _);
            high += (low += more) < more ? 1UL : 0;
        }
        int top = (int)(high >> 63);
        ulong half = 1UL << (9 + top), rest = high & ((2 * half) - 1);
        if ((rest == half && low == 0) || (rest == half - 1 && low >= ulong.MaxValue - 1))
            return 0;
        int exponent = PowersOfTen.Log2((int)power) + 1086 + top - zeros;

        // The leading bit of the significand adds the last 1 to the exponent, and so does a carry out of it.
        return exponent is > 0 and < 2046 ? ((ulong)(exponent - 1) << 52) + (((high >> (9 + top)) + 1) >> 1) : 0;
    }

    // Appends a run of digits to a number, which wraps around if they are too many.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* Digits(byte* text, byte* end, ref ulong number)
    {
        while (end - text >= 8)
        {
            ulong word = Unsafe.ReadUnaligned<ulong>(text) ^ 0x3030303030303030;
            int count = BitOperations.TrailingZeroCount(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3;
            if (count == 0)
                return text;

            // Neighbours are joined into pairs, fours, and the whole.
            word <<= 64 - (8 * count);
            word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
            number = (number * SmallPowers[count]) + (uint)((word * 10_000) + (word >> 32));
            text += count;
            if (count < 8)
                return text;
        }
        for (; text < end && (uint)(*text - '0') <= 9; text++)
            number = (10 * number) + (uint)(*text - '0');
        return text;
    }

    private static long LeadingZeros(byte* text, byte* end)
    {
        long zeros = 0;
        for (; text < end && *text is (byte)'0' or (byte)'.'; text++)
            zeros += *text == '0' ? 1 : 0;
        return zeros;
    }
}
