using System.Text;
using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>Builds a CGNS tree as the HDF5 file mapping stores it.</summary>
internal static class Tree
{
    public static Hdf5Node Root()
    {
        Hdf5Node root = Describe(new(), "HDF5 MotherNode", "Root Node of HDF5 File", "MT");
        root.Dataset(" format", Hdf5Data.Of(Columns.Of("IEEE_LITTLE_32\0"u8.ToArray())));
        root.Dataset(" hdf5version", Hdf5Data.Of(Columns.Of(StoredNames.EncodeTable(["HDF5 Version 1.8.0"], 33))));
        return root;
    }

    /// <summary>Adds a node. Its shape has the slowest axis first, which is the reverse of what the standard prints.</summary>
    public static Hdf5Node Add(this Hdf5Node parent, string name, string label, FlatArray? values = null, params long[] shape)
    {
        string type = values?.Type switch
        {
            null => "MT",
            NumberType.Int32 => "I4",
            NumberType.Float32 => "R4",
            NumberType.Float64 => "R8",
            _ => "C1",
        };
        Hdf5Node node = Describe(parent.Group(name), name, label, type).Attribute("flags", Hdf5Data.Of((int[])[1]));
        if (values is not null)
            node.Dataset(" data", Hdf5Data.Of(values, shape));
        return node;
    }

    public static Hdf5Node AddIntegers(this Hdf5Node parent, string name, string label, int[] values, params long[] shape) =>
        parent.Add(name, label, Columns.Of(values), shape);

    public static Hdf5Node AddText(this Hdf5Node parent, string name, string label, string text) =>
        parent.Add(name, label, Columns.Of(Encoding.ASCII.GetBytes(text)));

    /// <summary>Says what a node lies on: a range if its numbers have no gaps, else a list.</summary>
    public static void AddPatch(this Hdf5Node node, string location, int[] numbers)
    {
        numbers = Indices.Sorted(numbers);
        node.AddText("GridLocation", "GridLocation_t", location);
        if (numbers[^1] - numbers[0] == numbers.Length - 1)
            node.AddIntegers("PointRange", "IndexRange_t", [numbers[0], numbers[^1]], 2, 1);
        else
            node.AddIntegers("PointList", "IndexArray_t", numbers, numbers.Length, 1);
    }

    /// <summary>Names for the children of one node. Other letters than ASCII are not portable between CGNS tools.</summary>
    public static StoredNames Names(params IEnumerable<string> reserved) =>
        new(CgnsFormat.NameWidth, c => c is >= ' ' and <= '~' and not '/', reserved.Append(".").Append(".."));

    private static Hdf5Node Describe(Hdf5Node node, string name, string label, string type) => node
        .Attribute("name", Hdf5Data.Text(name, CgnsFormat.NameWidth + 1))
        .Attribute("label", Hdf5Data.Text(label, CgnsFormat.NameWidth + 1))
        .Attribute("type", Hdf5Data.Text(type, 3));
}
