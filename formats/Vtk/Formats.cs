namespace MeshHub.Formats.Vtk;

/// <summary>VTK's XML unstructured grid.</summary>
[Format("vtu", "VTK XML unstructured grid", ".vtu")]
public sealed class VtuFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "UnstructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => XmlGridWriter.WriteUnstructured(mesh, file);
}

/// <summary>VTK's XML polygonal data.</summary>
[Format("vtp", "VTK XML polygonal data", ".vtp")]
public sealed class VtpFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities =>
        new([CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon], MeshParts.All);

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "PolyData");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => XmlGridWriter.WritePolyData(mesh, file);
}

/// <summary>VTK's XML image data, rectilinear grid and structured grid.</summary>
[Format("vts", "VTK XML image data, rectilinear grid and structured grid", ".vti .vtr .vts")]
public sealed class StructuredFormat : IMeshReader
{
    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "ImageData", "RectilinearGrid", "StructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);
}

/// <summary>VTK's XML list of unstructured pieces.</summary>
[Format("pvtu", "VTK XML unstructured grid in pieces, one for each rank", ".pvtu")]
public sealed class PvtuFormat : IMeshReader, IMeshWriter, IPieceReader, IPieceWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public FormatCapabilities PieceCapabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "PUnstructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public Mesh ReadShare(InputFile file, int index, int count) => XmlGridReader.ReadShare(file, index, count);

    public void Write(Mesh mesh, OutputFile file) => PieceListWriter.Write(mesh, file);

    public void WritePiece(Mesh piece, PieceOutput file) => PieceListWriter.WritePiece(piece, file);
}

/// <summary>VTK's other XML lists of pieces.</summary>
[Format("pvts", "VTK XML polygonal data and structured grids in pieces", ".pvtp .pvti .pvtr .pvts")]
public sealed class PiecesFormat : IMeshReader
{
    public bool Recognizes(InputFile file) =>
        XmlGridReader.Recognizes(file, "PPolyData", "PImageData", "PRectilinearGrid", "PStructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);
}

/// <summary>Reads every version of VTK's legacy format, and writes 4.2.</summary>
[Format("vtk", "VTK legacy: reads 1.0 to 5.1, writes 4.2", ".vtk")]
public sealed class LegacyFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => LegacyReader.Recognizes(file);

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => new LegacyWriter(file, version5: false).Write(mesh);
}

/// <summary>Writes version 5.1 of VTK's legacy format.</summary>
[Format("vtk51", "VTK legacy 5.1", "")]
public sealed class Legacy51Format : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => false;

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => new LegacyWriter(file, version5: true).Write(mesh);
}

/// <summary>VTK's extensions are often mixed up, so the content decides how a file is read.</summary>
internal static class VtkFile
{
    public static Mesh Read(InputFile file) =>
        file.Head.TrimStart(" \t\r\n"u8) is [(byte)'<', ..] ? XmlGridReader.Read(file) : new LegacyReader(file).Read();
}
