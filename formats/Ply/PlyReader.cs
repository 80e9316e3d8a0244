using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Ply;

/// <summary>
/// Reads a PLY file: every element as a table, then points from "vertex", cells from "face", "tristrips" and "edge", and
/// fields from the properties that are left.
/// </summary>
internal sealed class PlyReader(InputFile file)
{
    /// <summary>The metadata that holds the comments which name texture images, one name a line.</summary>
    public const string Textures = "ply.textures", TextureMark = "TextureFile ";

    private readonly MeshBuilder builder = new();
    private readonly List<int> corners = [];
    private readonly List<string> skipped = [];

    // For each table that gave cells: its first cell, and the row that each of its cells came from.
    private readonly List<(Table Table, int FirstCell, List<int> Rows)> sources = [];

    public Mesh Read()
    {
        Scanner scanner = file.Scan();
        PlyHeader header = PlyHeader.Read(file, scanner);
        List<Table> tables = [.. header.Elements.Select(element => Table.Read(scanner, header, element))];
        if (scanner.HasWord())
            file.Warn($"skipped {scanner.Remaining} bytes after the last element that the header announces");

        if (tables.Sum(table => (long)table.LongRows) is > 0 and var longRows)
            skipped.Add($"values that the header does not declare, on {longRows} lines");

        Table vertices = tables.Find(table => table.Name == "vertex") ?? throw file.Error("the header has no element 'vertex'");
        AddPoints(vertices);
        foreach (Table table in tables.Where(table => !ReferenceEquals(table, vertices) && table.Rows > 0))
            AddCells(table);
        foreach ((Field field, List<Column> columns) in PlyFields.Find(vertices, FieldLocation.Point, header.Notes))
            builder.Fields.Add(new FieldValues(field, vertices.Rows).Fill(columns, 0, Arrays.Sequence(vertices.Rows)).Field);
        AddCellFields(header);
        AddCornerUvs();
        foreach (Table table in sources.Select(source => source.Table).Prepend(vertices))
            skipped.AddRange(table.Columns.Where(c => c.Property.CountType is not null).Select(c => $"list '{c.Property.Name}'"));
        if (skipped.Count > 0)
            file.Warn($"skipped {string.Join(", ", skipped.Take(10))}");

        Mesh mesh = builder.Build() with { CellNumbers = default };
        string textures = string.Join('\n', header.Comments
            .Where(comment => comment.StartsWith(TextureMark, StringComparison.OrdinalIgnoreCase))
            .Select(comment => comment[TextureMark.Length..]));
        return textures.Length == 0 ? mesh : mesh with { Metadata = new Dictionary<string, string> { [Textures] = textures } };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPoints(Table vertices)
    {
        Column? x = vertices.Take(list: false, "x"), y = vertices.Take(list: false, "y"), z = vertices.Take(list: false, "z");
        if (x is null || y is null)
            throw file.Error("the element 'vertex' has no properties x and y");
        builder.Points.Capacity = vertices.Rows;
        for (int row = 0; row < vertices.Rows; row++)
            builder.Points.Add(new(x.Real(row), y.Real(row), z?.Real(row) ?? 0));
    }

    private void AddCells(Table table)
    {
        int first = builder.Cells.Count;
        List<int> rows = new(table.Rows);
        Column? list = table.Take(list: true, "vertex_indices", "vertex_index");
        if (table.Name == "tristrips" && list is not null)
            AddStrips(table, list, rows);
        else if (table.Name is "face" or "edge" && list is not null)
            AddFaces(table, list, rows);
        else if (table.Name == "edge" && table.Take(list: false, "vertex1") is { } from &&
            table.Take(list: false, "vertex2") is { } to)
            AddEdges(table, from, to, rows);
        else if (table.Name == "face")
            throw file.Error("the element 'face' has no list 'vertex_indices'");
        else
            skipped.Add($"element '{table.Name}'");
        if (rows.Count > 0)
            sources.Add((table, first, rows));
    }

    // Some programs write points and lines as faces of one and two corners.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFaces(Table table, Column list, List<int> rows)
    {
        for (int row = 0; row < table.Rows; row++)
        {
            corners.Clear();
            for (int at = list.Offsets[row]; at < list.Offsets[row + 1]; at++)
                corners.Add(Vertex(table, row, list.Integer(at)));
            if (corners.Count == 0)
                continue;
            builder.Cells.Add(ReferenceCell.SideShape(corners.Count), CollectionsMarshal.AsSpan(corners));
            rows.Add(row);
        }
        if (rows.Count < table.Rows)
            skipped.Add($"{table.Rows - rows.Count} faces without corners");
    }

    // -1 starts a new strip. Every second triangle is turned, and those with a repeated corner only join two strips.
    private void AddStrips(Table table, Column list, List<int> rows)
    {
        for (int row = 0; row < table.Rows; row++)
        {
            corners.Clear();
            for (int at = list.Offsets[row]; at < list.Offsets[row + 1]; at++)
            {
                if (list.Integer(at) == -1)
                    corners.Clear();
                else
                    corners.Add(Vertex(table, row, list.Integer(at)));
                if (corners is not [.., var a, var b, var c] || a == b || b == c || c == a)
                    continue;
                builder.Cells.Add(CellShape.Triangle, corners.Count % 2 == 1 ? [a, b, c] : [b, a, c]);
                rows.Add(row);
            }
        }
    }

    private void AddEdges(Table table, Column from, Column to, List<int> rows)
    {
        for (int row = 0; row < table.Rows; row++)
        {
            builder.Cells.Add(CellShape.Line, Vertex(table, row, from.Integer(row)), Vertex(table, row, to.Integer(row)));
            rows.Add(row);
        }
    }

    private int Vertex(Table table, int row, long index) => (ulong)index < (ulong)builder.Points.Count
        ? (int)index
        : throw file.Error($"{table.Name} {row} uses vertex {index}, but the file has {builder.Points.Count}, counted from 0");

    // Faces and edges may have a property in common. Cells of an element that lacks it get NaN or 0.
    private void AddCellFields(PlyHeader header)
    {
        OrderedDictionary<(string, int, NumberType), FieldValues> fields = [];
        long size = 0;
        foreach ((Table table, int first, List<int> rows) in sources)
        {
            foreach ((Field field, List<Column> columns) in PlyFields.Find(table, FieldLocation.Cell, header.Notes))
            {
                if (!fields.TryGetValue((field.Name, field.Components, field.Type), out FieldValues? values))
                {
                    if ((size += (long)field.Components * builder.Cells.Count) > (1 << 20) + (8 * file.Length))
                        throw file.Error("its properties make far more values than a file of this size can need");
                    fields[(field.Name, field.Components, field.Type)] = values = new(field, builder.Cells.Count);
                }
                values.Fill(columns, first, CollectionsMarshal.AsSpan(rows));
            }
        }
        builder.Fields.AddRange(fields.Values.Select(values => values.Field));
    }

    // MeshLab gives each face a list "texcoord" of u and v for each corner.
    private void AddCornerUvs()
    {
        if (sources is not [({ Name: "face" } faces, _, var rows), ..] || faces.Take(list: true, "texcoord") is not { } list)
            return;
        (CellList cells, int[] added) = builder.Cells.Build(builder.Points.Count);
        int[] addedToCell = Arrays.Invert(added, added.Length);
        double[] values = Arrays.Filled(2 * cells.NodeOffset(cells.Count), double.NaN);
        for (int i = 0, next = 0; i < rows.Count; i++)
        {
            int start = list.Offsets[rows[i]], length = 2 * cells[addedToCell[i]].Length;
            for (int k = 0; k < length && list.Offsets[rows[i] + 1] - start == length; k++)
                values[next + k] = list.Real(start + k);
            next += length;
        }
        builder.Fields.Add(Field.Real(PlyFields.Uv, FieldLocation.CellNode, values, 2));
    }

    /// <summary>A field whose rows are being filled.</summary>
    private sealed class FieldValues(Field empty, int count)
    {
        private readonly double[] reals = Arrays.Filled(empty.IsInteger ? 0 : count * empty.Components, double.NaN);
        private readonly long[] integers = new long[empty.IsInteger ? count * empty.Components : 0];

        public Field Field => empty with { Steps = [new FieldStep(reals, integers)] };

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public FieldValues Fill(List<Column> columns, int first, ReadOnlySpan<int> rows)
        {
            int at = first * columns.Count;
            foreach (int row in rows)
            {
                foreach (Column column in columns)
                {
                    if (empty.IsInteger)
                        integers[at++] = column.Integer(row);
                    else
                        reals[at++] = empty.Type == NumberType.Float32 ? (float)column.Real(row) : column.Real(row);
                }
            }
            return this;
        }
    }
}
