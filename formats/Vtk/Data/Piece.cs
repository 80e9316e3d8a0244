namespace MeshHub.Formats.Vtk;

/// <summary>An array of a dataset, not yet read.</summary>
internal sealed record PieceArray(string Name, FieldLocation Location, Func<DataArray> Open);

/// <summary>One dataset, or one piece of it, as either kind of file gives it.</summary>
internal sealed class Piece(InputFile file)
{
    private const string DegreesName = "HigherOrderDegrees";
    private Vec3[] points = [];
    private CellList cells = new(0);
    private int[]? sources;
    private int listedCount;

    public List<PieceArray> Arrays { get; } = [];

    public Dictionary<string, string> Metadata { get; } = [];

    /// <summary>Whether MeshHub wrote the file.</summary>
    public bool IsOurs => Arrays.Exists(array => array.Name == FlatMesh.DescriptionName);

    /// <summary>Sets the cells of an unstructured piece, once all its arrays are known.</summary>
    public void SetCells(Vec3[] positions, ListedCells listed)
    {
        if (Arrays.Find(array => array is { Name: DegreesName, Location: FieldLocation.Cell }) is { } degrees)
        {
            // The cell types hold this now, and stale degrees would mislead VTK after a change of order.
            listed = listed with { Degrees = degrees.Open().ToReals(3L * listed.Codes.Length) };
            Arrays.Remove(degrees);
        }
        (points, listedCount) = (positions, listed.Codes.Length);
        (cells, sources) = new CellAssembler(file, listed, points).Assemble();
    }

    public void SetCells(Vec3[] positions, Lattice lattice) => (points, cells, listedCount) = (positions, lattice.Cells(positions), lattice.CellCount);

    /// <summary>Keeps an array of strings about the whole dataset; there is no place for those on points or cells.</summary>
    public void AddStrings(string name, FieldLocation location, Func<IEnumerable<string>> read)
    {
        if (location == FieldLocation.Mesh)
            Metadata["vtk." + name] = string.Join('\n', read());
        else
            file.Warn($"array '{name}' is skipped, since it holds text");
    }

    public Mesh ToMesh()
    {
        var mesh = new Mesh(points, cells) { Metadata = Metadata, CellNumbers = PlacesInFile() };
        return FlatMesh.Unpack(mesh, Arrays.Select(array => new StoredArray(array.Name, array.Location, () => Load(array))), file.Warn);
    }

    private Field Load(PieceArray array) => array.Location switch
    {
        FieldLocation.Point => array.Open().ToField(array.Location, points.Length),
        FieldLocation.Cell when sources is null => array.Open().ToField(array.Location, listedCount),
        FieldLocation.Cell => array.Open().ToField(array.Location, listedCount).Gather(sources),
        _ => array.Open().ToField(array.Location, null),
    };

    // Where sorting by type moves cells, their places in the file are kept as their numbers.
    private long[]? PlacesInFile()
    {
        if (sources is null || sources.Length != listedCount)
            return null;
        long[] numbers = Array.ConvertAll(sources, source => source + 1L);
        return MeshBuilder.RunsFromOne(numbers) || new NumberMap(numbers).Repeated is not null ? null : numbers;
    }
}
