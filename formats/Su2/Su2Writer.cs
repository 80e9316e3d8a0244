using System.Text;

namespace MeshHub.Formats.Su2;

/// <summary>
/// Writes the cells of highest dimension as elements, and those one dimension lower as a marker for each of their groups.
/// Comments at the end keep exact names, tags and the groups of elements.
/// </summary>
internal sealed class Su2Writer(Mesh mesh, OutputFile file)
{
    private readonly Emitter text = new(file.Stream);
    private readonly int[] elements = mesh.Cells.OfDimension(mesh.Dimension);

    public void Write()
    {
        ReportLowerCells();
        bool flat = mesh.Dimension < 3 && mesh.Points.All(point => BitConverter.DoubleToInt64Bits(point.Z) == 0);
        text.Text("NDIME= ").Number(flat ? 2 : 3).Text("\nNELEM= ").Number(elements.Length).Line();
        WriteCells(elements, numbered: true);
        text.Text("NPOIN= ").Number(mesh.Points.Length).Line();
        text.Rows(mesh.Points.Length, (part, start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                Vec3 at = mesh.Points[point];
                (flat ? part.Number(at.X).Text(' ').Number(at.Y) : part.Point(at)).Text(' ').Number(point).Line();
            }
        });
        List<string> notes = WriteMarkers();
        if (notes.Count > 0)
            notes.Insert(0, $"elements {elements.Length}");
        notes.ForEach(note => text.Text(Su2Format.NotePrefix).Line(note));
        text.Flush();
    }

    private void ReportLowerCells()
    {
        if (mesh.Dimension < 3 || mesh.Cells.CountOf(1) is not (> 0 and var lines))
            return;
        string[] names = [.. mesh.Groups.Where(group => OfDimension(group, 1).Length > 0).Select(group => $"'{group.Label}'")];
        string from = names.Length > 0 ? $", from {string.Join(", ", names)}" : "";
        file.Lose($"su2 holds no line cells in a volume mesh: dropped {lines:N0}{from}");
    }

    // Returns the notes.
    private List<string> WriteMarkers()
    {
        List<(string Name, int[] Cells)> markers = [];
        List<string> notes = [];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase) { "SEND_RECEIVE" };
        string AddMarker(string name, int[] cells)
        {
            markers.Add((GroupNote.SafeName(name, c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.', taken), cells));
            return $" marker={markers[^1].Name}";
        }

        bool[] grouped = new bool[mesh.Cells.Count];
        int[] places = Arrays.Invert(elements, mesh.Cells.Count);
        foreach (Group group in mesh.Groups)
        {
            int[] faces = OfDimension(group, mesh.Dimension - 1), inside = OfDimension(group, mesh.Dimension);
            Array.ForEach(faces, cell => grouped[cell] = true);
            string marker = faces.Length > 0 ? AddMarker(group.Label, faces) : "";
            if (faces.Length + inside.Length > 0 || group.Members.IsEmpty)
                notes.Add($"group {GroupNote.Of(group)}{marker}{Ranges(inside, places)}");
        }
        if (Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension - 1), cell => !grouped[cell]) is { Length: > 0 } rest)
            notes.Add("ungrouped" + AddMarker("unmarked", rest));

        text.Text("NMARK= ").Number(markers.Count).Line();
        foreach ((string name, int[] cells) in markers)
        {
            text.Text("MARKER_TAG= ").Line(name).Text("MARKER_ELEMS= ").Number(cells.Length).Line();
            WriteCells(cells, numbered: false);
        }
        return notes;
    }

    private void WriteCells(int[] cells, bool numbered) => text.Rows(cells.Length, (part, start, end) =>
    {
        Span<long> row = stackalloc long[10];
        for (int i = start; i < end; i++)
        {
            CellShape shape = mesh.Cells.TypeOf(cells[i]).Shape;
            ReadOnlySpan<int> nodes = mesh.Cells[cells[i]];
            (row[0], row[nodes.Length + 1]) = (Su2Format.Codes[(int)shape], i);
            for (int k = 0; k < nodes.Length; k++)
                row[k + 1] = nodes[shape == CellShape.Wedge ? Su2Format.WedgeOrder[k] : k];
            part.Table(row[..(nodes.Length + (numbered ? 2 : 1))], row.Length);
        }
    });

    private int[] OfDimension(Group group, int dimension) =>
        Array.FindAll(group.Members.ToArray(), cell => mesh.Cells.TypeOf(cell).Dimension == dimension);

    private static string Ranges(int[] cells, int[] places)
    {
        var ranges = new StringBuilder();
        for (int first = 0, last; first < cells.Length; first = last + 1)
        {
            for (last = first; last + 1 < cells.Length && places[cells[last + 1]] == places[cells[last]] + 1;)
                last++;
            ranges.Append(first == 0 ? " elements=" : ",").Append(places[cells[first]]);
            if (last > first)
                ranges.Append('-').Append(places[cells[last]]);
        }
        return ranges.ToString();
    }
}
