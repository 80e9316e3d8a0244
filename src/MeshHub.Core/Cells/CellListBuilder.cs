namespace MeshHub;

/// <summary>
/// Collects cells of any types in any order, and sorts them into blocks in the order that the types first came.
/// </summary>
public sealed class CellListBuilder
{
    private readonly List<Pending> blocks = [];
    private readonly List<(Pending Block, int Count)> runs = [];

    /// <summary>The number of cells so far.</summary>
    public int Count { get; private set; }

    /// <summary>Adds one cell that is not a polyhedron, and returns how many came before it.</summary>
    public int Add(CellType type, params ReadOnlySpan<int> nodes)
    {
        Pending block = Extend(type, 1);
        if (type.Shape == CellShape.Polygon)
            block.Lists.Add(nodes);
        else if (nodes.Length == block.Stride)
            block.Nodes.AddRange(nodes);
        else
            throw new ArgumentException($"a cell of type {type} cannot have {nodes.Length} nodes", nameof(nodes));
        return Count - 1;
    }

    /// <summary>Adds many cells of one fixed type, and returns how many came before them.</summary>
    public int AddRange(CellType type, ReadOnlySpan<int> nodes)
    {
        int first = Count;
        Extend(type, nodes.Length / type.NodeCount).Nodes.AddRange(nodes);
        return first;
    }

    /// <summary>Adds a polyhedron, with its faces as <see cref="CellBlock.Faces"/> describes them.</summary>
    public int AddPolyhedron(ReadOnlySpan<int> nodes, ReadOnlySpan<int> faces)
    {
        Pending block = Extend(CellShape.Polyhedron, 1);
        block.Lists.Add(nodes);
        block.Faces.Add(faces);
        return Count - 1;
    }

    /// <summary>Adds a cell of any type like one in another list, on the given nodes.</summary>
    public int AddLike(CellList cells, int cell, ReadOnlySpan<int> nodes)
    {
        CellBlock block = cells.BlockOf(cell);
        return block.Type.Shape == CellShape.Polyhedron
            ? AddPolyhedron(nodes, block.Faces[cell - cells.Start(block)])
            : Add(block.Type, nodes);
    }

    /// <summary>The cells, and for each the position at which it was added.</summary>
    public (CellList Cells, int[] Added) Build(int pointCount)
    {
        var cells = new CellList(pointCount, blocks.Select(block => block.Stride > 0
            ? new CellBlock(block.Type, block.Nodes.ToArray())
            : new CellBlock(block.Type.Shape, block.Lists.Build(), block.Faces.Count > 0 ? block.Faces.Build() : default)));
        int[] added = Arrays.Allocate<int>(Count);
        foreach (Pending block in blocks)
            block.Next = cells.Find(block.Type) is { } built ? cells.Start(built) : 0;
        int position = 0;
        foreach ((Pending block, int count) in runs)
        {
            for (int i = 0; i < count; i++)
                added[block.Next++] = position++;
        }
        return (cells, added);
    }

    private Pending Extend(CellType type, int count)
    {
        Count += count;
        if (runs.Count > 0 && runs[^1].Block.Type == type)
        {
            runs[^1] = (runs[^1].Block, runs[^1].Count + count);
            return runs[^1].Block;
        }
        int b = 0;
        while (b < blocks.Count && blocks[b].Type != type)
            b++;
        if (b == blocks.Count)
            blocks.Add(new(type));
        runs.Add((blocks[b], count));
        return blocks[b];
    }

    private sealed class Pending(CellType type)
    {
        public CellType Type { get; } = type;
        public int Stride { get; } = type.NodeCount;
        public List<int> Nodes { get; } = [];
        public IndexListsBuilder Lists { get; } = new();
        public IndexListsBuilder Faces { get; } = new();
        public int Next { get; set; }
    }
}
