namespace MeshHub.Formats.Unv;

/// <summary>The universal file of I-deas, which NX and Salome write too.</summary>
[Format("unv", "I-deas universal file (NX, Salome): elements, groups and results", ".unv .uff")]
public sealed class UnvFormat : IDeckReader, IMeshWriter
{
    internal const int Width = 10, HighestNumber = 999_999_999, LongestName = 80;

    /// <summary>The metadata for the descriptors that make no group, and for the units: their code, name and factors.</summary>
    internal const string DescriptorsKey = "unv.descriptors", UnitsKey = "unv.units";

    /// <summary>Before a field's name, the metadata for its model type, analysis type and result type.</summary>
    internal const string ResultKey = "unv.result.";

    /// <summary>The tables that an element refers to.</summary>
    internal static readonly ElementAttribute Property = new(ElementAttribute.PropertyRole, "property_"),
        Material = new(ElementAttribute.MaterialRole, "material_"), Section = new(ElementAttribute.SectionRole, "section_");

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        CardFormats.Shapes,
        CardFormats.Parts | MeshParts.PointFields | MeshParts.CellFields | MeshParts.CellNodeFields | MeshParts.TimeSteps |
        MeshParts.Entities)
    {
        MaxOrder = 2,
        HoldsType = Collapse.IsPlain,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head)
        .Split(['\n', '\r'], 3, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        is ["-1", { Length: <= 4 } dataset, ..] && dataset.All(char.IsAsciiDigit);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose) => new UnvReader(file, lose).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new UnvWriter(mesh, file).Write();

    /// <summary>The metadata for the table of the elements that are in no group of that kind.</summary>
    internal static string KeyOf(ElementAttribute table) => $"unv.{table.Role}";

    /// <summary>For each component in a file, its place in the mesh. A file has a tensor column by column.</summary>
    internal static int[] TensorPlaces(int components) => components switch
    {
        6 => [0, 3, 1, 5, 4, 2],
        9 => [0, 3, 6, 1, 4, 7, 2, 5, 8],
        _ => Arrays.Sequence(components),
    };
}
