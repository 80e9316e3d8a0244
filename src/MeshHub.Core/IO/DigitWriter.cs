using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Formats numbers in the layout that the base library has under the invariant culture, and faster. Each method
/// returns where the number ends, and may overwrite up to <see cref="Room"/> bytes from where it starts.
/// </summary>
/// <remarks>The shortest digits of a real are found as in Giulietti, "The Schubfach way to render doubles" (2020).</remarks>
internal static unsafe class DigitWriter
{
    public const int Room = 48;

    private const uint TenToThe8 = 100_000_000;
    private const ulong Zeros = 0x3030303030303030;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* Integer(byte* text, long value) =>
        (ulong)value < TenToThe8 ? Short(text, (uint)value) : Long(text, value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte* Real(byte* text, double value)
    {
        ulong bits = Unsafe.BitCast<double, ulong>(value), fraction = bits & ((1UL << 52) - 1);
        int exponent = (int)(bits >> 52) & 0x7FF;
        if (exponent == 0x7FF || (exponent == 0 && fraction != 0))
            return Rare(text, value);
        *text = (byte)'-';
        text += bits >> 63;
        double size = Math.Abs(value);
        if (size < 1e15 && (long)size == size)
            return Integer(text, (long)size);

        // The digits are put one place to the right, and the layouts below move them as little as they can.
        ulong digits = Shortest(fraction, exponent, out int power);
        byte* end = Integer(text + 1, (long)digits);
        int point = (int)(end - text - 1) + power;
        while (end[-1] == '0')
            end--;
        int count = (int)(end - text - 1);
        if (point is <= 0 and > -4)
        {
            (ulong a, ulong b, byte c) = (Unsafe.ReadUnaligned<ulong>(text + 1), Unsafe.ReadUnaligned<ulong>(text + 9), text[17]);
            Unsafe.WriteUnaligned(text, Zeros - 0x200);
            text += 2 - point;
            Unsafe.WriteUnaligned(text, a);
            Unsafe.WriteUnaligned(text + 8, b);
            text[16] = c;
            return text + count;
        }
        bool scientific = point is <= 0 or > 17;
        int before = scientific ? 1 : point;
        for (int i = 0; i < before; i++)
            text[i] = i < count ? text[i + 1] : (byte)'0';
        text[before] = (byte)'.';
        end = count <= before ? text + before : end;
        return scientific ? Exponent(end, point - 1) : end;
    }

    // The fewest digits that lie within the double's rounding interval, and of those the nearest; possibly padded with zeros.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Shortest(ulong fraction, int exponent, out int power)
    {
        bool lopsided = fraction == 0 && exponent > 1;
        int binary = exponent - 1075;
        power = ((binary * 1262611) - (lopsided ? 524031 : 0)) >> 22;
        int shift = binary + PowersOfTen.Log2(-power) + 1, row = 2 * (-power - PowersOfTen.Least);
        ulong[] table = PowersOfTen.Bits;
        ulong high = table[row], low = table[row + 1] + ((uint)-power > PowersOfTen.LastExact ? 1UL : 0);

        // In quarters of the last decimal place. The interval's ends belong to it if the significand is even.
        ulong middle = 4 * (fraction + (1UL << 52)), odd = fraction & 1;
        ulong lower = Scale(high, low, (middle - (lopsided ? 1UL : 2)) << shift) + odd;
        ulong upper = Scale(high, low, (middle + 2) << shift) - odd;
        ulong exact = Scale(high, low, middle << shift), below = exact / 4, tens = below / 10;
        bool down = lower <= 40 * tens, up = (40 * tens) + 40 <= upper;
        if (down != up)
            return 10 * (tens + (up ? 1UL : 0));
        (down, up) = (lower <= 4 * below, (4 * below) + 4 <= upper);
        return below + ((down != up ? up : (exact & 3) + (below & 1) > 2) ? 1UL : 0);
    }

    // The top word of a 192-bit product, made odd if anything was cut off.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scale(ulong high, ulong low, ulong factor)
    {
        ulong carry = Math.BigMul(low, factor, out _), top = Math.BigMul(high, factor, out ulong rest);
        rest += carry;
        return (top + (rest < carry ? 1UL : 0)) | (rest > 1 ? 1UL : 0);
    }

    private static byte* Exponent(byte* text, int exponent)
    {
        (text[0], text[1], text[2]) = ((byte)'E', (byte)(exponent < 0 ? '-' : '+'), (byte)'0');
        return Short(text + (exponent is > -10 and < 10 ? 3 : 2), (uint)(exponent < 0 ? -exponent : exponent));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* Short(byte* text, uint value)
    {
        ulong digits = Spread(value);
        int leadingZeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) >> 3;
        Unsafe.WriteUnaligned(text, (digits | Zeros) >> (8 * leadingZeros));
        return text + 8 - leadingZeros;
    }

    private static byte* Long(byte* text, long value)
    {
        *text = (byte)'-';
        text += value < 0 ? 1 : 0;
        ulong size = (ulong)(value < 0 ? -value : value), upper = size / TenToThe8;
        if (upper == 0)
            return Short(text, (uint)size);
        if (upper < TenToThe8)
        {
            text = Short(text, (uint)upper);
        }
        else
        {
            text = Short(text, (uint)(upper / TenToThe8)) + 8;
            Unsafe.WriteUnaligned(text - 8, Spread((uint)(upper % TenToThe8)) | Zeros);
        }
        Unsafe.WriteUnaligned(text, Spread((uint)(size - (upper * TenToThe8))) | Zeros);
        return text + 8;
    }

    // Eight digits, one in each byte and the first in the lowest: halves, then quarters, then single digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(uint value)
    {
        ulong fours = (value / 10_000) | ((ulong)(value % 10_000) << 32);
        ulong hundreds = ((fours * 10486) >> 20) & 0x0000007F0000007F, pairs = hundreds | ((fours - (100 * hundreds)) << 16);
        ulong tens = ((pairs * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((pairs - (10 * tens)) << 8);
    }

    private static byte* Rare(byte* text, double value)
    {
        value.TryFormat(new Span<byte>(text, Room), out int written, default, CultureInfo.InvariantCulture);
        return text + written;
    }
}
