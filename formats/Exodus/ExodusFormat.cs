using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Exodus;

/// <summary>The options of Exodus files.</summary>
public sealed record ExodusOptions
{
    /// <summary>Whether lower cells on the body stay elements.</summary>
    [Option("Write boundary cells as blocks of shells, bars and spheres, not as side sets and node sets.",
        OnlyForWriting = true)]
    public bool Shells { get; init; }
}

/// <summary>Exodus II, the database of Cubit, MOOSE and Sierra. docs/formats/exodus.md describes the mapping.</summary>
[Format("exodus", "Exodus II (Cubit, MOOSE, Sierra): blocks, sets and results in time", ".e .exo .g .gen .ex2 .exii")]
public sealed class ExodusFormat(ExodusOptions options) : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(Enum.GetValues<CellShape>(),
        MeshParts.All & ~(MeshParts.CellNodeFields | MeshParts.Entities | MeshParts.Periodic | MeshParts.Hanging))
    {
        MaxOrder = 2,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => ClassicReader.Recognizes(file)
        ? file.Head.IndexOf("num_dim"u8) >= 0 || file.Head.IndexOf("num_el"u8) >= 0
        : Hdf5File.Recognizes(file, root => root.Has("num_dim") && root.Has("num_nodes"));

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        if (ClassicReader.Recognizes(file))
            return new ExodusReader(new ClassicReader(file).Read()).Read();
        if (!Hdf5File.Recognizes(file))
            throw file.Error("this is not an Exodus file: it is neither classic netCDF nor netCDF-4");
        using var hdf = Hdf5File.Open(file);
        return new ExodusReader(NetCdfFile.Of(hdf)).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new ExodusWriter(mesh, options, file).Write();
}
