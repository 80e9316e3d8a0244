namespace MeshHub.Formats.Mfem;

/// <summary>
/// MFEM's numbers for the nodes of a continuous field of second order, which a file only implies: the vertices, then the edges,
/// the quadrilateral faces and the hexahedra, each in the order that the elements first name them.
/// </summary>
internal sealed class QuadraticNodes
{
    // Where MFEM goes through edges or faces in another order than ours, these are our numbers in its order.
    private static readonly int[] TetrahedronEdges = [0, 2, 3, 1, 4, 5], HexahedronSides = [4, 2, 1, 3, 0, 5];
    private readonly CellList cells;
    private readonly EdgeMap edges = new(), quads = new();
    private readonly int[] centres;

    /// <param name="cells">The cells, of which only the corners count. All their points are vertices.</param>
    /// <param name="elements">Those of the highest dimension, in the order of the file.</param>
    public QuadraticNodes(CellList cells, int[] elements)
    {
        (this.cells, Count, centres) = (cells, cells.PointCount, new int[cells.Count]);
        foreach (int cell in elements)
        {
            CellShape shape = cells.TypeOf(cell).Shape;
            ReadOnlySpan<int> corners = cells[cell], ends = ReferenceCell.Edges(shape);
            for (int e = 0; e < ends.Length / 2; e++)
            {
                int k = 2 * (shape == CellShape.Tetrahedron ? TetrahedronEdges[e] : e);
                Number(edges, (corners[ends[k]], corners[ends[k + 1]]));
            }
        }
        foreach (int cell in elements)
        {
            CellShape shape = cells.TypeOf(cell).Shape;
            if (shape == CellShape.Quad)
                Number(quads, Diagonal(cells[cell], [0, 1, 2, 3]));
            for (int s = 0; shape > CellShape.Tetrahedron && s < ReferenceCell.SideCount(shape); s++)
            {
                if (ReferenceCell.Side(shape, shape == CellShape.Hexahedron ? HexahedronSides[s] : s) is { Length: 4 } side)
                    Number(quads, Diagonal(cells[cell], side));
            }
        }
        foreach (int cell in elements.Where(cell => cells.TypeOf(cell).Shape == CellShape.Hexahedron))
            centres[cell] = Count++;
    }

    public int Count { get; private set; }

    /// <summary>A block as cells of second order on these nodes. A boundary cell has -1 for a node that no element has.</summary>
    public CellBlock Raised(CellBlock block)
    {
        CellShape shape = block.Type.Shape;
        if (shape == CellShape.Vertex)
            return block;
        ReadOnlySpan<int> ends = ReferenceCell.Edges(shape);
        int[] nodes = Arrays.Allocate<int>((long)block.Count * new CellType(shape, 2).NodeCount);
        for (int i = 0, at = 0; i < block.Count; i++)
        {
            ReadOnlySpan<int> corners = block[i];
            foreach (int corner in corners)
                nodes[at++] = corner;
            for (int k = 0; k < ends.Length; k += 2)
                nodes[at++] = edges[corners[ends[k]], corners[ends[k + 1]]];
            if (shape == CellShape.Quad)
                nodes[at++] = Centre(corners, [0, 1, 2, 3]);
            for (int s = 0; shape > CellShape.Tetrahedron && s < ReferenceCell.SideCount(shape); s++)
            {
                if (ReferenceCell.Side(shape, s) is { Length: 4 } side)
                    nodes[at++] = Centre(corners, side);
            }
            if (shape == CellShape.Hexahedron)
                nodes[at++] = centres[cells.Start(block) + i];
        }
        return new(new CellType(shape, 2), nodes);
    }

    // The diagonal from its lowest corner tells a quadrilateral from all others.
    private static (int, int) Diagonal(ReadOnlySpan<int> corners, ReadOnlySpan<int> side)
    {
        int lowest = 0;
        for (int k = 1; k < 4; k++)
            lowest = corners[side[k]] < corners[side[lowest]] ? k : lowest;
        return (corners[side[lowest]], corners[side[lowest ^ 2]]);
    }

    private int Centre(ReadOnlySpan<int> corners, ReadOnlySpan<int> side)
    {
        (int a, int b) = Diagonal(corners, side);
        return quads[a, b];
    }

    private void Number(EdgeMap map, (int A, int B) key)
    {
        if (map[key.A, key.B] < 0)
            map[key.A, key.B] = Count++;
    }
}
