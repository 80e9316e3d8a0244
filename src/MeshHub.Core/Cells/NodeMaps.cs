namespace MeshHub;

/// <summary>
/// Which nodes of a cell make up its sides, its mirror image or a cell of lower order. All are read off the positions of
/// <see cref="ReferenceCell.Nodes"/>, so they hold for any order. An instance remembers its answers, for one thread.
/// </summary>
internal sealed class NodeMaps
{
    // The corners of each shape with its first two axes swapped; a line is turned end for end.
    private static readonly int[][] MirroredCorners =
        [[0], [1, 0], [0, 2, 1], [0, 3, 2, 1], [], [0, 2, 1, 3], [0, 3, 2, 1, 4], [0, 2, 1, 3, 5, 4], [0, 3, 2, 1, 4, 7, 6, 5]];

    private readonly Dictionary<int, int[]> known = [];
    private readonly Dictionary<CellType, int[][]> supports = [];

    /// <summary>
    /// For each node of a cell of type <paramref name="to"/> that is laid on the given corners of a cell of type
    /// <paramref name="from"/>: the node of the latter at its position, or -1.
    /// </summary>
    public static int[] Between(CellType from, CellType to, ReadOnlySpan<int> corners)
    {
        if (to.Order == 1)
            return corners.ToArray();
        Vec3[] have = ReferenceCell.Nodes(from);
        Vec3 origin = have[corners[0]], u = have[corners[1]] - origin, v = default, w = default;
        int last = to.Shape is CellShape.Quad or CellShape.Pyramid or CellShape.Hexahedron ? 3 : 2;
        if (to.Dimension > 1)
            v = have[corners[last]] - origin;
        if (to.Dimension > 2)
            w = have[corners[last + 1]] - origin - (to.Shape == CellShape.Pyramid ? (u + v) / 2 : default);
        return Array.ConvertAll(ReferenceCell.Nodes(to), at => IndexOf(have, origin + (at.X * u) + (at.Y * v) + (at.Z * w)));
    }

    /// <summary>For each of <see cref="ReferenceCell.Edges"/>, its nodes from one end to the other.</summary>
    public static int[][] AlongEdges(CellType type)
    {
        int[] ends = ReferenceCell.Edges(type.Shape).ToArray();
        return [.. ends.Chunk(2).Select(edge => Between(type, new(CellShape.Line, type.Order), edge)).Select(
            line => (int[])[line[0], .. line[2..], line[1]])];
    }

    /// <summary>The type of a side of a high-order cell, and the positions of its nodes in the cell.</summary>
    public (CellType Type, int[] Positions) OfSide(CellType type, int side)
    {
        ReadOnlySpan<int> corners = ReferenceCell.Side(type.Shape, side);
        bool edgesOnly = type.Serendipity && (corners.Length == 4 || (corners.Length == 3 && type.Order > 2));
        CellType result = new(ReferenceCell.SideShape(corners.Length), corners.Length > 1 ? type.Order : 1, edgesOnly);
        return (result, Remembered(type, side, result, corners));
    }

    /// <summary>The same as <see cref="ShapeFunctions.Supports"/>.</summary>
    public int[][] Supports(CellType type) =>
        supports.TryGetValue(type, out int[][]? found) ? found : supports[type] = ShapeFunctions.Supports(type);

    /// <summary>Turns a cell inside out in place. It keeps its first corner, unless it is a line. Not for polyhedra.</summary>
    public void Flip(CellType type, Span<int> nodes)
    {
        if (type.Shape == CellShape.Polygon)
        {
            nodes[1..].Reverse();
            return;
        }
        int[] image = type.Order == 1
            ? MirroredCorners[(int)type.Shape]
            : Remembered(type, 7, type, MirroredCorners[(int)type.Shape]);
        for (int k = 0; k < image.Length; k++)
        {
            if (image[k] > k)
                (nodes[k], nodes[image[k]]) = (nodes[image[k]], nodes[k]);
        }
    }

    private int[] Remembered(CellType type, int question, CellType to, ReadOnlySpan<int> corners)
    {
        int key = (type.Order << 8) + ((int)type.Shape << 4) + (type.Serendipity ? 8 : 0) + question;
        return known.TryGetValue(key, out int[]? map) ? map : known[key] = Between(type, to, corners);
    }

    private static int IndexOf(Vec3[] nodes, Vec3 position) =>
        Array.FindIndex(nodes, node => (node - position).LengthSquared < 1e-12);
}
