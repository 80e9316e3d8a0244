namespace MeshHub.Formats.Medit;

/// <summary>
/// Writes the sections of a mesh or solution file, as text or binary of version 2. Only a binary file too large for its 32-bit
/// offsets gets version 3, which FreeFEM reads as an empty mesh.
/// </summary>
internal sealed class MeditOutput
{
    private const long RoomForHeaders = 1 << 20;
    private readonly Emitter emitter;
    private readonly bool binary, wide;
    private long position = 2 * sizeof(int);

    /// <param name="stream">Where the file goes.</param>
    /// <param name="binary">Whether it is binary.</param>
    /// <param name="dimension">The number of coordinates.</param>
    /// <param name="rowBytes">At least the size of all rows in binary.</param>
    public MeditOutput(Stream stream, bool binary, int dimension, long rowBytes)
    {
        (emitter, this.binary, Dimension, wide) = (new(stream), binary, dimension, rowBytes + RoomForHeaders > int.MaxValue);
        if (binary)
        {
            emitter.Binary(1).Binary(wide ? 3 : 2);
            Open(Keywords.Dimension, position += SectionHeader + sizeof(int)).Binary(dimension);
        }
        else
        {
            emitter.Text("MeshVersionFormatted 2\n\nDimension ").Number(dimension).Line();
        }
    }

    /// <summary>Fills one row: first its reals, then its integers.</summary>
    public delegate void RowSource(int row, Span<double> reals, Span<long> integers);

    public int Dimension { get; }

    private int SectionHeader => sizeof(int) + (wide ? sizeof(long) : sizeof(int));

    /// <summary>Writes a section. <paramref name="types"/> is the list of a solution's types, or empty.</summary>
    public void Section(Keyword keyword, int rows, int reals, int integers, RowSource source, params ReadOnlySpan<long> types)
    {
        long[] header = types.IsEmpty ? [] : [types.Length, .. types];
        position += SectionHeader + (4L * (1 + header.Length)) + (rows * ((8L * reals) + (4 * integers)));
        if (binary)
            Open(keyword, position).Binary(rows);
        else
            emitter.Line().Line(keyword.Name).Number(rows).Line();
        WriteRow(emitter, [], header);
        emitter.Rows(rows, (part, start, end) =>
        {
            (double[] rowReals, long[] rowIntegers) = (new double[reals], new long[integers]);
            for (int row = start; row < end; row++)
            {
                source(row, rowReals, rowIntegers);
                WriteRow(part, rowReals, rowIntegers);
            }
        });
    }

    public void End(IEnumerable<Note> notes)
    {
        if (binary)
            Open(Keywords.End, 0);
        else
            emitter.Line().Line(Keywords.End.Name);
        foreach (Note note in notes)
            emitter.Line(note.ToString());
        emitter.Flush();
    }

    private Emitter Open(Keyword keyword, long next) =>
        wide ? emitter.Binary(keyword.Code).Binary(next) : emitter.Binary(keyword.Code).Binary((int)next);

    private void WriteRow(Emitter part, ReadOnlySpan<double> reals, ReadOnlySpan<long> integers)
    {
        if (binary)
        {
            part.Raw(reals);
            foreach (long value in integers)
                part.Binary((int)value);
        }
        else if (integers.IsEmpty)
        {
            part.Table(reals, reals.Length);
        }
        else
        {
            foreach (double value in reals)
                part.Number(value).Text(' ');
            part.Table(integers, integers.Length);
        }
    }
}
