namespace MeshHub.Formats.Nastran;

/// <summary>How the fields of a card are laid out.</summary>
public enum FieldFormat
{
    /// <summary>Sixteen characters for each real.</summary>
    Large,
    /// <summary>Eight characters for each field.</summary>
    Small,
    /// <summary>Commas between fields, and reals with every digit.</summary>
    Free,
}

/// <summary>Options for writing bulk data.</summary>
public sealed record NastranOptions
{
    /// <summary>The layout of the cards.</summary>
    [Option("Write cards in this layout. Only 'free' keeps coordinates exactly, but older solvers refuse its long numbers.",
        OnlyForWriting = true)]
    public FieldFormat Field { get; init; }
}

/// <summary>A Nastran deck: the mesh in its bulk data, and with <c>--model</c> all the rest.</summary>
[Format("nastran", "Nastran bulk data: small, large and free field, coordinate systems and includes", ".bdf .nas .fem .dat .blk")]
public sealed class NastranFormat(NastranOptions options) : IDeckReader, IMeshWriter
{
    internal const long HighestNumber = 99_999_999;

    /// <summary>The role of a group of the elements that have one property number.</summary>
    internal const string PropertyRole = "property";

    /// <summary>The note for a property number that the writer gave to cells of no group.</summary>
    internal const string SpareNote = "spare";

    /// <summary>The metadata that says that a deck had properties, so that its CROD and CQUAD4 are rods and shells.</summary>
    internal const string PropertiesKey = "nastran.properties";

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames |
        MeshParts.GroupTags | MeshParts.Numbers | MeshParts.Hanging | MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
        HoldsType = type => ElementCard.DefaultFor(type) is not null,
        HoldsModel = model => model is BulkModel,
        Recast = QuadraticFit.Apply,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head).ToUpperInvariant().Split('\n', '\r').Any(line =>
        line.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)
            is ["BEGIN", "BULK", ..] or ["CEND"] or ["GRID" or "GRID*", [>= '0' and <= '9', ..], _, ..]);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose) =>
        new BulkReader(file, withModel ? new() : null).Read(lose);

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        if (mesh.Lineage?.Model is BulkModel model)
            new ModelWriter(model, mesh, options.Field, file).Write();
        else
            new BulkWriter(mesh, options.Field, file).Write();
    }
}
