namespace MeshHub;

/// <summary>Gives each cell of a linear edit the order of its parent, and sorts the cells into one block for each type.</summary>
internal sealed class CurvedTypes(Mesh old)
{
    /// <summary>The second-order type of a shape; the linear one where there is none.</summary>
    public static CellType Quadratic(CellShape shape, bool serendipity) =>
        shape is CellShape.Vertex or CellShape.Polygon or CellShape.Polyhedron
        ? shape
        : new CellType(shape, 2, serendipity && !new CellType(shape).IsSimplex);

    /// <summary>The edit, and the runs of one type that its cells make in their order.</summary>
    public (MeshEdit Edit, (CellType Type, int Count)[] Runs) Sort(MeshEdit edit)
    {
        List<(CellType, int)> runs = [];
        int[]? order = null;
        foreach (CellBlock block in edit.Cells.Blocks)
        {
            int first = edit.Cells.Start(block);
            List<CellType> types = [];
            int[] kinds = Arrays.Allocate<int>(block.Count);
            CellType last = default;
            for (int i = 0, kind = -1; i < kinds.Length; i++)
            {
                CellType type = TypeOf(block.Type.Shape, edit.CellParents.IsEmpty ? first + i : edit.CellParents[first + i]);
                if ((kind < 0 || type != last) && (kind = types.IndexOf(last = type)) < 0)
                {
                    kind = types.Count;
                    types.Add(type);
                }
                kinds[i] = kind;
            }
            if (types is [var only])
            {
                runs.Add((only, block.Count));
                continue;
            }
            IndexLists sorted = IndexLists.ByKey(kinds, types.Count);
            runs.AddRange(types.Select((type, kind) => (type, sorted[kind].Length)));
            order ??= Arrays.Sequence(edit.Cells.Count);
            for (int i = 0; i < block.Count; i++)
                order[first + i] = first + sorted.Values[i];
        }
        return (order is null ? edit : Reordered(edit, order), [.. runs]);
    }

    private CellType TypeOf(CellShape shape, int parent)
    {
        CellType type = parent < 0 ? Usual(shape) : old.Cells.TypeOf(parent);
        if (type.Shape == shape || type.Order == 1)
            return type with { Shape = shape };
        if (!type.IsSimplex || new CellType(shape).IsSimplex)
            return Quadratic(shape, type.Serendipity);

        // A triangle or tetrahedron does not tell whether the cell that it was cut from had nodes in its faces.
        foreach (int family in CurvedFamilies.Above(old, parent))
        {
            if (CurvedFamilies.TypeOf(old.History!.Ancestry, family) is { IsSimplex: false } whole)
                return Quadratic(shape, whole.Serendipity);
        }
        return Usual(shape) is { Order: 2 } usual ? usual : Quadratic(shape, HasSerendipity());
    }

    private CellType Usual(CellShape shape) =>
        old.Cells.Blocks.FirstOrDefault(block => block.Type.Shape == shape)?.Type ?? Quadratic(shape, HasSerendipity());

    private bool HasSerendipity() => old.Cells.Blocks.Any(block => block.Type.Serendipity);

    // The order only moves cells within their blocks.
    private static MeshEdit Reordered(MeshEdit edit, int[] order)
    {
        var cells = new CellListBuilder();
        foreach (int cell in order)
            cells.AddLike(edit.Cells, cell, edit.Cells[cell]);
        return edit with
        {
            Cells = cells.Build(edit.Points.Length).Cells,
            CellParents = edit.CellParents.IsEmpty ? order : Arrays.Gather(edit.CellParents, order),
            MergedCells = edit.MergedCells.Renamed(Arrays.Invert(order, order.Length)),
            CellNumbers = edit.CellNumbers.IsEmpty ? default : Arrays.Gather(edit.CellNumbers, order),
            SideOverlaps = edit.SideOverlaps is { } overlaps
                ? (cell, side, oldCell, oldSide) => overlaps(order[cell], side, oldCell, oldSide)
                : null,
            History = edit.History is { } history
                ? new(() => history.Ancestry with { CellFamilies = Arrays.Gather(history.Ancestry.CellFamilies, order) })
                : null,
        };
    }
}
