namespace MeshHub.Formats;

/// <summary>How a format numbers the nodes of one cell type, of first or second order.</summary>
internal sealed class NodeOrder
{
    private readonly bool isOurs = true;

    /// <param name="type">The cell type.</param>
    /// <param name="middles">
    /// The nodes of the complete quadratic cell that follow its corners, each as the file's corners that it lies between,
    /// counted from 0: "01 12 20". A serendipity cell has the first of them. Null where they are in our order.
    /// </param>
    /// <param name="corners">Our corner for each of the file's, where they differ: "0213".</param>
    public NodeOrder(CellType type, string? middles = null, string corners = "01234567")
    {
        Type = type;
        Places = Arrays.Sequence(type.NodeCount);
        for (int k = 0; k < type.CornerCount; k++)
            Places[corners[k] - '0'] = k;
        if (type.Order > 1 && middles is not null)
            Places = ReferenceCell.MatchNodes(type, Positions(type, middles.Split(' '), corners));
        for (int k = 0; k < Places.Length; k++)
            isOurs &= Places[k] == k;
    }

    public CellType Type { get; }

    /// <summary>For each of our nodes, its place in the file's row.</summary>
    public int[] Places { get; }

    /// <summary>
    /// The cells of a table with <paramref name="width"/> points in a row, of which any beyond the type's are left out. The
    /// table may be stored column after column, and the block may take it over.
    /// </summary>
    public CellBlock Import(int[] table, int width, bool byColumns = false)
    {
        if (isOurs && width == Places.Length && !byColumns)
            return new(Type, table);
        (int count, int stride) = (table.Length / width, byColumns ? 1 : width);
        int[] offsets = Array.ConvertAll(Places, place => byColumns ? place * count : place);
        int[] nodes = Arrays.Allocate<int>((long)count * offsets.Length);
        Work.ForRanges(count, (start, end) =>
        {
            for (int cell = start, at = start * offsets.Length; cell < end; cell++)
            {
                foreach (int offset in offsets)
                    nodes[at++] = table[(cell * stride) + offset];
            }
        });
        return new(Type, nodes);
    }

    /// <summary>The first node of every cell, then the second of every cell and so on, counting from 1.</summary>
    public FlatArray ExportColumns(CellBlock block) => Columns.Join(Array.ConvertAll(Arrays.Invert(Places, Places.Length), ours =>
        Columns.Integers(block.Count, (start, values) =>
        {
            ReadOnlySpan<int> nodes = block.Nodes;
            for (int i = 0, width = Places.Length, at = ((int)start * width) + ours; i < values.Length; i++, at += width)
                values[i] = nodes[at] + 1;
        })));

    /// <summary>A row for each of some cells of a block whose first cell is <paramref name="first"/>, counting from 1.</summary>
    public FlatArray Export(CellBlock block, int first, int[] cells)
    {
        int[] ours = Arrays.Invert(Places, Places.Length);
        return Columns.Integers((long)cells.Length * ours.Length, (start, values) =>
        {
            ReadOnlySpan<int> nodes = block.Nodes;
            (int row, int k) = ((int)(start / ours.Length), (int)(start % ours.Length));
            for (int i = 0; i < values.Length; row++, k = 0)
            {
                for (int from = (cells[row] - first) * ours.Length; k < ours.Length && i < values.Length; k++)
                    values[i++] = nodes[from + ours[k]] + 1;
            }
        });
    }

    private static Vec3[] Positions(CellType type, string[] middles, string corners)
    {
        Vec3[] ours = ReferenceCell.Nodes(type.Shape), theirs = new Vec3[type.NodeCount];
        for (int k = 0; k < ours.Length; k++)
            theirs[k] = ours[corners[k] - '0'];
        for (int k = ours.Length; k < theirs.Length; k++)
        {
            foreach (char corner in middles[k - ours.Length])
                theirs[k] += theirs[corner - '0'];
            theirs[k] /= middles[k - ours.Length].Length;
        }
        return theirs;
    }
}
