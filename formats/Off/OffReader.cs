using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Off;

/// <summary>Reads an OFF file, as text or big-endian binary: its keyword, its counts, the vertices and then the faces.</summary>
internal sealed class OffReader(InputFile file)
{
    private readonly RowReader rows = new(file);
    private readonly MeshBuilder builder = new();
    private OffHeader header = new();
    private bool binary;
    private int dimension = 3, longLines;

    private Scanner Text => rows.Text;

    private int Coordinates => dimension + (header.IsHomogeneous ? 1 : 0);

    public Mesh Read()
    {
        ReadKeyword();
        int points = Text.CheckCount(Int(), 2 * dimension, "vertices"), faces = Text.CheckCount(Int(), 2, "faces");

        // Nobody uses the number of edges, and some leave it out.
        if (binary || rows.HasValueOnLine())
            Int();
        ReadVertices(points);
        ReadFaces(faces);
        if (longLines > 0)
            file.Warn($"skipped values that the keyword {header.Keyword} does not declare, on {longLines} lines");
        if (rows.HasRow())
            file.Warn($"skipped {Text.Remaining} bytes after the last of the {faces} faces");
        return builder.Build() with { CellNumbers = default };
    }

    private void ReadKeyword()
    {
        ReadOnlySpan<byte> word = rows.Next("the keyword OFF").PeekWord();
        if (OffHeader.Parse(word) is { } found)
        {
            // The first count may touch the keyword.
            header = found;
            Text.Position += found.Keyword.Length;
        }
        else if (!char.IsAsciiDigit((char)word[0]))
        {
            throw Text.Unexpected(word, "the keyword OFF");
        }
        if (binary = Text.Accept("BINARY"))
            Text.ReadLine();
        if (header.HasDimension && (dimension = Int()) is not (>= 1 and <= 3))
            throw Text.Error($"vertices with {dimension} coordinates are not supported");
    }

    private int Int() => binary ? Text.ReadBinary<int>(bigEndian: true) : rows.Next("a whole number").ReadInt();

    private double Real() => binary ? Text.ReadBinary<float>(bigEndian: true) : rows.Next("a number").ReadReal();

    private void ReadVertices(int count)
    {
        if (header == new OffHeader() && !binary && TryReadPlainVertices(count))
            return;
        (double[] normals, double[] uvs) =
            (new double[header.HasNormal ? 3 * count : 0], new double[header.HasUv ? 2 * count : 0]);
        var colors = new ColorRows(count);
        int declared = Coordinates + (header.HasNormal ? 3 : 0) + (header.HasUv ? 2 : 0);
        bool isOnePerLine = !binary && !header.HasColor && IsOnePerLine(count, declared);
        Span<double> at = stackalloc double[4];
        for (int point = 0; point < count; point++)
        {
            at.Clear();
            for (int k = 0; k < Coordinates; k++)
                at[k] = Real();
            double weight = header.IsHomogeneous ? at[dimension] : 1;
            at[dimension] = 0;
            builder.AddPoint(new Vec3(at[0], at[1], at[2]) / weight);
            for (int k = 0; k < 3 && header.HasNormal; k++)
                normals[(3 * point) + k] = Real();
            if (header.HasColor)
                ReadColor(colors, point, binary ? 4 : rows.ValuesOnLine() - (header.HasUv ? 2 : 0));
            for (int k = 0; k < 2 && header.HasUv; k++)
                uvs[(2 * point) + k] = Real();
            if (isOnePerLine && rows.HasValueOnLine())
            {
                Text.ReadLine();
                longLines++;
            }
        }
        if (header.HasNormal)
            builder.Fields.Add(Field.Real(OffFormat.Normal, FieldLocation.Point, normals, 3));
        builder.Fields.AddRange(colors.ToField(FieldLocation.Point, file));
        if (header.HasUv)
            builder.Fields.Add(Field.Real(OffFormat.Uv, FieldLocation.Point, uvs, 2));
    }

    // The usual file has nothing but coordinates here, which all threads can parse.
    private bool TryReadPlainVertices(int count)
    {
        if (!rows.HasRow() || rows.ValuesOnLine() != 3)
            return false;
        long start = Text.Position;
        CollectionsMarshal.SetCount(builder.Points, count);
        try
        {
            Text.ReadReals(MemoryMarshal.Cast<Vec3, double>(CollectionsMarshal.AsSpan(builder.Points)));
            if (!Text.HasWordOnLine())
                return true;
        }
        catch (MeshHubException)
        {
            // Number by number, comments are passed, and a real fault is met again.
        }
        builder.Points.Clear();
        Text.Position = start;
        return false;
    }

    // Vertices may be spread over lines in any way, but some programs put colours after them without saying so.
    private bool IsOnePerLine(int count, int declared)
    {
        long start = Text.Position;
        int first = rows.HasRow() ? rows.ValuesOnLine() : 0, line = 0;
        for (; line < count && rows.HasRow() && rows.ValuesOnLine() is var width && (width == first || width == declared); line++)
            Text.ReadLine();
        Text.Position = start;
        return line == count && first >= declared;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadFaces(int count)
    {
        var colors = new ColorRows(count);
        int[] corners = new int[4];
        for (int face = 0; face < count; face++)
        {
            int size = Text.CheckCount(Int(), 2, "corners");
            corners = size == 0 ? throw Text.Error("a face has no corners") : size > corners.Length ? new int[size] : corners;
            for (int k = 0; k < size; k++)
            {
                corners[k] = !binary && Text.HasWordOnLine() ? Text.ReadInt() : Int();
                if ((uint)corners[k] >= builder.Points.Count)
                    throw Text.Error($"vertex {corners[k]} is not defined; the {builder.Points.Count} vertices count from 0");
            }
            builder.Cells.Add(ReferenceCell.SideShape(size), corners.AsSpan(0, size));
            if (binary || Text.HasWordOnLine())
                ReadColor(colors, face, binary ? Int() : rows.ValuesOnLine());
        }
        builder.Fields.AddRange(colors.ToField(FieldLocation.Cell, file));
    }

    private void ReadColor(ColorRows colors, int row, int count)
    {
        Span<double> color = stackalloc double[4];
        bool isReal = binary;
        for (int k = 0; k < count; k++)
        {
            isReal = isReal || Text.PeekWord().ContainsAnyExceptInRange((byte)'0', (byte)'9');
            double value = Real();
            if (k < color.Length)
                color[k] = value;
        }
        longLines += count > color.Length ? 1 : 0;
        colors.Set(row, color[..Math.Clamp(count, 0, color.Length)], isReal);
    }
}
