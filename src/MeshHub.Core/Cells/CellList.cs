namespace MeshHub;

/// <summary>
/// The cells of a mesh: one block for each type, numbered through from the first block to the last. Adjacency is derived
/// on first use and shared by every mesh with these cells.
/// </summary>
public sealed class CellList
{
    private readonly CellBlock[] blocks;
    private readonly int[] starts;
    private readonly Once<IndexLists> pointCells;
    private readonly Once<EdgeTable> edges;
    private readonly Once<SideTable> sides;

    /// <summary>Cells on <paramref name="pointCount"/> points. Empty blocks are left out; no type may come twice.</summary>
    public CellList(int pointCount, params IEnumerable<CellBlock> blocks)
    {
        this.blocks = [.. blocks.Where(block => block.Count > 0)];
        starts = new int[this.blocks.Length + 1];
        for (int b = 0; b < this.blocks.Length; b++)
        {
            CellBlock block = this.blocks[b];
            if (Find(block.Type) != block)
                throw new ArgumentException($"two blocks hold cells of type {block.Type}", nameof(blocks));
            starts[b + 1] = checked(starts[b] + block.Count);
            Dimension = Math.Max(Dimension, block.Type.Dimension);
        }
        PointCount = pointCount;
        pointCells = new(() => PointAdjacency.CellsAround(this));
        edges = new(() => new EdgeTable(this));
        sides = new(() => new SideTable(this));
    }

    /// <summary>The blocks, in the order of their cells.</summary>
    public ReadOnlyArray<CellBlock> Blocks => blocks;

    /// <summary>The number of cells of all dimensions.</summary>
    public int Count => starts[^1];

    /// <summary>The number of points that the cells may refer to.</summary>
    public int PointCount { get; }

    /// <summary>The highest dimension of any cell.</summary>
    public int Dimension { get; }

    /// <summary>For each point, the cells that have it as a corner, ascending.</summary>
    public IndexLists PointCells => pointCells.Value;

    /// <summary>The distinct edges of all cells.</summary>
    public EdgeTable Edges => edges.Value;

    /// <summary>Which cell lies across each side.</summary>
    public SideTable Sides => sides.Value;

    /// <summary>Whether <see cref="Sides"/> has been derived, and so costs nothing more.</summary>
    internal bool HasSides => sides.IsMade;

    /// <summary>The nodes of a cell.</summary>
    public ReadOnlySpan<int> this[int cell] => Locate(ref cell)[cell];

    /// <summary>The block of that type, if there are such cells.</summary>
    public CellBlock? Find(CellType type) => Array.Find(blocks, block => block.Type == type);

    /// <summary>The number of a block's first cell.</summary>
    public int Start(CellBlock block) => starts[Array.IndexOf(blocks, block)];

    /// <summary>The block that holds a cell.</summary>
    public CellBlock BlockOf(int cell) => Locate(ref cell);

    /// <summary>The type of a cell.</summary>
    public CellType TypeOf(int cell) => Locate(ref cell).Type;

    /// <summary>The number of cells of one dimension.</summary>
    public int CountOf(int dimension) => blocks.Sum(block => block.Type.Dimension == dimension ? block.Count : 0);

    /// <summary>The cells of one dimension, ascending.</summary>
    public int[] OfDimension(int dimension)
    {
        int[] cells = Arrays.Allocate<int>(CountOf(dimension));
        for (int b = 0, next = 0; b < blocks.Length; b++)
        {
            for (int cell = starts[b]; cell < starts[b + 1] && blocks[b].Type.Dimension == dimension; cell++)
                cells[next++] = cell;
        }
        return cells;
    }

    /// <summary>The corner nodes of a cell, without those of higher order.</summary>
    public ReadOnlySpan<int> Corners(int cell)
    {
        CellBlock block = Locate(ref cell);
        return block.Type.Order == 1 ? block[cell] : block[cell][..block.Type.CornerCount];
    }

    /// <summary>The row of a cell's first node in a field on cell nodes. For <see cref="Count"/>, the number of rows.</summary>
    public int NodeOffset(int cell)
    {
        int b = 0, offset = 0;
        while (b < blocks.Length && cell >= starts[b + 1])
            offset += blocks[b++].Nodes.Length;
        return b < blocks.Length ? offset + blocks[b].NodeOffset(cell - starts[b]) : offset;
    }

    /// <summary>The number of sides of a cell: faces of a solid, edges of a face, ends of a line.</summary>
    public int SideCount(int cell)
    {
        CellBlock block = Locate(ref cell);
        return block.Type.Shape switch
        {
            CellShape.Polygon => block[cell].Length,
            CellShape.Polyhedron => block.Faces[cell][0],
            var shape => ReferenceCell.SideCount(shape),
        };
    }

    /// <summary>
    /// The corner points of one side, facing outwards. The result lies in <paramref name="buffer"/>, which holds at
    /// least four; only a longer face of a polyhedron allocates.
    /// </summary>
    public ReadOnlySpan<int> Side(int cell, int side, Span<int> buffer)
    {
        CellBlock block = Locate(ref cell);
        ReadOnlySpan<int> nodes = block[cell];
        if (block.Type.Shape == CellShape.Polygon)
        {
            (buffer[0], buffer[1]) = (nodes[side], nodes[(side + 1) % nodes.Length]);
            return buffer[..2];
        }
        ReadOnlySpan<int> corners = block.Type.Shape == CellShape.Polyhedron
            ? PolyhedronFace(block.Faces[cell], side)
            : ReferenceCell.Side(block.Type.Shape, side);
        Span<int> result = corners.Length <= buffer.Length ? buffer[..corners.Length] : new int[corners.Length];
        for (int k = 0; k < corners.Length; k++)
            result[k] = nodes[corners[k]];
        return result;
    }

    private static ReadOnlySpan<int> PolyhedronFace(ReadOnlySpan<int> faces, int side)
    {
        int at = 1;
        for (int skipped = 0; skipped < side; skipped++)
            at += faces[at] + 1;
        return faces.Slice(at + 1, faces[at]);
    }

    // Finds the block and makes the cell's number relative to it. There are only ever a few blocks.
    private CellBlock Locate(ref int cell)
    {
        int b = blocks.Length - 1;
        while (cell < starts[b])
            b--;
        cell -= starts[b];
        return blocks[b];
    }
}
