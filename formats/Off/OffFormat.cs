namespace MeshHub.Formats.Off;

/// <summary>Geomview's object file format, which CGAL, libigl and MeshLab use for surfaces.</summary>
[Format("off", "OFF surfaces (CGAL, libigl), with normals, UVs and colours", ".off .coff .noff")]
public sealed class OffFormat : IMeshReader, IMeshWriter
{
    // The names of the fields that OFF holds, which are those of OBJ and PLY.
    internal const string Normal = "normal", Uv = "uv", Color = "color", ColorIndex = "color_index";

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Triangle, CellShape.Quad, CellShape.Polygon],
            MeshParts.PointFields | MeshParts.CellFields | MeshParts.UnusedPoints);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file)
    {
        foreach (Range range in file.Head.SplitAny("\r\n"u8))
        {
            if (file.Head[range].TrimStart(" \t"u8) is [not (byte)'#', ..] line)
                return OffHeader.Parse(line) is not null;
        }
        return false;
    }

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new OffReader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new OffWriter(mesh, file).Write();
}
