namespace MeshHub.Formats.Netgen;

/// <summary>The native text format of Netgen and NGSolve.</summary>
[Format("netgen", "Netgen and NGSolve; materials and boundary names are groups", ".vol")]
public sealed class NetgenFormat : IMeshReader, IMeshWriter
{
    /// <summary>Netgen's name for what has none.</summary>
    internal const string NoName = "default";

    /// <summary>The sections that name cells, from those of the file's dimension downwards.</summary>
    internal static readonly string[] NameSections = ["materials", "bcnames", "cd2names", "cd3names"];

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ],
        MeshParts.CellGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.Periodic |
        MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
        HoldsType = type => type.Dimension < 2 || ElementKind.Of(type) is not null,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head)
        .Split(['\n', '\r'], StringSplitOptions.TrimEntries).FirstOrDefault(line => line is not ("" or ['#', ..])) == "mesh3d";

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new NetgenReader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new NetgenWriter(mesh, file).Write();
}
