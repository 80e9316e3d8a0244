using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>The options of MED files.</summary>
public sealed record MedOptions
{
    /// <summary>The one mesh to read, or the name to write.</summary>
    [Option("Read the mesh of this name from a file that has several, or give this name to the mesh that is written.")]
    public string? Mesh { get; init; }
}

/// <summary>MED, the format of Salome, Code_Aster and Code_Saturne. docs/formats/med.md describes the mapping.</summary>
[Format("med", "MED (Salome, Code_Aster, Code_Saturne): reads 2.2 to 4, writes 3.3", ".med .rmed .mmed")]
public sealed class MedFormat(MedOptions options) : IMeshReader, IMeshWriter
{
    /// <summary>The dataset with our notes.</summary>
    internal const string Notes = "MESHHUB_NOTES";

    /// <summary>Stands for the profile of values that are given on all entities.</summary>
    internal const string NoProfile = "MED_NO_PROFILE_INTERNAL";

    /// <summary>Metadata with the name of the mesh.</summary>
    internal const string NameKey = "med.mesh";

    /// <summary>Metadata that is "3" where a flat mesh was given in space, as one of shells or beams is.</summary>
    internal const string AxesKey = "med.axes";

    /// <summary>With a field's name after it, metadata with the names of its components, one on each line.</summary>
    internal const string ComponentsKey = "med.components.";

    /// <summary>The bytes of the name of a group, of a component, and of anything else.</summary>
    internal const int GroupWidth = 80, ComponentWidth = 16, NameWidth = 64;

    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(Enum.GetValues<CellShape>(), MeshParts.All &
        ~(MeshParts.SideGroups | MeshParts.MeshFields | MeshParts.Entities | MeshParts.Periodic | MeshParts.Hanging))
    {
        MaxOrder = 2,
        HoldsType = type => GeometryType.For(type) is not null,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => Hdf5File.Recognizes(file, root => root.Has("INFOS_GENERALES"));

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        using var hdf = Hdf5File.Open(file);
        return new MedReader(hdf, options.Mesh).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new MedWriter(mesh, options.Mesh, file).Write();

    /// <summary>Groups of nodes and of cells may share a name.</summary>
    internal static string NoteKey(GroupKind kind, string name) => (kind == GroupKind.Points ? "nodes." : "cells.") + name;
}
