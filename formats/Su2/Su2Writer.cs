namespace MeshHub.Formats.Su2;

/// <summary>
/// Writes each zone: the cells of highest dimension as elements, the points, and the cells one dimension lower as markers.
/// Whatever would keep the solver from using the file is named in a warning.
/// </summary>
internal sealed class Su2Writer(Mesh mesh, OutputFile file)
{
    private const double FlatEnough = 1e-9;
    private readonly Emitter text = new(file.Stream);
    private readonly Su2Zones zones = new(mesh, file);

    public void Write()
    {
        ReportLowerCells();
        bool flat = IsFlat();
        var markers = new Su2Markers(mesh, zones, file);
        if ((flat ? 2 : 3) == mesh.Dimension && OpenBoundary.Count(mesh) is > 0 and var open)
            file.Warn($"{open:N0} boundary faces are in no marker, so SU2 applies no condition there; put them in a group");

        if (zones.Elements.Length > 1)
            text.Text("NZONE= ").Number(zones.Elements.Length).Line();
        foreach ((int zone, int[] elements) in zones.Elements.Index())
        {
            if (zones.Elements.Length > 1)
                text.Text("IZONE= ").Number(zone + 1).Line();
            text.Text("NDIME= ").Number(flat ? 2 : 3).Text("\nNELEM= ").Number(elements.Length).Line();
            WriteCells(elements, numbered: true);
            WritePoints(zones.Points[zone], flat);
            WriteMarkers(markers, zone);
        }
        markers.Notes.ForEach(note => text.Text(Su2Format.NotePrefix).Line(note));
        text.Flush();
    }

    private void ReportLowerCells()
    {
        if (mesh.Dimension < 3 || mesh.Cells.CountOf(1) is not (> 0 and var lines))
            return;
        string names = Listing.Of(
            mesh.Groups.Where(group => Su2Zones.CellsOf(mesh, group, 1).Length > 0).Select(group => Listing.Quoted(group.Label)));
        file.Lose($"su2 holds no line cells in a volume mesh: dropped {lines:N0}{(names.Length > 0 ? $", from {names}" : "")}");
    }

    // SU2 solves on areas in the xy plane and on volumes, and on nothing else.
    private bool IsFlat()
    {
        if (mesh.Dimension == 3 || mesh.Points.IsEmpty)
            return mesh.Dimension < 3;
        Box box = Box.Of(mesh.Points);
        bool flat = box.Max.Z - box.Min.Z <= FlatEnough * box.Diagonal;
        if (flat && (box.Min.Z != 0 || box.Max.Z != 0))
        {
            double z = Math.Abs(box.Max.Z) > Math.Abs(box.Min.Z) ? box.Max.Z : box.Min.Z;
            file.Lose(FormattableString.Invariant($"su2 holds no z in a plane mesh: moved it from z = {z:G6} to 0"));
        }
        if (mesh.Dimension < 2)
            file.Warn("SU2 cannot solve on a mesh of lines");
        else if (!flat)
            file.Warn("SU2 cannot solve on a surface in space; if it is plane, turn it into the xy plane with 'transform'");
        return flat;
    }

    private void WritePoints(int[] points, bool flat)
    {
        text.Text("NPOIN= ").Number(points.Length).Line();
        text.Rows(points.Length, (part, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                Vec3 at = mesh.Points[points[i]];
                (flat ? part.Number(at.X).Text(' ').Number(at.Y) : part.Point(at)).Text(' ').Number(i).Line();
            }
        });
    }

    private void WriteMarkers(Su2Markers markers, int zone)
    {
        (string Name, int[] Cells)[] own = [.. markers.All
            .Select(marker => (marker.Name, Cells: Array.FindAll(marker.Cells, cell => zones.ZoneOf(cell) == zone)))
            .Where(marker => marker.Cells.Length > 0)];
        text.Text("NMARK= ").Number(own.Length).Line();
        foreach ((string name, int[] cells) in own)
        {
            text.Text("MARKER_TAG= ").Line(name).Text("MARKER_ELEMS= ").Number(cells.Length).Line();
            WriteCells(cells, numbered: false);
        }
    }

    private void WriteCells(int[] cells, bool numbered) => text.Rows(cells.Length, (part, start, end) =>
    {
        Span<long> row = stackalloc long[10];
        int[] numbers = zones.PointNumbers;
        for (int i = start; i < end; i++)
        {
            CellShape shape = mesh.Cells.TypeOf(cells[i]).Shape;
            ReadOnlySpan<int> nodes = mesh.Cells[cells[i]];
            (row[0], row[nodes.Length + 1]) = (Su2Format.Codes[(int)shape], i);
            for (int k = 0; k < nodes.Length; k++)
                row[k + 1] = numbers[nodes[shape == CellShape.Wedge ? Su2Format.WedgeOrder[k] : k]];
            part.Table(row[..(nodes.Length + (numbered ? 2 : 1))], row.Length);
        }
    });
}
