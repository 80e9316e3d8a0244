namespace MeshHub.Formats.VtkHdf;

/// <summary>Options for writing VTKHDF.</summary>
public sealed record VtkHdfOptions
{
    [Option("Write the corners of a linear wedge in this order: old for VTK up to 9.6, or new for VTK from 9.7 on.",
        OnlyForWriting = true)]
    public WedgeSense Wedges { get; init; }
}

/// <summary>VTK's format in HDF5: reads grids, poly data, images and blocks of them, and writes one unstructured grid.</summary>
[Format("vtkhdf", "VTKHDF: unstructured grids, poly data, images and blocks, with time steps", ".vtkhdf .hdf")]
public sealed class VtkHdfFormat(VtkHdfOptions options) : IMeshReader, IMeshWriter, IPieceWriter
{
    private const int LatestVersion = 2;

    public FormatCapabilities Capabilities => CellCodes.Capabilities;

    public FormatCapabilities PieceCapabilities => Capabilities with { Parts = MeshParts.All & ~MeshParts.CellNodeFields };

    public bool Recognizes(InputFile file) => Hdf5File.Recognizes(file, root => root.Has("VTKHDF"));

    public Mesh Read(InputFile file)
    {
        using var container = Hdf5File.Open(file);
        Hdf5Group root = container.Root.FindGroup("VTKHDF")
            ?? throw file.Error("this HDF5 file is not VTKHDF, since it has no group of that name");
        if (root.FindAttribute("Version")?.Integers() is [> LatestVersion and var version, ..])
            throw file.Error($"VTKHDF {version} cannot be read, only versions up to {LatestVersion}");
        return DatasetReader.TypeOf(root) is "MultiBlockDataSet" or "PartitionedDataSetCollection"
            ? Blocks.Read(root, file)
            : DatasetReader.Read(root, file);
    }

    public void Write(Mesh mesh, OutputFile file) => GridWriter.Write(mesh, file, options.Wedges);

    public void WritePiece(Mesh piece, PieceOutput file) => Write(file.RowsOf(piece, eachPointOnce: false), file);
}
