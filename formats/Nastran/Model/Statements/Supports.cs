namespace MeshHub.Formats.Nastran;

/// <summary>
/// Cards that put components of grids in a set: supports with their values, the permanent constraints of GRID, and the sets of
/// a reduction. Each set covers, one component at a time, the new grids between its own. A hanging node is in none for the
/// components in which it follows its parents.
/// </summary>
internal sealed partial class Supports : IStatements
{
    private const string Support = "SPC", Enforced = "SPCD";
    private readonly BulkIndex index;
    private readonly List<Holding> cards = [], permanent = [];
    private readonly ILookup<(string Kind, long Id), Holding> sets;
    private readonly int everywhere;

    public Supports(BulkIndex index)
    {
        this.index = index;
        void Add(Entry entry, IEnumerable<int> places, bool hasValue) => cards.AddRange([.. places.Select(at => new Holding(
            entry, index.Grids.List(entry, at, at + 1), entry.Components(at + 1), hasValue ? entry.Real(at + 2) : 0, at))]);
        index.Take("SPC SPCD", entry => Add(Numbered(entry), entry.Every(3, 1).Where(at => at < 7), hasValue: true));
        index.Take("ASET BSET CSET OMIT BNDFIX BNDFREE SPCOFF", entry => Add(entry, entry.Every(2, 0), hasValue: false));
        index.Take("SPC1", entry => cards.Add(new(Numbered(entry), index.Grids.List(entry, 2), entry.Components(1), 0, -1)));
        index.Take("ASET1 BSET1 CSET1 OMIT1 BNDFIX1 BNDFREE1 SPCOFF1",
            entry => cards.Add(new(entry, index.Grids.List(entry, 1), entry.Components(0), 0, -1)));
        cards.Sort((a, b) => (a.Entry.FirstLine, a.At).CompareTo((b.Entry.FirstLine, b.At)));
        sets = cards.ToLookup(card => (card.Kind, card.Id));

        everywhere = index.Named("GRDSET").LastOrDefault() is { } defaults ? GridCards.HeldBy(defaults, 0) : 0;
        foreach (var alike in index.Named("GRID").GroupBy(grid => GridCards.HeldBy(grid, everywhere)).Where(same => same.Key > 0))
            permanent.Add(new(alike.First(), new(index.Grids, [.. alike.Select(grid => grid.Int(0))], []), alike.Key, 0, -1));
        foreach ((Holding[] alike, _) in sets.Append<IEnumerable<Holding>>(permanent).SelectMany(ByComponents))
            index.Keep([.. alike.SelectMany(card => card.Points).Distinct()], alike[0].Entry.Place, alike[0].Entry.Name);
    }

    public void Amend(Draft draft)
    {
        foreach (var card in cards.GroupBy(card => card.Entry))
            Rewrite(card.Key, [.. card], draft);
        HoldForGood(draft);
        Dictionary<long, Gains> gains = [];
        foreach (var set in sets.Where(set => set.Key.Kind != Enforced))
        {
            Gains found = Cover(set.Key.Kind == Support ? [.. set, .. permanent] : [.. set], draft);
            if (set.Key.Kind == Support)
                gains[set.Key.Id] = found;
            Write(set.Last().Entry, set.Key.Kind, set.Key.Id, found, draft);
        }
        ILookup<long, long> unions = CaseControl.Unions(index.Text, "SPCADD");
        CoverUnions(unions, gains, draft);
        foreach (Holding card in cards.Where(card => card.Kind == Support))
        {
            foreach (int point in card.Points.Select(draft.Now.Heir).Where(point => point >= 0))
                draft.Held[point] |= (byte)(card.Components & ~draft.Bound(point));
        }
        foreach (var set in sets.Where(set => set.Key.Kind == Enforced))
            Enforce(set.Key.Id, [.. set], unions, gains, draft);
    }

    private static Entry Numbered(Entry entry) => entry.Int(0) >= 0 ? entry : throw new UnknownMeaningException("has no set");

    // Components that the same cards name have the same cover.
    private static IEnumerable<(Holding[] Cards, int Components)> ByComponents(IEnumerable<Holding> set)
    {
        int[] masks = [.. set.Select(card => card.Components).Distinct()];
        return Enumerable.Range(0, 7).GroupBy(component => string.Concat(masks.Select(mask => (mask >> component) & 1)))
            .Where(same => same.Key.Contains('1', StringComparison.Ordinal))
            .Select(same => (set.Where(card => ((card.Components >> same.First()) & 1) != 0).ToArray(), same.Sum(k => 1 << k)));
    }

    // Preprocessors cut a list into cards anywhere, so only what the cards say tells their grids apart.
    private static int[][] SetsOf(Holding[] alike) => [.. alike.GroupBy(card => (card.Id, card.Components, card.Value == 0))
        .Select(same => same.SelectMany(card => card.Points).ToArray())];

    private static Dictionary<int, double> ValuesOf(IEnumerable<Holding> holdings)
    {
        Dictionary<int, double> values = [];
        foreach (Holding card in holdings)
            Array.ForEach(card.Points, point => values[point] = card.Value != 0 ? card.Value : values.GetValueOrDefault(point));
        return values;
    }

    private void Rewrite(Entry entry, Holding[] holdings, Draft draft)
    {
        int Left(Holding card, long number) => draft.GridFor(number) == 0 ? 0
            : index.Grids[number] is >= 0 and var point ? card.Components & ~draft.Bound(draft.Now.Heir(point)) : card.Components;
        if (holdings.All(card => draft.IsSame(card.Grids) && card.Grids.Numbers.All(grid => Left(card, grid) == card.Components)))
            return;
        Datum[] id = holdings[0].Kind is Support or Enforced ? [entry[0]] : [];
        draft.Replace(entry, holdings.SelectMany(card => card.Grids.Numbers.GroupBy(grid => Left(card, grid), draft.GridFor)
            .Where(same => same.Key > 0).Select(same => new NewCard(entry.Name, card.At < 0
                ? [.. id, Components.Text(same.Key), .. Datum.Of(same.Distinct())]
                : [.. id, same.First(), Components.Text(same.Key), id.Length > 0 ? entry[card.At + 2] : ""]))));
    }

    private void HoldForGood(Draft draft)
    {
        byte[] held = draft.Permanent = new byte[draft.Mesh.Points.Length];
        foreach ((Holding[] alike, int components) in ByComponents(permanent))
        {
            int[] points = [.. alike.SelectMany(card => card.Points)];
            HashSet<int> members = [.. points];
            IEnumerable<int> gained = (components & everywhere) != components ? draft.Gained([points])
                : Enumerable.Range(0, held.Length)
                .Where(point => draft.Blend(point, old => members.Contains(old) ? 1 : null) == 1);
            foreach (int point in gained.Concat(points.Select(draft.Now.Heir)).Where(point => point >= 0))
                held[point] |= (byte)(components & ~draft.Bound(point));
            NameUnheld(alike[0].Entry, points, components, draft);
        }
        for (int point = 0; point < held.Length; point++)
        {
            if (held[point] != 0 && draft.Now.Origins[point] < 0)
                draft.RequireSameAxes(point, held[point], permanent[0].Entry);
        }
        held.CopyTo(draft.Held, 0);
    }

    // An old grid that has come to hang is still held if its parents are.
    private static void NameUnheld(Entry entry, IEnumerable<int> points, int components, Draft draft, int[]? gained = null)
    {
        int[] present = [.. points.Select(draft.Now.Heir).Where(point => point >= 0)];
        if (!present.Any(point => (draft.Bound(point) & components) != 0))
            return;
        int[] held = draft.Mesh.Hanging.Complete(present.Concat(gained ?? []).Where(point => !draft.Now.Hangs(point)));
        if (present.Except(held).Any(point => (draft.Bound(point) & components) != 0))
            draft.Lose(entry, "a grid that it holds has become a hanging node, and now follows its parents instead");
    }

    private static Gains Cover(Holding[] set, Draft draft)
    {
        var gains = new Gains();
        foreach ((Holding[] alike, int components) in ByComponents(set).Where(same => same.Cards[0].Entry.Name != "GRID"))
        {
            Dictionary<int, double> values = ValuesOf(alike);
            int[] gained = draft.Gained(SetsOf(alike));
            bool isZero = alike.All(card => card.Value == 0);
            foreach (int point in gained)
            {
                double value = isZero ? 0 : draft.Blend(point, old => values.TryGetValue(old, out double given) ? given : null);
                foreach (int component in Components.In(components & ~draft.Bound(point) & ~draft.Permanent![point]))
                    gains[(point, component)] = value;
            }
            NameUnheld(alike[0].Entry, values.Keys, components, draft, gained);
        }
        return gains;
    }

    private static void Write(Entry after, string kind, long set, Gains gains, Draft draft)
    {
        Datum[] id = kind is Support or Enforced ? [set] : [];
        var items = gains.GroupBy(gain => (gain.Key.Point, gain.Value), gain => 1 << gain.Key.Component)
            .Select(same => (same.Key.Point, same.Key.Value, Mask: same.Sum())).OrderBy(item => item.Point).ToArray();
        foreach ((int point, double value, int mask) in items)
        {
            // Only zeros are the same along any axes.
            draft.RequireSameAxes(point, value == 0 ? mask | draft.Permanent![point] : 1 << 1, after);
            draft.Held[point] |= (byte)(kind == Support ? mask : 0);
            if (value != 0 || kind == Enforced)
                draft.Add(after, new(kind, [.. id, draft.Grid(point), Components.Text(mask), value]));
        }
        foreach (var same in items.Where(item => item.Value == 0 && kind != Enforced).GroupBy(item => item.Mask))
            draft.Add(after,
                new(kind + "1", [.. id, Components.Text(same.Key), .. same.Select(item => (Datum)draft.Grid(item.Point))]));
    }

    /// <summary>
    /// Some components of some grids, all with one value. They are the list of a card, or with <paramref name="At"/> the one
    /// grid in that field.
    /// </summary>
    private sealed record Holding(Entry Entry, NumberList Grids, int Components, double Value, int At)
    {
        public int[] Points => Grids.Items;

        public string Kind => Entry.Name.TrimEnd('1');

        public long Id => Kind is Support or Enforced ? Entry.Int(0) : 0;
    }

    /// <summary>The values of the further components that a set holds, on the present points.</summary>
    private sealed class Gains : Dictionary<(int Point, int Component), double>;
}
