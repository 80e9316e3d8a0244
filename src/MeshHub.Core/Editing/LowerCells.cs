namespace MeshHub;

/// <summary>
/// Completes an edit that has only cells of the highest dimension. Each old boundary, interface or feature cell is
/// replaced by the sides or edges of new cells that lie within it, turned to face the same way.
/// </summary>
internal static class LowerCells
{
    public static MeshEdit Derive(Mesh old, MeshEdit edit)
    {
        var map = new EditMap(old, edit);
        IndexLists children = IndexLists.ByKey(edit.CellParents, old.Cells.Count);
        var cells = new CellListBuilder();
        List<int> parents = [];
        for (int cell = 0; cell < edit.Cells.Count; cell++)
        {
            cells.AddLike(edit.Cells, cell, edit.Cells[cell]);
            parents.Add(edit.CellParents[cell]);
        }
        for (int cell = 0; cell < old.Cells.Count; cell++)
        {
            if (old.Cells.TypeOf(cell).Dimension == old.Dimension)
                continue;
            if (AddPieces(map, cell, children, cells) == 0)
                AddWhole(map, cell, cells);
            parents.AddRange(Enumerable.Repeat(cell, cells.Count - parents.Count));
        }

        // The edit's own cells were added first, block by block, so their indices still hold.
        (CellList all, int[] added) = cells.Build(edit.Points.Length);
        return edit with { Cells = all, CellParents = Arrays.Gather<int>(parents.ToArray(), added), DeriveLowerCells = false };
    }

    private static int AddPieces(EditMap map, int cell, IndexLists children, CellListBuilder cells)
    {
        ReadOnlySpan<int> corners = map.Old.Cells.Corners(cell);
        int host = corners.Length > 1 ? Host(map.Old.Cells, corners) : -1, before = cells.Count;
        HashSet<(int, int)>? seen = corners.Length == 2 ? [] : null;
        Span<int> buffer = stackalloc int[16];
        foreach (int child in host < 0 ? default : children[host])
        {
            for (int side = 0; side < map.New.Cells.SideCount(child); side++)
            {
                ReadOnlySpan<int> loop = map.New.Cells.Side(child, side, buffer);
                if (seen is null && map.LieWithin(loop, corners))
                    AddFace(map, corners, loop, cells);
                for (int k = 0; seen is not null && k < loop.Length; k++)
                {
                    int a = loop[k], b = loop[(k + 1) % loop.Length];
                    if ((map.New.Points[b] - map.New.Points[a]).Dot(map.Old.Points[corners[1]] - map.Old.Points[corners[0]]) < 0)
                        (a, b) = (b, a);
                    if (map.LieWithin([a, b], corners) && seen.Add((a, b)))
                        cells.Add(CellShape.Line, a, b);
                }
            }
        }
        return cells.Count - before;
    }

    private static void AddFace(EditMap map, ReadOnlySpan<int> oldFace, ReadOnlySpan<int> loop, CellListBuilder cells)
    {
        Span<int> face = stackalloc int[loop.Length];
        loop.CopyTo(face);
        if (CellMeasures.AreaVector(map.New.Points, face).Dot(CellMeasures.AreaVector(map.Old.Points, oldFace)) < 0)
            face.Reverse();
        cells.Add(ReferenceCell.SideShape(face.Length), face);
    }

    private static void AddWhole(EditMap map, int cell, CellListBuilder cells)
    {
        int[] nodes = Arrays.Gather<int>(map.OldToNewPoint, map.Old.Cells[cell].ToArray());
        if (!nodes.Contains(-1))
            cells.AddLike(map.Old.Cells, cell, nodes);
    }

    private static int Host(CellList cells, ReadOnlySpan<int> corners)
    {
        foreach (int cell in cells.PointCells[corners[0]])
        {
            if (cells.TypeOf(cell).Dimension == cells.Dimension && !corners.ContainsAnyExcept(cells.Corners(cell)))
                return cell;
        }
        return -1;
    }
}
