namespace MeshHub.Formats.Xdmf;

/// <summary>Where the numbers of an XDMF file go.</summary>
public enum XdmfData
{
    Hdf,
    Xml,
    Binary,
}

/// <summary>Options for writing XDMF.</summary>
public sealed record XdmfOptions
{
    [Option("Write the numbers to one HDF5 file, into the XML itself (as --ascii does), or to a raw file for each array.",
        OnlyForWriting = true)]
    public XdmfData Data { get; init; }

    [Option("Write the corners of a linear wedge in this order: new for meshio and VTK from 9.7 on, or old for VTK up to 9.6.",
        OnlyForWriting = true)]
    public WedgeSense Wedges { get; init; } = WedgeSense.New;
}

/// <summary>Reads XDMF 2 and 3, and writes one grid that holds the whole mesh, or one for each time.</summary>
[Format("xdmf", "XDMF with HDF5, XML or binary data", ".xdmf .xmf")]
public sealed class XdmfFormat(XdmfOptions options) : IMeshReader, IMeshWriter, IPieceWriter
{
    public FormatCapabilities Capabilities => new(Enum.GetValues<CellShape>(), MeshParts.All)
    {
        MaxOrder = 2,
        HoldsType = type => TopologyType.Of(type) is not null,
    };

    public FormatCapabilities PieceCapabilities => Capabilities with { Parts = MeshParts.All & ~MeshParts.CellNodeFields };

    public bool Recognizes(InputFile file) => file.Head.IndexOf("<Xdmf"u8) >= 0;

    public Mesh Read(InputFile file) => XdmfReader.Read(file);

    public void Write(Mesh mesh, OutputFile file)
    {
        if (options.Data == XdmfData.Binary && file is not PieceOutput && (file.Binary == false || file.Name == "-"))
            file.Warn("--xdmf-data has no effect: with --ascii, and on standard output, the numbers go into the XML");
        if (options.Data == XdmfData.Xml && file is not PieceOutput && file.Binary == true)
            file.Warn("--binary has no effect: --xdmf-data xml writes the numbers as text");
        SingleGrid.Write(mesh, file, options);
    }

    public void WritePiece(Mesh piece, PieceOutput file) => Write(file.RowsOf(piece, eachPointOnce: true), file);
}

/// <summary>Writes XDMF as FEniCS reads it.</summary>
[Format("fenics", "XDMF for FEniCS, with cells of one type, and the tags of cells and facets in separate grids", "")]
public sealed class FenicsFormat : IMeshReader, IMeshWriter, IPieceWriter
{
    public FormatCapabilities Capabilities => new(
        [CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron, CellShape.Hexahedron],
        MeshParts.CellGroups | MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.PointFields | MeshParts.CellFields)
    {
        MaxOrder = 2,
        HoldsType = type => !type.Serendipity,
    };

    // Other shapes are let through to be refused, since pieces that are cut into simplices apart would not fit.
    public FormatCapabilities PieceCapabilities => Capabilities with { Shapes = Enum.GetValues<CellShape>() };

    public bool Recognizes(InputFile file) => false;

    public Mesh Read(InputFile file) => XdmfReader.Read(file);

    public void Write(Mesh mesh, OutputFile file) => FenicsGrids.Write(mesh, file);

    public void WritePiece(Mesh piece, PieceOutput file) => Write(file.RowsOf(piece, eachPointOnce: true), file);
}
