namespace MeshHub.Formats;

/// <summary>Which way round a linear wedge is written for VTK, which reversed it in 9.7. No file can tell a reader.</summary>
public enum WedgeSense
{
    /// <summary>The first triangle faces outwards.</summary>
    Old,

    /// <summary>The first triangle faces the second, as in a mesh.</summary>
    New,
}

/// <summary>Turns linear wedges from one <see cref="WedgeSense"/> into the other.</summary>
internal static class Wedges
{
    public static CellList Mirrored(CellList cells)
    {
        if (cells.Find(CellShape.Wedge) is not { } wedges)
            return cells;
        int[] nodes = wedges.Nodes.ToArray();
        for (int at = 0; at < nodes.Length; at += 3)
            (nodes[at + 1], nodes[at + 2]) = (nodes[at + 2], nodes[at + 1]);
        return new(cells.PointCount, cells.Blocks.Select(block => block == wedges ? block.WithNodes(nodes) : block));
    }
}
