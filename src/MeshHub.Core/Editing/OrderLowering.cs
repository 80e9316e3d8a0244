namespace MeshHub;

/// <summary>Lowers the order of cells, and removes the nodes that this frees.</summary>
public static class OrderLowering
{
    /// <summary>The edit that leaves every cell its corners only.</summary>
    public static MeshEdit ToLinear(Mesh mesh) => Of(mesh, type => type.Shape);

    /// <summary>The edit that takes cells above second order down to it.</summary>
    public static MeshEdit ToQuadratic(Mesh mesh) => Of(mesh, type => Choices(type).First(choice => choice.Order <= 2));

    /// <summary>The edit that takes the nodes inside faces and cells from those of second order, and leaves the rest.</summary>
    public static MeshEdit ToSerendipity(Mesh mesh) =>
        Of(mesh, type => type.Order == 2 ? CurvedTypes.Quadratic(type.Shape, serendipity: true) : type);

    /// <summary>
    /// The types that a type can be lowered to, best first: itself, quadratic with and without face nodes, linear.
    /// </summary>
    internal static IEnumerable<CellType> Choices(CellType type)
    {
        yield return type;
        CellType complete = new(type.Shape, 2), edgesOnly = new(type.Shape, 2, Serendipity: true);
        bool hasFaceNodes = complete.NodeCount > edgesOnly.NodeCount;
        if (type.Order > 1 && (!hasFaceNodes || (type.Order % 2 == 0 && !type.Serendipity)))
            yield return complete;
        if (type.Order > 1 && hasFaceNodes)
            yield return edgesOnly;
        yield return type.Shape;
    }

    /// <summary>The edit that gives each type one of its <see cref="Choices"/>.</summary>
    internal static MeshEdit Of(Mesh mesh, Func<CellType, CellType> lower)
    {
        if (mesh.Cells.Blocks.All(block => lower(block.Type) == block.Type))
            return MeshEdit.None(mesh);
        var cells = new DerivedCells(mesh);
        var middles = new EdgeMap();
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            CellType from = block.Type, to = lower(from);
            int start = mesh.Cells.Start(block);
            if (to == from)
            {
                for (int i = 0; i < block.Count; i++)
                    cells.Keep(start + i);
                continue;
            }
            int[] positions = NodeMaps.Between(from, to, Arrays.Sequence(from.CornerCount)), nodes = new int[positions.Length];
            int[][] edges = positions.Contains(-1) ? NodeMaps.AlongEdges(from) : [];
            for (int i = 0; i < block.Count; i++)
            {
                ReadOnlySpan<int> old = block[i];
                for (int k = 0; k < nodes.Length; k++)
                    nodes[k] = positions[k] >= 0
                        ? old[positions[k]]
                        : Middle(mesh, old, edges[k - from.CornerCount], middles, cells);
                cells.Add(start + i, to, nodes);
            }
        }
        MeshEdit edit = cells.BuildWithoutOrphans();
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 2) || HangingCorners.Of(mesh) is not { Count: > 0 } corners)
            return edit;

        // A corner that was the mid-node of its coarse neighbour may hang now.
        int[] renamed = new EditMap(mesh, edit).OldToNewPoint;
        return edit with { Hanging = HangingWeights.Of(edit.Cells, corners.Renamed(renamed, renamed)) };
    }

    // An edge of odd order has no node in its middle, so one is put on the polynomial through those it has.
    private static int Middle(Mesh mesh, ReadOnlySpan<int> cell, int[] along, EdgeMap middles, DerivedCells cells)
    {
        int order = along.Length - 1, a = cell[along[0]], b = cell[along[order]];
        if (middles[a, b] is >= 0 and var known)
            return known;
        Span<int> parents = stackalloc int[along.Length];
        Span<double> weights = stackalloc double[along.Length];
        Vec3 offset = default;
        for (int i = 0; i <= order; i++)
        {
            (parents[i], weights[i]) = (cell[along[i]], 1);
            for (int j = 0; j <= order; j++)
                weights[i] *= j == i ? 1 : ((order / 2.0) - j) / (i - j);
            offset += weights[i] * (mesh.Points[parents[i]] - mesh.Points[a]);
        }
        return middles[a, b] = cells.AddPoint(mesh.Points[a] + offset, parents, weights);
    }
}
