namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Writes each time step of each field as a data section. Every row is there, in the order of the file's nodes or
/// elements, since meshio goes by order alone.
/// </summary>
internal sealed class DataWriter(Layout layout, MshOutput output)
{
    private readonly Mesh mesh = layout.Mesh;

    /// <summary>For each field, the name that it has in the file.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The partition that the mesh is, if it is one of several in the file.</summary>
    public int? Partition { get; init; }

    /// <summary>Whether the steps' own indices can tell them apart in the file; if not they are counted from 0.</summary>
    public static bool KeepsIndices(Field field)
    {
        for (int i = 0; i < field.Steps.Length; i++)
        {
            if (field.Steps[i].Index <= (i > 0 ? field.Steps[i - 1].Index : -1))
                return false;
        }
        return true;
    }

    public void Write()
    {
        HashSet<string> taken = [];
        foreach (Field field in mesh.Fields)
        {
            string plain = field.Name.Length > 0 ? Conventions.PlainName(field.Name) : "data", name = plain;
            for (int suffix = 2; !taken.Add($"{(int)field.Location} {name}"); suffix++)
                name = $"{plain}_{suffix}";
            Names.Add(name);
            if (field.Location == FieldLocation.Mesh || field == layout.Partitions)
                continue;
            bool keepsIndices = KeepsIndices(field);
            for (int i = 0; i < field.Steps.Length; i++)
                WriteStep(field, name, field.Steps[i], keepsIndices ? field.Steps[i].Index : i);
        }
    }

    private void WriteStep(Field field, string name, FieldStep step, int index)
    {
        bool onPoints = field.Location == FieldLocation.Point;
        string section = onPoints ? "NodeData" : field.Location == FieldLocation.Cell ? "ElementData" : "ElementNodeData";
        output.Text.Text('$').Line(section).Text("1\n\"").Text(name).Text("\"\n1\n").Number(step.Time).Line();
        int rows = onPoints ? mesh.Points.Length : layout.Pieces.Sum(piece => piece.Count);
        int width = Math.Max(field.Components, Conventions.Widening(field.Components).Length);
        long[] tags = Partition is { } partition ? [4, index, width, rows, partition] : [3, index, width, rows];
        output.Text.Table(tags, 1);
        if (onPoints)
        {
            output.Rows(mesh.Points.Length, 1 + field.Components, (part, start, end) =>
            {
                for (int point = start; point < end; point++)
                    Row(part.Number(mesh.PointNumber(point)), field, step, point).EndLine();
            });
        }
        else
        {
            layout.Pieces.ForEach(piece => WriteCellRows(field, step, piece));
        }
        output.EndSection(section);
    }

    private void WriteCellRows(Field field, FieldStep step, Piece piece)
    {
        int[] ours = field.Location == FieldLocation.CellNode ? Arrays.Invert(piece.Type.FilePlaces, piece.Type.NodeCount) : [];
        output.Rows(piece.Count, 1 + (Math.Max(ours.Length, 1) * field.Components), (part, start, end) =>
        {
            for (int place = piece.Start + start; place < piece.Start + end; place++)
            {
                int cell = layout.CellAt(place);
                part.Number(layout.NumberAt(piece, place));
                _ = ours.Length == 0 ? Row(part, field, step, cell) : part.Int(ours.Length);
                foreach (int node in ours)
                    Row(part, field, step, mesh.Cells.NodeOffset(cell) + node);
                part.EndLine();
            }
        });
    }

    private static MshOutput Row(MshOutput part, Field field, FieldStep step, int row)
    {
        int width = field.Components;
        ReadOnlySpan<int> sources = Conventions.Widening(width);
        if (!field.IsInteger && sources.IsEmpty)
            return part.Reals(step.Reals.Span.Slice(row * width, width));
        for (int k = 0; k < Math.Max(width, sources.Length); k++)
        {
            int source = sources.IsEmpty ? k : sources[k], at = (row * width) + source;
            part.Real(source < 0 ? 0 : field.Type == NumberType.UInt64 ? (ulong)step.Integers[at] : step[at]);
        }
        return part;
    }
}
