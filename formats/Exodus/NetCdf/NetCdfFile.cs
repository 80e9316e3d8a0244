using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Exodus;

/// <summary>A variable of a netCDF file, which is read when it is asked for.</summary>
/// <param name="Shape">The size along each axis, slowest first.</param>
/// <param name="Numbers">All its numbers.</param>
/// <param name="Texts">Its texts, which run along the last axis.</param>
/// <param name="Attribute">The text of an attribute, or an empty one.</param>
internal sealed record Variable(long[] Shape, Func<StoredNumbers> Numbers, Func<string[]> Texts, Func<string, string> Attribute)
{
    public int[] Indices() => Numbers() is var numbers ? numbers.ToIndices(numbers.Length) : [];

    public long[] Integers() => Numbers() is var numbers ? numbers.ToIntegers(numbers.Length) : [];

    public double[] Reals() => Numbers() is var numbers ? numbers.ToReals(numbers.Length) : [];
}

/// <summary>
/// What classic netCDF and netCDF-4 have in common. Dimensions are left out, since the shapes of variables say the same and
/// producers disagree less about them.
/// </summary>
/// <param name="Input">The file.</param>
/// <param name="Names">The names of the variables.</param>
/// <param name="Find">The variable of a name, or null.</param>
/// <param name="Attribute">The text of a global attribute, or an empty one.</param>
internal sealed record NetCdfFile(
    InputFile Input, IReadOnlyList<string> Names, Func<string, Variable?> Find, Func<string, string> Attribute)
{
    /// <summary>netCDF-4, in which each variable is a dataset of the root group.</summary>
    public static NetCdfFile Of(Hdf5File file) => new(file.Input, file.Root.Names,
        name => file.Root.FindDataset(name) is { Values: var values } dataset
            ? new(values.Shape, () => values.Numbers(), values.Texts, attribute => TextOf(dataset, attribute))
            : null,
        attribute => TextOf(file.Root, attribute));

    public Variable Require(string name) => Find(name) ?? throw Input.Error($"the variable '{name}' is missing");

    /// <summary>The names in a variable without their padding; none if it is missing.</summary>
    public string[] Texts(string name) => Array.ConvertAll(Find(name)?.Texts() ?? [], text => text.Trim());

    private static string TextOf(Hdf5Object owner, string attribute) =>
        owner.FindAttribute(attribute) is { Kind: Hdf5Kind.FixedStrings or Hdf5Kind.VariableStrings } text ? text.Text() : "";
}
