using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ply;

/// <summary>Writes a PLY file in double precision, as text or little-endian binary, with each field as properties.</summary>
internal sealed class PlyWriter(Mesh mesh, OutputFile file)
{
    private const long LargestExactInteger = 1L << 53;
    private readonly Emitter output = new(file.Stream);
    private readonly bool binary = file.Binary == true;

    private NoteLines Notes => field ??= new(output, "comment ");

    public void Write()
    {
        Stored[] onPoints = Store(FieldLocation.Point, "x", "y", "z");
        Stored[] onCells = Store(FieldLocation.Cell, "vertex_indices", "vertex_index", "vertex1", "vertex2", "texcoord");
        file.Warn("a property's name is one unique word of ASCII: wrote", onPoints.Concat(onCells)
            .Where(stored => !stored.Names.SequenceEqual(PlyFields.PropertyNames(stored.Field)))
            .Select(stored => $"{Listing.Quoted(stored.Field.Name)} as '{string.Join("', '", stored.Names)}'"));
        CellBlock? polygons = mesh.Cells.Find(CellShape.Polygon);
        bool longFaces = polygons is not null && Enumerable.Range(0, polygons.Count).Any(i => polygons[i].Length > byte.MaxValue);

        output.Line("ply").Line(binary ? "format binary_little_endian 1.0" : "format ascii 1.0");
        output.Line("comment Written by MeshHub");
        foreach (string texture in mesh.Metadata.GetValueOrDefault(PlyReader.Textures, "").Split('\n', '\r').Where(s => s != ""))
            output.Text("comment " + PlyReader.TextureMark).Line(texture);
        Declare("vertex", mesh.Points.Length, onPoints, "double x", "double y", "double z");
        Declare("face", mesh.Cells.CountOf(2), onCells, $"list {(longFaces ? "int" : "uchar")} int vertex_indices");
        if (mesh.Cells.CountOf(1) > 0)
            Declare("edge", mesh.Cells.CountOf(1), onCells, "int vertex1", "int vertex2");
        output.Line("end_header");

        WriteVertices(onPoints);
        foreach (CellBlock block in mesh.Cells.Blocks.OrderByDescending(block => block.Type.Dimension))
            WriteCells(block, longFaces ? NumberType.Int32 : NumberType.UInt8, onCells);
        output.Flush();
    }

    private Stored[] Store(FieldLocation location, params string[] reserved)
    {
        HashSet<string> taken = new(reserved, StringComparer.OrdinalIgnoreCase);
        string Safe(string name) => GroupNote.SafeName(name.Length > 0 ? name : "_", c => c is > ' ' and < '\x7F', taken, 60);
        return [.. mesh.Fields.Where(field => field.Location == location)
            .Select(field => new Stored(field, TypeFor(field), [.. PlyFields.PropertyNames(field).Select(Safe)]))];
    }

    // Only the types that all readers know. The note brings the field's own type back.
    private NumberType TypeFor(Field field)
    {
        if (!field.IsInteger)
            return field.Type;
        ReadOnlySpan<long> values = field.Last.Integers;
        if (field.Type == NumberType.UInt8 && !values.ContainsAnyExceptInRange(0, byte.MaxValue))
            return NumberType.UInt8;
        if (!values.ContainsAnyExceptInRange(int.MinValue, int.MaxValue))
            return NumberType.Int32;
        if (values.ContainsAnyExceptInRange(-LargestExactInteger, LargestExactInteger))
            file.Lose($"field '{field.Name}' is rounded to 53 bits, since PLY has no 64-bit integers");
        return NumberType.Float64;
    }

    private void Declare(string element, int count, Stored[] fields, params string[] ownProperties)
    {
        foreach (Stored stored in fields)
            Notes.Write(PlyFields.Note(element, stored.Names[0], stored.Field));
        output.Text($"element {element} ").Number(count).Line();
        foreach (string property in ownProperties)
            output.Text("property ").Line(property);
        foreach (Stored stored in fields)
        {
            string type = stored.Type switch
            {
                NumberType.Float64 => "double",
                NumberType.Float32 => "float",
                NumberType.UInt8 => "uint8",
                _ => "int",
            };
            foreach (string name in stored.Names)
                output.Line($"property {type} {name}");
        }
    }

    private void WriteVertices(Stored[] fields) => output.Rows(mesh.Points.Length, (rows, start, end) =>
    {
        for (int point = start; point < end; point++)
        {
            _ = binary ? rows.Binary(mesh.Points[point]) : rows.Point(mesh.Points[point]);
            EndRow(rows, fields, point);
        }
    });

    private void WriteCells(CellBlock block, NumberType countType, Stored[] fields)
    {
        int first = mesh.Cells.Start(block);
        bool isFace = block.Type.Dimension == 2;
        output.Rows(block.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                ReadOnlySpan<int> nodes = block[i];
                if (binary && isFace)
                    WriteBinary(rows, countType, nodes.Length);
                if (binary)
                    rows.Raw(nodes);
                else
                    rows.Number(isFace ? nodes.Length : nodes[0]);
                for (int k = isFace ? 0 : 1; !binary && k < nodes.Length; k++)
                    rows.Text(' ').Number(nodes[k]);
                EndRow(rows, fields, first + i);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndRow(Emitter rows, Stored[] fields, int row)
    {
        foreach ((Field field, NumberType type, _) in fields)
        {
            for (int at = row * field.Components; at < (row + 1) * field.Components; at++)
            {
                if (binary)
                    WriteBinary(rows, type, field.Last[at]);
                else if (field.IsInteger)
                    rows.Text(' ').Number(field.Last.Integers[at]);
                else
                    rows.Text(' ').Number(field.Last.Reals[at]);
            }
        }
        if (!binary)
            rows.Text('\n');
    }

    private static void WriteBinary(Emitter rows, NumberType type, double value) => _ = type switch
    {
        NumberType.Float64 => rows.Binary(value),
        NumberType.Float32 => rows.Binary((float)value),
        NumberType.UInt8 => rows.Binary((byte)value),
        _ => rows.Binary((int)value),
    };

    /// <summary>A field with the type and the names of its properties.</summary>
    private sealed record Stored(Field Field, NumberType Type, string[] Names);
}
