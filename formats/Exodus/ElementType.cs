namespace MeshHub.Formats.Exodus;

/// <summary>An element type of Exodus: its name, its cell, and how it numbers nodes and sides.</summary>
internal sealed record ElementType(string Name, CellType Cell)
{
    /// <summary>Whether sides 1 and 2 are the element's two faces, so that its edges count from 3.</summary>
    public bool IsShell { get; init; }

    /// <summary>Whether the name tells a solver more than the shape does.</summary>
    public bool IsStructural =>
        IsShell || (Cell.Shape == CellShape.Line && Name.ToUpperInvariant() is ['B', 'E', ..] or ['T', ..]);

    public NodeOrder Order => new(Cell, Cell.Shape switch
    {
        CellShape.Wedge => "01 12 20 03 14 25 34 45 53 0143 1254 2035",
        CellShape.Hexahedron => "01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0374 1265 0154 3276",
        _ => null,
    });

    // Our side for each of Exodus's. Those of other shapes are in the same order.
    private ReadOnlySpan<byte> Sides => Cell.Shape switch
    {
        CellShape.Hexahedron => [2, 1, 3, 0, 4, 5],
        CellShape.Wedge => [2, 3, 4, 0, 1],
        CellShape.Pyramid => [1, 2, 3, 4, 0],
        _ => [],
    };

    /// <summary>The type that a cell is written as. Only triangles and quads can be shells.</summary>
    public static ElementType For(CellType cell, bool shell = false)
    {
        shell &= cell.Shape is CellShape.Triangle or CellShape.Quad;
        string name = cell.Shape switch
        {
            CellShape.Vertex => "SPHERE",
            CellShape.Line => "BAR",
            CellShape.Triangle => shell ? "TRISHELL" : "TRI",
            CellShape.Quad => shell ? "SHELL" : "QUAD",
            CellShape.Polygon => "NSIDED",
            CellShape.Tetrahedron => "TETRA",
            CellShape.Pyramid => "PYRAMID",
            CellShape.Wedge => "WEDGE",
            CellShape.Hexahedron => "HEX",
            _ => "NFACED",
        };

        // Every reader knows TETRA, PYRAMID and WEDGE, but not every one knows them with their number of nodes.
        bool plain = cell is { NodeCount: <= 1 } or { Dimension: 3, NodeCount: < 8 };
        return new(plain ? name : $"{name}{cell.NodeCount}", cell) { IsShell = shell };
    }

    /// <summary>
    /// The type of a block, or null. Where we have no cell with all its nodes, it is the richest whose nodes come first.
    /// </summary>
    public static ElementType? Parse(string name, long nodes, int spaceDimension = 3)
    {
        string upper = name.ToUpperInvariant();
        bool shell = upper.Contains("SHELL", StringComparison.Ordinal);
        CellShape? found = upper[..Math.Min(upper.Length, 3)] switch
        {
            "SPH" or "CIR" or "POI" or "NOD" or "PAR" => CellShape.Vertex,
            "BAR" or "BEA" or "TRU" or "EDG" or "ROD" or "LIN" or "SPR" => CellShape.Line,
            "SHE" when nodes == 2 || (nodes, spaceDimension) == (3, 2) => CellShape.Line,
            "SHE" when upper.Contains("LINE", StringComparison.Ordinal) => CellShape.Line,
            "SHE" when nodes is 3 or 6 or 7 => CellShape.Triangle,
            "TRI" => CellShape.Triangle,
            "QUA" or "SHE" => CellShape.Quad,
            "NSI" => CellShape.Polygon,
            "TET" => CellShape.Tetrahedron,
            "PYR" => CellShape.Pyramid,
            "WED" or "PRI" => CellShape.Wedge,
            "HEX" => CellShape.Hexahedron,
            "NFA" => CellShape.Polyhedron,
            _ => null,
        };
        if (found is not { } shape || nodes < new CellType(shape).CornerCount)
            return null;
        CellType cell = (shape, nodes) switch
        {
            (CellShape.Line, 3) or (CellShape.Triangle, 6 or 7) or (CellShape.Quad, 9) or (CellShape.Pyramid, 14 or 18 or 19)
                or (CellShape.Tetrahedron, 10 or 11 or 14 or 15) or (CellShape.Wedge, 18) or (CellShape.Hexahedron, 27) =>
                new CellType(shape, 2),
            (CellShape.Quad, 8) or (CellShape.Pyramid, 13) or (CellShape.Wedge, 15 or 16 or 20 or 21)
                or (CellShape.Hexahedron, 20) => new CellType(shape, 2, Serendipity: true),
            _ => shape,
        };
        return new(name, cell) { IsShell = shell && cell.Dimension < 3 };
    }

    /// <summary>Our side for one of the file's that is not the face of a shell. It may be one that the cell lacks.</summary>
    public int SideOf(int number) =>
        IsShell ? number - 3 : number >= 1 && number <= Sides.Length ? Sides[number - 1] : number - 1;

    /// <summary>The file's number for one of our sides.</summary>
    public int NumberOf(int side) => IsShell ? side + 3 : Sides.IsEmpty ? side + 1 : Sides.IndexOf((byte)side) + 1;
}
