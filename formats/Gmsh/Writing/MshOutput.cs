using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>Writes the numbers of an MSH file as words of text or as raw values.</summary>
internal sealed class MshOutput(Emitter emitter, bool binary)
{
    private bool midLine;

    public Emitter Text => emitter;

    public bool Binary => binary;

    public MshOutput Int(int value) => binary ? Raw(MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in value))) : Word(value);

    public MshOutput Size(long value) => binary ? Raw(MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in value))) : Word(value);

    public MshOutput Real(double value)
    {
        if (binary)
            return Raw(MemoryMarshal.AsBytes(new ReadOnlySpan<double>(in value)));
        Separate().Number(value);
        return this;
    }

    public MshOutput Reals(ReadOnlySpan<double> values)
    {
        if (binary)
            return Raw(MemoryMarshal.AsBytes(values));
        foreach (double value in values)
            Separate().Number(value);
        return this;
    }

    public MshOutput Point(Vec3 point) => Real(point.X).Real(point.Y).Real(point.Z);

    /// <summary>The number at the start of a row of nodes or data: 32 bits in a binary file.</summary>
    public MshOutput Number(long value) => binary ? Int((int)value) : Word(value);

    public void EndLine()
    {
        if (!binary)
            emitter.Text('\n');
        midLine = false;
    }

    /// <summary>Rows of whole numbers, which take 64 bits each if <paramref name="wide"/> and else 32.</summary>
    public void Table(ReadOnlySpan<long> values, int columns, bool wide)
    {
        if (!binary)
        {
            emitter.Table(values, columns);
        }
        else if (wide)
        {
            Raw(MemoryMarshal.AsBytes(values));
        }
        else
        {
            Span<int> narrow = MemoryMarshal.Cast<byte, int>(emitter.Take(4 * values.Length));
            for (int i = 0; i < narrow.Length; i++)
                narrow[i] = (int)values[i];
        }
    }

    /// <summary>Writes many rows of about <paramref name="width"/> numbers each, on all threads.</summary>
    public void Rows(int count, int width, Action<MshOutput, int, int> write) =>
        emitter.Rows(count, (part, start, end) => write(new(part, binary), start, end), Math.Max((1 << 16) / width, 1));

    /// <summary>Ends a section whose body is raw in a binary file.</summary>
    public void EndSection(string name) => emitter.Text(binary ? "\n$End" : "$End").Line(name);

    private MshOutput Raw(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(emitter.Take(bytes.Length));
        return this;
    }

    private MshOutput Word(long value)
    {
        Separate().Number(value);
        return this;
    }

    private Emitter Separate()
    {
        if (midLine)
            emitter.Text(' ');
        midLine = true;
        return emitter;
    }
}
