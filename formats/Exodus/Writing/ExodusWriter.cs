using System.Text;

namespace MeshHub.Formats.Exodus;

/// <summary>Writes an Exodus database as classic netCDF: nodes, blocks, sets, numbers, results and our notes.</summary>
internal sealed class ExodusWriter(Mesh mesh, ExodusOptions options, OutputFile file)
{
    // The version of the library whose layout this is. Readers take the layout of names and coordinates from it.
    private const float Version = 6.02f;
    private const int LongestTitle = 80;
    private readonly ClassicWriter cdf = new();
    private readonly NoteWriter notes = new();
    private readonly NameTables names = new();
    private readonly List<ElementType> types = [];
    private int[] cells = [], elementOf = [], firsts = [];

    public void Write()
    {
        List<PlannedSet> sets = new SetLayout(mesh, new(mesh, options.Shells), notes, file).Plan();
        PlannedSet[] Of(SetKind kind) => [.. sets.Where(set => set.Kind == kind)];
        PlannedSet[] blocks = Of(SetKind.Block);
        int space = ChooseTypes(blocks, Of(SetKind.Sides));
        cells = blocks is [var only] ? only.Members : [.. blocks.SelectMany(block => block.Members)];
        file.CellsWritten = cells.Length;
        elementOf = Arrays.Invert(cells, mesh.Cells.Count);
        firsts = Array.ConvertAll(blocks, block => elementOf[block.Members[0]]);

        WriteNodes(space);
        WriteBlocks(blocks);
        foreach (SetKind kind in (SetKind[])[SetKind.Nodes, SetKind.Sides, SetKind.Elements])
            WriteSets(kind, Of(kind));
        WriteNumbers();
        int steps = new ResultWriter(mesh, cdf, names, notes, file).Write(blocks);
        WriteGlobals(names.Write(cdf));
        cdf.Write(file, steps);
    }

    // Returns the dimension of space. A flat mesh is a plane model, unless it is known to be of shells or beams.
    private int ChooseTypes(PlannedSet[] blocks, PlannedSet[] sideSets)
    {
        Dictionary<string, string> kept = [];
        foreach (string entry in mesh.Metadata.GetValueOrDefault(Conventions.TypesKey, "").Split(' '))
        {
            if (entry.Split('=') is [var id, var name] && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'))
                kept[id] = name;
        }
        ElementType?[] known = Array.ConvertAll(blocks, block =>
        {
            // The order may have changed since, and with it the number at the end.
            CellType cell = block.Block!.Type;
            string name = kept.GetValueOrDefault($"{block.Id}", "").TrimEnd([.. "0123456789"]) + cell.NodeCount;
            return ElementType.Parse(name, cell.NodeCount) is { } type && type.Cell == cell ? type : null;
        });
        int space = known.Any(type => type is { IsShell: true, Cell.Dimension: 2 }) ||
            mesh.Groups.Any(group => SetLayout.IsShellFace(mesh, group)) ? 3 : Nodes.SpaceDimension(mesh);

        // Readers disagree on the sides of a TRI in space, and fewer of them know TRISHELL. So that is for when sides matter.
        bool sidesOfTriangles = blocks.Any(block => block.Block!.Type.Shape == CellShape.Triangle) &&
            sideSets.Any(set => set.Members.Any(cell => mesh.Cells.TypeOf(cell).Shape == CellShape.Triangle));
        types.AddRange(blocks.Select((block, b) => known[b] ?? ElementType.For(block.Block!.Type,
            shell: space == 3 && (sidesOfTriangles || block.Block.Type.Shape != CellShape.Triangle))));
        return space;
    }

    private void WriteNodes(int space)
    {
        string[] axes = ((string[])["x", "y", "z"])[..space];
        names.Add("coor_names", cdf.Dimension("num_dim", space), axes);
        for (int axis = 0; axis < space && mesh.Points.Length > 0; axis++)
            cdf.Variable($"coord{axes[axis]}", Nodes.Axis(mesh.Points, axis), [cdf.Dimension("num_nodes", mesh.Points.Length)]);
    }

    private void WriteHeads(SetKind kind, PlannedSet[] sets)
    {
        if (sets.Length == 0)
            return;
        string count = cdf.Dimension(kind.Count, sets.Length);
        cdf.Variable($"{kind.Prefix}_status", Columns.Of(Array.ConvertAll(sets, set => Math.Sign(set.Members.Length))), [count]);
        cdf.Variable($"{kind.Prefix}_prop1", Columns.Of(Array.ConvertAll(sets, set => set.Id)), [count], "name", "ID");
        names.Add($"{kind.Prefix}_names", count, Array.ConvertAll(sets, set => set.Name));
    }

    private void WriteBlocks(PlannedSet[] blocks)
    {
        if (cells.Length > 0)
            cdf.Dimension("num_elem", cells.Length);
        WriteHeads(SetKind.Block, blocks);
        FaceTable? faces = WriteFaces(blocks);
        for (int b = 0; b < blocks.Length; b++)
        {
            (CellBlock block, int[] members, string name) = (blocks[b].Block!, blocks[b].Members, types[b].Name);
            string rows = cdf.Dimension($"{SetKind.Block.Size}{b + 1}", members.Length);
            if (block.Type.NodeCount > 0)
            {
                cdf.Variable($"connect{b + 1}", types[b].Order.Export(block, mesh.Cells.Start(block), members),
                    [rows, cdf.Dimension($"num_nod_per_el{b + 1}", block.Type.NodeCount)], "elem_type", name);
                continue;
            }
            bool solid = block.Type.Shape == CellShape.Polyhedron;
            List<int> entries = [];
            int[] counts = new int[members.Length];
            for (int i = 0; i < members.Length; i++)
            {
                ReadOnlySpan<int> own = solid ? faces!.OfSolids[faces.Rows[members[i]]] : mesh.Cells[members[i]];
                counts[i] = own.Length;
                foreach (int entry in own)
                    entries.Add(solid ? Math.Abs(entry) : entry + 1);
            }
            string total = cdf.Dimension($"num_{(solid ? "fac" : "nod")}_per_el{b + 1}", entries.Count);
            cdf.Variable($"{(solid ? "facconn" : "connect")}{b + 1}", Columns.Of(entries.ToArray()), [total],
                "elem_type", name.ToLowerInvariant());
            cdf.Variable($"ebepecnt{b + 1}", Columns.Of(counts), [rows],
                "entity_type1", solid ? "FACE" : "NODE", "entity_type2", "ELEM");
        }
    }

    // The faces of all polyhedra are one block of polygons.
    private FaceTable? WriteFaces(PlannedSet[] blocks)
    {
        if (mesh.Cells.Find(CellShape.Polyhedron) is not { } polyhedra)
            return null;
        int[] solids = [.. blocks.Where(block => block.Block == polyhedra).SelectMany(block => block.Members)];
        var faces = new FaceTable(mesh.Cells, solids);
        int[] counts = new int[faces.Loops.Count];
        for (int face = 0; face < counts.Length; face++)
            counts[face] = faces.Loops[face].Length;
        cdf.Dimension("num_face", counts.Length);
        WriteHeads(SetKind.FaceBlock, [new(SetKind.FaceBlock, -1, counts) { Id = 1 }]);
        cdf.Variable("fbconn1", Columns.Of(faces.Loops.Values, added: 1),
            [cdf.Dimension("num_nod_per_fa1", faces.Loops.Values.Length)], "elem_type", "nsided");
        cdf.Variable("fbepecnt1", Columns.Of(counts), [cdf.Dimension($"{SetKind.FaceBlock.Size}1", counts.Length)],
            "entity_type1", "NODE", "entity_type2", "FACE");
        return faces;
    }

    private void WriteSets(SetKind kind, PlannedSet[] sets)
    {
        WriteHeads(kind, sets);
        for (int s = 0; s < sets.Length; s++)
        {
            if (sets[s].Members.Length == 0)
                continue;
            int[] members = kind == SetKind.Nodes ? sets[s].Members : Arrays.Gather<int>(elementOf, sets[s].Members);
            string[] size = [cdf.Dimension($"{kind.Size}{s + 1}", members.Length)];
            cdf.Variable($"{kind.Members}{s + 1}", Columns.Of(members, added: 1), size);
            if (kind != SetKind.Sides)
                continue;
            int[] sides = new int[members.Length];
            for (int i = 0; i < sides.Length; i++)
            {
                int block = Array.BinarySearch(firsts, members[i]);
                sides[i] = types[block < 0 ? ~block - 1 : block].NumberOf(sets[s].Sides[i]);
            }
            cdf.Variable($"side_ss{s + 1}", Columns.Of(sides), size);
        }
    }

    // Elements keep the numbers that the user knows even where blocks put them in another order.
    private void WriteNumbers()
    {
        if (Nodes.Narrow(mesh.PointNumbers, "nodes", file) is { } nodes)
            cdf.Variable("node_num_map", Columns.Of(nodes), ["num_nodes"]);
        long[] numbers = Arrays.Allocate<long>(cells.Length);
        for (int element = 0; element < cells.Length; element++)
            numbers[element] = mesh.CellNumber(cells[element]);
        if (Nodes.Narrow(numbers, "elements", file) is { } elements)
            cdf.Variable("elem_num_map", Columns.Of(elements), ["num_elem"]);
    }

    private void WriteGlobals(int longestName)
    {
        cdf.Dimension("len_string", 33);
        cdf.Dimension("len_line", LongestTitle + 1);
        cdf.Dimension("four", 4);
        cdf.Global("api_version", Version);
        cdf.Global("version", Version);
        cdf.Global("floating_point_word_size", 8);
        cdf.Global("file_size", 1);
        cdf.Global("maximum_name_length", longestName);
        cdf.Global("int64_status", 0);
        string title = mesh.Metadata.GetValueOrDefault(Conventions.TitleKey, "").ReplaceLineEndings(" ");
        cdf.Global("title", Encoding.UTF8.GetBytes(StoredNames.Cut(title, LongestTitle) + "\0"));
        if (!notes.IsEmpty)
            cdf.Global(Conventions.Notes, notes.Bytes);
    }
}

/// <summary>Collects the variables that hold names, since all of them have the width of the longest.</summary>
internal sealed class NameTables
{
    private const int UsualLength = 32;
    private readonly List<(string Variable, string Count, string[] Names)> tables = [];

    public void Add(string variable, string count, string[] names) => tables.Add((variable, count, names));

    /// <summary>Returns the bytes that a name may have.</summary>
    public int Write(ClassicWriter cdf)
    {
        int longest = tables.SelectMany(table => table.Names).Aggregate(UsualLength, (most, name) =>
            Math.Max(most, Encoding.UTF8.GetByteCount(name)));
        string width = cdf.Dimension("len_name", longest + 1);
        foreach ((string variable, string count, string[] names) in tables)
            cdf.Variable(variable, Columns.Of(StoredNames.EncodeTable(names, longest + 1)), [count, width]);
        return longest;
    }
}
