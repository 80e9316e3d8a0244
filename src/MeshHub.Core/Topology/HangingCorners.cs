namespace MeshHub;

/// <summary>
/// The hanging nodes of a mesh as they would be if its cells had only corners. At second order the corner of a fine cell is
/// the mid-node of its coarse neighbour, and needs no mark; the marks are on the fine cell's own mid-nodes.
/// </summary>
internal static class HangingCorners
{
    /// <summary>Each corner that lies inside an edge or face, with the corners of that; those of a face in their loop.</summary>
    public static Parentage Of(Mesh mesh)
    {
        CellBlock[] body = [.. mesh.Cells.Blocks.Where(block => block.Type.Dimension == mesh.Dimension)];
        if (body.Length == 0 || body.Max(block => block.Type.Order) != 2 ||
            (mesh.Hanging.Count == 0 && Array.TrueForAll(body, block => block.Type.Order == 2)))
            return mesh.Hanging;

        // With no mark near it, a corner on a mid-node is a defect, unless it belongs to a linear cell, which needs none.
        bool[] isCorner = CornersOf(mesh, body), isBound = CornersOf(mesh, body.Where(block => block.Type.Order == 1));
        foreach (int parent in mesh.Hanging.Parents.Values)
            isBound[parent] |= isCorner[parent];
        SortedDictionary<int, (int[] Parents, double[] Weights)> found = [];
        foreach (CellBlock block in body.Where(block => block.Type.Order == 2))
        {
            int[][] supports = Array.ConvertAll(ShapeFunctions.Supports(block.Type), around => InLoop(block.Type.Shape, around));
            for (int i = 0; i < block.Count; i++)
            {
                for (int k = block.Type.CornerCount; k < supports.Length; k++)
                {
                    if (isBound[block[i][k]])
                        found.TryAdd(block[i][k], (Arrays.Gather<int>(block[i].ToArray(), supports[k]), []));
                }
            }
        }
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            if (isCorner[mesh.Hanging.Children[row]])
                found.TryAdd(mesh.Hanging.Children[row], OfMark(mesh, row));
        }

        var corners = new ParentageBuilder();
        foreach ((int point, (int[] parents, double[] weights)) in found)
            corners.Add(point, parents, weights);
        return corners.Build();
    }

    private static bool[] CornersOf(Mesh mesh, IEnumerable<CellBlock> blocks)
    {
        bool[] flags = new bool[mesh.Points.Length];
        foreach (CellBlock block in blocks)
        {
            for (int i = 0; i < block.Count; i++)
            {
                foreach (int point in block.Type.Order == 1 ? block[i] : block[i][..block.Type.CornerCount])
                    flags[point] = true;
            }
        }
        return flags;
    }

    private static int[] InLoop(CellShape shape, int[] corners)
    {
        for (int side = 0; corners.Length == 4 && side < ReferenceCell.SideCount(shape); side++)
        {
            if (!corners.AsSpan().ContainsAnyExcept(ReferenceCell.Side(shape, side)))
                return ReferenceCell.Side(shape, side).ToArray();
        }
        return corners;
    }

    // The centre of an eight-node face has the weight -1/4 at each corner. Any other mark stays as it is.
    private static (int[] Parents, double[] Weights) OfMark(Mesh mesh, int row)
    {
        int[] parents = mesh.Hanging.Parents[row].ToArray();
        double[] weights = [.. parents.Select((_, k) => mesh.Hanging.Weight(row, k))];
        int[] face = [.. parents.Where((_, k) => Math.Abs(weights[k] + 0.25) < 1e-4)];
        foreach (int cell in parents.Length == 8 && face.Length == 4 ? mesh.Cells.PointCells[face[0]] : default)
        {
            if (mesh.Cells.FindSide(cell, face) is >= 0 and var side)
                return (mesh.Cells.Side(cell, side, new int[4]).ToArray(), []);
        }
        return (parents, weights);
    }
}
