namespace MeshHub.Formats.TetGen;

/// <summary>
/// Makes a mesh of the files that there are: points, elements, then the faces and edges. Markers and region attributes become
/// groups, and other attributes fields.
/// </summary>
internal sealed class TetGenReader(FileSet files)
{
    private readonly NodeFile nodes =
        new(files.Find(".node") ?? throw files.Given.Error("there is no .node file of the same name, which has the points"));

    private readonly List<CellBlock> blocks = [];
    private readonly List<int> references = [];
    private CellList? body;

    private bool IsOurs => nodes.Notes.Exists(note => note.Kind == TetGenFormat.OurKind);

    public Mesh Read()
    {
        ElementFile? elements = files.Find(".ele") is { } file ? new(file, nodes) : null;
        int attributes = elements is null ? 0 : AddElements(elements);
        if (nodes.Dimension == 3 && elements?.Cells is not { Count: > 0, Type.Dimension: 2 } && files.Find(".face") is { } faces)
            AddSides(faces, new(faces), CellShape.Triangle);
        if (files.Find(".edge") is { } edges)
            AddSides(edges, new(edges), CellShape.Line);
        else if (nodes.Dimension == 2 && !IsOurs && files.Find(".poly") is { } outline)
            AddSegments(outline);
        if (elements is null)
            files.Given.Warn("there is no .ele file of the same name, so the mesh has no elements");

        var cells = new CellList(nodes.Points.Length, blocks);
        cells = new EdgeNodes(cells, cells.Dimension).Raised(cells);
        return new(nodes.Points, cells)
        {
            PointNumbers = nodes.Numbers,
            Groups = [.. new ReferenceGroups(cells, [.. references], nodes.Markers, files.Given).AddNoted(nodes.Notes).Finish()],
            Fields =
            [
                .. Fields(FieldLocation.Point, nodes.Attributes, nodes.AttributeCount, nodes.AttributeCount, nodes.Points.Length),
                .. Fields(FieldLocation.Cell, elements?.Attributes ?? [], elements?.AttributeCount ?? 0, attributes, cells.Count),
            ],
        };
    }

    // Both programs put the region after any other attributes. Returns the number of those.
    private int AddElements(ElementFile elements)
    {
        if (elements.Cells.Count == 0)
            return 0;
        int width = elements.AttributeCount;
        int[] regions = new int[elements.Cells.Count];
        bool hasRegions = width > 0 && Noted(FieldLocation.Cell).Sum(column => (long)column.Components) != width;
        for (int cell = 0; cell < regions.Length && hasRegions; cell++)
        {
            double value = elements.Attributes[((cell + 1) * width) - 1];
            hasRegions = (regions[cell] = (int)value) == value;
        }
        blocks.Add(elements.Cells);
        references.AddRange(hasRegions ? regions : new int[regions.Length]);
        body = new(nodes.Points.Length, elements.Cells);
        return hasRegions ? width - 1 : width;
    }

    // What Triangle writes beside a mesh lists no vertices of its own. Any other .poly file is an input, and is left alone.
    private void AddSegments(InputFile outline)
    {
        var rows = new RowReader(outline);
        if (!rows.HasRow() || !rows.Text.Accept("0"))
            return;
        rows.Text.ReadLine();
        AddSides(outline, rows, CellShape.Line, isLastSection: false);
    }

    private void AddSides(InputFile file, RowReader rows, CellType type, bool isLastSection = true)
    {
        int corners = type.NodeCount, count = rows.Count(1 + corners, type.Dimension == 2 ? "faces" : "edges"), inner = 0;
        bool hasMarkers = rows.HasValueOnLine() && rows.Int() != 0;
        rows.Text.ReadLine();

        // Since version 1.5 TetGen puts the mid-edge nodes before the marker. The elements have those too.
        int middles = (type with { Order = 2 }).NodeCount - corners;
        bool hasMiddles = blocks is [{ Type: { Dimension: 3, Order: 2 } }, ..] && rows.HasRow() &&
            rows.ValuesOnLine() >= 1 + corners + middles + (hasMarkers ? 1 : 0);
        List<int> kept = [];
        int[] side = new int[corners];
        bool mayBeInner = isLastSection && !IsOurs && body is not null;
        for (int row = 0; row < count; row++)
        {
            rows.Next("another row").ReadInteger();
            for (int k = 0; k < corners; k++)
                side[k] = nodes.ReadIndex(rows);
            for (int k = 0; k < middles && hasMiddles; k++)
                rows.Int();
            int marker = hasMarkers ? Rows.Marker(rows) : 0;
            rows.Text.ReadLine();
            if (marker == 0 && mayBeInner && !body!.IsOnBoundary(side))
            {
                inner++;
                continue;
            }
            kept.AddRange(side);
            references.Add(marker);
        }
        if (isLastSection)
            Rows.End(rows, file, count);
        if (inner > 0)
            file.Warn($"left out {inner} {(type.Dimension == 2 ? "faces" : "edges")} that lie inside the mesh without a marker");
        if (kept.Count > 0)
            blocks.Add(new(type, kept.ToArray()));
    }

    private FieldColumn[] Noted(FieldLocation location) =>
        [.. nodes.Notes.Select(FieldColumn.Of).OfType<FieldColumn>().Where(column => column.Location == location)];

    // The notes count only while they still add up to a row. Faces and edges have no attributes.
    private IEnumerable<Field> Fields(FieldLocation location, double[] table, int width, int used, int rows)
    {
        if (table.Length == 0)
            yield break;
        if ((long)rows * used > (1 << 24) + (64L * table.Length))
            throw files.Given.Error("its few elements have too many attributes for so many faces and edges");
        FieldColumn[] columns = Noted(location);
        if (columns.Sum(column => (long)column.Components) != used)
            columns =
                [.. Enumerable.Range(1, used).Select(k => new FieldColumn(k == 1 ? "attribute" : $"attribute_{k}", location, 1))];
        int offset = 0;
        foreach (FieldColumn column in columns)
        {
            double[] values = Arrays.Filled(rows * column.Components, column.Type.IsInteger() ? 0 : double.NaN);
            for (int row = 0; row < table.Length / width; row++)
                Array.Copy(table, (row * width) + offset, values, row * column.Components, column.Components);
            offset += column.Components;
            yield return column.ToField(values);
        }
    }
}
