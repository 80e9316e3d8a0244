namespace MeshHub.Formats.VtkHdf;

/// <summary>
/// Writes a mesh as an unstructured grid of one partition, or of one for each rank. A series has the points and cells once,
/// and each array's steps one after the other. The version is the lowest that has all that the file needs, so that old readers
/// open what they can.
/// </summary>
internal static class GridWriter
{
    /// <summary>The array on the whole mesh that tells our readers of wedges in <see cref="WedgeSense.New"/>.</summary>
    public const string NewWedges = "meshhub:new-wedges";

    /// <summary>The array that readers join partitions on.</summary>
    public const string GlobalIds = "GlobalNodeIds";

    public static void Write(Mesh mesh, OutputFile file, WedgeSense sense)
    {
        int parts = (int)file.Total(1);
        Field? old = mesh.Fields.FirstOrDefault(field => field is { Name: GlobalIds, Location: FieldLocation.Point });
        if (parts > 1 && old is not null)
        {
            file.Lose($"the node numbers take the place of the field '{GlobalIds}'");
            mesh = mesh with { Fields = [.. mesh.Fields.Where(field => field != old)] };
        }

        // The connectivity mirrors linear wedges, so for the mesh's own order it gets them mirrored already.
        CellList listed = sense == WedgeSense.New ? Wedges.Mirrored(mesh.Cells) : mesh.Cells;
        CellBlock? polyhedra = mesh.Cells.Find(CellShape.Polyhedron);
        (double[] times, List<Track> tracks) = Timeline.Of(mesh, file);
        var ids = Field.Labels(GlobalIds, FieldLocation.Point, mesh.PointNumbers);
        if (parts > 1)
            tracks.Add(new([FlatArray.Of(ids, ids.Last)], new int[times.Length]));
        if (file.Total(listed != mesh.Cells ? 1 : 0) > 0)
            tracks.Add(new([FlatArray.Of(NewWedges, FieldLocation.Mesh, [1])], new int[times.Length]));

        var root = new Hdf5Node();
        Hdf5Node grid = root.Group("VTKHDF")
            .Attribute("Version", Hdf5Data.Of<long>(polyhedra is not null ? [2, 5] : times.Length > 1 ? [2, 2] : [1, 0]))
            .Attribute("Type", Hdf5Data.Text("UnstructuredGrid", "UnstructuredGrid".Length));
        AddCells(grid, mesh, listed.Blocks.ToArray(), file);
        if (polyhedra is not null)
            AddFaces(grid, mesh.Cells, polyhedra);
        Hdf5Node? steps = times.Length > 1 ? AddSteps(grid, times, parts, polyhedra is not null) : null;
        foreach (Track track in tracks)
            AddArray(grid, steps, track, file);
        foreach (Field field in mesh.Fields.Where(field => ArrayNames.Encode(field.Name) != field.Name))
        {
            file.Lose($"HDF5 cannot hold the name {Hdf5Object.Quote(field.Name)}: other programs see " +
                Hdf5Object.Quote(ArrayNames.Encode(field.Name)));
        }
        root.Write(file);
    }

    private static void AddCells(Hdf5Node grid, Mesh mesh, CellBlock[] blocks, OutputFile file)
    {
        FlatArray nodes = CellArrays.Connectivity(blocks, oldHexahedra: false), ends = CellArrays.Offsets(blocks);
        if (ends.Type != nodes.Type)
            throw new MeshHubException("the cells of one VTKHDF file may list 2^31 nodes in all");
        void AddOwnCount(string name, long count) => grid.Dataset(name, Hdf5Data.OfRows(file, 0, Hdf5Data.Of([count]).Values));
        AddOwnCount("NumberOfPoints", mesh.Points.Length);
        AddOwnCount("NumberOfCells", mesh.Cells.Count);
        AddOwnCount("NumberOfConnectivityIds", nodes.Length);
        grid.Dataset("Points", Hdf5Data.OfRows(file, 3, FlatArray.Of("", mesh.Points)));
        grid.Dataset("Connectivity", Hdf5Data.OfRows(file, 0, nodes));
        grid.Dataset("Offsets",
            Hdf5Data.OfRows(file, 0, FlatArray.Join("", ends.Type, [FlatArray.Of("", FieldLocation.Cell, [0]), ends])));
        grid.Dataset("Types", Hdf5Data.OfRows(file, 0, CellArrays.Types(blocks, NumberType.UInt8)));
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

    private static Hdf5Node AddSteps(Hdf5Node grid, double[] times, int parts, bool hasFaces)
    {
        Hdf5Node steps = grid.Group("Steps").Attribute("NSteps", Hdf5Data.Scalar(times.Length));
        steps.Dataset("Values", Hdf5Data.Of(times));
        steps.Dataset("NumberOfParts", Hdf5Data.Of(Arrays.Filled(times.Length, (long)parts)));
        string[] onFaces = hasFaces ? ["FaceConnectivityOffsets", "FaceOffsetsOffsets", "PolyhedronToFaceIdOffsets"] : [];
        foreach (string name in (string[])["PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets", .. onFaces])
            steps.Dataset(name, Hdf5Data.Of(new long[times.Length]));
        return steps;
    }

    private static void AddArray(Hdf5Node grid, Hdf5Node? steps, Track track, OutputFile file)
    {
        FlatArray first = track.Steps[0];
        (string section, string name, int width) = (Sections.Of(first.Location), ArrayNames.Encode(first.Name), first.Components);
        OutputFile? joint = first.Location == FieldLocation.Mesh ? null : file;
        grid.Group(section).Dataset(name, Hdf5Data.OfRows(joint, width > 1 ? width : 0, track.Steps));
        if (steps is null)
            return;
        long[] starts = new long[track.Steps.Length + 1];
        for (int step = 0; step < track.Steps.Length; step++)
            starts[step + 1] = starts[step] + ((joint?.Total(track.Steps[step].Length) ?? track.Steps[step].Length) / width);
        steps.Group(section + "Offsets").Dataset(name, Hdf5Data.Of(Array.ConvertAll(track.Shown, step => starts[step])));
        if (first.Location == FieldLocation.Mesh)
        {
            long[] sizes = [.. track.Shown.SelectMany(step => (long[])[width, starts[step + 1] - starts[step]])];
            steps.Group("FieldDataSizes").Dataset(name, Hdf5Data.Of(sizes, track.Shown.Length, 2));
        }
    }

    private static void AddCount(Hdf5Node grid, string name, long count) => grid.Dataset(name, Hdf5Data.Of([count]));
}
