namespace MeshHub.Formats;

/// <summary>
/// Joins the blocks of a file into one block for each cell type, and copies none that is alone of its type. A cell's
/// <em>place</em> is the number of cells that were added before it.
/// </summary>
internal sealed class BlockAssembly
{
    private readonly List<Run> runs = [];

    public int Count { get; private set; }

    /// <summary>Adds cells of one type, and returns the place of the first.</summary>
    public int Add(CellBlock block)
    {
        runs.Add(new(block, Count, null));
        return (Count = checked(Count + block.Count)) - block.Count;
    }

    /// <summary>Adds cells of any types, and returns the place of the first.</summary>
    public int Add(CellListBuilder mixed)
    {
        (CellList cells, int[] added) = mixed.Build(0);
        foreach (CellBlock block in cells.Blocks)
            runs.Add(new(block, Count, added.AsSpan(cells.Start(block), block.Count).ToArray()));
        return (Count = checked(Count + cells.Count)) - cells.Count;
    }

    /// <summary>The cells, and the cell at each place.</summary>
    public (CellList Cells, int[] CellAt) Build(int pointCount)
    {
        List<CellBlock> blocks = [];
        int[] cellAt = Arrays.Allocate<int>(Count);
        int cell = 0;
        foreach (IGrouping<string, Run> same in runs.GroupBy(run => run.Block.Type.ToString()))
        {
            foreach ((CellBlock block, int first, int[]? places) in same)
            {
                for (int i = 0; i < block.Count; i++)
                    cellAt[first + (places is null ? i : places[i])] = cell++;
            }
            blocks.Add(Join([.. same.Select(run => run.Block)]));
        }
        return (new(pointCount, blocks), cellAt);
    }

    /// <summary>The number of each cell, from that at each place or else from the place. Null if they run from 1.</summary>
    public static long[]? Numbers(int[] cellAt, long[]? atPlace)
    {
        long[] numbers = Arrays.Allocate<long>(cellAt.Length);
        for (int place = 0; place < cellAt.Length; place++)
            numbers[cellAt[place]] = atPlace is null ? place + 1 : atPlace[place];
        return MeshBuilder.RunsFromOne(numbers) ? null : numbers;
    }

    private static CellBlock Join(CellBlock[] blocks)
    {
        CellType type = blocks[0].Type;
        if (blocks.Length == 1)
            return blocks[0];
        if (type.NodeCount > 0)
            return new(type, Arrays.Concatenate(blocks.Select(block => block.Nodes)));
        IndexListsBuilder nodes = new(), faces = new();
        foreach (CellBlock block in blocks)
        {
            for (int i = 0; i < block.Count; i++)
            {
                nodes.Add(block[i]);
                if (type.Shape == CellShape.Polyhedron)
                    faces.Add(block.Faces[i]);
            }
        }
        return new(type.Shape, nodes.Build(), faces.Count > 0 ? faces.Build() : default);
    }

    private sealed record Run(CellBlock Block, int First, int[]? Places);
}
