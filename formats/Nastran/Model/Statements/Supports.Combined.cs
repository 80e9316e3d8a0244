namespace MeshHub.Formats.Nastran;

/// <summary>What depends on several sets at once: the unions of SPCADD, and the values that SPCD gives to supports.</summary>
internal sealed partial class Supports
{
    /// <summary>What is held together in each component: by each set, by each union of sets, and for good.</summary>
    public IEnumerable<HeldSets> Held()
    {
        IEnumerable<IEnumerable<Holding>> selectable = sets.Where(set => set.Key.Kind == Support)
            .Concat(CaseControl.Unions(index.Text, "SPCADD").Select(union => union.SelectMany(id => sets[(Support, id)])));
        foreach ((Holding[] alike, _) in selectable.SelectMany(set => ByComponents([.. set, .. permanent]))
            .Where(same => same.Cards[0].Entry.Name != "GRID").Concat(ByComponents(permanent)))
        {
            int[][] apart = SetsOf(alike);
            bool areOne = alike[0].Entry.Name == "GRID" || apart.Length > Draft.MostSeparateSets;
            yield return new(areOne ? [apart.SelectMany(set => set).ToArray()] : apart,
                point => Array.Find(alike, card => card.Points.Contains(point))!.Entry.Place);
        }
    }

    // Sets may make a face only together. What they gain so goes in a new member, since each may also be selected alone.
    private void CoverUnions(ILookup<long, long> unions, Dictionary<long, Gains> gains, Draft draft)
    {
        HashSet<long> used =
            [.. gains.Keys, .. unions.SelectMany(union => union.Append(union.Key)), .. index.Control.Selected("SPC")];
        foreach (var union in unions.Where(union => union.Count(gains.ContainsKey) > 1))
        {
            Gains found = Cover([.. union.SelectMany(member => sets[(Support, member)]), .. permanent], draft);
            foreach ((int, int) gained in union.Where(gains.ContainsKey).SelectMany(member => gains[member].Keys))
                found.Remove(gained);
            if (found.Count == 0)
                continue;
            long id = Enumerable.Range(1, used.Count + 1).First(number => used.Add(number));
            Entry card = index.Named("SPCADD").Last(entry => entry.IsInt(0) && entry.Int(0) == union.Key);
            draft.Set(card, card.Count, id);
            Write(card, Support, id, found, draft);
            gains[union.Key] = found;
        }
    }

    // SPCD replaces the value of a support, so it reaches the new grids that are supported where its load set is used.
    private void Enforce(long id, Holding[] set, ILookup<long, long> unions, Dictionary<long, Gains> gains, Draft draft)
    {
        IEnumerable<long> Members(long top) => unions[top].Append(top);
        long[] selected = [.. index.Control.Selected("LOAD").Zip(index.Control.Selected("SPC"))
            .Where(subcase => subcase.First == id && subcase.Second > 0).Select(subcase => subcase.Second).Distinct()];
        var enforced = new Gains();
        foreach (int component in Components.In(set.Aggregate(0, (mask, card) => mask | card.Components)))
        {
            IEnumerable<Holding> With(IEnumerable<Holding> all) => all.Where(card => ((card.Components >> component) & 1) != 0);
            Dictionary<int, double> Supported(long top) =>
                ValuesOf(With(Members(top).SelectMany(member => sets[(Support, member)])));
            Dictionary<int, double> given = ValuesOf(With(set));
            long[] tops = selected.Length > 0 ? selected : [.. unions.Select(union => union.Key).Concat(gains.Keys).Distinct()
                .Where(top => Supported(top) is var held && given.Keys.All(held.ContainsKey)).Take(1)];
            Dictionary<int, double> below = tops.Length > 0 ? Supported(tops[0]) : [];
            IEnumerable<int> points = tops.Length == 0 ? draft.Gained([[.. given.Keys]]) : draft.Beside(given.Keys).Where(point =>
                tops.All(top =>
                    Members(top).Any(member => gains.GetValueOrDefault(member)?.ContainsKey((point, component)) == true)));
            foreach (int point in points.Where(point => (draft.Bound(point) & (1 << component)) == 0))
            {
                enforced[(point, component)] = draft.Blend(point, old =>
                    given.TryGetValue(old, out double value) || below.TryGetValue(old, out value) ? value : null);
            }
        }
        Write(set[^1].Entry, Enforced, id, enforced, draft);
    }
}
