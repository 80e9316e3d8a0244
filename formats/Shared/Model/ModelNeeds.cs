namespace MeshHub.Formats;

/// <summary>
/// Collects what the statements of a deck need of the stages: the marks of a <see cref="SolverModel"/>, and the items that
/// must not change at all because we do not know what is said about them. All are points and cells of the source.
/// </summary>
internal sealed class ModelNeeds(Mesh source)
{
    private readonly Dictionary<int, (Place Place, string What, bool MayBeCutAway)> anchors = [];
    private readonly HashSet<int> named = [];
    private readonly Dictionary<string, int[]> pointSets = [];
    private readonly List<(Place Place, string What, int[]? Points, int[] Cells)> opaque = [];
    private readonly Dictionary<(int Before, object Statement), int> labels = [];
    private readonly Dictionary<(int Cell, int Side), int> sideRows = [];
    private readonly List<LabelledSide> sides = [];
    private readonly int[] cellLabels = new int[source.Cells.Count];

    /// <summary>Points that must survive every stage. Those of a load may go with a part that is cut away.</summary>
    public void Anchor(IEnumerable<int> points, Place place, string what, bool mayBeCutAway = false)
    {
        foreach (int point in points)
        {
            if (!anchors.TryAdd(point, (place, what, mayBeCutAway)) && !mayBeCutAway)
                anchors[point] = (place, what, false);
        }
    }

    /// <summary>Points that remeshing leaves in place, together with the border of what they cover.</summary>
    public void Name(IEnumerable<int> points)
    {
        int[] set = [.. points];
        named.UnionWith(set);
        KeepBorder(set);
    }

    /// <summary>Points that remeshing treats like a group: the border of what they cover stays.</summary>
    public void KeepBorder(IEnumerable<int> points)
    {
        int[] set = [.. points.Distinct().Order()];
        if (set.Length > 1)
            pointSets.TryAdd(new(System.Runtime.InteropServices.MemoryMarshal.Cast<int, char>(set)), set);
    }

    /// <summary>Lets the free sides between some points be divided, but not merged or flipped, as a tied joint needs.</summary>
    public void KeepSides(IEnumerable<int> points)
    {
        HashSet<int> set = [.. points];
        Span<int> buffer = stackalloc int[4];
        foreach (int cell in set.SelectMany(point => source.Cells.PointCells[point].ToArray()).Distinct())
        {
            for (int side = 0; source.Cells.TypeOf(cell).Dimension == 3 && side < source.Cells.SideCount(cell); side++)
            {
                if (source.Cells.Sides[cell][side] < 0 && set.IsSupersetOf(source.Cells.Side(cell, side, buffer).ToArray()))
                    Label(cell, side, (cell, side));
            }
        }
    }

    /// <summary>Keeps a cell from merging with any that an equal statement is not made about.</summary>
    public void Label(int cell, object statement) => cellLabels[cell] = Extended(cellLabels[cell], statement);

    /// <summary>The same for a side. Returns its place among the model's sides, for <see cref="Succession.SidesOn"/>.</summary>
    public int Label(int cell, int side, object statement)
    {
        if (sideRows.TryAdd((cell, side), sides.Count))
            sides.Add(new(cell, side, 0));
        int row = sideRows[(cell, side)];
        sides[row] = sides[row] with { Label = Extended(sides[row].Label, statement) };
        return row;
    }

    /// <summary>Stops any stage that changes these cells, or the mesh at these points; with no points, anywhere.</summary>
    public void Forbid(Place place, string what, IEnumerable<int>? points, IEnumerable<int> cells) =>
        opaque.Add((place, what, points?.ToArray(), [.. cells]));

    /// <summary>The marks, in the order that <see cref="SolverModel"/> declares them.</summary>
    public (int[] Anchors, int[] Named, IndexLists PointSets, int[]? CellLabels, LabelledSide[] Sides) Marks()
    {
        var sets = new IndexListsBuilder();
        foreach (int[] set in pointSets.Values)
            sets.Add(set);
        return ([.. anchors.Keys.Order()], [.. named.Order()], sets.Build(), labels.Count > 0 ? cellLabels : null, [.. sides]);
    }

    /// <summary>Fails, with the line of the deck, if a need is not met.</summary>
    public void Require(Succession now)
    {
        foreach ((Place place, string what, int[]? points, int[] cells) in now.IsUnchanged ? [] : opaque)
        {
            string? changed = points is null ? "the mesh"
                : Array.FindIndex(cells, cell => !now.IsIntact(cell)) is >= 0 and var c ? $"element {source.CellNumber(cells[c])}"
                : Array.FindIndex(points, now.IsDisturbed) is >= 0 and var p ? $"the mesh at node {source.PointNumber(points[p])}"
                : null;
            if (changed is not null)
                throw place.Error($"{what}, and this run changes {changed}; take it out of the deck, or leave out --model");
        }
        foreach ((int point, (Place place, string what, bool mayBeCutAway)) in anchors)
        {
            if (now.Heir(point) < 0 && !(mayBeCutAway && now.Lineage.HasLostCells))
                throw place.Error($"{what} needs node {source.PointNumber(point)}, which this run removes");
        }
    }

    private int Extended(int label, object statement) =>
        labels.TryAdd((label, statement), labels.Count + 1) ? labels.Count : labels[(label, statement)];
}
