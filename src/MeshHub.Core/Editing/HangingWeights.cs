namespace MeshHub;

/// <summary>
/// The constraints that keep a solution continuous between cells of first or second order. A node that lies on an edge or face of
/// a cell, and is no node of it, follows that cell's shape functions.
/// </summary>
internal sealed class HangingWeights
{
    private const int DeepestHanging = 16;

    private readonly CellList cells;
    private readonly Parentage corners;
    private readonly IndexLists parents;
    private readonly SortedDictionary<int, (int[] Parents, double[] Weights)> found = [];

    private HangingWeights(CellList cells, Parentage corners) =>
        (this.cells, this.corners, parents) = (cells, corners, corners.ListsOver(default, cells.PointCount));

    /// <summary>The constraints. One with a single parent says that the two nodes are in one place.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="corners">Their <see cref="HangingCorners"/>.</param>
    /// <param name="isTied">
    /// The mid-nodes that also follow a cell which has the corners around them, such as a linear neighbour; null for none.
    /// </param>
    public static Parentage Of(CellList cells, Parentage corners, Func<int, bool>? isTied = null) =>
        corners.Count == 0 && isTied is null ? default : new HangingWeights(cells, corners).Find(isTied);

    private Parentage Find(Func<int, bool>? isTied)
    {
        // A corner on a linear cell, or on none that is known, keeps its mark, whose parents run round their face. So does a
        // tied one of a linear cell, which would leave a gap beside a curved edge.
        for (int row = 0; row < corners.Count; row++)
        {
            int point = corners.Children[row], host = HostOf([point]);
            if (host >= 0 && cells.TypeOf(host).Order == 2 &&
                !(isTied?.Invoke(point) == true && cells[host].Contains(point) && IsOnLinearCell(point)))
                Constrain(point, [point], host);
            else
                found[point] = (parents[point].ToArray(), [.. parents[point].ToArray().Select((_, k) => corners.Weight(row, k))]);
        }

        var midNodes = new MidNodes(cells);
        foreach (int node in midNodes.Points)
        {
            int host = parents[node].IsEmpty ? HostOf(midNodes[node]) : -1;
            if (host < 0 && parents[node].IsEmpty && isTied?.Invoke(node) == true)
                host = NeighbourWithout(node, midNodes[node]);
            if (host >= 0)
                Constrain(node, midNodes[node], host);
        }

        var rows = new ParentageBuilder();
        foreach ((int node, (int[] among, double[] weights)) in found)
            rows.Add(node, among, weights);
        return rows.Build();
    }

    // The cell that some corners lie on without all being its own. One of second order comes first, since it may have the node.
    private int HostOf(ReadOnlySpan<int> around)
    {
        int best = -1;
        foreach (int corner in around)
        {
            for (int depth = 0, point = corner; depth < DeepestHanging && parents[point] is [var parent, ..]; depth++)
            {
                foreach (int cell in cells.PointCells[point = parent])
                {
                    if (cells.TypeOf(cell).Dimension == cells.Dimension && around.ContainsAnyExcept(cells.Corners(cell)) &&
                        (best < 0 || cells.TypeOf(cell).Order > cells.TypeOf(best).Order) && Locate(around, cell, out _))
                        best = cell;
                }
            }
        }
        return best;
    }

    private bool IsOnLinearCell(int corner) => Array.Exists(cells.PointCells[corner].ToArray(),
        cell => cells.TypeOf(cell) is { Order: 1 } type && type.Dimension == cells.Dimension);

    private int NeighbourWithout(int node, ReadOnlySpan<int> around)
    {
        foreach (int cell in cells.PointCells[around[0]])
        {
            if (cells.TypeOf(cell).Dimension == cells.Dimension && !around.ContainsAnyExcept(cells.Corners(cell)) &&
                !cells[cell].Contains(node))
                return cell;
        }
        return -1;
    }

    private void Constrain(int node, ReadOnlySpan<int> around, int cell)
    {
        if (cells[cell].Contains(node) || !Locate(around, cell, out HostCell host))
            return;
        (int[] among, double[] weights) = (new int[ShapeFunctions.MostNodes], new double[ShapeFunctions.MostNodes]);
        int count = host.Blend(among, weights);
        found[node] = (among[..count], weights[..count]);
    }

    // A polygon has no shape functions, but each of its edges has.
    private bool Locate(scoped ReadOnlySpan<int> around, int cell, out HostCell host)
    {
        CellType type = cells.TypeOf(cell);
        host = default;
        for (int side = 0; side < (type.Shape == CellShape.Polygon ? cells.SideCount(cell) : type.NodeCount > 0 ? 1 : 0); side++)
        {
            host = type.NodeCount > 0
                ? new(ShapeFunctions.Of(type), cells[cell])
                : new(ShapeFunctions.Of(CellShape.Line), cells.Side(cell, side, new int[4]));
            int located = 0;
            while (located < around.Length && host.Add(around[located], 1.0 / around.Length, parents))
                located++;
            if (located == around.Length)
                return true;
        }
        return false;
    }
}
