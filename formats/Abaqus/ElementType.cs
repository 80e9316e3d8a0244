namespace MeshHub.Formats.Abaqus;

/// <summary>An element type of Abaqus or CalculiX. Most names are a family, a number of nodes and letters for variants.</summary>
/// <param name="Name">The name in upper case.</param>
/// <param name="Family">The name up to the number.</param>
/// <param name="Cell">The cell that its nodes make.</param>
internal sealed record ElementType(string Name, string Family, CellType Cell)
{
    /// <summary>Our own name, in hidden lines, for a vertex cell that is no element to a solver.</summary>
    public static ElementType Vertex { get; } = new("VERTEX", "VERTEX", CellShape.Vertex);

    private static readonly CellType Line3 = new(CellShape.Line, 2);

    // The families whose number counts the nodes, by the dimension of their cells.
    private static readonly string[][] Counted =
    [
        [],
        [
            "T2D", "T3D", "DC1D", "DCC1D", "AC1D", "R2D", "RB2D", "RB3D", "RAX", "CONN2D", "CONN3D", "GK2D", "ASI2D", "ASIAX",
            "ACIN2D", "ACINAX",
        ],
        [
            "CPS", "CPE", "CPEG", "CAX", "CGAX", "DC2D", "DCAX", "DCC2D", "DCCAX", "AC2D", "ACAX", "EMC2D", "COH2D", "COHAX",
            "GKPS", "GKPE", "GKAX", "CINPS", "CINPE", "CINAX", "WARP2D", "FC2D", "S", "DS", "STRI", "M3D", "R3D", "SFM3D",
            "ASI3D", "ACIN3D",
        ],
        ["C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "EMC3D", "FC3D", "F3D", "Q3D", "COH3D", "GK3D", "CIN3D", "SC", "CSS"],
    ];

    public bool IsShell => Family is "S" or "STRI" or "DS";

    /// <summary>Whether the only unknown is temperature.</summary>
    public bool IsThermal => Name.StartsWith("DC", StringComparison.Ordinal) || Family is "DS" or "DSAX";

    /// <summary>For each node of the cell, its place in the element's record; empty where they agree.</summary>
    public ReadOnlySpan<int> NodeOrder => Cell == Line3 ? [0, 2, 1]
        : Cell.NodeCount < 27 ? []
        : [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 26, 24, 23, 25, 21, 22, 20];

    /// <summary>For the faces S1, S2 and so on, our side.</summary>
    private ReadOnlySpan<int> SideOrder => Cell.Shape switch
    {
        CellShape.Tetrahedron => [3, 0, 1, 2],
        CellShape.Hexahedron => [4, 5, 2, 1, 3, 0],
        var shape => ((ReadOnlySpan<int>)[0, 1, 2, 3, 4])[..ReferenceCell.SideCount(shape)],
    };

    private string SidePrefix => Cell.Dimension == 1 ? "END" : IsShell || Family is "M3D" or "R3D" or "SFM3D" ? "E" : "S";

    /// <summary>The type with that name, in any letter case; null if it is not known.</summary>
    public static ElementType? Named(string name)
    {
        name = name.ToUpperInvariant();
        if (Irregular(name) is { } cell)
            return new(name, name, cell);
        for (int dimension = 1; dimension < Counted.Length; dimension++)
        {
            foreach (string family in Counted[dimension])
            {
                if (WithNodes(dimension, NumberAfter(family, name)) is { } counted)
                    return new(name, family, counted);
            }
        }

        // A beam is named by its space and its interpolation, and an axisymmetric shell by its interpolation.
        foreach (string family in (string[])["B", "PIPE", "ELBOW", "SAX", "DSAX", "MAX", "MGAX", "SFMAX", "SFMGAX"])
        {
            if (NumberAfter(family, name) is (1 or 2 or 21 or 22 or 23 or 31 or 32 or 33) and var code)
                return new(name, family, code % 10 == 2 ? Line3 : CellShape.Line);
        }
        return null;
    }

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

    /// <summary>
    /// The plain member of this family for another cell, such as CPE3 for the halves of a CPE4R; else the default.
    /// </summary>
    public ElementType For(CellType cell, bool plane)
    {
        if (cell == Cell)
            return this;
        string name = Family is "B" or "PIPE" ? $"{Name[..(Family.Length + 1)]}{cell.Order}" : $"{Family}{cell.NodeCount}";
        return Family is not ("S" or "STRI") && cell.NodeCount is not (9 or 18) && Named(name) is { } kin && kin.Cell == cell
            ? kin
            : DefaultFor(cell, plane && !IsShell);
    }

    /// <summary>The label of one of our sides in a surface.</summary>
    public string LabelOf(int side) => $"{SidePrefix}{SideOrder.IndexOf(side) + 1}";

    /// <summary>Our side for a label in upper case, or -1. CalculiX calls the edges of a shell S3 to S6.</summary>
    public int SideOf(string label)
    {
        int number = Math.Max(NumberAfter("E", label), NumberAfter("END", label));
        if (NumberAfter("S", label) is > 0 and var face)
            number = IsShell ? face - 2 : Cell.Dimension > 1 ? face : 0;
        else if (Cell.Dimension == 3)
            return -1;
        return number > 0 && number <= SideOrder.Length ? SideOrder[number - 1] : -1;
    }

    private static CellType? Irregular(string name) => name switch
    {
        "VERTEX" or "MASS" or "ROTARYI" or "HEATCAP" or "SPRING1" or "DASHPOT1" or "DCOUP2D" or "DCOUP3D" or "PC3D" or "PD3D" =>
            CellShape.Vertex,
        "SPRINGA" or "SPRING2" or "DASHPOTA" or "DASHPOT2" or "JOINTC" or "FRAME2D" or "FRAME3D" or "GAPUNI" or "GAPUNIT" or
            "GAPCYL" or "GAPSPHER" or "DGAP" or "ITT21" or "ITT31" or "GK3D2" or "GK3D2N" or "GKAX2" or "GKAX2N" =>
                CellShape.Line,
        "D" => Line3,
        "STRI65" => new(CellShape.Triangle, 2),
        "C3D15V" or "C3D15VH" => new(CellShape.Wedge, 2),
        _ => null,
    };

    private static CellType? WithNodes(int dimension, int count) => (dimension, count) switch
    {
        (1, 2) => CellShape.Line,
        (1, 3) => Line3,
        (2, 3) => CellShape.Triangle,
        (2, 4) => CellShape.Quad,
        (2, 6) => new(CellShape.Triangle, 2),
        (2, 8 or 9) => new(CellShape.Quad, 2, Serendipity: count == 8),
        (3, 4) => CellShape.Tetrahedron,
        (3, 5) => CellShape.Pyramid,
        (3, 6) => CellShape.Wedge,
        (3, 8) => CellShape.Hexahedron,
        (3, 10) => new(CellShape.Tetrahedron, 2),
        (3, 13) => new(CellShape.Pyramid, 2, Serendipity: true),
        (3, 15) => new(CellShape.Wedge, 2, Serendipity: true),
        (3, 20 or 27) => new(CellShape.Hexahedron, 2, Serendipity: count == 20),
        _ => null,
    };

    // The number that follows a prefix, where only letters and digits come after it; else 0.
    private static int NumberAfter(string prefix, string name)
    {
        if (!name.StartsWith(prefix, StringComparison.Ordinal) || name.Length > 16 || !name.All(char.IsAsciiLetterOrDigit))
            return 0;
        int number = 0;
        for (int i = prefix.Length; i < name.Length && char.IsAsciiDigit(name[i]) && number < 100; i++)
            number = (10 * number) + name[i] - '0';
        return number;
    }
}
