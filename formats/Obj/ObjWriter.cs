using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Obj;

/// <summary>Writes an OBJ file, with cells in the mesh's order and a statement wherever their groups change.</summary>
internal sealed class ObjWriter(Mesh mesh, OutputFile file)
{
    private static readonly string[] Keywords = ["o", "g", "usemtl"], NoState = ["", "", ""];
    private readonly Emitter output = new(file.Stream);
    private readonly List<Field> unwritten = [.. mesh.Fields];

    public void Write()
    {
        Field? color = Claim(
            field => field is { Location: FieldLocation.Point, Components: 3 or 4 }, ObjFormat.Color, "colors", "rgb", "rgba");
        Field? uv = Claim(field => IsOnCorners(field) && field.Components is 2 or 3, ObjFormat.Uv, "tcoords");
        Field? normal = Claim(field => IsOnCorners(field) && field.Components == 3, ObjFormat.Normal, "normals");
        Field? smoothing =
            Claim(field => field is { Location: FieldLocation.Cell, Components: 1, IsInteger: true }, ObjFormat.Smoothing);
        foreach (Field field in unwritten)
            file.Lose($"field '{field.Name}' is dropped: OBJ holds only the fields normal, uv, color and smoothing_group");

        if (mesh.Metadata.GetValueOrDefault(ObjFormat.Libraries) is { } libraries && file.Name != "-")
        {
            // A line is one name with blanks, or several names.
            bool Exists(string name) => File.Exists(Path.Combine(Path.GetDirectoryName(file.Name) ?? "", name));
            file.Warn("material libraries are not copied, and the folder lacks",
                libraries.Split('\n').Where(line => !Exists(line) && !line.Split(' ').All(Exists)).Select(Listing.Quoted));
        }

        output.Line("# Written by MeshHub");
        foreach (string library in mesh.Metadata.GetValueOrDefault(ObjFormat.Libraries, "")
            .Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries))
            output.Text("mtllib ").Line(library.TrimEnd('\\', ' ', '\t'));
        int[] regions = mesh.Groups.IsEmpty ? [] : Regions.Of(mesh);
        string[][] states = DeclareGroups(regions);
        WriteVertices(color);
        WriteCells(regions, states, smoothing?.Last.Integers ?? default, WriteItems("vt", uv), WriteItems("vn", normal));
        output.Flush();
    }

    private static bool IsOnCorners(Field field) => field.Location is FieldLocation.Point or FieldLocation.CellNode;

    private Field? Claim(Func<Field, bool> fits, params string[] names)
    {
        Field? found = unwritten.Find(field => fits(field) && names.Contains(field.Name, StringComparer.OrdinalIgnoreCase));
        unwritten.RemoveAll(field => ReferenceEquals(field, found));
        return found;
    }

    /// <summary>
    /// Writes a note for each group, and returns for each region what follows each of the <see cref="Keywords"/>.
    /// </summary>
    private string[][] DeclareGroups(int[] regions)
    {
        string[][] states = [.. Enumerable.Range(0, regions.Length == 0 ? 0 : regions.Max() + 1).Select(_ => NoState.ToArray())];
        HashSet<string>[] taken = [[], [], []];
        List<string> renamed = [], demoted = [];
        var notes = new NoteLines(output, "#");
        foreach (Group group in mesh.Groups)
        {
            HashSet<int> covered = [];
            foreach (int cell in group.Members)
                covered.Add(regions[cell]);

            // A cell has one object and one material, so a group that overlaps an earlier one is an ordinary group.
            int slot = group.Role == ObjFormat.ObjectRole ? 0 : group.Role == ObjFormat.MaterialRole ? 2 : 1;
            if (slot != 1 && covered.Any(region => states[region][slot].Length > 0))
            {
                demoted.Add(Listing.Quoted(group.Label));
                slot = 1;
            }
            string label = group.Label.Trim() is { Length: > 0 } trimmed ? trimmed : "_";
            string name =
                GroupNote.SafeName(label, c => c != '\\' && (slot != 1 || (c != '#' && !char.IsWhiteSpace(c))), taken[slot]);
            if (name != group.Label)
                renamed.Add($"{Listing.Quoted(group.Label)} as '{name}'");
            notes.Write($"{Keywords[slot]} {Uri.EscapeDataString(name)} {GroupNote.Of(group)}");
            foreach (int region in covered)
                states[region][slot] += " " + name;
        }
        file.Warn("a name in OBJ must be unique, and that of a group has no blanks: wrote", renamed);
        file.Warn("a cell has one object and one material: wrote ordinary groups for", demoted);
        return states;
    }

    private void WriteVertices(Field? color) => output.Rows(mesh.Points.Length, (rows, start, end) =>
    {
        for (int point = start; point < end; point++)
        {
            rows.Text("v ").Point(mesh.Points[point]);
            for (int k = 0; k < color?.Components &&
                color.Last[(point * color.Components) + k] is var value and not double.NaN; k++)
                rows.Text(' ').Number(color.IsInteger ? value / byte.MaxValue : value);
            rows.Text('\n');
        }
    });

    /// <summary>Writes the values of a field, and returns the number of the one at each node of each cell; 0 for none.</summary>
    private int[] WriteItems(string keyword, Field? field)
    {
        if (field is null)
            return [];
        (FieldStep step, int width) = (field.Last, field.Components);
        Vec3 Row(int row) => new(step[row * width], step[(row * width) + 1], width == 3 ? step[(row * width) + 2] : 0);
        int[] numbers = new int[step.Length / width];

        // Values on points stay in step with the vertices, which is all that some readers understand.
        var distinct = new PointWelder();
        List<Vec3> items = [];
        for (int row = 0; row < numbers.Length; row++)
        {
            if (Row(row) is var item && double.IsNaN(item.X))
                continue;
            numbers[row] = 1 + (field.Location == FieldLocation.Point ? items.Count : distinct.Add(item));
            if (numbers[row] > items.Count)
                items.Add(item);
        }
        output.Rows(items.Count, (rows, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                rows.Text(keyword);
                for (int k = 0; k < width && (k < 2 || keyword == "vn" || !double.IsNaN(items[i].Z)); k++)
                    rows.Text(' ').Number(items[i][k]);
                rows.Text('\n');
            }
        });
        if (field.Location == FieldLocation.Point)
            return [.. mesh.Cells.Blocks.SelectMany(block => Arrays.Gather<int>(numbers, block.Nodes))];
        if (mesh.Cells.Blocks.Any(block => block.Type.Dimension < 2 &&
            numbers.AsSpan(mesh.Cells.NodeOffset(mesh.Cells.Start(block)), block.Nodes.Length).ContainsAnyExcept(0)))
        {
            file.Lose($"field '{field.Name}' is kept on faces only");
        }
        return numbers;
    }

    private void WriteCells(int[] regions, string[][] states, ReadOnlyArray<long> smoothing, int[] uvs, int[] normals)
    {
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int firstCell = mesh.Cells.Start(block), firstRow = mesh.Cells.NodeOffset(firstCell),
                dimension = block.Type.Dimension;
            output.Rows(block.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
            {
                for (int i = start, cell = firstCell + start; i < end; i++, cell++)
                {
                    if (regions.Length > 0 && (cell == 0 || regions[cell] != regions[cell - 1]))
                        WriteChanges(rows, cell == 0 ? NoState : states[regions[cell - 1]], states[regions[cell]]);
                    if (!smoothing.IsEmpty && smoothing[cell] != (cell == 0 ? 0 : smoothing[cell - 1]))
                        rows.Text("s ").Number(smoothing[cell]).Text('\n');

                    // All corners of a face must have the same form.
                    ReadOnlySpan<int> nodes = block[i];
                    int row = firstRow + block.NodeOffset(i);
                    bool hasUv = dimension == 2 && uvs.Length > 0 && !uvs.AsSpan(row, nodes.Length).Contains(0);
                    bool hasNormal = dimension == 2 && normals.Length > 0 && !normals.AsSpan(row, nodes.Length).Contains(0);
                    rows.Text("plf"[dimension]);
                    for (int k = 0; k < nodes.Length; k++)
                    {
                        rows.Text(' ').Number(nodes[k] + 1);
                        if (hasUv)
                            rows.Text('/').Number(uvs[row + k]);
                        if (hasNormal)
                            rows.Text(hasUv ? "/" : "//").Number(normals[row + k]);
                    }
                    rows.Text('\n');
                }
            });
        }
    }

    private static void WriteChanges(Emitter rows, string[] before, string[] now)
    {
        for (int slot = 0; slot < Keywords.Length; slot++)
        {
            if (before[slot] != now[slot])
                rows.Text(Keywords[slot]).Line(now[slot]);
        }
    }
}
