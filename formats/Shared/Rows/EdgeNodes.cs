namespace MeshHub.Formats;

/// <summary>
/// The mid-edge nodes of second-order cells, for the lines and triangles on them that a format gives by their corners alone.
/// </summary>
internal sealed class EdgeNodes
{
    private readonly EdgeMap middles = new();
    private readonly int dimension;

    /// <summary>Cells of that dimension or above give the nodes, and the lower ones need them.</summary>
    public EdgeNodes(CellList cells, int dimension)
    {
        this.dimension = dimension;
        CellBlock[] sources = [.. cells.Blocks.Where(block => block.Type.Order == 2 && block.Type.Dimension >= dimension)];
        bool[] needed = new bool[sources.Length > 0 ? cells.PointCount : 0];
        foreach (CellBlock block in cells.Blocks.Where(block => sources.Length > 0 && block.Type.Dimension < dimension))
        {
            foreach (int point in block.Nodes.Span)
                needed[point] = true;
        }
        foreach (CellBlock block in sources)
        {
            ReadOnlySpan<int> edges = ReferenceCell.Edges(block.Type.Shape);
            for (int cell = 0, corners = block.Type.CornerCount; cell < block.Count; cell++)
            {
                ReadOnlySpan<int> nodes = block[cell];
                for (int k = 0; k < edges.Length; k += 2)
                {
                    if (needed[nodes[edges[k]]] && needed[nodes[edges[k + 1]]])
                        middles[nodes[edges[k]], nodes[edges[k + 1]]] = nodes[corners + (k / 2)];
                }
            }
        }
    }

    /// <summary>The node between two corners, or -1.</summary>
    public int this[int a, int b] => middles[a, b];

    /// <summary>The cells, with each lower block raised to second order if all its edges have a node.</summary>
    public CellList Raised(CellList cells) => middles.Count == 0 ? cells : new(cells.PointCount, cells.Blocks.Select(Raised));

    /// <summary>Names the lower cells whose mid-edge nodes <see cref="Raised(CellList)"/> will not bring back.</summary>
    public void ReportLosses(CellList cells, string rule, OutputFile file) => file.Lose($"{rule}: wrote the corners of",
        from block in cells.Blocks
        where block.Type.Order == 2 && block.Type.Dimension < dimension &&
            (cells.Find(block.Type.Shape) is not null || !Raised(block).Nodes.Span.SequenceEqual(block.Nodes))
        select $"{block.Count:N0} {block.Type}");

    private CellBlock Raised(CellBlock block)
    {
        if (block.Type.Dimension == 0 || block.Type.Dimension >= dimension)
            return block;
        var type = new CellType(block.Type.Shape, 2);
        ReadOnlySpan<int> edges = ReferenceCell.Edges(type.Shape);
        List<int> raised = new(block.Count * type.NodeCount);
        for (int cell = 0; cell < block.Count; cell++)
        {
            ReadOnlySpan<int> corners = block[cell][..type.CornerCount];
            raised.AddRange(corners);
            for (int k = 0; k < edges.Length; k += 2)
                raised.Add(middles[corners[edges[k]], corners[edges[k + 1]]]);
        }
        return raised.Contains(-1) ? new(type.Shape, Corners(block)) : new(type, raised.ToArray());
    }

    private static int[] Corners(CellBlock block) =>
        [.. block.Nodes.Where((_, i) => i % block.Type.NodeCount < block.Type.CornerCount)];
}
