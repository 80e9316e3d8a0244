namespace MeshHub.Formats.VtkHdf;

/// <summary>The groups that hold arrays.</summary>
internal static class Sections
{
    public static string Of(FieldLocation location) =>
        location == FieldLocation.Point ? "PointData" : location == FieldLocation.Cell ? "CellData" : "FieldData";
}

/// <summary>
/// The small tables of one dataset: the sizes of its partitions, its times, and where each step starts in the long arrays.
/// A dataset without time has one step, which starts at 0 everywhere.
/// </summary>
internal sealed class Steps
{
    // Far beyond any real array, and small enough to be added and multiplied without overflow.
    private const long LargestEntry = 1L << 40;
    private readonly Hdf5Group root;
    private readonly Dictionary<string, long[]> tables = [];

    public Steps(Hdf5Group root)
    {
        this.root = root;
        long count = root.FindGroup("Steps")?.Attribute("NSteps").Integer() ?? 0;
        IsTemporal = count != 0;
        Hdf5Values? times = IsTemporal ? root.Dataset("Steps/Values").Values : null;
        Times = times?.Numbers(0, count).ToReals(count) ?? [0];
    }

    public bool IsTemporal { get; }

    public double[] Times { get; }

    /// <summary>Whether the steps have a table, given by its path below them.</summary>
    public bool Has(string table) => IsTemporal && root.FindDataset("Steps/" + table) is not null;

    /// <summary>An entry in a step's row of a table. Only a lone step may do without.</summary>
    public long Offset(string table, int step, int column = 0, int columns = 1) =>
        Times.Length == 1 && !Has(table) ? 0 : Entry("Steps/" + table, ((long)step * columns) + column);

    /// <summary>The first partition of a step, and their number.</summary>
    public (long First, long Count) Partitions(int step) => (Offset("PartOffsets", step), Has("NumberOfParts")
        ? Offset("NumberOfParts", step)
        : Math.Max(root.Dataset("NumberOfPoints").Values.Count / Times.Length, 1));

    public long Entry(string path, long index)
    {
        if (!tables.TryGetValue(path, out long[]? table))
            tables[path] = table = root.Dataset(path).Values.Integers();
        if (index >= table.Length)
            throw root.Dataset(path).Error($"has {table.Length} values, where {index + 1} are needed");
        return table[index] is >= 0 and < LargestEntry ? table[index]
            : throw root.Dataset(path).Error($"has {table[index]}, which cannot be a size or a position");
    }
}
