using System.Numerics;

namespace MeshHub;

/// <summary>The leading 128 bits, rounded down, of every power of ten that a double can need.</summary>
internal static class PowersOfTen
{
    public const int Least = -342, Most = 324;

    /// <summary>The powers from 0 to this one fit in 128 bits, so their rounding loses nothing.</summary>
    public const int LastExact = 55;

    /// <summary>For each power from <see cref="Least"/> on, the high and then the low 64 bits. The first bit is 1.</summary>
    public static readonly ulong[] Bits = Compute();

    /// <summary>The binary exponent of a power of ten: floor(power * log2(10)).</summary>
    public static int Log2(int power) => (power * 1741647) >> 19;

    // Powers of five have the same leading bits. Long arithmetic on them takes some tens of microseconds.
    private static ulong[] Compute()
    {
        const int Limbs = 32;
        ulong[] bits = new ulong[2 * (Most - Least + 1)];
        uint[] number = new uint[Limbs];
        number[4] = 1;
        for (int power = 0; power <= Most; power++)
        {
            TakeLeading(number, bits, power);
            ulong carry = 0;
            for (int i = 0; i < Limbs; i++, carry >>= 32)
                number[i] = (uint)(carry += 5UL * number[i]);
        }
        number = new uint[Limbs];
        number[^1] = 1u << 31;
        for (int power = -1; power >= Least; power--)
        {
            ulong rest = 0;
            for (int i = Limbs - 1; i >= 0; i--, rest %= 5)
                number[i] = (uint)((rest = (rest << 32) + number[i]) / 5);
            TakeLeading(number, bits, power);
        }
        return bits;
    }

    private static void TakeLeading(uint[] number, ulong[] bits, int power)
    {
        int top = number.Length - 1;
        while (number[top] == 0)
            top--;
        int shift = BitOperations.LeadingZeroCount(number[top]);
        ulong Limb(int i) => (((ulong)number[top - i] << 32) + number[top - i - 1]) << shift >> 32;
        bits[2 * (power - Least)] = (Limb(0) << 32) + Limb(1);
        bits[(2 * (power - Least)) + 1] = (Limb(2) << 32) + Limb(3);
    }
}
