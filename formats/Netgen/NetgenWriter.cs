namespace MeshHub.Formats.Netgen;

/// <summary>
/// Writes a .vol file that old and new versions of Netgen read. Each combination of groups gets a number and the name of its
/// smallest group. Notes after "endmesh", where Netgen has stopped looking for keywords, keep the rest.
/// </summary>
internal sealed class NetgenWriter
{
    // Names are listed for every number up to the highest, and Netgen reads a word into 100 bytes.
    private const int HighestNumber = 9999, LongestName = 99;

    private static readonly string[] Keywords =
    [
        "dimension", "geomtype", "points", "pointelements", "volumeelements", "surfaceelements", "edgesegments", "endmesh",
        "identification", "singular_", "face_colours", "facedescriptors", "curvedelements", .. NetgenFormat.NameSections,
    ];

    private readonly Mesh mesh;
    private readonly OutputFile file;
    private readonly Emitter text;
    private readonly int dimension;
    private readonly References numbers;

    public NetgenWriter(Mesh mesh, OutputFile file)
    {
        (this.mesh, this.file, text) = (mesh, file, new(file.Stream));
        dimension = mesh.Dimension == 3 || mesh.Points.Any(point => point.Z != 0) ? 3
            : mesh.Dimension == 2 || mesh.Points.Any(point => point.Y != 0) ? 2 : 1;

        // In the plane, Netgen numbers the materials in the order that their first elements come.
        numbers =
            new(mesh.Cells, mesh.Groups, new() { Positive = true, Highest = HighestNumber, Dense = dimension == 2 ? 2 : null });
    }

    public void Write()
    {
        numbers.Report(file,
            $"netgen holds one number for each cell, from 1 to {HighestNumber} and for plane materials without gaps");
        new EdgeNodes(mesh.Cells, 2).ReportLosses(mesh.Cells, "segments take their middle nodes from the elements", file);
        text.Text("mesh3d\ndimension\n").Number(dimension).Line("\ngeomtype\n0");
        int[] faces = mesh.Cells.OfDimension(2);
        WriteElements("surfaceelements", dimension == 2 ? [.. faces.OrderBy(face => numbers[face])] : faces);
        WriteElements("volumeelements", mesh.Cells.OfDimension(3));
        WriteSegments();
        text.Line("\npoints").Number(mesh.Points.Length).Line().Rows(mesh.Points.Length, (part, start, end) =>
        {
            for (int point = start; point < end; point++)
                part.Point(mesh.Points[point]).Text('\n');
        });
        text.Line("\npointelements").Number(mesh.Cells.CountOf(0)).Line();
        foreach (int cell in mesh.Cells.OfDimension(0))
            text.Table([mesh.Cells[cell][0] + 1, numbers[cell]], 2);
        Identifications.Write(mesh, text);
        List<string> names = WriteNames();
        text.Line("\nendmesh\n");
        foreach (Note note in numbers.Notes("cells").Append(Note.OnNames(names)).Concat(Identifications.Notes(mesh)))
            text.Line(note.ToString());
        text.Flush();
    }

    private void WriteElements(string section, int[] cells)
    {
        // Made here, on all threads, and not by the first of those below that needs it.
        if (mesh.Dimension == 3 && mesh.Cells.CountOf(2) > 0)
            _ = mesh.Cells.PointCells;
        text.Line().Line(section).Number(cells.Length).Line().Rows(cells.Length, (part, start, end) =>
        {
            Span<long> row = stackalloc long[25];
            ElementKind? kind = null;
            foreach (int cell in cells.AsSpan(start..end))
            {
                CellType type = mesh.Cells.TypeOf(cell);
                kind = kind?.Type == type ? kind : ElementKind.Of(type)!;
                int used = 0;
                row[used++] = numbers[cell];
                if (type.Dimension == 2)
                {
                    (int inside, int outside) = MaterialsBeside(cell, 2);
                    (row[used++], row[used++], row[used++]) = (numbers[cell], inside, outside);
                }
                ReadOnlySpan<int> nodes = mesh.Cells[cell];
                row[used++] = nodes.Length;
                foreach (int node in kind.Nodes)
                    row[used++] = nodes[node] + 1;
                part.Table(row[..used], used);
            }
        });
    }

    private void WriteSegments()
    {
        int[] lines = mesh.Cells.OfDimension(1);
        text.Line("\nedgesegmentsgi2").Number(lines.Length).Line();
        foreach (int line in lines)
        {
            (int left, int right) = MaterialsBeside(line, 1);
            ReadOnlySpan<int> ends = mesh.Cells.Corners(line);
            text.Table([numbers[line], 0, ends[0] + 1, ends[1] + 1, -1, -1, left, right, numbers[line], 0, numbers[line], 0], 12);
        }
    }

    // The material that a boundary cell faces out of, and the one that it faces into; 0 for none.
    private (int Inside, int Outside) MaterialsBeside(int boundary, int own)
    {
        (int inside, int outside) = (0, 0);
        if (own != dimension - 1 || mesh.Dimension < dimension)
            return (inside, outside);
        ReadOnlySpan<int> corners = mesh.Cells.Corners(boundary);
        Span<int> buffer = stackalloc int[4];
        foreach (int cell in mesh.Cells.PointCells[corners[0]])
        {
            if (corners.ContainsAnyExcept(mesh.Cells[cell]) || mesh.Cells.TypeOf(cell).Dimension != dimension ||
                mesh.Cells.FindSide(cell, corners) is not (>= 0 and var side))
            {
                continue;
            }
            ReadOnlySpan<int> loop = mesh.Cells.Side(cell, side, buffer);
            if (own == 1 ? loop[0] == corners[0] : loop[(loop.IndexOf(corners[0]) + 1) % loop.Length] == corners[1])
                inside = numbers[cell];
            else
                outside = numbers[cell];
        }
        return (inside, outside);
    }

    // Returns the names in the order of the file.
    private List<string> WriteNames()
    {
        List<string> all = [], renamed = [], hidden = [];
        for (int own = dimension; own >= 0; own--)
        {
            Combination[] parts = Array.FindAll(numbers.Combinations, part => part.Dimension == own);
            if (parts.Length == 0)
                continue;
            string[] names = [.. Enumerable.Repeat(NetgenFormat.NoName, parts.Max(part => part.Reference))];
            HashSet<string> taken = [.. parts.SelectMany(part => part.Groups).Select(group => group.Label), NetgenFormat.NoName];
            Dictionary<string, string> written = [];
            foreach (Combination part in parts.Where(part => part.Groups.Count > 0))
            {
                string label = part.Groups.MinBy(group => group.Members.Length + (group.Role == "" ? 0 : 1L << 32))!.Label;
                if (!written.TryGetValue(label, out string? name))
                    written[label] = name = SafeName(label, dimension - own, taken);
                names[part.Reference - 1] = name;
                hidden.AddRange(part.Groups.Where(group => group.Label != label).Select(group => Listing.Quoted(group.Label)));
            }
            renamed.AddRange(written.Where(entry => entry.Key != entry.Value)
                .Select(entry => $"{Listing.Quoted(entry.Key)} as '{entry.Value}'"));
            text.Line().Line(NetgenFormat.NameSections[dimension - own]).Number(names.Length).Line();
            foreach ((int index, string name) in names.Index())
                text.Number(index + 1).Text(' ').Line(name);
            all.AddRange(names);
        }
        file.Lose("a name in netgen is one short word: wrote", renamed);
        file.Lose("a cell has only the name of its smallest group, so NGSolve finds only a part of", hidden);
        return all;
    }

    // Old versions do not know the last section of names, and look for keywords in it.
    private static string SafeName(string label, int codimension, HashSet<string> taken)
    {
        static bool Allows(char letter) => !char.IsWhiteSpace(letter) && !char.IsControl(letter) && letter != '#';
        bool isKeyword = codimension == 3 && Array.Exists(Keywords, word => label.StartsWith(word, StringComparison.Ordinal));
        return !isKeyword && label.All(Allows) && System.Text.Encoding.UTF8.GetByteCount(label) <= LongestName
            ? label
            : GroupNote.SafeName(isKeyword ? "_" + label : label, Allows, taken,
                label.All(char.IsAscii) ? LongestName : LongestName / 3);
    }
}
