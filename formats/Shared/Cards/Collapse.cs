namespace MeshHub.Formats;

/// <summary>Writes a simpler cell as a brick or a quad with repeated nodes; <see cref="CollapsedShape"/> reads one.</summary>
internal static class Collapse
{
    /// <summary>The type of first or second order with nodes on corners and edges only.</summary>
    public static CellType TypeOf(CellShape shape, int order) => new(shape, order, order > 1 && !((CellType)shape).IsSimplex);

    /// <summary>Whether a cell has nodes only on its corners and edges, as all cells of these formats do.</summary>
    public static bool IsPlain(CellType type) => type.Order <= 2 && type == TypeOf(type.Shape, type.Order);

    /// <summary>
    /// For each node of a <paramref name="host"/> whose corners are those corners of a cell, the cell's node.
    /// A collapsed edge has its corner, and an edge of a linear cell has -1.
    /// </summary>
    public static int[] Expand(CellType cell, CellType host, ReadOnlySpan<int> corners)
    {
        List<int> nodes = [.. corners];
        ReadOnlySpan<int> edges = host.Order > 1 ? ReferenceCell.Edges(host.Shape) : [];
        for (int e = 0; e < edges.Length; e += 2)
        {
            (int from, int to) = (corners[edges[e]], corners[edges[e + 1]]);
            nodes.Add(from == to ? from : cell.Order == 1 ? -1
                : cell.CornerCount + EdgeBetween(cell.Shape, from, to));
        }
        return [.. nodes];
    }

    private static int EdgeBetween(CellShape shape, int a, int b)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        int end = edges.Length - 1;
        while (end >= 0 && (edges[end] != a || edges[end ^ 1] != b))
            end--;
        return end >> 1;
    }
}
