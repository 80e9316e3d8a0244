using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Undoes all of the latest pass where nothing stands in the way, which is the commonest job and the largest. Every cell then
/// gives way to the ancestor that the pass first split, so no forest is needed. <see cref="FamilyMerging"/> gives the same.
/// </summary>
internal sealed class PassUndo
{
    private readonly Mesh mesh;
    private readonly Ancestry ancestry;

    // For each family, the one that comes back in its place, or -1. For each of those, the old cells that it covers.
    private readonly int[] tops;
    private readonly IndexLists covered;

    // The new cells in their order: an old cell, or the complement of a family.
    private readonly int[] cells;

    private PassUndo(Mesh mesh)
    {
        (this.mesh, ancestry) = (mesh, Ancestry.Of(mesh));
        ReadOnlySpan<Family> families = ancestry.Families;
        tops = Arrays.Allocate<int>(families.Length);
        for (int f = 0, pass = ancestry.LastPass; f < tops.Length; f++)
        {
            tops[f] = families[f].Parent is >= 0 and var parent && tops[parent] >= 0 ? tops[parent]
                : families[f].Pass < pass ? -1 : f;
        }
        ReadOnlyArray<int> heirs = tops.AsSpan().SequenceEqual(Arrays.Sequence(tops.Length))
            ? ancestry.CellFamilies
            : EditMap.GatherOr<int>(tops, ancestry.CellFamilies, -1, 1);
        covered = IndexLists.ByKey(heirs, tops.Length);
        cells = ListCells(heirs);
    }

    /// <summary>The edit; null if any family must stay, or if the result would need transition cells.</summary>
    public static MeshEdit? Try(Mesh mesh)
    {
        if (mesh.Piece is not null || mesh.Hanging.Count > 0 || Ancestry.Of(mesh).LastPass == 0 ||
            mesh.Cells.Find(CellShape.Polygon) is not null)
            return null;
        var undo = new PassUndo(mesh);
        return undo.MayAllMerge() ? undo.Build() : null;
    }

    // A family stands where its first cell stood. Transition cells of another shape lie in another block, so once all is undone
    // such a mesh is put in the order of its numbers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ListCells(ReadOnlySpan<int> heirs)
    {
        List<int> cells = [];
        for (int cell = 0, last = -1; cell < heirs.Length; last = heirs[cell++])
        {
            if (heirs[cell] < 0 || (heirs[cell] != last && covered[heirs[cell]][0] == cell))
                cells.Add(heirs[cell] < 0 ? cell : ~heirs[cell]);
        }
        if (mesh.Cells.Blocks.Any(block => !block.Type.IsSimplex) && !tops.AsSpan().Contains(-1))
            cells = [.. cells.OrderBy(cell => cell < 0 ? ancestry.Families[~cell].Number : mesh.CellNumber(cell))];
        return [.. cells];
    }

    private ReadOnlySpan<int> Corners(int cell) => cell < 0 ? ancestry.Corners[~cell] : mesh.Cells[cell];

    private bool MayAllMerge()
    {
        // The points of a block may descend from a neighbour, so only their positions tell which side they lie on.
        bool hasSides = mesh.Lineage is not null || mesh.Groups.Any(group => group.Kind == GroupKind.Sides);
        int[] regions = Regions.Of(mesh);
        return !Work.MapRanges(tops.Length, (start, end) =>
        {
            for (int f = start; f < end; f++)
            {
                if (tops[f] == f && (!MayMerge(f, regions) || (hasSides && ancestry.Families[f].Kind == SplitKind.Block)))
                    return false;
            }
            return true;
        }).Contains(false);
    }

    private bool MayMerge(int family, int[] regions)
    {
        ReadOnlySpan<int> own = covered[family];
        CellType type = ancestry.Families[family].Shape;
        if (own.IsEmpty || type.Shape == CellShape.Polygon)
            return false;
        foreach (int cell in own)
        {
            if (regions[cell] != regions[own[0]])
                return false;
        }
        if (ancestry.Corners[family] is [var a, var b, var c, var d] && type.Shape == CellShape.Tetrahedron)
            return Simplex.MeanRatioCubed(mesh.Points[a], mesh.Points[b], mesh.Points[c], mesh.Points[d]) >= 1e-18;
        Vec3 up = mesh.Dimension == 2 ? CellMeasures.AreaVector(mesh.Points, mesh.Cells[own[0]]).Normalized() : default;
        return type.Dimension < mesh.Dimension || CellQuality.Of(type.Shape, mesh.Points, ancestry.Corners[family], up) >= 1e-6;
    }

    private MeshEdit? Build()
    {
        var builder = new CellListBuilder();
        foreach (int cell in cells)
            builder.Add(cell < 0 ? ancestry.Families[~cell].Shape : mesh.Cells.TypeOf(cell), Corners(cell));
        (CellList list, int[] added) = builder.Build(mesh.Points.Length);
        if (SurvivingPoints(list) is not { } kept)
            return null;
        int[] order = Arrays.Gather<int>(cells, added), renamed = Arrays.Invert(kept, mesh.Points.Length);
        int[] parents = Array.ConvertAll(order, cell => cell < 0 ? covered[~cell][0] : cell);
        return new(Arrays.Gather(mesh.Points, kept),
            new(kept.Length, list.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(renamed, block.Nodes)))))
        {
            KeptPoints = kept,
            CellParents = parents,
            MergedCells = MergedCells(order),
            CellNumbers = Array.ConvertAll(order, cell =>
                cell >= 0 ? 0 : ancestry.Families[~cell] is var family && family.Parent < 0 ? family.Number : -family.Number),
            SideOverlaps = (cell, side, oldCell, oldSide) => order[cell] >= 0
                ? side == oldSide
                : DescendFrom(mesh.Cells.Side(oldCell, oldSide, stackalloc int[4]), list.Side(cell, side, stackalloc int[4])),
            Hanging = default(Parentage),
            History = tops.AsSpan().Contains(-1) ? new(() => History(order, kept, renamed)) : null,
        };
    }

    // Null if a point inside a family is still a corner of another cell, or has a periodic image that stays.
    private int[]? SurvivingPoints(CellList list)
    {
        bool[] keep = list.UsedPoints(), freed = new bool[keep.Length];
        if (Work.MapRanges(tops.Length, (start, end) => MarkInnerPoints(start, end, keep, freed), 4096).Contains(false))
            return null;
        foreach (PeriodicLink link in mesh.Periodic)
        {
            if (link.Points.Zip(link.MasterPoints).Any(pair => freed[pair.First] != freed[pair.Second]))
                return null;
        }
        for (int point = 0; point < keep.Length; point++)
            keep[point] = !freed[point];
        return Arrays.IndicesOf(keep);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MarkInnerPoints(int start, int end, bool[] used, bool[] freed)
    {
        for (int family = start; family < end; family++)
        {
            ReadOnlySpan<int> corners = ancestry.Corners[family];
            foreach (int cell in covered[family])
            {
                foreach (int point in mesh.Cells[cell])
                {
                    bool isHeld = used[point];
                    for (int k = 0; isHeld && k < corners.Length; k++)
                        isHeld = corners[k] != point;
                    if (isHeld)
                        return false;
                    if (!used[point] && !freed[point])
                        freed[point] = true;
                }
            }
        }
        return true;
    }

    private Parentage MergedCells(int[] order)
    {
        int[] merged = Arrays.IndicesOf(Array.ConvertAll(order, cell => cell < 0));
        if (merged.Length == covered.Count && merged.Index().All(row => ~order[row.Item] == row.Index))
            return new(merged, covered);
        int[] offsets = [.. Array.ConvertAll(merged, cell => covered[~order[cell]].Length), 0];
        int[] values = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        Work.ForRanges(merged.Length, (start, end) =>
        {
            for (int row = start; row < end; row++)
                covered[~order[merged[row]]].CopyTo(values.AsSpan(offsets[row]));
        });
        return new(merged, new(offsets, values));
    }

    private bool DescendFrom(ReadOnlySpan<int> points, ReadOnlySpan<int> corners)
    {
        foreach (int point in points)
        {
            if (!corners.Contains(point) && !DescendFrom(ancestry.PointParents[point], corners))
                return false;
        }
        return !points.IsEmpty;
    }

    private Ancestry History(int[] order, int[] kept, int[] renamed)
    {
        int[] staying = Arrays.IndicesOf(Array.ConvertAll(tops, top => top < 0)), places = Arrays.Invert(staying, tops.Length);
        int PlaceOf(int family) => family < 0 ? -1 : places[family];
        return new(
            Array.ConvertAll(order, cell => PlaceOf(cell < 0 ? ancestry.Families[~cell].Parent : ancestry.CellFamilies[cell])),
            Array.ConvertAll(staying, f => ancestry.Families[f] with { Parent = PlaceOf(ancestry.Families[f].Parent) }),
            Ancestry.Renumber(ancestry.Corners, staying, renamed),
            Ancestry.Renumber(ancestry.PointParents, kept, renamed));
    }
}
