namespace MeshHub.Formats.Med;

/// <summary>A type of cell in MED.</summary>
/// <param name="Name">The name of its HDF5 group.</param>
/// <param name="Code">For a fixed shape, a hundred times the dimension plus the number of nodes.</param>
/// <param name="Cell">Our cell, which may have only the first of the nodes.</param>
internal sealed record GeometryType(string Name, int Code, CellType Cell)
{
    public const int HexagonalPrism = 312, QuadraticPolygon = 420;

    // Of two types with the same cell, the first is written.
    private static readonly GeometryType[] All =
    [
        new("PO1", 1, CellShape.Vertex),
        new("SE2", 102, CellShape.Line),
        new("SE3", 103, new(CellShape.Line, 2)),
        new("SE4", 104, CellShape.Line),
        new("TR3", 203, CellShape.Triangle),
        new("QU4", 204, CellShape.Quad),
        new("TR6", 206, new(CellShape.Triangle, 2)),
        new("TR7", 207, new(CellShape.Triangle, 2)),
        new("QU8", 208, new(CellShape.Quad, 2, Serendipity: true)),
        new("QU9", 209, new(CellShape.Quad, 2)),
        new("TE4", 304, CellShape.Tetrahedron),
        new("PY5", 305, CellShape.Pyramid),
        new("PE6", 306, CellShape.Wedge),
        new("HE8", 308, CellShape.Hexahedron),
        new("T10", 310, new(CellShape.Tetrahedron, 2)),
        new("P13", 313, new(CellShape.Pyramid, 2, Serendipity: true)),
        new("P15", 315, new(CellShape.Wedge, 2, Serendipity: true)),
        new("P18", 318, new(CellShape.Wedge, 2)),
        new("H20", 320, new(CellShape.Hexahedron, 2, Serendipity: true)),
        new("H27", 327, new(CellShape.Hexahedron, 2)),
        new("POG", 400, CellShape.Polygon),
        new("POE", 500, CellShape.Polyhedron),
        new("PO2", QuadraticPolygon, CellShape.Polygon),
        new("O12", HexagonalPrism, CellShape.Polyhedron),
    ];

    /// <summary>The nodes of a cell in the file; 0 where that varies.</summary>
    public int Width => Code < 400 ? Code % 100 : 0;

    /// <summary>Solids are the mirror images of ours: the first face of each looks outwards.</summary>
    public NodeOrder Order => Cell.Shape switch
    {
        CellShape.Tetrahedron => new(Cell, "01 12 20 03 13 23", "0213"),
        CellShape.Pyramid => new(Cell, "01 12 23 30 04 14 24 34", "03214"),
        CellShape.Wedge => new(Cell, "01 12 20 34 45 53 03 14 25 0143 1254 2035", "021354"),
        CellShape.Hexahedron =>
            new(Cell, "01 12 23 30 45 56 67 74 04 15 26 37 0123 0154 1265 2376 3047 4567 01234567", "03214765"),
        _ => new(Cell),
    };

    public static GeometryType? For(CellType cell) => Array.Find(All, type => type.Cell == cell);

    /// <summary>The type of a code, or of a name in the files that have no codes.</summary>
    public static GeometryType? Find(string name, long? code) =>
        Array.Find(All, type => code is null ? type.Name == name : type.Code == code);
}
