namespace MeshHub.Formats.Vtk;

/// <summary>One dataset, or one piece of it, as either kind of file gives it.</summary>
internal sealed class Piece(InputFile file)
{
    private const string DegreesName = "HigherOrderDegrees";
    private readonly List<StoredArray> arrays = [];
    private readonly Dictionary<string, string> metadata = [];
    private readonly List<string> withNamedComponents = [];
    private Vec3[] points = [];
    private CellList cells = new(0);
    private int[]? sources;
    private int listedCount;

    /// <summary>Whether MeshHub wrote the file.</summary>
    public bool IsOurs => arrays.Exists(array => array.Name == FlatMesh.DescriptionName);

    /// <summary>Adds an array that is read only if it is needed.</summary>
    public void Add(string name, FieldLocation location, Func<StoredNumbers> open) =>
        arrays.Add(new(name, location, () => open().ToField(location, null)));

    public void Add(Field field) => arrays.Add(new(field.Name, field.Location, () => field));

    /// <summary>Notes that an array has one of the <see cref="ActiveArrays.Roles"/>, unless an earlier one has it.</summary>
    public void Activate(FieldLocation location, string role, string name) =>
        metadata.TryAdd(ActiveArrays.Key(location, role), name);

    public void NoteComponentNames(string array) => withNamedComponents.Add(Listing.Quoted(array));

    /// <summary>Sets the cells of an unstructured piece, once all its arrays are known.</summary>
    public void SetCells(Vec3[] positions, ListedCells listed)
    {
        if (arrays.Find(array => array is { Name: DegreesName, Location: FieldLocation.Cell }) is { } degrees)
        {
            // The cell types hold this now, and stale degrees would mislead VTK after a change of order.
            Field orders = Rows(degrees.Load(), listed.Codes.Length);
            listed = listed with { Degrees = orders.Components == 3 ? orders.Last : null };
            arrays.Remove(degrees);
        }
        listed = listed with { NewWedges = arrays.RemoveAll(array => array.Name == Grid.NewWedgesName) > 0 };
        (points, listedCount) = (positions, listed.Codes.Length);
        (cells, sources) = new CellAssembler(file, listed, points).Assemble();
    }

    public void SetCells(Vec3[] positions, PointLattice lattice) =>
        (points, cells, listedCount) = (positions, lattice.Cells(positions), lattice.CellCount);

    /// <summary>Keeps an array of strings about the whole dataset; there is no place for those on points or cells.</summary>
    public void AddStrings(string name, FieldLocation location, Func<IEnumerable<string>> read)
    {
        if (location == FieldLocation.Mesh)
            metadata["vtk." + name] = string.Join('\n', read());
        else
            file.Warn($"array '{name}' is skipped, since it holds text");
    }

    public Mesh ToMesh()
    {
        file.Warn("the names of components are not kept, only their order, in", withNamedComponents);
        var mesh = new Mesh(points, cells) { Metadata = metadata, CellNumbers = PlacesInFile() };
        return FlatMesh.Unpack(mesh, arrays.Select(array => array with { Load = () => Load(array) }), file.Warn);
    }

    private Field Load(StoredArray array) => array.Location switch
    {
        FieldLocation.Point => Rows(array.Load(), points.Length),
        FieldLocation.Cell when sources is null => Rows(array.Load(), listedCount),
        FieldLocation.Cell => Rows(array.Load(), listedCount).Gather(sources),
        _ => array.Load(),
    };

    // VTK does not mind values beyond those that it needs.
    private Field Rows(Field field, int count) => (field.Last.Length / field.Components).CompareTo(count) switch
    {
        < 0 => throw file.Error(
            $"array '{field.Name}' has {field.Last.Length} values where {(long)count * field.Components} are needed"),
        0 => field,
        _ => field.Gather(Arrays.Sequence(count)),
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
