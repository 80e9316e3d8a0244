using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Puts the little-endian values from index <paramref name="start"/> on into all of <paramref name="raw"/>.</summary>
public delegate void ValueSource(long start, Span<byte> raw);

/// <summary>An array to write. Its values are made a piece at a time, so that it never has to be in memory whole.</summary>
/// <param name="Name">The name.</param>
/// <param name="Location">What each row belongs to.</param>
/// <param name="Components">The number of values in a row.</param>
/// <param name="Type">The type of the values.</param>
/// <param name="Length">The number of values.</param>
/// <param name="Fill">Makes any piece, on any thread.</param>
public sealed record FlatArray(string Name, FieldLocation Location, int Components, NumberType Type, long Length,
    ValueSource Fill)
{
    private const int RawPiece = 1 << 18;
    private const int TextPiece = 1 << 14;

    /// <summary>The size of the raw values.</summary>
    public long ByteLength => Length * Type.Size();

    /// <summary>The coordinates of points.</summary>
    public static FlatArray Of(string name, ReadOnlyArray<Vec3> points) =>
        new(name, FieldLocation.Point, 3, NumberType.Float64, 3L * points.Length, (start, raw) =>
        {
            int first = (int)(start / 3), end = (int)((start + (raw.Length / 8) + 2) / 3);
            MemoryMarshal.AsBytes(points.Span[first..end]).Slice((int)(start % 3) * 8, raw.Length).CopyTo(raw);
        });

    /// <summary>Indices or tags, one in a row.</summary>
    public static FlatArray Of(string name, FieldLocation location, ReadOnlyArray<int> values) =>
        new(name, location, 1, NumberType.Int32, values.Length,
            (start, raw) => MemoryMarshal.AsBytes(values.Span.Slice((int)start, raw.Length / 4)).CopyTo(raw));

    /// <summary>The values of a field at one time.</summary>
    public static FlatArray Of(Field field, FieldStep step) =>
        new(field.Name, field.Location, field.Components, field.Type, step.Length, (start, raw) =>
        {
            int count = raw.Length / field.Type.Size();
            if (field.IsInteger)
                field.Type.Narrow(step.Integers.Span.Slice((int)start, count), raw);
            else
                field.Type.Narrow(step.Reals.Span.Slice((int)start, count), raw);
        });

    /// <summary>Arrays of one type about cells, one after the other.</summary>
    public static FlatArray Join(string name, NumberType type, FlatArray[] parts)
    {
        long total = 0;
        foreach (FlatArray part in parts)
            total += part.Length;
        return new(name, FieldLocation.Cell, 1, type, total, (start, raw) =>
        {
            foreach (FlatArray part in parts)
            {
                int bytes = (int)Math.Clamp((part.Length - start) * type.Size(), 0, raw.Length);
                if (bytes > 0)
                    part.Fill(start, raw[..bytes]);
                raw = raw[bytes..];
                start = Math.Max(start - part.Length, 0);
            }
        });
    }

    /// <summary>Writes the values as they are stored.</summary>
    public void WriteRaw(Emitter output, bool bigEndian = false)
    {
        int size = Type.Size();
        for (long start = 0; start < Length; start += RawPiece / size)
        {
            Span<byte> raw = output.Take((int)Math.Min(RawPiece, (Length - start) * size));
            Fill(start, raw);
            if (bigEndian)
                ByteOrder.Reverse(raw, size);
        }
    }

    /// <summary>Writes the values as text, in whole lines: a row on each, or twelve single values.</summary>
    public void WriteText(Emitter output) => output.Rows((int)((Length + TextPiece - 1) / TextPiece), (part, first, end) =>
    {
        for (long piece = first; piece < end; piece++)
            WritePiece(part, piece * TextPiece);
    }, rangeSize: 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePiece(Emitter output, long start)
    {
        int count = (int)Math.Min(TextPiece, Length - start), perLine = Components > 1 ? Components : 12;
        byte[] rented = System.Buffers.ArrayPool<byte>.Shared.Rent(16 * TextPiece);
        Span<byte> raw = rented.AsSpan(8 * TextPiece, count * Type.Size()), digits = stackalloc byte[32];
        Span<long> integers = MemoryMarshal.Cast<byte, long>(rented.AsSpan(0, 8 * count));
        Fill(start, raw);
        if (Type.IsInteger())
            Type.Widen(raw, integers);
        for (int i = 0, column = (int)(start % perLine); i < count; i++)
        {
            double real = Type == NumberType.Float64 ? MemoryMarshal.Cast<byte, double>(raw)[i]
                : Type == NumberType.Float32 ? MemoryMarshal.Cast<byte, float>(raw)[i] : 0;
            if (!double.IsFinite(real))
                output.Text(double.IsNaN(real) ? "nan" : real > 0 ? "inf" : "-inf");
            else if (Type == NumberType.Float64)
                output.Number(real);
            else if (Type == NumberType.Float32 &&
                ((float)real).TryFormat(digits, out int used, default, CultureInfo.InvariantCulture))
                output.Raw<byte>(digits[..used]);
            else if (Type == NumberType.UInt64 && integers[i] < 0)
                output.Text(((ulong)integers[i]).ToString(CultureInfo.InvariantCulture));
            else
                output.Number(integers[i]);
            column = column + 1 == perLine ? 0 : column + 1;
            output.Text(column == 0 || start + i + 1 == Length ? '\n' : ' ');
        }
        System.Buffers.ArrayPool<byte>.Shared.Return(rented);
    }
}

/// <summary>An array found in a file. It is read only if it is needed.</summary>
/// <param name="Name">The name.</param>
/// <param name="Location">What each row belongs to.</param>
/// <param name="Load">Reads it as a field, which must have one row for each point or cell if it lies on those.</param>
public sealed record StoredArray(string Name, FieldLocation Location, Func<Field> Load);
