namespace MeshHub.Formats.Abaqus;

/// <summary>Options for writing an input deck.</summary>
public sealed record AbaqusOptions
{
    /// <summary>Element types that replace those of all cells with their shape and order.</summary>
    [Option("Element types to write for the cells that they fit, such as C3D8R or CPE4.")]
    public string[] Types { get; init; } = [];

    /// <summary>Whether cells on the sides of higher ones become surfaces.</summary>
    [Option("Write boundary cells as surfaces and node sets, not as elements that a solver would want a section for.")]
    public bool Surfaces { get; init; }
}

/// <summary>The mesh in an input deck of Abaqus or CalculiX.</summary>
[Format("inp", "Abaqus and CalculiX input decks: sets, surfaces, instances, includes and element types", ".inp")]
public sealed class AbaqusFormat(AbaqusOptions options) : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.SideGroups | MeshParts.OverlappingGroups |
        MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.Numbers | MeshParts.Hanging | MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
        HoldsType = type => type is not { Shape: CellShape.Pyramid, Order: > 1 },
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file)
    {
        string[] lines = TextDecoding.Decode(file.Head).ToUpperInvariant()
            .Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return lines is [['*', ..], ..] &&
            lines.Any(line => line.Split(',')[0].TrimEnd() is "*HEADING" or "*NODE" or "*PART" or "*ELEMENT");
    }

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        using var lines = new DeckLines(file);
        Model model = new DeckParser(lines).Parse(file);
        Mesh mesh = new MeshAssembly(model).Build();
        model.Tally.Report(file);
        return mesh;
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) =>
        new DeckWriter(options.Surfaces ? BoundarySurfaces.Convert(mesh, file) : mesh, options.Types, file).Write();
}
