namespace MeshHub.Formats.Vtk;

/// <summary>
/// Writes a .vtu or .vtp file of one piece: as text, or with its arrays appended as raw bytes, plain or in zlib blocks.
/// The file has version 1.0, the last that meshio accepts, and so the older node order for Lagrange hexahedra.
/// </summary>
internal sealed class XmlGridWriter
{
    private const int BlockBytes = 1 << 18;
    private readonly Mesh mesh;
    private readonly Emitter output;
    private readonly bool binary, compress;
    private readonly List<Section> sections = [];
    private readonly Field[] globalIds;

    private XmlGridWriter(Mesh mesh, IReadOnlyList<FlatArray> arrays, OutputFile file)
    {
        (this.mesh, output, binary) = (mesh, new(file.Stream), file.Binary != false);
        compress = binary && file.Compress;
        globalIds = [.. mesh.Fields.Where(field => field.Type == NumberType.Int64 && AreGlobalIds(field))];
        Add("FieldData", arrays.Where(array => array.Location == FieldLocation.Mesh));
        Add("PointData", arrays.Where(array => array.Location == FieldLocation.Point));
        Add("CellData", arrays.Where(array => array.Location == FieldLocation.Cell));
        Add("Points", [FlatArray.Of("Points", mesh.Points)]);
    }

    /// <summary>The name of the field that is marked as VTK's global ids.</summary>
    public static string GlobalIdsName(FieldLocation location) =>
        location == FieldLocation.Point ? "GlobalNodeIds" : "GlobalCellIds";

    /// <summary>Whether a field has that name and tells its rows apart, which it no longer does after refinement.</summary>
    public static bool AreGlobalIds(Field field) =>
        field is { IsInteger: true, Components: 1 } && field.Name == GlobalIdsName(field.Location) &&
        new NumberMap(field.Last.Integers).Repeated is null;

    public static void WriteUnstructured(Grid grid, OutputFile file)
    {
        (Mesh mesh, CellBlock[] blocks, IReadOnlyList<FlatArray> arrays) = grid;
        List<FlatArray> cells =
            [CellArrays.Connectivity(blocks, oldHexahedra: true), CellArrays.Offsets(blocks),
                CellArrays.Types(blocks, NumberType.UInt8)];
        if (mesh.Cells.Find(CellShape.Polyhedron) is { } polyhedra)
            cells.AddRange(FlatArray.Of("faces", FieldLocation.Cell, FaceStreams.Of(polyhedra).Values),
                CellArrays.FaceOffsets(blocks));
        var writer = new XmlGridWriter(mesh, arrays, file);
        writer.Add("Cells", cells);
        writer.Write("UnstructuredGrid", mesh.Points.Length, ["Cells"], [mesh.Cells.Count]);
    }

    public static void WritePolyData(Mesh mesh, OutputFile file)
    {
        mesh = InPolyDataOrder(mesh);
        var writer = new XmlGridWriter(mesh, FlatMesh.Pack(mesh), file);
        string[] lists = ["Verts", "Lines", "Polys"];
        for (int dimension = 0; dimension < lists.Length; dimension++)
        {
            CellBlock[] blocks = Array.FindAll(mesh.Cells.Blocks.ToArray(), block => block.Type.Dimension == dimension);
            writer.Add(lists[dimension],
                blocks.Length > 0 ? [CellArrays.Connectivity(blocks, false), CellArrays.Offsets(blocks)] : []);
        }
        writer.Write("PolyData", mesh.Points.Length, lists,
            [mesh.Cells.CountOf(0), mesh.Cells.CountOf(1), mesh.Cells.CountOf(2)]);
    }

    // Polygonal data numbers its cells by dimension, and does not tell a polygon of three or four corners from a triangle
    // or quad.
    private static Mesh InPolyDataOrder(Mesh mesh)
    {
        CellList old = mesh.Cells;
        bool fits = old.Blocks.Zip(old.Blocks.Skip(1)).All(pair => pair.First.Type.Dimension <= pair.Second.Type.Dimension) &&
            (old.Find(CellShape.Polygon) is not { } polygons ||
                Enumerable.Range(0, polygons.Count).All(cell => polygons[cell].Length > 4));
        if (fits)
            return mesh;
        int[] order = [.. old.OfDimension(0), .. old.OfDimension(1), .. old.OfDimension(2)];
        var builder = new CellListBuilder();
        foreach (int cell in order)
            builder.Add(ReferenceCell.SideShape(old[cell].Length), old[cell]);
        (CellList cells, int[] added) = builder.Build(old.PointCount);
        int[] parents = Arrays.Gather<int>(order, added);
        long[] numbers = Array.ConvertAll(parents, mesh.CellNumber);
        return Transfer.Apply(mesh, new MeshEdit(mesh.Points, cells) { CellParents = parents }) with
        {
            CellNumbers = MeshBuilder.RunsFromOne(numbers) ? null : numbers,
        };
    }

    private void Add(string name, IEnumerable<FlatArray> arrays)
    {
        if (arrays.Select(array => new Entry(array)).ToList() is { Count: > 0 } entries)
            sections.Add(new(name, entries));
    }

    private void Write(string dataset, int points, string[] lists, int[] counts)
    {
        // Appended in the reverse of their order in the XML. meshio looks arrays up by offset while it rewrites the
        // offsets, and this way it never finds one that it has rewritten.
        List<Entry> entries = [];
        sections.ForEach(section => entries.AddRange(section.Entries));
        entries.Reverse();
        Entry[] appended = binary ? [.. entries] : [];
        if (compress)
            Compress(appended);
        for (int i = 1; i < appended.Length; i++)
            appended[i].Offset = appended[i - 1].Offset + appended[i - 1].StoredBytes;

        output.Line("<?xml version=\"1.0\"?>");
        output.Text($"<VTKFile type=\"{dataset}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\"");
        output.Line(compress ? " compressor=\"vtkZLibDataCompressor\">" : ">").Line($"  <{dataset}>");
        WriteSection(sections[0], "    ");
        output.Text("    <Piece NumberOfPoints=\"").Number(points).Text('"');
        for (int i = 0; i < lists.Length; i++)
            output.Text($" NumberOf{lists[i]}=\"").Number(counts[i]).Text('"');
        output.Line(">");
        foreach (Section section in sections[1..])
            WriteSection(section, "      ");
        output.Line("    </Piece>").Line($"  </{dataset}>");
        if (binary)
            WriteAppended(appended);
        output.Line("</VTKFile>").Flush();
    }

    private void WriteSection(Section section, string indent)
    {
        Entry? ids = section.Name is "PointData" or "CellData"
            ? section.Entries.Find(entry =>
                Array.Exists(globalIds, field => field.Name == entry.Array.Name && field.Location == entry.Array.Location))
            : null;
        output.Text(ids is null ? $"{indent}<{section.Name}" : $"{indent}<{section.Name} GlobalIds=\"{ids.Array.Name}\"");
        if (section is { Name: "PointData" or "CellData", Entries: [var first, ..] })
        {
            foreach ((string role, string name) in ActiveArrays.Of(mesh, first.Array.Location))
            {
                if (section.Entries.Exists(entry => entry.Array.Name == name))
                    output.Text($" {role}=\"{System.Security.SecurityElement.Escape(name)}\"");
            }
        }
        output.Line(">");
        foreach (Entry entry in section.Entries)
        {
            FlatArray array = entry.Array;
            output.Text($"{indent}  <DataArray type=\"{XmlFile.TypeNames[(int)array.Type]}\"")
                .Text(entry == ids ? " IdType=\"1\"" : "");
            output.Text($" Name=\"{System.Security.SecurityElement.Escape(array.Name)}\"");
            if (array.Components > 1)
                output.Text(" NumberOfComponents=\"").Number(array.Components).Text('"');
            if (array.Location == FieldLocation.Mesh)
                output.Text(" NumberOfTuples=\"").Number(array.Length / array.Components).Text('"');
            if (binary)
            {
                output.Text(" format=\"appended\" offset=\"").Number(entry.Offset).Line("\"/>");
                continue;
            }
            array.WriteText(output.Line(" format=\"ascii\">"));
            output.Line($"{indent}  </DataArray>");
        }
        output.Line($"{indent}</{section.Name}>");
    }

    private void WriteAppended(Entry[] entries)
    {
        output.Text("  <AppendedData encoding=\"raw\">\n   _");
        foreach (Entry entry in entries)
        {
            if (entry.Blocks is not { } blocks)
            {
                entry.Array.WriteRaw(output.Binary(entry.Array.ByteLength));
                continue;
            }
            output.Binary<long>(blocks.Length).Binary<long>(BlockBytes).Binary(entry.Array.ByteLength % BlockBytes);
            foreach (byte[] block in blocks)
                output.Binary<long>(block.Length);
            foreach (byte[] block in blocks)
                output.Raw<byte>(block);
        }
        output.Line().Line("  </AppendedData>");
    }

    // The XML holds the offsets and comes first, so the compressed blocks wait in memory.
    private static void Compress(Entry[] entries)
    {
        List<Action> tasks = [];
        foreach (Entry entry in entries)
        {
            FlatArray array = entry.Array;
            byte[][] blocks = entry.Blocks = new byte[(array.ByteLength + BlockBytes - 1) / BlockBytes][];
            tasks.AddRange(blocks.Select((_, block) => (Action)(() =>
            {
                long start = (long)block * BlockBytes;
                byte[] rented = System.Buffers.ArrayPool<byte>.Shared.Rent(BlockBytes);
                Span<byte> plain = rented.AsSpan(0, (int)Math.Min(BlockBytes, array.ByteLength - start));
                array.Fill(start / array.Type.Size(), plain);
                blocks[block] = Codec.PackZlib(plain);
                System.Buffers.ArrayPool<byte>.Shared.Return(rented);
            })));
        }
        Work.For(tasks.Count, task => tasks[task]());
    }

    private sealed record Section(string Name, List<Entry> Entries);

    private sealed class Entry(FlatArray array)
    {
        public FlatArray Array => array;

        public byte[][]? Blocks { get; set; }

        public long Offset { get; set; }

        public long StoredBytes => Blocks is null ? 8 + array.ByteLength : 24 + Blocks.Sum(block => 8L + block.Length);
    }
}
