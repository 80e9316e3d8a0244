using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Converts between little-endian values of any <see cref="NumberType"/> and the 64-bit values that a mesh holds.
/// </summary>
public static class RawNumbers
{
    /// <summary>The bytes of one value.</summary>
    public static int Size(this NumberType type) => ((ReadOnlySpan<byte>)[8, 4, 1, 1, 2, 2, 4, 4, 8, 8])[(int)type];

    /// <summary>Whether the type holds whole numbers.</summary>
    public static bool IsInteger(this NumberType type) => type > NumberType.Float32;

    /// <summary>Fills <paramref name="values"/> from raw values of any type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Widen(this NumberType type, ReadOnlySpan<byte> raw, Span<double> values)
    {
        if (type == NumberType.Float64)
        {
            MemoryMarshal.Cast<byte, double>(raw)[..values.Length].CopyTo(values);
            return;
        }
        ReadOnlySpan<float> singles = MemoryMarshal.Cast<byte, float>(raw);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = type == NumberType.Float32 ? singles[i]
                : type == NumberType.UInt64 ? (ulong)IntegerAt(type, raw, i) : (double)IntegerAt(type, raw, i);
        }
    }

    /// <summary>Fills <paramref name="values"/> from raw values of any type. Reals lose their fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(this NumberType type, ReadOnlySpan<byte> raw, Span<long> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = IntegerAt(type, raw, i);
    }

    /// <summary>Stores reals as <see cref="NumberType.Float64"/> or <see cref="NumberType.Float32"/>.</summary>
    internal static void Narrow(this NumberType type, ReadOnlySpan<double> values, Span<byte> raw)
    {
        if (type == NumberType.Float64)
        {
            MemoryMarshal.AsBytes(values).CopyTo(raw);
            return;
        }
        Span<float> singles = MemoryMarshal.Cast<byte, float>(raw);
        for (int i = 0; i < values.Length; i++)
            singles[i] = (float)values[i];
    }

    /// <summary>Stores whole numbers in an integer type that holds them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Narrow(this NumberType type, ReadOnlySpan<long> values, Span<byte> raw)
    {
        int size = type.Size();
        if (size == 8)
            MemoryMarshal.AsBytes(values).CopyTo(raw);
        Span<int> ints = MemoryMarshal.Cast<byte, int>(raw);
        Span<short> shorts = MemoryMarshal.Cast<byte, short>(raw);
        for (int i = 0; i < values.Length && size < 8; i++)
        {
            if (size == 4)
                ints[i] = (int)values[i];
            else if (size == 2)
                shorts[i] = (short)values[i];
            else
                raw[i] = (byte)values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long IntegerAt(NumberType type, ReadOnlySpan<byte> raw, int i) => type switch
    {
        NumberType.Int8 => (sbyte)raw[i],
        NumberType.UInt8 => raw[i],
        NumberType.Int16 => MemoryMarshal.Cast<byte, short>(raw)[i],
        NumberType.UInt16 => MemoryMarshal.Cast<byte, ushort>(raw)[i],
        NumberType.Int32 => MemoryMarshal.Cast<byte, int>(raw)[i],
        NumberType.UInt32 => MemoryMarshal.Cast<byte, uint>(raw)[i],
        NumberType.Float32 => (long)MemoryMarshal.Cast<byte, float>(raw)[i],
        NumberType.Float64 => (long)MemoryMarshal.Cast<byte, double>(raw)[i],
        _ => MemoryMarshal.Cast<byte, long>(raw)[i],
    };
}
