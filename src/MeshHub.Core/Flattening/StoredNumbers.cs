using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Takes the little-endian values from index <paramref name="start"/> on.</summary>
public delegate void ValueSink(long start, ReadOnlySpan<byte> raw);

/// <summary>
/// The numbers of one array in a file. A format hands them out in pieces, in whatever type they have, and they go
/// straight to their place in a field, in points or in indices.
/// </summary>
/// <param name="file">The file to name in errors.</param>
/// <param name="name">The array's name.</param>
/// <param name="type">The type that the file declares.</param>
/// <param name="components">The number of values in a row.</param>
public abstract class StoredNumbers(InputFile file, string name, NumberType type, int components)
{
    /// <summary>The array's name.</summary>
    public string Name => name;

    /// <summary>The type that the file declares.</summary>
    public NumberType Type => type;

    /// <summary>The number of values in a row.</summary>
    public int Components => components;

    /// <summary>The number of values. It must have been checked against the bytes there are.</summary>
    public abstract long Length { get; }

    /// <summary>The type of the values that <see cref="Read"/> hands out.</summary>
    protected virtual NumberType RawType => type;

    /// <summary>The first rows as a field; all of them if no count is given.</summary>
    public Field ToField(FieldLocation location, int? rows)
    {
        long count = (rows ?? (Length / components)) * components;
        FieldStep step = type.IsInteger() ? new(default, ToIntegers(count)) : new(ToReals(count));
        return new(name, location, components, type, (FieldStep[])[step]);
    }

    /// <summary>The first values as reals.</summary>
    public double[] ToReals(long count)
    {
        double[] values = Arrays.Allocate<double>(Require(count));
        ReadFirst(count, (start, raw) => RawType.Widen(raw, values.AsSpan((int)start, raw.Length / RawType.Size())));
        return values;
    }

    /// <summary>The first values as whole numbers.</summary>
    public long[] ToIntegers(long count)
    {
        long[] values = Arrays.Allocate<long>(Require(count));
        ReadFirst(count, (start, raw) => RawType.Widen(raw, values.AsSpan((int)start, raw.Length / RawType.Size())));
        return values;
    }

    /// <summary>The first rows as positions, with 0 for the coordinates that a row lacks.</summary>
    public Vec3[] ToPoints(int count)
    {
        if (components > 3)
            throw Error($"has {components} coordinates for each point");
        Vec3[] points = Arrays.Allocate<Vec3>(Require((long)count * components) / components);
        if (components == 3 && count <= int.MaxValue / 3)
        {
            ReadFirst(3L * count, (start, raw) =>
                RawType.Widen(raw, MemoryMarshal.Cast<Vec3, double>(points.AsSpan())
                    .Slice((int)start, raw.Length / RawType.Size())));
            return points;
        }
        double[] values = ToReals((long)count * components);
        for (int i = 0; i < count; i++)
            points[i] = new(values[components * i], components > 1 ? values[(2 * i) + 1] : 0, 0);
        return points;
    }

    /// <summary>
    /// The first values as indices. Those beyond 32 bits become the nearest that fits, for later checks to refuse.
    /// </summary>
    public int[] ToIndices(long count)
    {
        int[] values = Arrays.Allocate<int>(Require(count));
        ReadFirst(count, (start, raw) =>
        {
            if (RawType == NumberType.Int32)
                MemoryMarshal.Cast<byte, int>(raw).CopyTo(values.AsSpan((int)start));
            else
                Saturate(raw, values.AsSpan((int)start, raw.Length / RawType.Size()));
        });
        return values;
    }

    /// <summary>An error about this array.</summary>
    public MeshHubException Error(string cause) => file.Error($"array '{name}' {cause}");

    /// <summary>Hands out all values, in pieces and in order.</summary>
    protected abstract void Read(ValueSink sink);

    private long Require(long count) => count <= Length ? count : throw Error($"has {Length} values where {count} are needed");

    private void ReadFirst(long count, ValueSink sink) => Read((start, raw) =>
    {
        if (start < count)
            sink(start, raw[..(int)Math.Min(raw.Length, (count - start) * RawType.Size())]);
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Saturate(ReadOnlySpan<byte> raw, Span<int> values)
    {
        Span<long> buffer = new long[Math.Min(values.Length, 1024)];
        for (int done = 0; done < values.Length; done += buffer.Length)
        {
            Span<long> wide = buffer[..Math.Min(buffer.Length, values.Length - done)];
            RawType.Widen(raw[(done * RawType.Size())..], wide);
            for (int i = 0; i < wide.Length; i++)
                values[done + i] = (int)Math.Clamp(wide[i], int.MinValue, int.MaxValue);
        }
    }
}
