using System.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>Reads any VTK XML dataset, whatever the file's extension: each piece becomes a mesh, and those are joined.</summary>
internal sealed class XmlGridReader
{
    private static readonly string[] Datasets =
        ["UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid"];
    private readonly XmlFile xml;
    private readonly Element dataset;
    private readonly TimedArrays timed;

    private XmlGridReader(XmlFile xml)
    {
        this.xml = xml;
        dataset = xml.Root.Children.Find(child => Datasets.Any(name => child.Name == name || child.Name == "P" + name))
            ?? throw xml.Error(xml.Root,
                $"a VTK file of type '{xml.Root["type"]}' holds no mesh that can be read; give one of its datasets");
        timed = new(xml, dataset);
    }

    private bool IsList => !Datasets.Contains(dataset.Name);

    private List<Element> PieceElements => dataset.Children.FindAll(child => child.Name == "Piece");

    public static bool Recognizes(InputFile file, params string[] datasets) =>
        file.Head.IndexOf("<VTKFile"u8) >= 0 && datasets.Any(name => file.Head.IndexOf(Encoding.ASCII.GetBytes("<" + name)) >= 0);

    public static Mesh Read(XmlFile xml)
    {
        var reader = new XmlGridReader(xml);
        List<PieceMesh> pieces = reader.IsList
            ? reader.ReadListedFiles()
            : reader.ReadPieces(reader.PieceElements.Count > 1, reader.dataset);
        return pieces is [var only] && !reader.IsList ? only.Mesh : PieceMatching.Join(pieces, xml.Input);
    }

    /// <summary>One of <paramref name="count"/> equal runs of the listed files, numbered by its global ids.</summary>
    public static Mesh ReadShare(InputFile file, int index, int count)
    {
        var reader = new XmlGridReader(new(file));
        List<PieceMesh> pieces = reader.IsList ? reader.ReadListedFiles(index, count)
            : index == 0 ? reader.ReadPieces(true, reader.dataset) : [];
        return PieceMatching.JoinShare(pieces, file);
    }

    private List<PieceMesh> ReadListedFiles(int index = 0, int count = 1)
    {
        List<PieceMesh> pieces = [];
        HashSet<string> seen = [];
        List<Element> listed = PieceElements;
        foreach ((int place, Element piece) in listed.Index())
        {
            if (piece["Source"] is not { } source || source.Contains('\0'))
                throw xml.Error(piece, "a piece names no Source");
            if (!seen.Add(Path.GetFullPath(xml.Input.CompanionPath(source))) || (long)place * count / listed.Count != index)
                continue;
            using InputFile companion = xml.Input.OpenCompanion(source);
            var reader = new XmlGridReader(new(companion));
            pieces.AddRange(reader.IsList ? throw xml.Error(piece, $"the piece '{source}' is itself a list of pieces")
                : reader.ReadPieces(true, dataset));
        }
        return pieces;
    }

    private List<PieceMesh> ReadPieces(bool toJoin, Element whole) => PieceElements.ConvertAll(element =>
    {
        var piece = new Piece(xml.Input);
        timed.WarnIfTheMeshChanges(element);
        AddArrays(piece, dataset.Child("FieldData"), FieldLocation.Mesh);
        AddArrays(piece, element.Child("FieldData"), FieldLocation.Mesh);
        AddArrays(piece, element.Child("PointData"), FieldLocation.Point);
        AddArrays(piece, element.Child("CellData"), FieldLocation.Cell);
        if (dataset.Name is not ("UnstructuredGrid" or "PolyData"))
            return ReadStructured(piece, element, toJoin ? whole : null);

        Vec3[] points = ReadPoints(element, xml.Count(element, "NumberOfPoints"));
        piece.SetCells(points, dataset.Name == "PolyData"
            ? ListedCells.OfPolyData(
                [ReadList(element, "Verts"), ReadList(element, "Lines"), ReadList(element, "Polys"), ReadList(element, "Strips")])
            : ReadCells(element) with { IsOurs = piece.IsOurs, OldHexahedra = xml.HasOldHexahedra });

        // The file's lists of cells are as large as the mesh, and their memory can hold the arrays that are read next.
        if (points.Length > 1 << 18)
            GC.Collect();
        Mesh mesh = piece.ToMesh();
        return !toJoin ? new(mesh) : new PieceMesh(mesh)
        {
            PointIds = GlobalIds(mesh, FieldLocation.Point,
                element.Child("PointData")?["GlobalIds"] ?? whole.Child("PPointData")?["GlobalIds"]),
            CellIds = GlobalIds(mesh, FieldLocation.Cell,
                element.Child("CellData")?["GlobalIds"] ?? whole.Child("PCellData")?["GlobalIds"]),
        };
    });

    private static ReadOnlyArray<long> GlobalIds(Mesh mesh, FieldLocation location, string? name) =>
        mesh.Fields.FirstOrDefault(field =>
            (name is null ? XmlGridWriter.AreGlobalIds(field) : field.Name == name) && field.Location == location &&
            field is { IsInteger: true, Components: 1 })?.Last.Integers ?? default;

    private void AddArrays(Piece piece, Element? section, FieldLocation location)
    {
        foreach (string role in ActiveArrays.Roles)
        {
            if (section?[role] is { } name && ArraysIn(section).Exists(array => XmlFile.NameOf(array) == name))
                piece.Activate(location, role, name);
        }
        foreach (Element array in ArraysIn(section))
        {
            if (array.Attributes.Keys.Any(key => key.StartsWith("ComponentName", StringComparison.Ordinal)))
                piece.NoteComponentNames(XmlFile.NameOf(array));
            if (array["type"] == "String")
                piece.AddStrings(XmlFile.NameOf(array), location, () => xml.Strings(array));
            else if (!TimedArrays.IsTimed(array))
                piece.Add(XmlFile.NameOf(array), location, () => xml.Open(array));
        }
        foreach (IGrouping<string, Element> same in ArraysIn(section)
            .Where(array => TimedArrays.IsTimed(array) && array["type"] != "String").GroupBy(XmlFile.NameOf))
        {
            piece.Add(timed.Load(same, location));
        }
    }

    private Vec3[] ReadPoints(Element piece, int count) => count == 0 ? []
        : xml.Open(ArraysIn(piece.Child("Points")).FirstOrDefault() ?? throw xml.Error(piece, "the piece has no array of Points"),
            3).ToPoints(count);

    private ListedCells ReadCells(Element piece)
    {
        if (ReadList(piece, "Cells") is not { } cells)
            return new([], [], []);
        Element section = piece.Child("Cells")!;
        cells = cells with { Codes = ReadIndices(section, "types", cells.Ends.Length) };
        if (!cells.Codes.AsSpan().Contains(CellCodes.Polyhedron))
            return cells;
        bool shared = Find(section, "polyhedron_offsets") is not null;
        return cells with { Faces = shared ? ReadSharedFaces(section, cells.Codes) : ReadFaceStreams(section, cells.Codes) };
    }

    private ListedCells? ReadList(Element piece, string name)
    {
        int count = xml.Count(piece, "NumberOf" + name);
        if (count == 0)
            return null;
        Element section = piece.Child(name) ?? throw xml.Error(piece, $"the piece has no {name}");
        int[] ends = ReadIndices(section, "offsets");

        // Some programs write the offsets as VTK holds them in memory, with the 0 at which the first cell starts.
        int first = ends.Length == count + 1L && ends[0] == 0 ? 1 : 0;
        if (ends.Length < count)
            throw xml.Error(section, $"array 'offsets' has {ends.Length} values where {count} are needed");
        return new([], ends.Length == count ? ends : ends[first..(first + count)], ReadIndices(section, "connectivity"));
    }

    private IndexLists ReadFaceStreams(Element section, int[] codes)
    {
        int[] streams = ReadIndices(section, "faces"), ends = ReadIndices(section, "faceoffsets", codes.Length);
        List<int> offsets = [0];
        for (int cell = 0; cell < codes.Length; cell++)
        {
            if (codes[cell] == CellCodes.Polyhedron)
                offsets.Add(Math.Clamp(ends[cell], offsets[^1], streams.Length));
        }
        return new(offsets.ToArray(), streams);
    }

    // Since file version 2.3, faces are listed once and polyhedra refer to them.
    private IndexLists ReadSharedFaces(Element section, int[] codes)
    {
        int[] corners = ReadIndices(section, "face_connectivity"), faceEnds = ReadIndices(section, "face_offsets");
        int[] faces = ReadIndices(section, "polyhedron_to_faces"),
            cellEnds = ReadIndices(section, "polyhedron_offsets", codes.Length);
        ReadOnlySpan<int> Row(int[] values, int[] ends, int row) =>
            (uint)row < ends.Length && (row == 0 ? 0 : ends[row - 1]) is >= 0 and var start && start <= ends[row] &&
                ends[row] <= values.Length
                ? values.AsSpan(start..ends[row])
                : throw xml.Error(section, "the faces of the polyhedra have an offset or an index that is out of range");

        var streams = new IndexListsBuilder();
        List<int> stream = [];
        long room = 8L * (corners.Length + faces.Length);
        for (int cell = 0; cell < codes.Length; cell++)
        {
            if (codes[cell] != CellCodes.Polyhedron)
                continue;
            stream.Clear();
            stream.Add(Row(faces, cellEnds, cell).Length);
            foreach (int face in Row(faces, cellEnds, cell))
            {
                ReadOnlySpan<int> loop = Row(corners, faceEnds, face);
                stream.Add((room -= loop.Length) >= 0 ? loop.Length
                    : throw xml.Error(section, "the polyhedra use the same faces over and over"));
                stream.AddRange(loop);
            }
            streams.Add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(stream));
        }
        return streams.Build();
    }

    private PieceMesh ReadStructured(Piece piece, Element element, Element? whole)
    {
        long[] extent = Extent(element, "Extent", Extent(dataset, "WholeExtent", [0, -1, 0, -1, 0, -1]));
        var lattice = new PointLattice(xml.Input, extent[1] - extent[0] + 1, extent[3] - extent[2] + 1,
            extent[5] - extent[4] + 1);
        piece.SetCells(dataset.Name switch
        {
            "ImageData" => ImagePoints(lattice, extent),
            "RectilinearGrid" => RectilinearPoints(lattice, element),
            _ => ReadPoints(element, lattice.PointCount),
        }, lattice);
        if (whole is null)
            return new(piece.ToMesh());

        // Pieces overlap, and their places in the whole extent tell where.
        long[] all = Extent(whole, "WholeExtent", extent);
        long[] Places(int count, int nx, int ny) => Array.ConvertAll(Arrays.Sequence(count), i =>
            extent[0] + (i % nx) +
                ((all[1] - all[0] + 1) * (extent[2] + (i / nx % ny) + ((all[3] - all[2] + 1) * (extent[4] + (i / nx / ny))))));
        return new(piece.ToMesh())
        {
            PointIds = Places(lattice.PointCount, lattice.PointsAlong(0), lattice.PointsAlong(1)),
            CellIds = Places(lattice.CellCount, lattice.CellsAlong(0), lattice.CellsAlong(1)),
        };
    }

    private long[] Extent(Element element, string attribute, long[] otherwise) =>
        Array.ConvertAll(xml.Reals(element, attribute, Array.ConvertAll(otherwise, bound => (double)bound)), bound =>
            (long)(int)bound);

    private Vec3[] ImagePoints(PointLattice lattice, long[] extent) => Images.Points(
        lattice, xml.Reals(dataset, "Origin", [0, 0, 0]), xml.Reals(dataset, "Spacing", [1, 1, 1]),
        xml.Reals(dataset, "Direction", [1, 0, 0, 0, 1, 0, 0, 0, 1]), [extent[0], extent[2], extent[4]]);

    private Vec3[] RectilinearPoints(PointLattice lattice, Element piece)
    {
        if (lattice.PointCount == 0)
            return [];
        double[][] axes = [.. ArraysIn(piece.Child("Coordinates")).Take(3)
            .Select((array, axis) => xml.Open(array).ToReals(lattice.PointsAlong(axis)))];
        return axes is [var x, var y, var z] ? lattice.Points((i, j, k) => new(x[i], y[j], z[k]))
            : throw xml.Error(piece, "the piece does not have three arrays of Coordinates");
    }

    private int[] ReadIndices(Element section, string name, int? count = null)
    {
        StoredNumbers array = xml.Open(Find(section, name) ?? throw xml.Error(section, $"{section.Name} has no array '{name}'"));
        return array.ToIndices(count ?? array.Length);
    }

    private static Element? Find(Element section, string name) =>
        ArraysIn(section).Find(array => name.Equals(array["Name"], StringComparison.OrdinalIgnoreCase));

    private static List<Element> ArraysIn(Element? section) =>
        section?.Children.FindAll(child => child.Name is "DataArray" or "Array") ?? [];
}
