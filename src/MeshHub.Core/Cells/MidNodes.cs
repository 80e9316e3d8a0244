namespace MeshHub;

/// <summary>
/// The nodes of a mesh that are no corners, each with the corners of the edge, face or cell that it lies inside.
/// </summary>
internal sealed class MidNodes
{
    private readonly int[] rows = [];
    private readonly IndexLists supports;

    public MidNodes(CellList cells)
    {
        if (!AreIn(cells))
            return;
        rows = Arrays.Filled(cells.PointCount, -1);
        var lists = new IndexListsBuilder();
        List<int> points = [];
        Span<int> buffer = stackalloc int[8];
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type.Order > 1))
        {
            int[][] corners = ShapeFunctions.Supports(block.Type);
            for (int i = 0; i < block.Count; i++)
            {
                ReadOnlySpan<int> nodes = block[i];
                for (int k = block.Type.CornerCount; k < nodes.Length; k++)
                {
                    if (rows[nodes[k]] >= 0)
                        continue;
                    for (int c = 0; c < corners[k].Length; c++)
                        buffer[c] = nodes[corners[k][c]];
                    rows[nodes[k]] = lists.Count;
                    lists.Add(buffer[..corners[k].Length]);
                    points.Add(nodes[k]);
                }
            }
        }
        (supports, Points) = (lists.Build(), [.. points]);
    }

    public int[] Points { get; } = [];

    /// <summary>The corners around a mid-node; none for any other point.</summary>
    public ReadOnlySpan<int> this[int point] => rows.Length > 0 && rows[point] >= 0 ? supports[rows[point]] : default;

    public static bool AreIn(CellList cells) => cells.Blocks.Any(block => block.Type.Order > 1);

    /// <summary>The mid-nodes that lie between the given corners alone, each under a key made of those corners' names.</summary>
    public static Dictionary<string, int> Among(CellList cells, ReadOnlyArray<int> corners, Func<int, int> name)
    {
        HashSet<int> given = [.. corners];
        Dictionary<string, int> found = [];
        foreach (int cell in corners.SelectMany(corner => cells.PointCells[corner].ToArray()).Distinct())
        {
            CellType type = cells.TypeOf(cell);
            int[] nodes = cells[cell].ToArray();
            int[][] supports = type.Order == 2 ? ShapeFunctions.Supports(type) : [];
            for (int k = type.CornerCount; k < supports.Length; k++)
            {
                if (Array.TrueForAll(supports[k], corner => given.Contains(nodes[corner])))
                    found[string.Join(' ', supports[k].Select(corner => name(nodes[corner])).Order())] = nodes[k];
            }
        }
        return found;
    }

    /// <summary>The points, with each mid-node replaced by the corners around it.</summary>
    public ReadOnlySpan<int> ToCorners(ReadOnlySpan<int> points)
    {
        if (rows.Length == 0)
            return points;
        List<int> corners = [];
        foreach (int point in points)
        {
            foreach (int corner in rows[point] >= 0 ? supports[rows[point]] : [point])
            {
                if (!corners.Contains(corner))
                    corners.Add(corner);
            }
        }
        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(corners);
    }
}
