namespace MeshHub.Formats.Gmsh;

/// <summary>Options for writing MSH files of any version.</summary>
public record MshOptions
{
    [Option("Number nodes and elements 1, 2, 3, as meshio needs in binary files. MeshHub reads the old numbers back.",
        OnlyForWriting = true)]
    public bool Renumber { get; init; }
}

/// <summary>Options for writing MSH 4.1.</summary>
public sealed record Msh41Options : MshOptions
{
    [Option("Write the cell field 'gmsh:partition' as partitioned entities, which meshio cannot read, and not as element data.",
        OnlyForWriting = true)]
    public bool Partitioned { get; init; }
}

/// <summary>Reads every version of Gmsh's format, and writes 4.1.</summary>
[Format("msh", "Gmsh MSH: reads 1, 2, 4.0 and 4.1, writes 4.1", ".msh")]
public class MshFormat(Msh41Options options) : IMeshReader, IMeshWriter, IPieceWriter
{
    public FormatCapabilities Capabilities => MshWriter.Capabilities;

    public FormatCapabilities PieceCapabilities => PartitionWriter.Capabilities;

    public bool Recognizes(InputFile file) => MshReader.Recognizes(file.Head);

    public Mesh Read(InputFile file) => new MshReader(file).Read();

    public void Write(Mesh mesh, OutputFile file) =>
        MshWriter.Write(mesh, file, version4: true, options.Renumber, options.Partitioned);

    public void WritePiece(Mesh piece, PieceOutput file)
    {
        if (options.Renumber)
            file.Warn("--msh-renumber has no effect: under --distributed the numbers of the whole mesh are written");
        new PartitionWriter(piece, file).Write();
    }
}

/// <summary>The same as <see cref="MshFormat"/>, for scripts that name the version.</summary>
[Format("msh41", "Gmsh MSH 4.1, which is the same as msh", "")]
public sealed class Msh41Format(Msh41Options options) : MshFormat(options), IMeshReader, IMeshWriter;

/// <summary>Writes MSH 2.2, which many solvers still ask for.</summary>
[Format("msh22", "Gmsh MSH 2.2", "")]
public sealed class Msh22Format(MshOptions options) : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities => MshWriter.Capabilities;

    public bool Recognizes(InputFile file) => false;

    public Mesh Read(InputFile file) => new MshReader(file).Read();

    public void Write(Mesh mesh, OutputFile file) =>
        MshWriter.Write(mesh, file, version4: false, options.Renumber, partitioned: true);
}
