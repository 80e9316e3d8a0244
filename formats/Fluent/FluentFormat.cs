namespace MeshHub.Formats.Fluent;

/// <summary>Options for writing a mesh for Fluent.</summary>
public sealed record FluentOptions
{
    [Option("Write a zone with this type, given as GROUP=TYPE, such as inlet=velocity-inlet. The option may be repeated.",
        OnlyForWriting = true)]
    public string[] Types { get; init; } = [];
}

/// <summary>The mesh and case files of Ansys Fluent, in the form that came before HDF5.</summary>
[Format("fluent", "Ansys Fluent mesh and case, text and binary; writing .msh needs --to", ".cas", SharedExtensions = ".msh")]
public sealed class FluentFormat(FluentOptions options) : IMeshReader, IMeshWriter
{
    /// <summary>Starts the key, in the metadata, of the zone that is the other side of a wall.</summary>
    internal const string ShadowKey = "fluent.shadow.";

    /// <summary>The shape that each element type stands for.</summary>
    internal static ReadOnlySpan<CellShape> Shapes =>
    [
        CellShape.Vertex, CellShape.Triangle, CellShape.Tetrahedron, CellShape.Quad, CellShape.Hexahedron, CellShape.Pyramid,
        CellShape.Wedge, CellShape.Polyhedron,
    ];

    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(
        (CellShape[])[CellShape.Line, CellShape.Polygon, .. Shapes[1..]],
        MeshParts.CellGroups | MeshParts.SideGroups | MeshParts.GroupNames | MeshParts.GroupTags |
        MeshParts.Numbers | MeshParts.Periodic | MeshParts.Hanging);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) =>
        file.Head.TrimStart(" \t\r\n"u8) is [(byte)'(', .. var rest] && rest.TrimStart(" \t"u8) is var index &&
        index.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is > 0 and < 5 and var end && " \t\r\n(\""u8.Contains(index[end]);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new MeshAssembly(file, new SectionReader(file).Read()).Build();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        file.CellsWritten = mesh.Cells.CountOf(mesh.Dimension);
        new SectionWriter(new ZonePlan(mesh, options.Types, file), file).Write();
    }
}
