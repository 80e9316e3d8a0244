namespace MeshHub.Formats.TetGen;

/// <summary>
/// Writes Triangle's files for a mesh in the xy plane, and TetGen's for any other. Groups become region attributes and markers,
/// fields become attributes, and notes at the end of the .node file keep their names.
/// </summary>
internal sealed class TetGenWriter
{
    private readonly Mesh mesh;
    private readonly OutputFile file;
    private readonly int dimension;
    private readonly CellBlock? body;
    private readonly References references;
    private readonly EdgeNodes edgeNodes;

    public TetGenWriter(Mesh source, OutputFile file)
    {
        (this.file, dimension) = (file, source.Dimension < 3 && source.Points.All(point => point.Z == 0) ? 2 : 3);
        if (source.Cells.Blocks.Count(block => block.Type.Dimension == dimension) > 1)
        {
            file.Lose("tetgen holds elements of one order: lowered all to the first");
            source = Transfer.Apply(source, OrderLowering.ToLinear(source));
        }
        (mesh, body) = (source, source.Cells.Blocks.FirstOrDefault(block => block.Type.Dimension == dimension));
        (references, edgeNodes) = (new(mesh.Cells, mesh.Groups, new()), new(mesh.Cells, dimension));
    }

    public void Write()
    {
        Field[] onPoints = [.. mesh.Fields.Where(field => field.Location == FieldLocation.Point)];
        Field[] onCells = [.. mesh.Fields.Where(field => field.Location == FieldLocation.Cell)];
        References? markers = References.OfPoints(mesh.Points.Length, mesh.Groups);
        references.Report(file, "tetgen holds one marker or region for each cell");
        markers?.Report(file, "tetgen holds one marker for each node");
        edgeNodes.ReportLosses(mesh.Cells, "faces and edges take their mid-edge nodes from the elements", file);
        ReportFields(onPoints, onCells);

        WriteNodes(onPoints, markers,
        [
            new(TetGenFormat.OurKind, $"dimension={dimension}"), .. references.Notes("cells"), .. markers?.Notes("points") ?? [],
            .. onPoints.Concat(onCells).Select(field => FieldColumn.NoteOn(field, field.Components)),
        ]);
        WriteElements(onCells);
        WriteSides(".face", CellShape.Triangle);
        WriteSides(".edge", CellShape.Line);
    }

    private void ReportFields(Field[] onPoints, Field[] onCells)
    {
        (int first, int count) = body is null ? (0, 0) : (mesh.Cells.Start(body), body.Count);
        bool HasValues(Field field, int start, int end, Func<double, bool> test) =>
            Enumerable.Range(start * field.Components, (end - start) * field.Components).Any(i => test(field.Last[i]));
        bool IsOnSides(Field field)
        {
            bool Counts(double value) => field.IsInteger ? value != 0 : !double.IsNaN(value);
            return count == 0 || HasValues(field, 0, first, Counts) || HasValues(field, first + count, mesh.Cells.Count, Counts);
        }
        file.Lose("only elements have attributes: dropped the values on faces and edges of",
            onCells.Where(IsOnSides).Select(field => Listing.Quoted(field.Name)));
        file.Lose("TetGen and Triangle cannot read the missing or infinite values of",
            onPoints.Where(field => HasValues(field, 0, mesh.Points.Length, value => !double.IsFinite(value)))
                .Concat(onCells.Where(field => HasValues(field, first, first + count, value => !double.IsFinite(value))))
                .Select(field => Listing.Quoted(field.Name)));
        FieldColumn.ReportRounding(mesh.Fields, "tetgen", file);
    }

    private Emitter Open(string extension) => new(FileSet.Split(file.Name) is var (stem, own) && own == extension
        ? file.Stream
        : file.CreateCompanion(stem + extension));

    private void WriteNodes(Field[] fields, References? markers, Note[] notes)
    {
        Emitter text = Open(".node");
        text.Table([mesh.Points.Length, dimension, fields.Sum(field => field.Components), markers is null ? 0 : 1], 4);
        text.Rows(mesh.Points.Length, (part, start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                Vec3 at = mesh.Points[point];
                part.Number(point + 1).Text(' ');
                WriteAttributes(dimension == 3 ? part.Point(at) : part.Number(at.X).Text(' ').Number(at.Y), fields, point);
                (markers is null ? part : part.Text(' ').Number(markers[point])).Text('\n');
            }
        });
        Array.ForEach(notes, note => text.Line(note.ToString()));
        text.Flush();
    }

    private void WriteElements(Field[] fields)
    {
        Emitter text = Open(".ele");
        CellBlock block = body ?? new(dimension == 2 ? CellShape.Triangle : CellShape.Tetrahedron, Array.Empty<int>());
        int first = body is null ? 0 : mesh.Cells.Start(body), width = block.Type.NodeCount;
        int[] nodeAt =
            block.Type.Order == 1 ? Arrays.Sequence(width) : Arrays.Invert(TetGenFormat.Places(block.Type.Shape), width);
        bool hasRegions = references.Combinations.Any(part => part.Dimension == dimension && part.Reference != 0);
        text.Table([block.Count, width, fields.Sum(field => field.Components) + (hasRegions ? 1 : 0)], 3);
        text.Rows(block.Count, (part, start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                ReadOnlySpan<int> nodes = block[cell];
                part.Number(cell + 1);
                foreach (int node in nodeAt)
                    part.Text(' ').Number(nodes[node] + 1);
                WriteAttributes(part, fields, first + cell);
                (hasRegions ? part.Text(' ').Number(references[first + cell]) : part).Text('\n');
            }
        });
        text.Flush();
    }

    private void WriteSides(string extension, CellType type)
    {
        // A file left from an older mesh would be read with this one, so it is emptied.
        int[] cells = type.Dimension < dimension ? mesh.Cells.OfDimension(type.Dimension) : [];
        (string stem, string own) = FileSet.Split(file.Name);
        if (cells.Length == 0 && own != extension)
        {
            var old = new FileInfo(Path.Combine(Path.GetDirectoryName(file.Name) ?? "", stem + extension));
            if (!old.Exists)
                return;
            if (old.Length > "0 1\r\n".Length)
                file.Warn($"the mesh has no {extension[1..]}s to write, so the older {old.Name} is emptied, which would " +
                    "otherwise be read with it");
        }
        Emitter text = Open(extension).Table([cells.Length, 1], 2);
        int[] edges = body?.Type is { Dimension: 3, Order: 2 } ? ReferenceCell.Edges(type.Shape).ToArray() : [];
        text.Rows(cells.Length, (part, start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                ReadOnlySpan<int> corners = mesh.Cells.Corners(cells[row]);
                part.Number(row + 1);
                foreach (int corner in corners)
                    part.Text(' ').Number(corner + 1);

                // Beside second-order elements TetGen expects these columns, even of a face that lies on none.
                for (int k = 0; k < edges.Length; k += 2)
                    part.Text(' ').Number(1 + Math.Max(edgeNodes[corners[edges[k]], corners[edges[k + 1]]], 0));
                part.Text(' ').Number(references[cells[row]]).Text('\n');
            }
        });
        text.Flush();
    }

    private static void WriteAttributes(Emitter part, Field[] fields, int row)
    {
        foreach (Field field in fields)
        {
            for (int k = 0; k < field.Components; k++)
                part.Text(' ').Number(FieldColumn.Value(field, (row * field.Components) + k));
        }
    }
}
