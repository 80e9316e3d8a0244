namespace MeshHub.Formats.Su2;

/// <summary>The native mesh format of the SU2 solver.</summary>
[Format("su2", "SU2; boundary markers are groups", ".su2")]
public sealed class Su2Format : IMeshReader, IMeshWriter
{
    /// <summary>Starts each of our comments. docs/formats/su2.md describes them.</summary>
    internal const string NotePrefix = $"% {VersionedNotes.Mark} ";

    /// <summary>The role of the group that stands for one of several zones.</summary>
    internal const string ZoneRole = "su2-zone";

    /// <summary>VTK's code for each shape, or 0.</summary>
    internal static ReadOnlySpan<byte> Codes => [1, 3, 5, 9, 0, 10, 14, 13, 12, 0];

    /// <summary>SU2 has VTK's wedge, whose triangles run the other way round than ours. The order is its own inverse.</summary>
    internal static ReadOnlySpan<byte> WedgeOrder => [0, 2, 1, 3, 5, 4];

    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(
        (CellShape[])
        [
            CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ], MeshParts.CellGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => file.Head.IndexOf("NDIME="u8) >= 0;

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new Su2Reader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new Su2Writer(mesh, file).Write();
}
