using System.Xml.Linq;
using MeshHub.Formats.Hdf5;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>Opens data items: text in the XML, raw files, HDF5 datasets, and selections and functions of other items.</summary>
internal sealed class DataItems(XdmfDocument xml) : IDisposable
{
    /// <summary>Our own attribute for the type of numbers that had to be stored in another.</summary>
    public const string OwnType = "MeshHubType";

    private readonly HeavyFiles files = new(xml.File);

    // The steps of a series are often selections of one array, which is then read once.
    private (string Signature, Field Values)? lastSliced;

    // Functions of functions could otherwise double a short array until memory ends.
    private long computable = 1 << 20;

    /// <summary>A text that is the same for elements with the same content.</summary>
    public string Signature(XElement element, int depth = 0) =>
        string.Join('\n', element.Attributes().Where(attribute => attribute.Name != "Name")) + Text(element).Trim() +
        string.Concat(xml.Children(element, "DataItem").Select(item => $"({Signature(item, Deeper(element, depth))})"));

    /// <summary>Equal for two items that stand for the same stored values, and not just for equal ones.</summary>
    public object Identity(XElement item) => Kind(item) == "UNIFORM" && Format(item) != "XML" ? Signature(item) : item;

    /// <summary>Why <see cref="Open"/> would not give numbers for the item; null if it would.</summary>
    public static string? Obstacle(XElement item) => Kind(item) switch
    {
        _ when Choice(item, "", "NumberType", "DataType") is "STRING" or "COMPOUND" => "its values are not plain numbers",
        "UNIFORM" or "HYPERSLAB" or "COORDINATES" => null,
        "FUNCTION" => Function.Parse(Formula(item)) is null ? $"the function {Quote(Formula(item))} cannot be computed" : null,
        var kind => $"a data item of type {Quote(kind)} cannot be read",
    };

    /// <summary>The size of the other files that data items name, as far as those exist.</summary>
    public long HeavyBytes(XElement grid) => xml.Root.Descendants("DataItem").Concat(grid.Descendants("DataItem"))
        .Where(item => Format(item) != "XML").Select(item => HeavyPlace.Of(item).File).Distinct().Sum(files.SizeOf);

    public StoredNumbers Open(XElement item, int components = 1, int depth = 0) => (Kind(item), Format(item)) switch
    {
        _ when Obstacle(item) is { } obstacle => throw Error(item, obstacle),
        ("UNIFORM", "XML") => Loaded(ItemNumbers.Parse(item), components),
        ("UNIFORM", "BINARY") => files.OpenRaw(item, components),
        ("UNIFORM", "HDF" or "HDF5") => OpenDataset(item, components),
        ("UNIFORM", var format) => throw Error(item, $"the format {Quote(format)} is not XML, HDF or Binary"),
        ("FUNCTION", _) => Loaded(Compute(item, Deeper(item, depth)), components),
        _ => Select(item, components, Deeper(item, depth)),
    };

    public void Dispose() => files.Dispose();

    private static string Kind(XElement item) => Choice(item, "UNIFORM", "ItemType", "Type");

    private static string Format(XElement item) => Choice(item, "XML", "Format");

    private static string Formula(XElement item) => Value(item, "Function") ?? Text(item).Trim();

    private StoredNumbers Loaded(Field values, int components) => ItemNumbers.InMemory(xml.File, values, components);

    // A dataset's type and size are its own: what the XML says of them is often wrong.
    private StoredNumbers OpenDataset(XElement item, int components)
    {
        var place = HeavyPlace.Of(item);
        Hdf5Values values = files.Dataset(place);
        if (place.Selection is { } selection)
            return Slab(Hyperslab.Described(item, selection, values), values, components);

        // Solvers make room for more rows than they have filled.
        if (Counts(item, "Dimensions") is [var rows, .. var rest] && values.Shape is [var stored, .. var others] &&
            rows < stored && rest.SequenceEqual(others))
        {
            xml.Warn($"dataset {Quote(place.Dataset)} has {stored} rows, and only the {rows} that the XML announces are read");
            return values.Numbers(0, values.Count / stored * rows, components);
        }
        return values.Numbers(components);
    }

    // Only the rows that the slab touches are read.
    private StoredNumbers Slab(Hyperslab slab, Hdf5Values values, int components)
    {
        StoredNumbers rows = values.Numbers(slab.First, slab.Reach, slab.IsUnbroken ? components : 1);
        return slab.IsUnbroken ? rows : Loaded(rows.ToField(FieldLocation.Mesh, null).Gather(slab.Picks(slab.First)), components);
    }

    // The first item says what to take from the second.
    private StoredNumbers Select(XElement item, int components, int depth)
    {
        if (xml.Children(item, "DataItem") is not [var choice, var source] || Counts(source, "Dimensions") is not [_, ..] shape)
            throw Error(item, "a selection needs a data item that chooses, and one with dimensions to choose from");
        StoredNumbers numbers = Open(choice, 1, depth);
        long[] bounds = numbers.ToIntegers(numbers.Length);
        if (Kind(item) == "HYPERSLAB" && (Kind(source), Format(source)) is ("UNIFORM", "HDF" or "HDF5") &&
            HeavyPlace.Of(source) is { Selection: null } place && files.Dataset(place) is var values)
        {
            bool stale = values.Shape.Length == shape.Length && values.Count != Hdf5Format.Product(shape);
            return Slab(new(item, bounds, stale ? values.Shape : shape, values.Count), values, components);
        }
        if (Signature(source) is var signature && signature != lastSliced?.Signature)
            lastSliced = (signature, Open(source, 1, depth).ToField(FieldLocation.Mesh, null));
        Field all = lastSliced!.Value.Values;
        return Loaded(all.Gather(Kind(item) == "HYPERSLAB"
            ? new Hyperslab(item, bounds, shape, all.Last.Length).Picks(0)
            : Hyperslab.Coordinates(item, bounds, shape, all.Last.Length)), components);
    }

    private Field Compute(XElement item, int depth)
    {
        List<double[]> operands = [];
        bool whole = true;
        foreach (XElement part in xml.Children(item, "DataItem"))
        {
            StoredNumbers numbers = Open(part, 1, depth);
            operands.Add(numbers.ToReals(numbers.Length));
            computable += Kind(part) == "FUNCTION" ? 0 : 64 * numbers.Length;
            whole &= numbers.Type.IsInteger();
        }
        double[] values = Function.Parse(Formula(item))!.Evaluate(operands, cause => Error(item, cause), count =>
            (computable -= count) >= 0 ? Arrays.Allocate<double>(count) : throw Error(item, "its functions expand too far"));
        return whole && Array.TrueForAll(values, value => double.IsInteger(value) && Math.Abs(value) < 1L << 53)
            ? Field.Labels(ItemNumbers.Title(item), FieldLocation.Mesh, Array.ConvertAll(values, value => (long)value))
            : Field.Real(ItemNumbers.Title(item), FieldLocation.Mesh, values);
    }
}
