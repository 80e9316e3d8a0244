namespace MeshHub.Formats.Dyna;

/// <summary>Options for writing a keyword file.</summary>
public sealed record DynaOptions
{
    /// <summary>Whether every field has 20 columns.</summary>
    [Option("Write the long format, with 20 columns for each number, which keeps more digits of the coordinates.",
        OnlyForWriting = true)]
    public bool LongFormat { get; init; }

    /// <summary>Whether a mesher's boundary cells are elements.</summary>
    [Option("Write boundary cells as shells and beams, not as segment sets and node sets.", OnlyForWriting = true)]
    public bool KeepBoundary { get; init; }
}

/// <summary>The mesh in a keyword file of LS-DYNA.</summary>
[Format("dyna", "LS-DYNA keyword file: parts, sets, segments and includes", ".k .key .dyn")]
public sealed class DynaFormat(DynaOptions options) : IDeckReader, IMeshWriter
{
    /// <summary>Before the number of a part, the metadata with the other fields of its card, between commas.</summary>
    internal const string PartKey = "dyna.part.";

    /// <summary>
    /// The roles of groups of cells that are a set of parts, or shells as segments with or against their normal.
    /// </summary>
    internal const string PartSetRole = "part-set", SegmentRole = "segments", ReversedRole = "segments-reversed";

    /// <summary>The widths of fields: in nodes and elements, for their reals, in other cards, and in the long format.</summary>
    internal const int Narrow = 8, Wide = 16, Usual = 10, Long = 20;

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        CardFormats.Shapes, CardFormats.Parts | MeshParts.SideGroups | MeshParts.CellFields)
    {
        MaxOrder = 2,
        HoldsType = type => Collapse.IsPlain(type) && type is not { Order: 2, Shape: CellShape.Pyramid or CellShape.Wedge },
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head).Split('\n', '\r').Any(line =>
        line.StartsWith("*KEYWORD", StringComparison.OrdinalIgnoreCase) ||
        line.StartsWith("*ELEMENT_S", StringComparison.OrdinalIgnoreCase));

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose)
    {
        using var lines = new DeckLines(file);
        return new KeywordReader(file, lines, lose).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new KeywordWriter(mesh, options, file).Write();
}
