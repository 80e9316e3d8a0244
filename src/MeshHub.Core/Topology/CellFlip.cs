namespace MeshHub;

/// <summary>
/// Turns cells inside out by reordering their nodes: a solid's volume changes sign, a face or line its direction.
/// </summary>
public static class CellFlip
{
    /// <summary>
    /// The edit that turns the flagged cells, of any shape and order. No point moves, and cells keep their places.
    /// </summary>
    public static MeshEdit Of(Mesh mesh, ReadOnlySpan<bool> flip)
    {
        if (!flip.Contains(true))
            return MeshEdit.None(mesh);
        var maps = new NodeMaps();
        CellRole[]? roles = CellRoles.Of(mesh);
        List<CellBlock> blocks = [];
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            ReadOnlySpan<bool> own = flip.Slice(mesh.Cells.Start(block), block.Count);
            blocks.Add(!own.Contains(true) ? block
                : block.Type.Shape == CellShape.Polyhedron ? FlipFaces(block, own)
                : FlipNodes(block, own, maps, roles is null ? default : roles.AsSpan(mesh.Cells.Start(block), block.Count)));
        }

        // Naming the parents makes groups of sides and values on cell nodes follow the new order.
        return new(mesh.Points, new(mesh.Points.Length, blocks)) { CellParents = Arrays.Sequence(mesh.Cells.Count) };
    }

    private static CellBlock FlipNodes(CellBlock block, ReadOnlySpan<bool> flip, NodeMaps maps, ReadOnlySpan<CellRole> roles)
    {
        int[] nodes = block.Nodes.ToArray();
        for (int i = 0; i < block.Count; i++)
        {
            CellRole role = roles.IsEmpty ? CellRole.Continuum : roles[i];
            Span<int> own = nodes.AsSpan(block.NodeOffset(i), block[i].Length);
            if (flip[i] && role == CellRole.Continuum)
                maps.Flip(block.Type, own);

            // The ends of a gap keep their order, and a layer keeps its bottom and its top.
            ReadOnlySpan<int> stack = flip[i] ? CellRoles.Stack(block.Type, role) : default;
            for (int half = stack.Length / 2, last = half - 1; last < stack.Length && half > 0; last += half)
            {
                int other = last - Math.Max(half - 2, 1);
                (own[stack[last]], own[stack[other]]) = (own[stack[other]], own[stack[last]]);
            }
        }
        return block.WithNodes(nodes);
    }

    private static CellBlock FlipFaces(CellBlock block, ReadOnlySpan<bool> flip)
    {
        int[] faces = block.Faces.Values.ToArray();
        for (int i = 0; i < block.Count; i++)
        {
            for (int at = block.Faces.Offsets[i] + 1; flip[i] && at < block.Faces.Offsets[i + 1]; at += faces[at] + 1)
                faces.AsSpan(at + 2, faces[at] - 1).Reverse();
        }
        return new(CellShape.Polyhedron, new(block.Offsets, block.Nodes), block.Faces with { Values = faces });
    }
}
