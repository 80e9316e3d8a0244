namespace MeshHub.Formats.Abaqus;

/// <summary>An element type of Abaqus or CalculiX. Most names are a family, a number of nodes and letters for variants.</summary>
/// <param name="Name">The name in upper case.</param>
/// <param name="Family">The name up to the number.</param>
/// <param name="Cell">The cell that its nodes make.</param>
internal sealed record ElementType(string Name, string Family, CellType Cell)
{
    /// <summary>Our own name, in hidden lines, for a vertex cell that is no element to a solver.</summary>
    public static ElementType Vertex { get; } = new("VERTEX", "VERTEX", CellShape.Vertex);

    /// <summary>Whether this is a brick whose top face is one node, standing in for a pyramid.</summary>
    public bool IsCollapsed => Cell.Shape == CellShape.Pyramid && Families.NumberAfter(Family, Name) == 8;

    /// <summary>Whether this is a plane gasket whose top face runs the same way as its bottom face.</summary>
    public bool IsCrossed { get; init; }

    public bool IsShell => Family is "S" or "STRI" or "DS";

    /// <summary>Whether a surface names the edges of this face E1 to E4, and not S1 to S4.</summary>
    public bool HasEdges => IsShell || Family is "M3D" or "R3D" or "SFM3D";

    /// <summary>Whether the only unknown is temperature.</summary>
    public bool IsThermal => Name.StartsWith("DC", StringComparison.Ordinal) || Family is "DS" or "DSAX";

    public bool IsTruss => Family is "T2D" or "T3D";

    public bool IsRigid => Family is "R2D" or "R3D" or "RAX" or "RB2D" or "RB3D";

    /// <summary>Whether what the element does is given for each element, and not for a length or volume.</summary>
    public bool IsDiscrete => Cell.Dimension == 1 && (Family == Name || Family is "CONN2D" or "CONN3D" or "GK2D");

    /// <summary>Whether the element has a bottom and a top, and must be the only one between them.</summary>
    public bool IsLayer => Cell is { Dimension: > 1, Order: 1 } && (Family is "SC" or "CSS" || Family is ['C', 'O', 'H', ..] or
        ['G', 'K', ..] or ['C', 'I', 'N', ..]);

    /// <summary>The letters after the number, such as "RH".</summary>
    public string Variant => Name[Family.Length..].TrimStart("0123456789".ToCharArray());

    /// <summary>For each place in the element's record, the node of the cell.</summary>
    public int[] Slots => field ??= IsCollapsed ? [0, 1, 2, 3, 4, 4, 4, 4]
        : IsCrossed ? [0, 1, 3, 2]
        : Cell is { Shape: CellShape.Line, Order: 2 } ? [0, 2, 1]
        : Cell.NodeCount < 27 ? Arrays.Sequence(Cell.NodeCount)
        : [.. Arrays.Sequence(20), 26, 24, 25, 22, 21, 23, 20];

    /// <summary>For the faces S1, S2 and so on, our side.</summary>
    private ReadOnlySpan<int> SideOrder => Cell.Shape switch
    {
        CellShape.Tetrahedron => [3, 0, 1, 2],
        CellShape.Hexahedron => [4, 5, 2, 1, 3, 0],
        CellShape.Pyramid when IsCollapsed => [0, -1, 1, 2, 3, 4],
        var shape => ((ReadOnlySpan<int>)[0, 1, 2, 3, 4])[..ReferenceCell.SideCount(shape)],
    };

    public bool Equals(ElementType? other) =>
        other is not null && (Name, Cell, IsCrossed) == (other.Name, other.Cell, other.IsCrossed);

    public override int GetHashCode() => HashCode.Combine(Name, Cell);

    /// <summary>The type with that name, in any letter case; null if it is not known.</summary>
    public static ElementType? Named(string name) => Families.Parse(name.ToUpperInvariant());

    /// <summary>The plainest type for a cell: a continuum element where the model allows one, else a shell or truss.</summary>
    public static ElementType DefaultFor(CellType cell, bool plane) => cell.Dimension == 0 ? Vertex : Named(cell switch
    {
        { Dimension: 3, NodeCount: 18 } => "C3D15V",
        { Dimension: 3 } => $"C3D{cell.NodeCount}",
        { Dimension: 1 } => $"T{(plane ? 2 : 3)}D{cell.NodeCount}",
        { NodeCount: 9 } => "S9R5",
        _ when plane => $"CPS{cell.NodeCount}",
        { NodeCount: 6 } => "STRI65",
        { NodeCount: 8 } => "S8R",
        _ => $"S{cell.NodeCount}",
    })!;

    /// <summary>This brick as a stand-in for a pyramid.</summary>
    public ElementType Collapsed() => new(Name, Family, CellShape.Pyramid);

    /// <summary>The number that a face label has for one of our sides.</summary>
    public int NumberOf(int side) => SideOrder.IndexOf(side) + 1;

    /// <summary>Our side for the number in a face label, or -1.</summary>
    public int SideAt(int number) => number > 0 && number <= SideOrder.Length ? SideOrder[number - 1] : -1;

    /// <summary>The label of one of our sides in a surface. CalculiX calls the edges of a shell S3 to S6.</summary>
    public string LabelOf(int side, bool forCalculix) => Cell.Dimension == 1 ? $"END{NumberOf(side)}"
        : HasEdges && !forCalculix ? $"E{NumberOf(side)}"
        : $"S{NumberOf(side) + (HasEdges ? 2 : 0)}";

    /// <summary>Our side for a surface's label in upper case, or -1.</summary>
    public int SideOf(string label)
    {
        if (Families.NumberAfter("S", label) is > 0 and var face)
            return Cell.Dimension > 1 ? SideAt(IsShell || Family == "M3D" ? face - 2 : face) : -1;
        return Cell.Dimension == 3 ? -1 : SideAt(Math.Max(Families.NumberAfter("E", label), Families.NumberAfter("END", label)));
    }
}
