namespace MeshHub.Formats.Medit;

/// <summary>Writes the sections of a mesh or solution file: text of version 2, or binary of version 3.</summary>
internal sealed class MeditOutput
{
    private const int SectionHeader = sizeof(int) + sizeof(long);
    private readonly Emitter emitter;
    private readonly bool binary;
    private long position = 2 * sizeof(int);

    public MeditOutput(Stream stream, bool binary, int dimension)
    {
        (emitter, this.binary, Dimension) = (new(stream), binary, dimension);
        if (binary)
            emitter.Binary(1).Binary(3).Binary(Keywords.Dimension.Code).Binary(position += SectionHeader + sizeof(int))
                .Binary(dimension);
        else
            emitter.Text("MeshVersionFormatted 2\n\nDimension ").Number(dimension).Line();
    }

    /// <summary>Fills one row: first its reals, then its integers.</summary>
    public delegate void RowSource(int row, Span<double> reals, Span<long> integers);

    public int Dimension { get; }

    /// <summary>Writes a section. <paramref name="types"/> is the list of a solution's types, or empty.</summary>
    public void Section(Keyword keyword, int rows, int reals, int integers, RowSource source, params ReadOnlySpan<long> types)
    {
        long[] header = types.IsEmpty ? [] : [types.Length, .. types];
        position += SectionHeader + (4L * (1 + header.Length)) + (rows * ((8L * reals) + (4 * integers)));
        if (binary)
            emitter.Binary(keyword.Code).Binary(position).Binary(rows);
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
            emitter.Binary(Keywords.End.Code).Binary(0L);
        else
            emitter.Line().Line(Keywords.End.Name);
        foreach (Note note in notes)
            emitter.Line(note.ToString());
        emitter.Flush();
    }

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
