namespace MeshHub.Formats.Mfem;

/// <summary>Options for writing MFEM meshes.</summary>
public sealed record MfemOptions
{
    [Option("Write version 1.0, which has no names for attributes, as MFEM before 4.7 needs.", OnlyForWriting = true)]
    public bool Old { get; init; }
}

/// <summary>The native mesh format of MFEM and GLVis. Medit owns its extension, so only its name writes it.</summary>
[Format("mfem", "MFEM and GLVis; attributes and their sets are groups", "", SharedExtensions = ".mesh")]
public sealed class MfemFormat(MfemOptions options) : IMeshReader, IMeshWriter
{
    /// <summary>The shape of each of MFEM's geometry numbers. All have our order of corners.</summary>
    internal static readonly CellShape[] Geometries =
    [
        CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
        CellShape.Tetrahedron, CellShape.Hexahedron, CellShape.Wedge, CellShape.Pyramid,
    ];

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } =
        new(Geometries, MeshParts.CellGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags)
        {
            MaxOrder = 2,
            HoldsType = type => type.Order == 1 || type is { Serendipity: false, Shape: not CellShape.Pyramid },
        };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => file.Head.TrimStart(" \t\r\n"u8).StartsWith("MFEM "u8);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new MfemReader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new MfemWriter(mesh, file, withSets: !options.Old).Write();
}

/// <summary>A name for some attributes of elements, or of boundary elements.</summary>
internal sealed record AttributeSet(string Name, bool OnBoundary, int[] Attributes)
{
    /// <summary>The set as the file has it.</summary>
    public override string ToString() => $"\"{Name}\" {string.Join(' ', Attributes.Prepend(Attributes.Length))}";
}
