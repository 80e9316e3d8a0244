namespace MeshHub.Formats.Cgns;

/// <summary>A fixed element type of the SIDS.</summary>
/// <param name="Code">Its value in <c>ElementType_t</c>.</param>
/// <param name="Width">Its number of nodes.</param>
/// <param name="Cell">Our cell, which above the second order has only the corners.</param>
internal sealed record ElementType(int Code, int Width, CellType Cell)
{
    public const int Mixed = 20, Pyramid13 = 21, Polygons = 22, Polyhedra = 23;

    private static readonly ElementType?[] All = Describe();

    private NodeOrder? order;

    public string Name => Cell.Shape switch
    {
        CellShape.Vertex => "NODE",
        CellShape.Line => $"BAR_{Width}",
        CellShape.Triangle => $"TRI_{Width}",
        CellShape.Quad => $"QUAD_{Width}",
        CellShape.Tetrahedron => $"TETRA_{Width}",
        CellShape.Pyramid => $"PYRA_{Width}",
        CellShape.Wedge => $"PENTA_{Width}",
        _ => $"HEXA_{Width}",
    };

    public NodeOrder Order => order ??= new(Cell, Cell.Shape switch
    {
        CellShape.Wedge => "01 12 20 03 14 25 34 45 53 0143 1254 2035",
        CellShape.Hexahedron => "01 12 23 30 04 15 26 37 45 56 67 74 0123 0154 1265 2376 3047 4567 01234567",
        _ => null,
    });

    public static ElementType? Find(int code) => (uint)code < All.Length ? All[code] : null;

    public static ElementType For(CellType cell) => Array.Find(All, type => type?.Cell == cell && type.Width == cell.NodeCount)!;

    private static ElementType?[] Describe()
    {
        var all = new ElementType?[57];
        Add(2, CellShape.Vertex, 1);
        Add(3, CellShape.Line, 2, 3);
        Add(5, CellShape.Triangle, 3, 6);
        Add(7, CellShape.Quad, 4, 8, 9);
        Add(10, CellShape.Tetrahedron, 4, 10);
        Add(12, CellShape.Pyramid, 5, 14);
        Add(14, CellShape.Wedge, 6, 15, 18);
        Add(17, CellShape.Hexahedron, 8, 20, 27);
        Add(Pyramid13, CellShape.Pyramid, 13);

        // The cubic elements, and then the quartic ones.
        Add(24, CellShape.Line, 4);
        Add(25, CellShape.Triangle, 9, 10);
        Add(27, CellShape.Quad, 12, 16);
        Add(29, CellShape.Tetrahedron, 16, 20);
        Add(31, CellShape.Pyramid, 21, 29, 30);
        Add(34, CellShape.Wedge, 24, 38, 40);
        Add(37, CellShape.Hexahedron, 32, 56, 64);
        Add(40, CellShape.Line, 5);
        Add(41, CellShape.Triangle, 12, 15);
        Add(43, CellShape.Quad, 16, 25);
        Add(45, CellShape.Tetrahedron, 22, 34, 35);
        Add(48, CellShape.Pyramid, 29, 50, 55);
        Add(51, CellShape.Wedge, 33, 66, 75);
        Add(54, CellShape.Hexahedron, 44, 98, 125);
        return all;

        void Add(int code, CellShape shape, params ReadOnlySpan<int> widths)
        {
            foreach (int width in widths)
            {
                CellType cell = code > Polyhedra || width == new CellType(shape).NodeCount
                    ? shape
                    : new CellType(shape, 2, Serendipity: width < new CellType(shape, 2).NodeCount);
                all[code] = new(code++, width, cell);
            }
        }
    }
}
