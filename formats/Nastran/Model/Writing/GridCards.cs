namespace MeshHub.Formats.Nastran;

/// <summary>
/// The GRID cards that have to be written: those of new grids, and of old ones that have moved or hold other components.
/// Positions are in the basic system, and a field is blank only where GRDSET gives it the right value.
/// </summary>
internal sealed class GridCards
{
    private const int System = 5, Constraints = 6, Superelement = 7;
    private readonly Draft draft;
    private readonly BulkIndex index;
    private readonly Dictionary<int, long> superelements = [];
    private readonly int defaultSystem, defaultHeld;
    private readonly bool hasMovedSystems;
    private int rounded;

    public GridCards(Draft draft)
    {
        (this.draft, index) = (draft, draft.Index);
        Entry? defaults = index.Named("GRDSET").LastOrDefault();
        (defaultSystem, defaultHeld) = (index.Data.DisplacementSystemOf(0), defaults is null ? 0 : HeldBy(defaults, 0));
        foreach (Entry grid in index.Named("GRID").Where(grid => grid.Count > Superelement && grid.IsInt(Superelement)))
            superelements[index.Point(grid, 0)] = grid.Int(Superelement);
        hasMovedSystems = index.Named("CORD1R CORD1C CORD1S").Any(system => system.Every(1, 1).Where(at => at != 4 &&
            system.IsInt(at)).Select(at => index.Point(system, at)).Any(point => point >= 0 && HasMoved(point)));
    }

    public int Rounded => rounded;

    /// <summary>The components that a GRID or GRDSET holds for good.</summary>
    public static int HeldBy(Entry grid, int whenBlank) => grid.Count <= Constraints || !grid.Has(Constraints) ? whenBlank
        : grid[Constraints].Where(digit => digit is >= '1' and <= '6').Aggregate(0, (mask, digit) => mask | (1 << (digit - '0')));

    /// <summary>The cards for an old grid; null if its text still holds.</summary>
    public NewCard[]? ReplacementOf(Entry entry)
    {
        if (draft.Now.IsUnchanged && draft.Mesh.Points.IsSameAs(index.Source.Points))
            return null;
        int old = index.Point(entry, 0), point = draft.Now.Heir(old);
        if (point < 0 || draft.Grid(point) != index.Source.PointNumber(old))
        {
            return point < 0 || index.Grids[draft.Grid(point)] is not (>= 0 and var other) ||
                index.SystemOf(other) == index.SystemOf(old)
                ? []
                : throw entry.Place.Error($"this run joins grid {entry[0]} to one with another displacement system");
        }
        int held = HeldBy(entry, defaultHeld);
        bool moves = HasMoved(old) || hasMovedSystems, changesHold = draft.Permanent is { } now && now[point] != held;
        if (!moves && !changesHold)
            return null;
        Datum[] fields = draft.Head(entry, Math.Max(entry.Count, Constraints + 1));
        if (moves)
            Place(point, fields);
        if (changesHold)
            fields[Constraints] = Holding(point);
        return [new("GRID", fields)];
    }

    public void WriteNew(Emitter output, FieldFormat asked, FieldFormat like)
    {
        int[] points = [.. Enumerable.Range(0, draft.Mesh.Points.Length).Where(point => draft.Now.Origins[point] < 0 ||
            index.Grids[draft.Grid(point)] < 0)];
        output.Rows(points.Length, (rows, start, end) =>
        {
            var printer = new CardPrinter(rows, asked);
            var fields = new Datum[Superelement + 1];
            foreach (int point in points.AsSpan(start..end))
            {
                Place(point, fields);
                fields[System] = draft.SystemOf(point) is var system && system != defaultSystem ? system : default(Datum);
                fields[Constraints] = Holding(point);

                // A grid between the boundary and the inside of a superelement is inside.
                fields[Superelement] = superelements.Count > 0 &&
                    draft.Parents(point).Select(parent => superelements.GetValueOrDefault(parent.Point, -1)).DefaultIfEmpty(-1)
                        .Max() is >= 0 and var superelement ? superelement : default(Datum);
                printer.Print("GRID", fields, like);
            }
            Interlocked.Add(ref rounded, printer.Rounded);
        });
    }

    private bool HasMoved(int old) =>
        draft.Now.Heir(old) is >= 0 and var point && draft.Mesh.Points[point] != index.Source.Points[old];

    private void Place(int point, Datum[] fields)
    {
        (fields[0], fields[1]) = (draft.Grid(point), index.Data.SystemOfGrdset == 0 ? "" : "0");
        for (int axis = 0; axis < 3; axis++)
            fields[2 + axis] = Datum.Exact(draft.Mesh.Points[point][axis]);
    }

    private string Holding(int point) => draft.Permanent?[point] is not { } held || held == defaultHeld ? ""
        : held == 0 ? "0" : Components.Text(held);
}
