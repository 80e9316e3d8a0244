namespace MeshHub.Formats.Vtk;

/// <summary>VTK's XML unstructured grid.</summary>
[Format("vtu", "VTK XML unstructured grid", ".vtu")]
public sealed class VtuFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "UnstructuredGrid");

    public Mesh Read(InputFile file) => XmlGridReader.Read(file);

    public void Write(Mesh mesh, OutputFile file) => XmlGridWriter.WriteUnstructured(mesh, file);
}

/// <summary>VTK's XML polygonal data.</summary>
[Format("vtp", "VTK XML polygonal data", ".vtp")]
public sealed class VtpFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities =>
        new([CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon], MeshParts.All);

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "PolyData");

    public Mesh Read(InputFile file) => XmlGridReader.Read(file);

    public void Write(Mesh mesh, OutputFile file) => XmlGridWriter.WritePolyData(mesh, file);
}

/// <summary>VTK's XML image data, rectilinear grid and structured grid.</summary>
[Format("vts", "VTK XML image data, rectilinear grid and structured grid", ".vti .vtr .vts")]
public sealed class StructuredFormat : IMeshReader
{
    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "ImageData", "RectilinearGrid", "StructuredGrid");

    public Mesh Read(InputFile file) => XmlGridReader.Read(file);
}

/// <summary>VTK's XML lists of pieces.</summary>
[Format("pvtu", "VTK XML pieces in several files, joined into one mesh", ".pvtu .pvtp .pvti .pvtr .pvts")]
public sealed class PiecesFormat : IMeshReader
{
    public bool Recognizes(InputFile file) =>
        XmlGridReader.Recognizes(file, "PUnstructuredGrid", "PPolyData", "PImageData", "PRectilinearGrid", "PStructuredGrid");

    public Mesh Read(InputFile file) => XmlGridReader.Read(file);
}
