using static MeshHub.CellShape;

namespace MeshHub.Formats.Netgen;

/// <summary>A face or solid of Netgen, which knows it by its number of nodes. Solids wind the other way than ours.</summary>
/// <param name="Type">Our type.</param>
/// <param name="Places">For each of our nodes, its place in a row of the file.</param>
internal sealed record ElementKind(CellType Type, int[] Places)
{
    private static readonly ElementKind[] All =
    [
        .. BothOrders(Triangle, [0, 1, 2], [1, 2, 0, 2, 0, 1]),
        .. BothOrders(Quad, [0, 1, 2, 3], [0, 1, 3, 2, 0, 3, 1, 2]),
        .. BothOrders(Tetrahedron, [0, 2, 1, 3], [0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3]),
        .. BothOrders(Pyramid, [0, 3, 2, 1, 4], [0, 1, 3, 2, 3, 0, 1, 2, 0, 4, 1, 4, 2, 4, 3, 4]),
        .. BothOrders(Wedge, [0, 2, 1, 3, 5, 4], [0, 1, 0, 2, 1, 2, 0, 3, 1, 4, 2, 5, 3, 4, 3, 5, 4, 5]),
        .. BothOrders(Hexahedron, [0, 3, 2, 1, 4, 7, 6, 5],
            [0, 1, 2, 3, 3, 0, 1, 2, 4, 5, 6, 7, 7, 4, 5, 6, 0, 4, 1, 5, 2, 6, 3, 7]),
    ];

    /// <summary>For each place in a row of the file, our node.</summary>
    public int[] Nodes { get; } = Arrays.Invert(Places, Places.Length);

    public static ElementKind? Of(CellType type) => Array.Find(All, kind => kind.Type == type);

    public static ElementKind? Of(int dimension, int nodes) =>
        Array.Find(All, kind => kind.Type.Dimension == dimension && kind.Places.Length == nodes);

    private static ElementKind[] BothOrders(CellShape shape, int[] corners, int[] edges) =>
    [
        new(shape, corners),
        new(new(shape, 2, Serendipity: shape is not (Triangle or Tetrahedron)), RowOrder.Places(shape, corners, edges)),
    ];
}
