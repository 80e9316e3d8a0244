namespace MeshHub;

/// <summary>The edges and sides of each fixed shape, as positions among its corners.</summary>
public static partial class ReferenceCell
{
    private static readonly int[][] EdgeTable =
    [
        [],
        [0, 1],
        [0, 1, 1, 2, 2, 0],
        [0, 1, 1, 2, 2, 3, 3, 0],
        [],
        [0, 1, 1, 2, 2, 0, 0, 3, 1, 3, 2, 3],
        [0, 1, 1, 2, 2, 3, 3, 0, 0, 4, 1, 4, 2, 4, 3, 4],
        [0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3, 0, 3, 1, 4, 2, 5],
        [0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4, 0, 4, 1, 5, 2, 6, 3, 7],
        [],
    ];

    private static readonly int[][][] SideTable =
    [
        [],
        [[0], [1]],
        [[0, 1], [1, 2], [2, 0]],
        [[0, 1], [1, 2], [2, 3], [3, 0]],
        [],
        [[0, 1, 3], [1, 2, 3], [2, 0, 3], [0, 2, 1]],
        [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
        [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
        [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]],
        [],
    ];

    /// <summary>Two corners for each edge, in the order of a quadratic cell's mid-edge nodes.</summary>
    public static ReadOnlySpan<int> Edges(CellShape shape) => EdgeTable[(int)shape];

    /// <summary>The number of sides: faces of a solid, edges of a face, ends of a line.</summary>
    public static int SideCount(CellShape shape) => SideTable[(int)shape].Length;

    /// <summary>The corners of one side. A face runs anticlockwise seen from outside.</summary>
    public static ReadOnlySpan<int> Side(CellShape shape, int side) => SideTable[(int)shape][side];

    /// <summary>The shape of a side or face with that many corners.</summary>
    public static CellShape SideShape(int corners) => (CellShape)(Math.Min(corners, 5) - 1);
}
