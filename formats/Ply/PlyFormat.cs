using System.Text;

namespace MeshHub.Formats.Ply;

/// <summary>Options for writing PLY.</summary>
public sealed record PlyOptions
{
    /// <summary>Whether line cells are written even where there are faces.</summary>
    [Option("Write line cells beside faces too, as an 'edge' element, which meshio cannot read.", OnlyForWriting = true)]
    public bool Edges { get; init; }
}

/// <summary>
/// Stanford PLY, text and binary in either byte order. Text is written by default, since every program reads it.
/// </summary>
[Format("ply", "Stanford PLY: vertices, faces and edges with their properties, text and binary", ".ply")]
public sealed class PlyFormat(PlyOptions options) : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon],
        MeshParts.UnusedPoints | MeshParts.PointFields | MeshParts.CellFields);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) =>
        file.Head.TrimStart(" \t\r\n"u8) is [_, _, _, <= (byte)' ', ..] head && Ascii.EqualsIgnoreCase(head[..3], "ply");

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new PlyReader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new PlyWriter(WithoutStrayLines(mesh, file), file).Write();

    private Mesh WithoutStrayLines(Mesh mesh, OutputFile file)
    {
        if (options.Edges || mesh.Dimension < 2 || mesh.Cells.CountOf(1) == 0)
            return mesh;
        file.Lose($"dropped {mesh.Cells.CountOf(1)} line cells, since few programs read a PLY with both faces and edges; " +
            "--ply-edges keeps them");
        return Transfer.Apply(mesh, Subset.Of(mesh, Arrays.FlagsOf(mesh.Cells.OfDimension(2), mesh.Cells.Count), true));
    }
}
