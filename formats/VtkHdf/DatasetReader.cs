namespace MeshHub.Formats.VtkHdf;

/// <summary>
/// Reads one unstructured grid, poly data or image. A mesh has one shape, so a series is read from its end for as long as the
/// points and cells stay the same.
/// </summary>
internal sealed class DatasetReader(Hdf5Group root, InputFile file)
{
    private readonly Steps steps = new(root);

    /// <summary>The first files had no type, and were told apart by what they hold.</summary>
    public static string TypeOf(Hdf5Group root) => root.FindAttribute("Type")?.Text().Trim()
        ?? (root.FindAttribute("WholeExtent") is null ? "UnstructuredGrid" : "ImageData");

    public static Mesh Read(Hdf5Group root, InputFile file) => TypeOf(root) switch
    {
        "UnstructuredGrid" => new DatasetReader(root, file).ReadGrid(isPolyData: false),
        "PolyData" => new DatasetReader(root, file).ReadGrid(isPolyData: true),
        "ImageData" => new DatasetReader(root, file).ReadImage(),
        var type => throw root.Error(
            $"is of type {Hdf5Object.Quote(type)}, which cannot be read; save it as an unstructured grid"),
    };

    private Mesh ReadGrid(bool isPolyData)
    {
        List<Partition> partitions = Partition.Of(root, steps, steps.Times.Length - 1, isPolyData);
        var grid = ListedGrid.Read(root, partitions, isPolyData);
        var arrays = new DatasetArrays(root, steps, FirstStepOn(grid, partitions, isPolyData), false, isPolyData ? 4 : 1);

        // The cell types hold the degrees from now on, and stale ones would mislead VTK after a change of order.
        int listed = grid.Cells.Codes.Length;
        Hdf5Dataset? degrees = arrays.WithRole(FieldLocation.Cell, "HigherOrderDegrees", "HigherOrderDegrees");
        Field? orders = degrees is null ? null : arrays.Load(degrees, FieldLocation.Cell, listed);
        ListedCells given = grid.Cells with { IsOurs = arrays.IsOurs, Degrees = orders?.Components == 3 ? orders.Last : null };
        (CellList cells, int[]? sources) = new CellAssembler(file, given, grid.Points).Assemble();
        Hdf5Dataset? newWedges = root.FindDataset("FieldData/" + GridWriter.NewWedges);
        cells = arrays.IsOurs && newWedges is not null ? Wedges.Mirrored(cells) : cells;

        var bare = new Mesh(grid.Points, cells) { CellNumbers = PlacesInFile(sources, listed) };
        Hdf5Dataset? ids = partitions.Count > 1 ? arrays.WithRole(FieldLocation.Point, "GlobalIds", GridWriter.GlobalIds) : null;

        // The ids in a file of our own ranks only repeat the node numbers.
        Mesh mesh = WithArrays(bare, arrays, listed, sources, degrees, newWedges, arrays.IsOurs ? ids : null);
        if (partitions.Count(partition => partition.Points.Count > 0) > 1)
            mesh = Seams.Close(mesh, ids is null ? null : arrays.Load(ids, FieldLocation.Point, grid.Points.Length), file);
        return arrays.IsOurs ? mesh : Seams.WithoutGhosts(mesh, file);
    }

    private int FirstStepOn(ListedGrid grid, List<Partition> known, bool isPolyData)
    {
        for (int step = steps.Times.Length - 2; step >= 0; step--)
        {
            List<Partition> own = Partition.Of(root, steps, step, isPolyData);
            bool samePlace = own.Count == known.Count && own.Zip(known).All(pair => pair.First.IsAt(pair.Second));
            if (!samePlace && !ListedGrid.Read(root, own, isPolyData).IsLike(grid))
            {
                int count = steps.Times.Length;
                file.Warn($"the mesh changes in time, so only the last {count - 1 - step} of {count} steps are read");
                return step + 1;
            }
            known = own;
        }
        return 0;
    }

    private Mesh ReadImage()
    {
        double[] Numbers(string name, params double[] otherwise) => root.FindAttribute(name) is not { } given ? otherwise
            : given.Count == otherwise.Length ? given.Reals()
            : throw given.Error($"has {given.Count} values, where {otherwise.Length} are needed");
        if (root.Attribute("WholeExtent").Indices() is not [var i0, var i1, var j0, var j1, var k0, var k1])
            throw root.Error("has a WholeExtent that is not six numbers");
        var lattice = new PointLattice(file, i1 + 1L - i0, j1 + 1L - j0, k1 + 1L - k0);
        Vec3[] points = Images.Points(lattice, Numbers("Origin", 0, 0, 0), Numbers("Spacing", 1, 1, 1),
            Numbers("Direction", 1, 0, 0, 0, 1, 0, 0, 0, 1), [i0, j0, k0]);
        Mesh mesh = WithArrays(new(points, lattice.Cells(points)), new(root, steps, 0, true, 1), lattice.CellCount, null);
        return Seams.WithoutGhosts(mesh, file);
    }

    private Mesh WithArrays(Mesh mesh, DatasetArrays arrays, int listed, int[]? sources, params Hdf5Dataset?[] used)
    {
        List<StoredArray> stored = [];
        Dictionary<string, string> metadata = [];
        foreach (FieldLocation location in (FieldLocation[])[FieldLocation.Mesh, FieldLocation.Point, FieldLocation.Cell])
        {
            foreach (Hdf5Dataset array in arrays.At(location).Where(array => !used.Contains(array)))
            {
                if (array.Values.Kind == Hdf5Kind.Numbers)
                    stored.Add(new(arrays.NameOf(array), location, () => Load(array, location)));
                else if (location == FieldLocation.Mesh && array.Values.Kind != Hdf5Kind.Other)
                    metadata["vtk." + array.Name] = string.Join('\n', array.Values.Strings());
                else
                    file.Warn($"array {Hdf5Object.Quote(array.Name)} is skipped, since it does not hold plain numbers");
            }
        }
        return Timeline.Unpack(mesh with { Metadata = metadata }, stored, file.Warn);

        Field Load(Hdf5Dataset array, FieldLocation location)
        {
            Field field = arrays.Load(array, location, location == FieldLocation.Point ? mesh.Points.Length : listed);
            return location == FieldLocation.Cell && sources is not null ? field.Gather(sources) : field;
        }
    }

    // Where sorting by type moves cells, their places in the file are kept as their numbers.
    private static long[]? PlacesInFile(int[]? sources, int listed) =>
        sources?.Length == listed && Array.ConvertAll(sources, source => source + 1L) is var places &&
        !MeshBuilder.RunsFromOne(places) && new NumberMap(places).Repeated is null ? places : null;
}
