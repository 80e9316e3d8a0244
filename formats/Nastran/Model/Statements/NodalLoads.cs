namespace MeshHub.Formats.Nastran;

/// <summary>
/// Forces, moments and scalar loads at grids. The cards of one name and load set make one <see cref="NodalLoad"/> for each
/// direction: what of it is spread over edges, faces or solids is written anew for the grids there, and the rest stays.
/// </summary>
internal sealed class NodalLoads : IStatements
{
    private readonly List<Item> items = [];
    private readonly List<Patch> patches = [];

    public NodalLoads(BulkIndex index)
    {
        index.Take("FORCE MOMENT", entry =>
        {
            (int point, long system) = (index.Point(entry, 1), entry.Int(2));
            Vec3 given = entry.Real(3) * entry.Vector(4);
            items.Add(new(entry, 1, 6, point, "", point < 0 ? given : index.ToBasic(system, index.Source.Points[point], given),
                index.Data.Systems.IsCurved((int)system)));
        });
        void Add(Entry entry, IEnumerable<int> places, int width, int amount) => items.AddRange([.. places.Select(at =>
            new Item(entry, at, width, index.Point(entry, at), entry.Name == "DAREA" ? Components.Text(entry.Components(at + 1))
                : width > 2 ? entry.Text(3) : "", new(entry.Real(at + amount), 0, 0), IsRound: false))]);
        index.Take("FORCE1 MOMENT1 FORCE2 MOMENT2", entry => Add(entry, [1], 6, 1));
        index.Take("SLOAD", entry => Add(entry, entry.Every(2, 1), 2, 1));
        index.Take("DAREA", entry => Add(entry, entry.Every(3, 1), 3, 2));

        foreach (var alike in items.Where(item => item.Point >= 0)
            .GroupBy(item => (item.Entry.Name, item.Entry[0], item.Direction)))
        {
            Item[] all = [.. alike];
            var patch = new Patch(all, [.. Enumerable.Range(0, 3).Select(axis => Along(axis, all, index.Source))]);
            patches.Add(patch);
            foreach (NodalLoad load in patch.Loads.OfType<NodalLoad>())
                index.Needs.Name(load.SpreadPoints);
            foreach (Item item in all.Where(item => Remainder(item, patch.Loads) != default || item.Amount == default))
                index.Needs.Anchor([item.Point], item.Entry.Place, $"the load of {item.Entry.Name}", mayBeCutAway: true);
        }
    }

    /// <summary>Says how the loads are understood, when a stage first changes the mesh under them.</summary>
    public void Explain(Succession before, Succession now, Action<string> warn)
    {
        foreach (var kind in patches.SelectMany(patch => patch.Loads.OfType<NodalLoad>().Select(load => (patch, load)))
            .Where(pair => pair.load.SpreadPoints.Any(now.IsDisturbed) && !pair.load.SpreadPoints.Any(before.IsDisturbed))
            .GroupBy(pair => pair.load.Dimension, pair => pair.patch.Items[0].Entry))
        {
            warn($"{BulkModel.Lines(kind)}: the loads of these sets are taken as spread over the " +
                $"{((string[])["edges", "faces", "solids"])[kind.Key - 1]} between their grids, and keep their resultant and " +
                "distribution");
        }
    }

    public void Amend(Draft draft)
    {
        Dictionary<Item, Vec3> changed = [];
        foreach (Patch patch in patches)
        {
            NodalLoad?[] spread =
                Array.ConvertAll(patch.Loads, load => load?.SpreadPoints.Any(draft.Now.IsDisturbed) == true ? load : null);
            foreach (Item item in patch.Items.Where(item => Remainder(item, spread) != item.Amount))
                changed[item] = Remainder(item, spread);
            WriteSpread(patch.Items[^1], spread, draft);
        }
        long GridOf(Item item) => item.Entry.Int(item.At);
        foreach (var card in items.GroupBy(item => item.Entry)
            .Where(card => card.Any(item => changed.ContainsKey(item) || draft.GridFor(GridOf(item)) != GridOf(item))))
        {
            draft.Replace(card.Key, card
                .Where(item => draft.GridFor(GridOf(item)) > 0 && !(changed.TryGetValue(item, out Vec3 rest) && rest == default))
                .Select(item =>
                    Card(item, draft.GridFor(GridOf(item)), changed.TryGetValue(item, out Vec3 rest) ? rest : null, draft)));
        }
    }

    // A load that is given in a round system turns from grid to grid, and where it passes through zero it has not ended.
    private static NodalLoad? Along(int axis, Item[] all, Mesh source)
    {
        Item[] loaded = Array.FindAll(all, item => item.IsRound || Counts(item.Amount, axis));
        return loaded.Length > 1 && loaded.Any(item => Counts(item.Amount, axis)) && new NodalLoad(source,
            [.. loaded.Select(item => item.Point)], [.. loaded.Select(item => item.Amount[axis])]) is { Dimension: > 0 } load
            ? load : null;
    }

    private static bool Counts(Vec3 amount, int axis) => Math.Abs(amount[axis]) > 1e-12 * amount.Length;

    private static Vec3 Remainder(Item item, NodalLoad?[] spread)
    {
        bool IsSpread(int axis) => spread[axis]?.SpreadPoints.Span.BinarySearch(item.Point) >= 0;
        double Rest(int axis) => IsSpread(axis) || !Counts(item.Amount, axis) ? 0 : item.Amount[axis];
        return IsSpread(0) || IsSpread(1) || IsSpread(2) ? new(Rest(0), Rest(1), Rest(2)) : item.Amount;
    }

    private static void WriteSpread(Item like, NodalLoad?[] spread, Draft draft)
    {
        SortedDictionary<int, Vec3> sums = [];
        for (int axis = 0; axis < 3; axis++)
        {
            (int[] points, double[] values) = spread[axis]?.On(draft.Mesh) ?? ([], []);
            double noise = 1e-12 * values.Select(Math.Abs).DefaultIfEmpty().Max();
            foreach ((int point, double value) in points.Zip(values).Where(load => Math.Abs(load.Second) > noise))
                sums[point] = sums.GetValueOrDefault(point) + (value * Frame.Global.Axis(axis));
        }
        foreach ((int point, Vec3 sum) in sums)
        {
            if (like.Entry.Name == "DAREA")
                draft.RequireSameAxes(point, like.Entry.Components(like.At + 1), like.Entry);
            draft.Add(like.Entry, Card(like, draft.Grid(point), sum, draft));
        }
    }

    // A card like that of an item, for one grid, with another amount or else its own.
    private static NewCard Card(Item like, long grid, Vec3? amount, Draft draft)
    {
        Datum[] old = draft.Head(like.Entry, like.At + like.Width), fields = [old[0], grid, .. old[(like.At + 1)..]];
        if (amount is { } vector && like.Entry.Name is "FORCE" or "MOMENT")
            fields = [old[0], grid, 0, 1.0, .. Datum.Of(vector)];
        else if (amount is { } scalar)
            fields[like.Entry.Name == "DAREA" ? 3 : 2] = scalar.X;
        return new(like.Entry.Name, fields);
    }

    /// <summary>
    /// The load on the grid in one field of a card, which has so many fields for it. A vector is in the basic system; any other
    /// amount is in X, and acts in a direction that the card gives otherwise.
    /// </summary>
    private sealed record Item(Entry Entry, int At, int Width, int Point, string Direction, Vec3 Amount, bool IsRound);

    /// <summary>Loads of one kind and set, with what is spread of them along each axis.</summary>
    private sealed record Patch(Item[] Items, NodalLoad?[] Loads);
}
