using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>The CFD General Notation System, stored as HDF5. docs/formats/cgns.md describes the mapping.</summary>
[Format("cgns", "CGNS as HDF5: reads structured and unstructured zones, writes version 3.4", ".cgns")]
public sealed class CgnsFormat : IMeshReader, IMeshWriter
{
    /// <summary>The descriptor of a base that has our notes.</summary>
    internal const string Notes = "MeshHubNotes";

    /// <summary>With the type of a boundary condition after it, the role of its groups: "cgns:BCWall".</summary>
    internal const string RolePrefix = "cgns:";

    /// <summary>The bytes of a node's name.</summary>
    internal const int NameWidth = 32;

    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(Enum.GetValues<CellShape>(),
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.SideGroups | MeshParts.OverlappingGroups |
        MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.PointFields | MeshParts.CellFields | MeshParts.TimeSteps |
        MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => IsAdf(file) || Hdf5File.Recognizes(file, root => root.Has("CGNSLibraryVersion"));

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        if (IsAdf(file))
            throw file.Error("this CGNS file is stored as ADF, and only HDF5 can be read; adf2hdf converts it");
        using var hdf = Hdf5File.Open(file);
        return new CgnsReader(hdf).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new CgnsWriter(mesh, file).Write();

    private static bool IsAdf(InputFile file) => file.Head.Length > 4 && file.Head[4..].StartsWith("ADF Database"u8);
}
