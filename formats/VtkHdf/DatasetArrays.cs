namespace MeshHub.Formats.VtkHdf;

/// <summary>The arrays of one dataset, each with its steps from a first one on. Steps that share their values are one.</summary>
/// <param name="root">The dataset.</param>
/// <param name="steps">Its tables.</param>
/// <param name="firstStep">The first step that is read.</param>
/// <param name="isImage">Whether arrays have the axes of an image, and in a series one for time before those.</param>
/// <param name="topologies">The number of kinds of cell that the steps count apart.</param>
internal sealed class DatasetArrays(Hdf5Group root, Steps steps, int firstStep, bool isImage, int topologies)
{
    /// <summary>Whether MeshHub wrote the dataset.</summary>
    public bool IsOurs { get; } = root.FindGroup("FieldData")?.Has(FlatMesh.DescriptionName) == true;

    public string NameOf(Hdf5Dataset dataset) => IsOurs ? ArrayNames.Decode(dataset.Name) : dataset.Name;

    public IEnumerable<Hdf5Dataset> At(FieldLocation location) => root.FindGroup(Sections.Of(location))?.Datasets ?? [];

    /// <summary>The array that has a role such as "GlobalIds", which it may claim itself or be given by its group.</summary>
    public Hdf5Dataset? WithRole(FieldLocation location, string role, string usualName) =>
        At(location).FirstOrDefault(array => array.Parent!.FindAttribute(role)?.Text() == array.Name ||
            role.Equals(array.FindAttribute("Attribute")?.Text(), StringComparison.OrdinalIgnoreCase))
        ?? At(location).FirstOrDefault(array => array.Name == usualName);

    /// <summary>An array on so many points or cells, or on the whole dataset.</summary>
    public Field Load(Hdf5Dataset array, FieldLocation location, int rows)
    {
        List<FieldStep> loaded = [];
        Field? field = null;
        Extent? last = null;
        long room = 64 * array.Values.Count;
        for (int step = firstStep; step < steps.Times.Length; step++)
        {
            Extent extent = location == FieldLocation.Mesh ? OnMesh(array, step)
                : isImage ? OnImage(array, step, rows)
                : OnGrid(array, location, step, rows);
            if (extent == last || extent.Components == 0)
                continue;
            if (extent.Width > Math.Min(array.Values.Count + 4096, 1 << 20) || extent.Components > extent.Width ||
                (room -= extent.Rows * extent.Width) < 0)
            {
                throw array.Error("does not have the values that its dataset or its steps announce");
            }
            if (field is not null && field.Components != extent.Components)
            {
                array.File.Input.Warn(
                    $"array {Hdf5Object.Quote(array.Name)} changes its components, so its earlier steps are dropped");
                loaded.Clear();
            }
            (last, field) = (extent, Read(array, location, extent));
            loaded.Add(field.Last with { Time = steps.Times[step], Index = step });
        }
        return (field ?? Read(array, location, new(0, 0, 1, 1))) is var latest && loaded.Count > 0
            ? latest with { Steps = loaded.ToArray() }
            : latest;
    }

    private Field Read(Hdf5Dataset array, FieldLocation location, Extent extent)
    {
        Field all = array.Values.Numbers(extent.FirstRow * extent.Width, extent.Rows * extent.Width).ToField(location, null);
        if (extent.Components < extent.Width)
            all = all.Gather([.. Enumerable.Range(0, all.Last.Length).Where(i => i % extent.Width < extent.Components)]);
        return all with { Name = NameOf(array), Components = (int)extent.Components };
    }

    private static long Width(Hdf5Dataset array) =>
        Math.Max(Hdf5Format.Product(array.Values.Shape.AsSpan(Math.Min(array.Values.Shape.Length, 1))), 1);

    private long? Start(Hdf5Dataset array, int step) =>
        $"{array.Parent!.Name}Offsets/{array.Name}" is var table && steps.Has(table) ? steps.Offset(table, step) : null;

    // Without offsets of its own, an array goes along with the points or cells.
    private Extent OnGrid(Hdf5Dataset array, FieldLocation location, int step, int rows) => new(
        Start(array, step) ?? (location == FieldLocation.Point
            ? steps.Offset("PointOffsets", step)
            : Enumerable.Range(0, topologies).Sum(kind => steps.Offset("CellOffsets", step, kind, topologies))),
        rows, Width(array), Width(array));

    private Extent OnImage(Hdf5Dataset array, int step, int rows)
    {
        long frames = steps.IsTemporal && array.Values.Shape is [> 0 and var first, ..] ? first : 1;
        long width = array.Values.Count / frames / Math.Max(rows, 1), frame = Start(array, step) ?? step;
        return width > 0 && width * rows * frames == array.Values.Count && frame < frames
            ? new(frame * rows, rows, width, width)
            : throw array.Error($"does not have a value for each of {rows} points or cells in each step");
    }

    private Extent OnMesh(Hdf5Dataset array, int step)
    {
        (long width, string sizes) = (Width(array), "FieldDataSizes/" + array.Name);
        return Start(array, step) is not { } start ? new(0, array.Values.Count / width, width, width)
            : steps.Has(sizes) ? new(start, steps.Offset(sizes, step, 1, 2), width, steps.Offset(sizes, step, 0, 2))
            : new(start, 1, width, width);
    }

    // The rows of one step, of which it may use only the first components.
    private sealed record Extent(long FirstRow, long Rows, long Width, long Components);
}
