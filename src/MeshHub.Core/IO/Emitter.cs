using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub;

/// <summary>
/// Writes UTF-8 text and raw values to a stream through one buffer. Reals are written with the fewest digits that read
/// back to the same bits. Call <see cref="Flush"/> at the end.
/// </summary>
public sealed class Emitter
{
    private const int NumbersAtOnce = 256;
    private readonly Stream? stream;
    private readonly Stack<Emitter> spare = [];
    private byte[] buffer = new byte[1 << 16];
    private int used;

    /// <summary>Writes to a stream, which stays open.</summary>
    public Emitter(Stream stream) => this.stream = stream;

    // Without a stream the buffer grows instead.
    private Emitter()
    {
    }

    /// <summary>Writes text as UTF-8.</summary>
    public Emitter Text(ReadOnlySpan<char> text)
    {
        Reserve(Encoding.UTF8.GetMaxByteCount(text.Length));
        used += Encoding.UTF8.GetBytes(text, buffer.AsSpan(used));
        return this;
    }

    /// <summary>Writes one ASCII character.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Emitter Text(char character)
    {
        Reserve(1);
        buffer[used++] = (byte)character;
        return this;
    }

    /// <summary>Writes text and a line feed.</summary>
    public Emitter Line(ReadOnlySpan<char> text = default) => Text(text).Text('\n');

    /// <summary>Writes a whole number as text.</summary>
    public unsafe Emitter Number(long value)
    {
        Reserve(DigitWriter.Room);
        fixed (byte* text = buffer)
            used = (int)(DigitWriter.Integer(text + used, value) - text);
        return this;
    }

    /// <summary>Writes a real as text.</summary>
    public unsafe Emitter Number(double value)
    {
        Reserve(DigitWriter.Room);
        fixed (byte* text = buffer)
            used = (int)(DigitWriter.Real(text + used, value) - text);
        return this;
    }

    /// <summary>Writes three coordinates as text.</summary>
    public Emitter Point(Vec3 point, char separator = ' ') =>
        Number(point.X).Text(separator).Number(point.Y).Text(separator).Number(point.Z);

    /// <summary>Writes whole numbers as lines of <paramref name="columns"/> numbers, separated by spaces.</summary>
    public Emitter Table(ReadOnlySpan<long> values, int columns) => Table(values, columns, reals: false);

    /// <summary>Writes reals as lines of <paramref name="columns"/> numbers, separated by spaces.</summary>
    public Emitter Table(ReadOnlySpan<double> values, int columns) =>
        Table(MemoryMarshal.Cast<double, long>(values), columns, reals: true);

    /// <summary>Writes one raw little-endian value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Emitter Binary<T>(T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(Take(Unsafe.SizeOf<T>()), in value);
        return this;
    }

    /// <summary>Writes bytes, or other raw little-endian values.</summary>
    public Emitter Raw<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (int count; !values.IsEmpty; values = values[count..])
        {
            count = Math.Min(values.Length, 1 << 20);
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values[..count]);
            if (stream is null || bytes.Length < buffer.Length)
            {
                bytes.CopyTo(Take(bytes.Length));
                continue;
            }
            Flush();
            stream.Write(bytes);
        }
        return this;
    }

    /// <summary>The next bytes of the output, for the caller to fill at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Take(int count)
    {
        Reserve(count);
        used += count;
        return buffer.AsSpan(used - count, count);
    }

    /// <summary>
    /// Writes many rows, formatted on all threads and put out in order while later ones are still being made.
    /// <paramref name="write"/> gets an emitter of its own and the start and end of a range of rows.
    /// </summary>
    public void Rows(int count, Action<Emitter, int, int> write, int rangeSize = 8192)
    {
        if (count <= rangeSize || stream is null)
        {
            write(this, 0, count);
            return;
        }
        Flush();
        int turn = 0;
        bool failed = false;
        Work.ForRanges(count, (start, end) =>
        {
            try
            {
                Emitter? part;
                lock (spare)
                    part = spare.TryPop(out part) ? part : new();
                part.used = 0;
                write(part, start, end);

                // Ranges are handed out in order, so the one whose turn it is is always being worked on.
                for (SpinWait wait = default; Volatile.Read(ref turn) != start; wait.SpinOnce(sleep1Threshold: 2000))
                {
                    Work.ThrowIfCancelled();
                    if (Volatile.Read(ref failed))
                        return;
                }
                stream.Write(part.buffer, 0, part.used);
                Volatile.Write(ref turn, end);
                lock (spare)
                    spare.Push(part);
            }
            catch
            {
                Volatile.Write(ref failed, true);
                throw;
            }
        }, rangeSize);
    }

    /// <summary>Passes what is buffered to the stream.</summary>
    public void Flush()
    {
        Work.ThrowIfCancelled();
        stream?.Write(buffer, 0, used);
        used = stream is null ? used : 0;
    }

    private unsafe Emitter Table(ReadOnlySpan<long> values, int columns, bool reals)
    {
        for (int i = 0, left = columns; i < values.Length;)
        {
            int end = i + Math.Min(values.Length - i, NumbersAtOnce);
            Reserve((end - i) * DigitWriter.Room);
            fixed (byte* text = buffer)
            {
                byte* next = text + used;
                for (; i < end; i++)
                {
                    next = reals
                        ? DigitWriter.Real(next, Unsafe.BitCast<long, double>(values[i]))
                        : DigitWriter.Integer(next, values[i]);
                    *next++ = (byte)(--left == 0 ? '\n' : ' ');
                    left = left == 0 ? columns : left;
                }
                used = (int)(next - text);
            }
        }
        if (!values.IsEmpty)
            buffer[used - 1] = (byte)'\n';
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (count > buffer.Length - used)
            MakeRoom(count);
    }

    private void MakeRoom(int count)
    {
        Flush();
        if (count > buffer.Length - used)
            Array.Resize(ref buffer, Math.Max(2 * buffer.Length, used + count));
    }
}
