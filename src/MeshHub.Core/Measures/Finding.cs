namespace MeshHub;

/// <summary>What a check looks for. The first four are defects, and the rest are only worth knowing.</summary>
public enum FindingKind
{
    /// <summary>Cells of the highest dimension that are inverted, folded at a corner, or flat.</summary>
    Inverted,
    /// <summary>Cells on the same corners as an earlier one.</summary>
    Duplicate,
    /// <summary>Nodes that lie on a side of a cell without being its corner, and are not marked; and those cells.</summary>
    Hanging,
    /// <summary>Cells with a side that three or more share.</summary>
    NonManifold,
    /// <summary>Hanging nodes that the mesh marks as such.</summary>
    MarkedHanging,
    /// <summary>Nodes of one part that lie on a side of another, with which it shares no node: a contact or a tie.</summary>
    Touching,
    /// <summary>Faces that run against most of the surface they are part of, in a mesh that is not planar.</summary>
    InconsistentOrientation,
    /// <summary>The faces of whole surfaces that are turned against the rest of a planar mesh.</summary>
    OppositeSurfaces,
    /// <summary>Wedges, when most have their two triangles in the mirrored order.</summary>
    MirroredWedges,
    /// <summary>Cells that repeat a corner, as when a hexahedron stands for a wedge.</summary>
    Collapsed,
    /// <summary>Points that no cell uses.</summary>
    UnusedPoints,
    /// <summary>Points at the position of an earlier one.</summary>
    DuplicatePoints,
}

/// <summary>One kind of thing that a check has found.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Cells">The cells concerned, ascending.</param>
/// <param name="Points">The points concerned, ascending.</param>
public sealed record Finding(FindingKind Kind, ReadOnlyArray<int> Cells, ReadOnlyArray<int> Points = default)
{
    /// <summary>Whether it makes the mesh invalid.</summary>
    public bool IsDefect => Kind <= FindingKind.NonManifold;

    /// <summary>How many there are: of the points, if it is about points, else of the cells.</summary>
    public int Count => Points.IsEmpty ? Cells.Length : Points.Length;
}
