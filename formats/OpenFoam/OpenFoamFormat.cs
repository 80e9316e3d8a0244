namespace MeshHub.Formats.OpenFoam;

/// <summary>Which time folders of a case are read.</summary>
public enum TimeChoice
{
    Last,
    All,
    None,
}

/// <summary>Options for reading and writing a case.</summary>
public sealed record OpenFoamOptions
{
    [Option("Read the fields of these time folders of the case.", OnlyForReading = true)]
    public TimeChoice Times { get; init; } = TimeChoice.Last;

    [Option("Read a mesh that is one cell thick between empty patches as a 2-D mesh, so that no stage divides its thickness.",
        OnlyForReading = true)]
    public bool Flat { get; init; }

    [Option("Write a patch with this type, given as GROUP=TYPE, such as walls=wall. The option may be repeated.",
        OnlyForWriting = true)]
    public string[] Types { get; init; } = [];

    [Option("Write cell fields into time folders too. Files that exist are left alone.", OnlyForWriting = true)]
    public bool Fields { get; init; }
}

/// <summary>The polyMesh of an OpenFOAM case, and the fields of its time folders.</summary>
[Format("openfoam", "OpenFOAM case: polyMesh and fields, text and binary; a folder may be the input", ".foam", IsFolder = true)]
public sealed class OpenFoamFormat(OpenFoamOptions options) : IMeshReader, IMeshWriter, IPieceWriter
{
    /// <summary>Starts the key of a patch's entries in the metadata, and that of a field's dimensions.</summary>
    internal const string PatchKey = "openfoam.patch.", DimensionsKey = "openfoam.dimensions.";

    /// <summary>The files that list zones, each with the entry that lists the members.</summary>
    internal static readonly (string File, string Entry, GroupKind Kind)[] Zones =
    [
        ("cellZones", "cellLabels", GroupKind.Cells), ("faceZones", "faceLabels", GroupKind.Sides),
        ("pointZones", "pointLabels", GroupKind.Points),
    ];

    /// <summary>What else OpenFOAM's tools keep in a polyMesh that is of no use to any other mesh.</summary>
    internal static readonly string[] Extras =
    [
        "sets", "cells", "meshModifiers", "parallelData", "cellLevel", "pointLevel", "level0Edge", "refinementHistory",
        "surfaceIndex", "tetBasePtIs", "points0", "cellMap", "faceMap", "pointMap", "patchMap", "boundaryMap",
        "cellProcAddressing", "faceProcAddressing", "pointProcAddressing", "boundaryProcAddressing",
        "cellRegionAddressing", "faceRegionAddressing", "pointRegionAddressing", "boundaryRegionAddressing",
    ];

    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(
        (CellShape[])
        [
            CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron, CellShape.Polyhedron,
        ],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.SideGroups | MeshParts.OverlappingGroups |
        MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.Numbers | MeshParts.Periodic | MeshParts.Hanging |
        (options.Fields ? MeshParts.CellFields | MeshParts.TimeSteps : 0));

    /// <inheritdoc/>
    public FormatCapabilities PieceCapabilities => Capabilities with
    {
        Shapes = [CellShape.Vertex, .. Capabilities.Shapes],
        Parts = Capabilities.Parts & ~MeshParts.Numbers,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => CaseLayout.Recognizes(file);

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        var layout = new CaseLayout(file, options.Times);
        var reader = new PolyMeshReader(file, layout, options.Flat);
        return new FieldReader(file, layout, reader).AddFields(reader.Read());
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        file.CellsWritten = mesh.Cells.CountOf(mesh.Dimension);
        PolyMeshWriter.Write(mesh, options.Types, file);
    }

    /// <inheritdoc/>
    public void WritePiece(Mesh piece, PieceOutput file)
    {
        file.CellsWritten = piece.Cells.CountOf(piece.Dimension);
        DecomposedCase.Write(piece, options.Types, file);
    }
}
