namespace MeshHub.Formats.Nastran;

/// <summary>
/// Values that are interpolated between grids. Temperatures and initial conditions are fields, which have that of TEMPD, or
/// zero, where no card gives them. Delays and phases reach only what their grids cover, like the loads that they go with.
/// </summary>
internal sealed class NodalValues : IStatements
{
    private readonly List<Item> items = [];
    private readonly Dictionary<long, double> defaults = [];

    public NodalValues(BulkIndex index)
    {
        void Add(Entry entry, IEnumerable<int> places, bool hasComponent, int count) => items.AddRange([.. places.Select(at =>
            new Item(entry, entry.Int(0), at, index.Point(entry, at), hasComponent ? entry.Components(at + 1) : 0,
                [.. Enumerable.Range(at + (hasComponent ? 2 : 1), count).Select(field => entry.Real(field))]))]);
        index.Take("TEMP", entry => Add(entry, entry.Every(2, 1), hasComponent: false, 1));
        index.Take("TIC", entry => Add(entry, [1], hasComponent: true, 2));
        index.Take("DELAY DPHASE", entry => Add(entry, entry.Every(3, 1), hasComponent: true, 1));
        index.Take("TEMPD", entry => entry.Every(2, 0).ToList().ForEach(at => defaults[entry.Int(at)] = entry.Real(at + 1)));

        // A value at one grid alone would vanish with it.
        foreach (var lone in items.Where(item => item.Point >= 0).GroupBy(item => (item.Entry.Name, item.Set, item.Components))
            .Where(set => set.Count() == 1))
            index.Needs.Anchor([lone.First().Point], lone.First().Entry.Place, lone.Key.Name, mayBeCutAway: true);
    }

    public void Amend(Draft draft)
    {
        bool Stays(Item item) => item.Point < 0 || (draft.Now.Heir(item.Point) is >= 0 and var point &&
            draft.Grid(point) == item.Entry.Int(item.At) && draft.Now.Blends.RowOf(point) < 0 && !IsBound(item, point, draft));
        foreach (var card in items.GroupBy(item => item.Entry).Where(card => !card.All(Stays)))
        {
            draft.Replace(card.Key, card.Where(Stays).Select(item => new NewCard(card.Key.Name,
                [card.Key[0], .. Enumerable.Range(item.At, item.Width).Select(at => (Datum)card.Key[at])])));
        }
        foreach (var set in items.Where(item => item.Point >= 0).GroupBy(item => (item.Entry.Name, item.Set, item.Components)))
        {
            Item last = set.Last();
            Dictionary<int, double[]> given = set.DistinctBy(item => item.Point)
                .ToDictionary(item => item.Point, item => item.Values);
            double otherwise = set.Key.Name == "TEMP" ? defaults.GetValueOrDefault(set.Key.Set) : 0;
            IEnumerable<int> points = set.Key.Name is "TEMP" or "TIC" ? draft.Beside(given.Keys)
                : draft.Gained([[.. given.Keys]]);
            List<Datum[]> rows = [];
            foreach (int point in points.Union(given.Keys.Select(draft.Now.Heir))
                .Except(set.Where(Stays).Select(item => draft.Now.Heir(item.Point)))
                .Where(point => point >= 0 && !IsBound(last, point, draft)))
            {
                draft.RequireSameAxes(point, last.Components, last.Entry);
                rows.Add([draft.Grid(point), .. last.Components == 0 ? [] : new Datum[] { last.Entry[last.At + 1] },
                    .. last.Values.Select((_, k) =>
                        (Datum)draft.Blend(point, old => given.GetValueOrDefault(old)?[k], otherwise))]);
            }
            foreach (Datum[][] chunk in rows.Chunk(set.Key.Name == "TEMP" ? 3 : 1))
                draft.Add(last.Entry, new(set.Key.Name, [last.Entry[0], .. chunk.SelectMany(row => row)]));
        }
    }

    private static bool IsBound(Item item, int point, Draft draft) => (draft.Bound(point) & item.Components) != 0;

    /// <summary>The values at the grid in one field of a card. A temperature has no components.</summary>
    private sealed record Item(Entry Entry, long Set, int At, int Point, int Components, double[] Values)
    {
        public int Width => (Components == 0 ? 1 : 2) + Values.Length;
    }
}
