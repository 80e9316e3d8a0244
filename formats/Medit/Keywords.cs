using static MeshHub.CellShape;

namespace MeshHub.Formats.Medit;

internal enum SectionKind
{
    Other,
    Cells,
    /// <summary>Cells of high order whose nodes have no customary order, so that they are only read.</summary>
    UnorderedCells,
    /// <summary>Says where in its cell each node of a type lies.</summary>
    Ordering,
    /// <summary>Lists points, or cells of one shape, that have some property.</summary>
    Marks,
    /// <summary>Values on points, or on cells of one shape.</summary>
    Solution,
    /// <summary>Cells that we cannot read, and without which the mesh would have holes.</summary>
    UnsupportedCells,
}

/// <summary>A section: its name in text, its code in binary files, and what it is about. A vertex stands for points.</summary>
internal sealed record Keyword(string Name, int Code, SectionKind Kind = SectionKind.Other, CellType Type = default);

/// <summary>The sections of the format, as libMeshb numbers them. Cells of the kind Cells have our node order.</summary>
internal static class Keywords
{
    /// <summary>The point field that holds the vertices' references.</summary>
    public const string ReferenceField = "medit:ref";

    public static readonly Keyword Dimension = new("Dimension", 3), Vertices = new("Vertices", 4), End = new("End", 54);

    public static readonly Keyword[] All =
    [
        Dimension, Vertices, End,
        new("Edges", 5, SectionKind.Cells, Line),
        new("Triangles", 6, SectionKind.Cells, Triangle),
        new("Quadrilaterals", 7, SectionKind.Cells, Quad),
        new("Tetrahedra", 8, SectionKind.Cells, Tetrahedron),
        new("Prisms", 9, SectionKind.Cells, Wedge),
        new("Hexahedra", 10, SectionKind.Cells, Hexahedron),
        new("Pyramids", 49, SectionKind.Cells, Pyramid),
        new("EdgesP2", 25, SectionKind.Cells, new(Line, 2)),
        new("TrianglesP2", 24, SectionKind.Cells, new(Triangle, 2)),
        new("QuadrilateralsQ2", 27, SectionKind.Cells, new(Quad, 2)),
        new("TetrahedraP2", 30, SectionKind.Cells, new(Tetrahedron, 2)),

        // Older spellings.
        new("Quadrangles", 7, SectionKind.Cells, Quad),
        new("Pentahedra", 9, SectionKind.Cells, Wedge),
        new("Hexaedra", 10, SectionKind.Cells, Hexahedron),

        new("Corners", 13, SectionKind.Marks, Vertex),
        new("Ridges", 14, SectionKind.Marks, Line),
        new("RequiredVertices", 15, SectionKind.Marks, Vertex),
        new("RequiredEdges", 16, SectionKind.Marks, Line),
        new("RequiredTriangles", 17, SectionKind.Marks, Triangle),
        new("RequiredQuadrilaterals", 18, SectionKind.Marks, Quad),
        new("RequiredTetrahedra", 12, SectionKind.Marks, Tetrahedron),

        new("SolAtVertices", 62, SectionKind.Solution, Vertex),
        new("SolAtEdges", 63, SectionKind.Solution, Line),
        new("SolAtTriangles", 64, SectionKind.Solution, Triangle),
        new("SolAtQuadrilaterals", 65, SectionKind.Solution, Quad),
        new("SolAtTetrahedra", 66, SectionKind.Solution, Tetrahedron),
        new("SolAtPrisms", 67, SectionKind.Solution, Wedge),
        new("SolAtHexahedra", 68, SectionKind.Solution, Hexahedron),
        new("SolAtPyramids", 26, SectionKind.Solution, Pyramid),

        .. HighOrder(SectionKind.UnorderedCells, 33, "HexahedraQ2"),
        .. HighOrder(SectionKind.UnorderedCells, 86,
            "PrismsP2 PyramidsP2 QuadrilateralsQ3 QuadrilateralsQ4 TrianglesP3 TrianglesP4 EdgesP3 EdgesP4"),
        .. HighOrder(SectionKind.UnorderedCells, 96,
            "TetrahedraP3 TetrahedraP4 HexahedraQ3 HexahedraQ4 PyramidsP3 PyramidsP4 PrismsP3 PrismsP4"),
        .. HighOrder(SectionKind.Ordering, 127,
            "EdgesP2 EdgesP3 TrianglesP2 TrianglesP3 QuadrilateralsQ2 QuadrilateralsQ3 TetrahedraP2 TetrahedraP3 PyramidsP2 " +
            "PyramidsP3 PrismsP2 PrismsP3 HexahedraQ2 HexahedraQ3 EdgesP1 EdgesP4 TrianglesP1 TrianglesP4 QuadrilateralsQ1 " +
            "QuadrilateralsQ4 TetrahedraP1 TetrahedraP4 PyramidsP1 PyramidsP4 PrismsP1 PrismsP4 HexahedraQ1 HexahedraQ4"),
        new("Polyhedra", 46, SectionKind.UnsupportedCells), new("Polygons", 47, SectionKind.UnsupportedCells),
        new("BezierBasis", 125),
        new("NormalAtVertices", 20), new("Tangents", 59), new("Normals", 60), new("TangentAtVertices", 61),
    ];

    public static Keyword? OfCells(CellType type) =>
        Array.Find(All, known => known.Kind == SectionKind.Cells && known.Type == type);

    /// <summary>The cells that a section of marks or values counts through: those of one shape, of any order.</summary>
    public static int[] CellsOf(CellList cells, CellShape shape)
    {
        List<int> found = [];
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type.Shape == shape))
            found.AddRange(Arrays.Sequence(block.Count, cells.Start(block)));
        return [.. found];
    }

    /// <summary>
    /// The number of values of a solution type: scalar, vector, symmetric matrix or matrix. 0 if there is no such type.
    /// </summary>
    public static int ComponentsOf(int type, int dimension) =>
        type switch { 1 => 1, 2 => dimension, 3 => dimension * (dimension + 1) / 2, 4 => dimension * dimension, _ => 0 };

    /// <summary>
    /// Where each component of a symmetric tensor in space stands in a file. The file has xx, xy, yy, xz, yz, zz, and a
    /// field has xx, yy, zz, xy, yz, xz.
    /// </summary>
    public static ReadOnlySpan<int> TensorPlaces => [0, 2, 5, 1, 4, 3];

    // Sections with consecutive codes, each named for a shape and an order.
    private static IEnumerable<Keyword> HighOrder(SectionKind kind, int firstCode, string names) => names.Split(' ')
        .Select((name, i) => new Keyword(kind == SectionKind.Ordering ? name + "Ordering" : name, firstCode + i, kind,
            new(ShapeIn(name), name[^1] - '0')));

    private static CellShape ShapeIn(string name) => name[..2] switch
    {
        "Ed" => Line,
        "Tr" => Triangle,
        "Qu" => Quad,
        "Te" => Tetrahedron,
        "Py" => Pyramid,
        "Pr" => Wedge,
        _ => Hexahedron,
    };
}
