namespace MeshHub;

/// <summary>
/// A mesh without its discrete cells, and with each layer cell as its bottom face; and the way back from an edit of that.
/// Periodic links pair the bottom of a layer with its top, so that both are split alike.
/// </summary>
internal sealed class Continuum
{
    private readonly Mesh whole;
    private readonly CellRole[] roles;

    // The cell of the whole mesh that each cell here stands for, and the reverse.
    private readonly ReadOnlyArray<int> real;
    private readonly int[] proxy;

    public Continuum(Mesh whole, CellRole[] roles)
    {
        (this.whole, this.roles) = (whole, roles);
        var cells = new DerivedCells(whole);
        for (int cell = 0; cell < roles.Length; cell++)
        {
            if (roles[cell] == CellRole.Continuum)
                cells.Keep(cell);
            else if (LayerTops.Faces(whole, roles, cell) is ({ Length: > 0 } bottom, _))
                cells.Add(cell, ReferenceCell.SideShape(bottom.Length), bottom);
        }
        MeshEdit edit = ByShape(cells.Build());
        (real, proxy) = (edit.CellParents, Arrays.Invert(edit.CellParents, roles.Length));
        Mesh bare = whole with
        {
            Groups = [.. whole.Groups.Where(group => group.Kind != GroupKind.Sides && !CellRoles.Marks(group))],
            Fields = [.. whole.Fields.Where(field => field.Location != FieldLocation.CellNode)],
            Classification = null,
        };
        Mesh = Transfer.Carry(bare, edit) with
        {
            CellNumbers = [.. real.Select(whole.CellNumber)],
            Periodic = [.. whole.Periodic, .. LayerTops.Links(whole, roles)],
            Classification = whole.Classification,
            Piece = whole.Piece,
            History = whole.History is { } history
                ? new(() => history.Ancestry with { CellFamilies = Arrays.Gather(history.Ancestry.CellFamilies, real) })
                : null,
        };
    }

    public Mesh Mesh { get; }

    public ReadOnlyArray<bool> Of(ReadOnlyArray<bool> selected) => selected.IsEmpty ? default : Arrays.Gather(selected, real);

    public MeshEdit Restore(MeshEdit edit)
    {
        if (edit.Cells == Mesh.Cells && edit.CellParents.IsEmpty)
            return edit with { Cells = whole.Cells };
        var map = new EditMap(Mesh, edit.DeriveLowerCells ? edit = LowerCells.Derive(Mesh, edit) : edit);
        var tops = new LayerTops(whole, roles, map, real);
        (CellList cells, int[] made, int[] parents) = Rebuild(map, tops);

        // The top of a layer that has been merged leaves points that nothing uses any more.
        int[] origins = [.. Enumerable.Range(0, tops.Points.Count).Select(p => p < edit.Points.Length ? map.OldPoint(p) : -1)];
        bool[] keep = cells.UsedPoints(), wasUsed = whole.Cells.UsedPoints();
        for (int point = 0; point < keep.Length; point++)
            keep[point] |= origins[point] >= 0 && !wasUsed[origins[point]];
        int[] kept = Arrays.IndicesOf(keep), renamed = Arrays.Invert(kept, keep.Length),
            cellOf = Arrays.Invert(made, edit.Cells.Count);
        origins = Arrays.Gather<int>(origins, kept);
        bool oldComeFirst = origins.AsSpan().StartsWith(Arrays.Sequence(whole.Points.Length));
        return new(Arrays.Gather<Vec3>(tops.Points.ToArray(), kept),
            new(kept.Length, cells.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(renamed, block.Nodes)))))
        {
            KeptPoints = oldComeFirst ? null : origins,
            PointParents = tops.Blends().Renamed(renamed),
            CellParents = parents,
            MergedCells = edit.MergedCells.Renamed(cellOf, real.ToArray()),
            Hanging = edit.Hanging is { } hanging ? tops.WithImages(hanging).Renamed(renamed, renamed) : null,
            CellNumbers = edit.CellNumbers.IsEmpty ? null : EditMap.GatherOr(edit.CellNumbers, made, 0, 1),
            SideOverlaps = (cell, side, oldCell, oldSide) =>
                made[cell] < 0 ? side == oldSide : Overlaps(map, made[cell], cells.TypeOf(cell), side, oldCell, oldSide),
            History = edit.History is not { } history ? null : new(() =>
                history.Ancestry.OnPoints(renamed, Array.ConvertAll(kept, p => p < edit.Points.Length ? p : -1)) with
                {
                    CellFamilies = EditMap.GatherOr(history.Ancestry.CellFamilies, made, -1, 1),
                }),
        };
    }

    // Each cell with the edit's cell that it comes from, or -1, and with its parent. Children stand where their parent stood.
    private (CellList Cells, int[] Made, int[] Parents) Rebuild(EditMap map, LayerTops tops)
    {
        CellList edited = map.New.Cells;
        IndexLists children = IndexLists.ByKey(
            [.. Enumerable.Range(0, edited.Count).Select(cell => map.Parent(cell) < 0 ? roles.Length : real[map.Parent(cell)])],
            roles.Length + 1);
        var cells = new CellListBuilder();
        List<int> made = [], parents = [];
        for (int old = 0; old <= roles.Length; old++)
        {
            CellRole role = old < roles.Length ? roles[old] : CellRole.Continuum;
            if (role == CellRole.Discrete)
            {
                int[] nodes = Arrays.Gather<int>(map.OldToNewPoint, whole.Cells[old].ToArray());
                if (nodes.Contains(-1))
                    throw new MeshHubException($"this would remove a node of element {whole.CellNumber(old)}, which is discrete");
                cells.AddLike(whole.Cells, old, nodes);
                made.Add(-1);
            }
            foreach (int child in children[old])
            {
                if (role == CellRole.Continuum)
                    cells.AddLike(edited, child, edited[child]);
                else
                    tops.AddLayer(child, old, cells);
                made.Add(child);
            }
            while (parents.Count < made.Count)
                parents.Add(old < roles.Length ? old : -1);
        }
        (CellList list, int[] added) = cells.Build(tops.Points.Count);
        return (list, Arrays.Gather<int>(made.ToArray(), added), Arrays.Gather<int>(parents.ToArray(), added));
    }

    private bool Overlaps(EditMap map, int cell, CellType type, int side, int oldCell, int oldSide)
    {
        if (roles[oldCell] >= CellRole.Layer)
        {
            side = LayerTops.SideOfFace(type, roles[oldCell], side);
            oldSide = LayerTops.SideOfFace(whole.Cells.TypeOf(oldCell), roles[oldCell], oldSide);
        }
        return side < 0 || oldSide < 0 ? side == oldSide : GroupTransfer.Overlaps(map, cell, side, proxy[oldCell], oldSide);
    }

    // The corners of one shape make one block, whatever the order, so the blocks of a shape must be neighbours.
    private static MeshEdit ByShape(MeshEdit edit)
    {
        CellBlock[] blocks = [.. edit.Cells.Blocks.GroupBy(block => block.Type.Shape).SelectMany(same => same)];
        return edit with
        {
            Cells = new(edit.Points.Length, blocks),
            CellParents =
                [.. blocks.SelectMany(block => edit.CellParents.Span.Slice(edit.Cells.Start(block), block.Count).ToArray())],
        };
    }
}
