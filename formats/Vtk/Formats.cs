namespace MeshHub.Formats.Vtk;

/// <summary>VTK's XML unstructured grid.</summary>
[Format("vtu", "VTK XML unstructured grid", ".vtu")]
public sealed class VtuFormat(VtkOptions options) : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "UnstructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file)
    {
        Grid.ReportHiddenFields(mesh, file);
        XmlGridWriter.WriteUnstructured(Grid.Of(mesh, options.Wedges), file);
    }
}

/// <summary>VTK's XML polygonal data.</summary>
[Format("vtp", "VTK XML polygonal data", ".vtp")]
public sealed class VtpFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities =>
        new([CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon], MeshParts.All);

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "PolyData");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file)
    {
        Grid.ReportHiddenFields(mesh, file);
        XmlGridWriter.WritePolyData(mesh, file);
    }
}

/// <summary>VTK's XML image data, rectilinear grid and structured grid.</summary>
[Format("vts", "VTK XML image data, rectilinear grid and structured grid", ".vti .vtr .vts")]
public sealed class StructuredFormat : IMeshReader
{
    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "ImageData", "RectilinearGrid", "StructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);
}

/// <summary>VTK's XML list of unstructured pieces.</summary>
[Format("pvtu", "A parallel VTK XML unstructured grid, with one file for each rank", ".pvtu")]
public sealed class PvtuFormat(VtkOptions options) : IMeshReader, IMeshWriter, IPieceReader, IPieceWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public FormatCapabilities PieceCapabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, "PUnstructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public Mesh ReadShare(InputFile file, int index, int count) => XmlGridReader.ReadShare(file, index, count);

    public void Write(Mesh mesh, OutputFile file) => PieceListWriter.Write(mesh, file, options.Wedges);

    public void WritePiece(Mesh piece, PieceOutput file) => PieceListWriter.WritePiece(piece, file, options.Wedges);
}

/// <summary>VTK's other XML lists of pieces.</summary>
[Format("pvts", "Parallel VTK XML polygonal data or structured grids, with one file for each rank", ".pvtp .pvti .pvtr .pvts")]
public sealed class PiecesFormat : IMeshReader
{
    public bool Recognizes(InputFile file) =>
        XmlGridReader.Recognizes(file, "PPolyData", "PImageData", "PRectilinearGrid", "PStructuredGrid");

    public Mesh Read(InputFile file) => VtkFile.Read(file);
}

/// <summary>ParaView's list of datasets by time.</summary>
[Format("pvd", "ParaView time series: a list with a VTK file for each step", ".pvd")]
public sealed class PvdFormat(PvdOptions options) : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, SeriesReader.ListName);

    public Mesh Read(InputFile file) => VtkFile.Read(file, options.Time);

    public void Write(Mesh mesh, OutputFile file) => SeriesWriter.Write(mesh, file, options.Wedges);
}

/// <summary>VTK's XML tree of datasets.</summary>
[Format("vtm", "VTK XML multi-block dataset; the names of blocks are groups", ".vtm .vtmb")]
public sealed class MultiBlockFormat : IMeshReader
{
    public bool Recognizes(InputFile file) => XmlGridReader.Recognizes(file, BlockTree.RootNames);

    public Mesh Read(InputFile file) => VtkFile.Read(file);
}

/// <summary>Reads every version of VTK's legacy format, and writes 4.2.</summary>
[Format("vtk", "VTK legacy: reads 1.0 to 5.1, writes 4.2", ".vtk")]
public sealed class LegacyFormat(VtkOptions options) : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => LegacyReader.Recognizes(file);

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => new LegacyWriter(file, version5: false, options.Wedges).Write(mesh);
}

/// <summary>Writes version 5.1 of VTK's legacy format.</summary>
[Format("vtk51", "VTK legacy 5.1", "")]
public sealed class Legacy51Format(VtkOptions options) : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public bool Recognizes(InputFile file) => false;

    public Mesh Read(InputFile file) => VtkFile.Read(file);

    public void Write(Mesh mesh, OutputFile file) => new LegacyWriter(file, version5: true, options.Wedges).Write(mesh);
}

/// <summary>VTK's extensions are often mixed up, so the content decides how a file is read.</summary>
internal static class VtkFile
{
    public static Mesh Read(InputFile file, double? time = null) => Read(file, Nesting.None, isPart: false, time);

    /// <summary>A series may list trees, and a tree datasets; never the other way round, so no file can contain itself.</summary>
    public static Mesh Read(InputFile file, Nesting within, bool isPart, double? time = null)
    {
        if (file.Head.TrimStart(" \t\r\n"u8) is not [(byte)'<', ..])
            return Blanking.Apply(new LegacyReader(file).Read(), file, isPart);
        var xml = new XmlFile(file);
        if (xml.Root.Child(SeriesReader.ListName) is { } series)
            return within < Nesting.Series ? new SeriesReader(xml, series).Read(time) : throw Nested(xml, "time series");
        if (xml.Root.Children.Find(child => BlockTree.RootNames.Contains(child.Name)) is { } tree)
            return within < Nesting.Tree ? BlockTree.Read(xml, tree) : throw Nested(xml, "multi-block file");
        return Blanking.Apply(XmlGridReader.Read(xml), file, isPart);
    }

    private static MeshHubException Nested(XmlFile xml, string kind) =>
        xml.Error(xml.Root, $"a {kind} cannot be an entry of the list that names it");
}

/// <summary>The kind of list that named a file.</summary>
internal enum Nesting
{
    None,
    Series,
    Tree,
}
