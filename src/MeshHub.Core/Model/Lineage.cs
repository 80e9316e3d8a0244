namespace MeshHub;

/// <summary>
/// Ties a mesh to the one that a <see cref="SolverModel"/> was read with, its source, however many edits lie between them.
/// So a model follows in one step, when it is written, and a refinement that is undone leaves no trace in it.
/// </summary>
public sealed class Lineage
{
    private IndexLists? blendRows;

    /// <summary>The lineage of a mesh that has just been read.</summary>
    public Lineage(Mesh source, SolverModel model)
    {
        (Source, Model, PointCount) = (source, model, source.Points.Length);
        (Heirs, CellOrigins) = (Arrays.Sequence(source.Points.Length), Arrays.Sequence(source.Cells.Count));
        Sides = [.. model.Sides.Select((side, row) => side with { Label = row })];
    }

    internal Lineage(Lineage old) => (Source, Model, PointCount, Heirs, CellOrigins, Blends, Sides, HasLostCells) =
        (old.Source, old.Model, old.PointCount, old.Heirs, old.CellOrigins, old.Blends, old.Sides, old.HasLostCells);

    /// <summary>The mesh as it was read.</summary>
    public Mesh Source { get; }

    /// <summary>The model.</summary>
    public SolverModel Model { get; }

    /// <summary>For each point of the source, the point that it is now, or -1. Welded points have the same.</summary>
    public ReadOnlyArray<int> Heirs { get; internal init; }

    /// <summary>Each new or moved point as a blend of the source's, by the shape functions of the source's cells.</summary>
    public Parentage Blends { get; internal init; }

    /// <summary>For each cell, the source's cell that it lies in or has the labels of; negative for none.</summary>
    public ReadOnlyArray<int> CellOrigins { get; internal init; }

    /// <summary>
    /// The sides that lie on one of <see cref="SolverModel.Sides"/>, each labelled with its place in that list.
    /// </summary>
    public ReadOnlyArray<LabelledSide> Sides { get; internal init; }

    /// <summary>Whether a stage has cut part of the source away.</summary>
    public bool HasLostCells { get; internal init; }

    internal int PointCount { get; init; }

    /// <summary>For each point, a point of the source that it is, or -1.</summary>
    internal int[] PointOrigins => field ??= Arrays.Invert(Heirs, PointCount);

    /// <summary>Where each point lies in the source, before any snapping or transforming.</summary>
    internal Vec3[] PlacesInSource => field ??= FindPlaces();

    /// <summary>The rows of <see cref="Blends"/> that have any of some points of the source as a parent, ascending.</summary>
    public int[] BlendsOf(ReadOnlySpan<int> sourcePoints)
    {
        IndexLists rows = blendRows ??= RowsByParent();
        HashSet<int> found = [];
        foreach (int point in sourcePoints)
        {
            foreach (int row in rows[point])
                found.Add(row);
        }
        int[] sorted = [.. found];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The label of a cell, which while remeshing may stand in for a side.</summary>
    internal int LabelOf(int cell) => CellOrigins[cell] switch
    {
        -1 => 0,
        < -1 and var side => ~Model.Sides[-2 - side].Label,
        var origin => Model.CellLabels.IsEmpty ? 0 : Model.CellLabels[origin],
    };

    /// <summary>The lineage with a cell standing in for each side, as remeshing wants it.</summary>
    internal Lineage WithSidesAsCells(Func<LabelledSide, int> cellOn)
    {
        int[] origins = CellOrigins.ToArray();
        foreach (LabelledSide side in Sides)
            origins[cellOn(side)] = -2 - side.Label;
        return new(this) { CellOrigins = origins, Sides = default };
    }

    /// <summary>The lineage with the sides that such cells now lie on.</summary>
    internal Lineage WithCellsAsSides(Func<int, (int Cell, int Side)> ownerOf)
    {
        List<LabelledSide> sides = [];
        for (int cell = 0; cell < CellOrigins.Length; cell++)
        {
            if (CellOrigins[cell] < -1 && ownerOf(cell) is ( >= 0 and var owner, var side))
                sides.Add(new(owner, side, -2 - CellOrigins[cell]));
        }
        return new(this) { Sides = [.. sides.OrderBy(side => (side.Cell, side.Side))] };
    }

    private Vec3[] FindPlaces()
    {
        Vec3[] places = EditMap.GatherOr(Source.Points, PointOrigins, default, 1);
        for (int row = 0; row < Blends.Count; row++)
        {
            Vec3 origin = Source.Points[Blends.Parents[row][0]], offset = default;
            for (int k = 1; k < Blends.Parents[row].Length; k++)
                offset += Blends.Weight(row, k) * (Source.Points[Blends.Parents[row][k]] - origin);
            places[Blends.Children[row]] = origin + offset;
        }
        return places;
    }

    private IndexLists RowsByParent()
    {
        int[] rowAt = Arrays.Allocate<int>(Blends.Parents.Values.Length);
        for (int row = 0; row < Blends.Count; row++)
            rowAt.AsSpan(Blends.Parents.Offsets[row], Blends.Parents[row].Length).Fill(row);
        IndexLists places = IndexLists.ByKey(Blends.Parents.Values, Source.Points.Length);
        return places with { Values = Arrays.Gather<int>(rowAt, places.Values) };
    }
}
