namespace MeshHub.Formats.Xdmf;

/// <summary>One of XDMF's kinds of cell. Their nodes are in our order.</summary>
/// <param name="Type">Our type.</param>
/// <param name="Code">Its number in a mixed topology.</param>
/// <param name="Names">The name that is written, then any other.</param>
internal sealed record TopologyType(CellType Type, int Code, params string[] Names)
{
    private static readonly TopologyType[] All =
    [
        new(CellShape.Vertex, 1, "Polyvertex"),
        new(CellShape.Line, 2, "Polyline"),
        new(CellShape.Polygon, 3, "Polygon"),
        new(CellShape.Triangle, 4, "Triangle"),
        new(CellShape.Quad, 5, "Quadrilateral"),
        new(CellShape.Tetrahedron, 6, "Tetrahedron"),
        new(CellShape.Pyramid, 7, "Pyramid"),
        new(CellShape.Wedge, 8, "Wedge"),
        new(CellShape.Hexahedron, 9, "Hexahedron"),
        new(CellShape.Polyhedron, 16, "Polyhedron"),
        new(new(CellShape.Line, 2), 34, "Edge_3"),
        new(new(CellShape.Quad, 2), 35, "Quadrilateral_9", "Quad_9"),
        new(new(CellShape.Triangle, 2), 36, "Triangle_6", "Tri_6"),
        new(new(CellShape.Quad, 2, true), 37, "Quadrilateral_8", "Quad_8"),
        new(new(CellShape.Tetrahedron, 2), 38, "Tetrahedron_10", "Tet_10"),
        new(new(CellShape.Pyramid, 2, true), 39, "Pyramid_13"),
        new(new(CellShape.Wedge, 2, true), 40, "Wedge_15"),
        new(new(CellShape.Wedge, 2), 41, "Wedge_18"),
        new(new(CellShape.Hexahedron, 2, true), 48, "Hexahedron_20", "Hex_20"),
        new(new(CellShape.Hexahedron, 2), 50, "Hexahedron_27", "Hex_27"),
    ];

    /// <summary>Whether, in a mixed topology, the number of nodes follows the code.</summary>
    public bool IsCounted => Code <= 3;

    public static TopologyType? Of(CellType type) => Array.Find(All, known => known.Type == type);

    public static TopologyType? WithCode(int code) => Array.Find(All, known => known.Code == code);

    public static TopologyType? Named(string name) =>
        Array.Find(All, known => known.Names.Contains(name, StringComparer.OrdinalIgnoreCase));
}
