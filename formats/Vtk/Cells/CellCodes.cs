namespace MeshHub.Formats.Vtk;

/// <summary>How one kind of VTK cell becomes a cell of ours.</summary>
/// <param name="Type">Our type.</param>
/// <param name="Picks">For each of our nodes, its position among VTK's; null where they are the same.</param>
/// <param name="IsReduced">Whether nodes are left out, because we have no such type.</param>
internal sealed record CellMapping(CellType Type, int[]? Picks = null, bool IsReduced = false);

/// <summary>VTK's numbers for cell types, and the node orders that differ from ours.</summary>
internal static class CellCodes
{
    public const int Empty = 0, PolyVertex = 2, PolyLine = 4, Strip = 6, Polygon = 7, PentagonalPrism = 15, HexagonalPrism = 16;
    public const int QuadraticPolygon = 36, Polyhedron = 42, LagrangeHexahedron = 72, LagrangeWedge = 73;
    private const int FirstLagrange = 68, FirstBezier = 75;

    // By shape. There is no code where there is a 0.
    private static ReadOnlySpan<byte> Linear => [1, 3, 5, 9, 7, 10, 14, 13, 12, 42];
    private static ReadOnlySpan<byte> Quadratic => [0, 21, 22, 28, 0, 24, 0, 32, 29, 0];
    private static ReadOnlySpan<byte> Serendipity => [0, 0, 0, 23, 0, 0, 27, 26, 25, 0];
    private static ReadOnlySpan<byte> Lagrange => [0, 68, 69, 70, 0, 71, 0, 73, 72, 0];

    public static FormatCapabilities Capabilities => new(
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron, CellShape.Polyhedron,
        ],
        MeshParts.All)
    {
        MaxOrder = 10,
        HoldsType = type => Code(type) != 0,
    };

    public static byte Code(CellType type) => (type.Order, type.Serendipity) switch
    {
        (1, _) => Linear[(int)type.Shape],
        (2, false) => Quadratic[(int)type.Shape],
        (2, true) => Serendipity[(int)type.Shape],
        (_, false) => Lagrange[(int)type.Shape],
        _ => 0,
    };

    /// <summary>For each of VTK's nodes, its position among ours; null where they are the same.</summary>
    public static int[]? WrittenOrder(CellType type, bool oldHexahedra) =>
        Code(type) == LagrangeHexahedron && oldHexahedra ? OldHexahedronOrder(type)
        : type.Order == 1 ? MirroredWedge(type) : null;

    /// <summary>
    /// The base of our wedge faces its top. VTK up to 9.6 and meshio want that of a linear wedge to face outwards, and that
    /// of a quadratic wedge as ours; but files have both kinds either way.
    /// </summary>
    public static int[]? MirroredWedge(CellType type) => type is { Shape: CellShape.Wedge, Order: <= 2 }
        ? ((ReadOnlySpan<int>)[0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15])[..type.NodeCount].ToArray()
        : null;

    /// <summary>
    /// The one cell that a code with so many nodes stands for; null if there is none. Wedges are left as they are.
    /// </summary>
    public static CellMapping? Map(int code, int nodes, bool oldHexahedra) => (code, nodes) switch
    {
        (8, 4) => new(CellShape.Quad, [0, 1, 3, 2]),
        (11, 8) => new(CellShape.Hexahedron, [0, 1, 3, 2, 4, 5, 7, 6]),
        (30, 6) => Reduced(CellShape.Quad),
        (31, 12) => Reduced(CellShape.Wedge),
        (33, 24) => Reduced(new(CellShape.Hexahedron, 2, true)),
        (34 or 69, 7) => Reduced(new(CellShape.Triangle, 2)),
        (35, 4) => new(new(CellShape.Line, 3)),
        (37, 19) => Reduced(new(CellShape.Pyramid, 2)),
        (71, 15) => Reduced(new(CellShape.Tetrahedron, 2)),
        (73, 21) => Reduced(new(CellShape.Wedge, 2, true)),
        ( >= FirstLagrange and < FirstBezier - 1, _) => MapLagrange(code, nodes, oldHexahedra),
        ( >= FirstBezier and <= 80, _) => Corners(code - FirstBezier + FirstLagrange, nodes),
        _ => FixedType(code) is { } type && type.NodeCount == nodes && nodes > 0 ? new(type) : null,
    };

    /// <summary>The linear cell on the corners of a Lagrange cell.</summary>
    public static CellMapping? Corners(int code, int nodes)
    {
        CellType type = (CellShape)Lagrange.IndexOf((byte)code);
        return nodes < type.NodeCount ? null : nodes == type.NodeCount ? new(type) : Reduced(type);
    }

    /// <summary>Whether the code is one that <see cref="Map"/> knows, with the right number of nodes.</summary>
    public static bool IsKnown(int code) =>
        FixedType(code) is not null || code is 8 or 11 or 15 or 16 or (>= 30 and <= 37) or (>= 68 and <= 73) or (>= 75 and <= 80);

    public static bool HasDegrees(int code) => code is 70 or LagrangeHexahedron or LagrangeWedge;

    private static CellType? FixedType(int code) => code is <= 0 or > 255 ? null
        : Linear.IndexOf((byte)code) is >= 0 and var linear ? new CellType((CellShape)linear)
        : Quadratic.IndexOf((byte)code) is >= 0 and var quadratic ? new CellType((CellShape)quadratic, 2)
        : Serendipity.IndexOf((byte)code) is >= 0 and var thin ? new CellType((CellShape)thin, 2, true)
        : null;

    private static CellMapping? MapLagrange(int code, int nodes, bool oldHexahedra)
    {
        var type = new CellType((CellShape)Lagrange.IndexOf((byte)code));
        while (type.NodeCount < nodes && type.Order < 100)
            type = type with { Order = type.Order + 1 };
        return type.NodeCount != nodes ? (HasDegrees(code) ? Corners(code, nodes) : null)
            : new(type, code == LagrangeHexahedron && oldHexahedra && type.Order > 1 ? OldHexahedronOrder(type) : null);
    }

    // Before XML version 2.1 and legacy version 5, the last two upright edges of a Lagrange hexahedron changed places.
    private static int[] OldHexahedronOrder(CellType type)
    {
        int[] order = Arrays.Sequence(type.NodeCount);
        int inner = type.Order - 1, first = 8 + (10 * inner);
        for (int k = first; k < first + inner; k++)
            (order[k], order[k + inner]) = (k + inner, k);
        return order;
    }

    private static CellMapping Reduced(CellType type) => new(type, Arrays.Sequence(type.NodeCount), IsReduced: true);
}
