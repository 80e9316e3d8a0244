using static MeshHub.CellShape;

namespace MeshHub.Formats.Gmsh;

/// <summary>One of Gmsh's element types: its code, and how its node order differs from ours.</summary>
internal sealed class ElementType
{
    /// <summary>Every code is below this.</summary>
    public const int CodeLimit = 138;

    private ElementType(int code, CellType cell)
    {
        (Code, Cell, Dimension, NodeCount) = (code, cell, cell.Dimension, cell.NodeCount);
        FilePlaces = cell.Order == 1
            ? Arrays.Sequence(NodeCount)
            : ReferenceCell.MatchNodes(cell, ReferenceCell.NestedNodes(cell, Edges, Faces));
    }

    public int Code { get; }

    public CellType Cell { get; }

    public int Dimension { get; }

    public int NodeCount { get; }

    /// <summary>For each of our nodes, its place in the file's element.</summary>
    public int[] FilePlaces { get; }

    public static ElementType Of(CellType cell) => new(CodeOf(cell), cell);

    /// <summary>The type with that code, or null.</summary>
    public static ElementType? Find(long code)
    {
        for (CellShape shape = Vertex; shape <= Hexahedron && code is > 0 and < CodeLimit; shape++)
        {
            if (CompleteCodes(shape).IndexOf((byte)code) is >= 0 and var complete)
                return new((int)code, new(shape, complete + 1));
            if (SerendipityCodes(shape).IndexOf((byte)code) is >= 0 and var serendipity)
                return new((int)code, new(shape, serendipity + 1, Serendipity: true));
        }
        return null;
    }

    /// <summary>The code of a cell type, or 0 where Gmsh has none.</summary>
    public static int CodeOf(CellType cell)
    {
        ReadOnlySpan<byte> codes = cell.Serendipity ? SerendipityCodes(cell.Shape) : CompleteCodes(cell.Shape);
        return cell.Order <= codes.Length ? codes[cell.Order - 1] : 0;
    }

    // By order, from 1.
    private static ReadOnlySpan<byte> CompleteCodes(CellShape shape) => shape switch
    {
        Vertex => [15],
        Line => [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
        Triangle => [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
        Quad => [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
        Tetrahedron => [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
        Pyramid => [7, 14, 118, 119, 120, 121, 122, 123, 124],
        Wedge => [6, 13, 90, 91, 106, 107, 108, 109, 110],
        Hexahedron => [5, 12, 92, 93, 94, 95, 96, 97, 98],
        _ => [],
    };

    private static ReadOnlySpan<byte> SerendipityCodes(CellShape shape) => shape switch
    {
        Triangle => [0, 0, 20, 22, 24, 52, 53, 54, 55, 56],
        Quad => [0, 16, 39, 40, 41, 57, 58, 59, 60, 61],
        Tetrahedron => [0, 0, 137, 32, 33, 79, 80, 81, 82, 83],
        Pyramid => [0, 19, 125, 126, 127, 128, 129, 130, 131],
        Wedge => [0, 18, 111, 112, 113, 114, 115, 116, 117],
        Hexahedron => [0, 17, 99, 100, 101, 102, 103, 104, 105],
        _ => [],
    };

    private static int[] Edges(CellShape shape) => shape switch
    {
        Tetrahedron => [0, 1, 1, 2, 2, 0, 3, 0, 3, 2, 3, 1],
        Pyramid => [0, 1, 0, 3, 0, 4, 1, 2, 1, 4, 2, 3, 2, 4, 3, 4],
        Wedge => [0, 1, 0, 2, 0, 3, 1, 2, 1, 4, 2, 5, 3, 4, 3, 5, 4, 5],
        Hexahedron => [0, 1, 0, 3, 0, 4, 1, 2, 1, 5, 2, 3, 2, 6, 3, 7, 4, 5, 4, 7, 5, 6, 6, 7],
        _ => ReferenceCell.Edges(shape).ToArray(),
    };

    private static int[][] Faces(CellShape shape) => shape switch
    {
        Tetrahedron => [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]],
        Pyramid => [[0, 1, 4], [3, 0, 4], [1, 2, 4], [2, 3, 4], [0, 3, 2, 1]],
        Wedge => [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [0, 3, 5, 2], [1, 2, 5, 4]],
        _ => [[0, 3, 2, 1], [0, 1, 5, 4], [0, 4, 7, 3], [1, 2, 6, 5], [2, 3, 7, 6], [4, 5, 6, 7]],
    };
}
