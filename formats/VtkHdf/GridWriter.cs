namespace MeshHub.Formats.VtkHdf;

/// <summary>
/// Writes a mesh as an unstructured grid of one partition. A series has the points and cells once, and each array's steps one
/// after the other. The version is the lowest that has all that the file needs, so that old readers open what they can.
/// </summary>
internal static class GridWriter
{
    /// <summary>The array on the whole mesh that tells our readers of wedges in <see cref="WedgeSense.New"/>.</summary>
    public const string NewWedges = "meshhub:new-wedges";

    public static void Write(Mesh mesh, OutputFile file, WedgeSense sense)
    {
        // The connectivity mirrors linear wedges, so for the mesh's own order it gets them mirrored already.
        CellList listed = sense == WedgeSense.New ? Wedges.Mirrored(mesh.Cells) : mesh.Cells;
        CellBlock? polyhedra = mesh.Cells.Find(CellShape.Polyhedron);
        (double[] times, List<Track> tracks) = Timeline.Of(mesh, file);
        if (listed != mesh.Cells)
            tracks.Add(new([FlatArray.Of(NewWedges, FieldLocation.Mesh, [1])], new int[times.Length]));

        var root = new Hdf5Node();
        Hdf5Node grid = root.Group("VTKHDF")
            .Attribute("Version", Hdf5Data.Of<long>(polyhedra is not null ? [2, 5] : times.Length > 1 ? [2, 2] : [1, 0]))
            .Attribute("Type", Hdf5Data.Text("UnstructuredGrid", "UnstructuredGrid".Length));
        AddCells(grid, mesh, listed.Blocks.ToArray());
        if (polyhedra is not null)
            AddFaces(grid, mesh.Cells, polyhedra);
        Hdf5Node? steps = times.Length > 1 ? AddSteps(grid, times, polyhedra is not null) : null;
        foreach (Track track in tracks)
            AddArray(grid, steps, track);
        foreach (Field field in mesh.Fields.Where(field => ArrayNames.Encode(field.Name) != field.Name))
        {
            file.Lose($"HDF5 cannot hold the name {Hdf5Object.Quote(field.Name)}: other programs see " +
                Hdf5Object.Quote(ArrayNames.Encode(field.Name)));
        }
        root.Write(file.Stream, file.Compress);
    }

    private static void AddCells(Hdf5Node grid, Mesh mesh, CellBlock[] blocks)
    {
        FlatArray nodes = CellArrays.Connectivity(blocks, oldHexahedra: false), ends = CellArrays.Offsets(blocks);
        if (ends.Type != nodes.Type)
            throw new MeshHubException("the cells of one VTKHDF file may list 2^31 nodes in all");
        AddCount(grid, "NumberOfPoints", mesh.Points.Length);
        AddCount(grid, "NumberOfCells", mesh.Cells.Count);
        AddCount(grid, "NumberOfConnectivityIds", nodes.Length);
        grid.Dataset("Points", Hdf5Data.Of(FlatArray.Of("", mesh.Points), mesh.Points.Length, 3));
        grid.Dataset("Connectivity", Hdf5Data.Of(nodes));
        grid.Dataset("Offsets", Hdf5Data.Of(FlatArray.Join("", ends.Type, [FlatArray.Of("", FieldLocation.Cell, [0]), ends])));
        grid.Dataset("Types", Hdf5Data.Of(CellArrays.Types(blocks, NumberType.UInt8)));
    }

    // Each polyhedron has faces of its own, since a shared one would point into one of its two cells.
    private static void AddFaces(Hdf5Node grid, CellList cells, CellBlock polyhedra)
    {
        IndexLists streams = FaceStreams.Of(polyhedra);
        var loops = new IndexListsBuilder();
        int[] firstFaces = new int[cells.Count + 1];
        for (int cell = 0; cell < streams.Count; cell++)
        {
            firstFaces[cells.Start(polyhedra) + cell] = streams[cell][0];
            for (ReadOnlySpan<int> rest = streams[cell][1..]; !rest.IsEmpty; rest = rest[(1 + rest[0])..])
                loops.Add(rest.Slice(1, rest[0]));
        }
        Arrays.CountsToOffsets(firstFaces);
        IndexLists faces = loops.Build();
        AddCount(grid, "NumberOfFaces", faces.Count);
        AddCount(grid, "NumberOfFaceConnectivityIds", faces.Values.Length);
        AddCount(grid, "NumberOfPolyhedronToFaceIds", faces.Count);
        grid.Dataset("FaceConnectivity", Hdf5Data.Of(FlatArray.Of("", FieldLocation.Cell, faces.Values)));
        grid.Dataset("FaceOffsets", Hdf5Data.Of(FlatArray.Of("", FieldLocation.Cell, faces.Offsets)));
        grid.Dataset("PolyhedronToFaces", Hdf5Data.Of(Arrays.Sequence(faces.Count)));
        grid.Dataset("PolyhedronOffsets", Hdf5Data.Of(firstFaces));
    }

    private static Hdf5Node AddSteps(Hdf5Node grid, double[] times, bool hasFaces)
    {
        Hdf5Node steps = grid.Group("Steps").Attribute("NSteps", Hdf5Data.Scalar(times.Length));
        steps.Dataset("Values", Hdf5Data.Of(times));
        steps.Dataset("NumberOfParts", Hdf5Data.Of(Arrays.Filled(times.Length, 1L)));
        string[] onFaces = hasFaces ? ["FaceConnectivityOffsets", "FaceOffsetsOffsets", "PolyhedronToFaceIdOffsets"] : [];
        foreach (string name in (string[])["PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets", .. onFaces])
            steps.Dataset(name, Hdf5Data.Of(new long[times.Length]));
        return steps;
    }

    private static void AddArray(Hdf5Node grid, Hdf5Node? steps, Track track)
    {
        FlatArray first = track.Steps[0], all = track.Steps.Length == 1 ? first : FlatArray.Join("", first.Type, track.Steps);
        (string section, string name, int width) = (Sections.Of(first.Location), ArrayNames.Encode(first.Name), first.Components);
        grid.Group(section).Dataset(name, width > 1 ? Hdf5Data.Of(all, all.Length / width, width) : Hdf5Data.Of(all));
        if (steps is null)
            return;
        long[] starts = new long[track.Steps.Length + 1];
        for (int step = 0; step < track.Steps.Length; step++)
            starts[step + 1] = starts[step] + (track.Steps[step].Length / width);
        steps.Group(section + "Offsets").Dataset(name, Hdf5Data.Of(Array.ConvertAll(track.Shown, step => starts[step])));
        if (first.Location == FieldLocation.Mesh)
        {
            long[] sizes = [.. track.Shown.SelectMany(step => (long[])[width, starts[step + 1] - starts[step]])];
            steps.Group("FieldDataSizes").Dataset(name, Hdf5Data.Of(sizes, track.Shown.Length, 2));
        }
    }

    private static void AddCount(Hdf5Node grid, string name, long count) => grid.Dataset(name, Hdf5Data.Of([count]));
}
