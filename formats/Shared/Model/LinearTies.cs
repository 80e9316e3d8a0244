namespace MeshHub.Formats;

/// <summary>
/// Extends linear constraints to new nodes. Each constraint makes its first term depend on the others. Where the dependent
/// nodes of one degree of freedom cover a face or an edge, a new node there gets the blend of its parents' constraints.
/// </summary>
/// <remarks>
/// If the nodes that those parents depend on have the same blend between them, as on a periodic pair, the new node depends on
/// that one node. If not, it depends on the old nodes, and so must the new nodes on the other side, or that side could bulge.
/// Such a joint is as right as it was, but no finer. In it a node that has a partner by chance, as after remeshing, follows
/// the old nodes too, since the faces around the two differ.
/// </remarks>
internal sealed class LinearTies(Succession now, IReadOnlyList<Term[]> constraints)
{
    private readonly HashSet<(int Point, int Freedom)> tied = [], partners = [];

    // The freedoms of the old nodes that some new node depends on for want of a partner.
    private readonly HashSet<int> coarse = [];
    private readonly SortedDictionary<int, Dictionary<int, int>> masters = [];

    /// <summary>The further constraints, on the present points, each with the place of an old one that it goes with.</summary>
    public List<(int Like, Term[] Terms)> Added { get; } = [];

    /// <summary>How many of those tie a new node to old ones, for want of a partner.</summary>
    public int CoarseCount { get; private set; }

    /// <summary>
    /// Finds them. <paramref name="isHeld"/> tells whether a present point has a support in a degree of freedom.
    /// </summary>
    public LinearTies Extend(Func<int, int, bool> isHeld)
    {
        foreach (var family in Enumerable.Range(0, constraints.Count)
            .Where(i => constraints[i] is [{ Coefficient: not 0 }, _, ..])
            .GroupBy(i => constraints[i][0].Freedom).OrderBy(family => family.Key))
            ExtendFamily(family.Key, family.DistinctBy(i => constraints[i][0].Point).ToDictionary(i => constraints[i][0].Point));
        foreach ((int freedom, Dictionary<int, int> likes) in masters)
        {
            int[] rows = [.. now.RowsOn(likes.Keys).Where(row => IsFree(row) && !isHeld(now.Blends.Children[row], freedom) &&
                !tied.Contains((now.Blends.Children[row], freedom)))];
            if (!coarse.Contains(freedom) &&
                Array.TrueForAll(rows, row => partners.Contains((now.Blends.Children[row], freedom))))
                continue;
            foreach (int row in rows)
            {
                int point = now.Blends.Children[row];
                int[] parents = now.Blends.Parents[row].ToArray();
                Add(likes[parents[0]], new(point, freedom, 1),
                    parents.Select((parent, k) => new Term(now.Heir(parent), freedom, now.Blends.Weight(row, k))));
                CoarseCount++;
            }
        }
        return this;
    }

    private bool IsFree(int row) => now.IsNew(row) && !now.Hangs(now.Blends.Children[row]);

    private void ExtendFamily(int freedom, Dictionary<int, int> constraintOf)
    {
        // A node that others are equal to belongs to their face, and stands for itself.
        Dictionary<int, Term[]> values =
            constraintOf.Keys.ToDictionary(point => point, point => ValueOf(point, freedom, constraintOf));
        foreach (Term[] value in values.Values.Where(value => IsEquality(value, freedom)).ToArray())
            values.TryAdd(value[0].Point, value);
        foreach (int row in now.RowsOn(values.Keys).Where(IsFree))
        {
            int[] parents = now.Blends.Parents[row].ToArray(), dependent = Array.FindAll(parents, constraintOf.ContainsKey);
            if (dependent.Length == 0)
                continue;
            int point = now.Blends.Children[row], like = dependent.Max(parent => constraintOf[parent]);
            (Term[] Value, double Weight)[] parts =
                [.. parents.Select((parent, k) => (values[parent], now.Blends.Weight(row, k)))];
            List<Term>? matched = Match(parts);
            CoarseCount += matched is null ? 1 : 0;
            tied.Add((point, freedom));
            partners.UnionWith(matched?.Select(term => (term.Point, term.Freedom)) ?? []);
            coarse.UnionWith(matched is null ? parts.SelectMany(part => part.Value).Select(term => term.Freedom) : []);
            Add(like, new(point, freedom, 1), matched ?? parts.SelectMany(part =>
                part.Value.Select(term => new Term(now.Heir(term.Point), term.Freedom, part.Weight * term.Coefficient))));
        }

        // The other side counts even where this one has no new node.
        NodeCover? cover = values.Count < 2 || !values.Values.Any(value => value.Any(term => now.IsDisturbed(term.Point)))
            ? null
            : now.CoverOf(values.Keys);
        foreach ((int point, int like) in constraintOf.Where(pair => cover?.DimensionAt(pair.Key) > 0))
        {
            foreach (Term term in values[point])
            {
                masters.TryAdd(term.Freedom, []);
                masters[term.Freedom][term.Point] = like;
            }
        }
    }

    // What a dependent node equals, through any chain of plain equalities.
    private Term[] ValueOf(int point, int freedom, Dictionary<int, int> constraintOf)
    {
        for (int links = 0; ; links++)
        {
            Term[] terms = constraints[constraintOf[point]];
            Term[] value = [.. terms[1..].Select(term => term with { Coefficient = -term.Coefficient / terms[0].Coefficient })];
            if (!IsEquality(value, freedom) || !constraintOf.ContainsKey(point = value[0].Point) || links > constraintOf.Count)
                return value;
        }
    }

    private static bool IsEquality(Term[] value, int freedom) =>
        value is [var only] && only.Freedom == freedom && Math.Abs(only.Coefficient - 1) < 1e-9;

    // The parents' terms, place by place, as one node each; null if a place has no such node.
    private List<Term>? Match((Term[] Value, double Weight)[] parts)
    {
        Term[] first = parts[0].Value;
        if (!Array.TrueForAll(parts, part =>
            part.Value.Select(term => term.Freedom).SequenceEqual(first.Select(term => term.Freedom))))
            return null;
        List<Term> terms = [];
        for (int k = 0; k < first.Length; k++)
        {
            Dictionary<int, double> blend = parts.GroupBy(part => part.Value[k].Point)
                .Select(same => (same.Key, Weight: same.Sum(part => part.Weight))).Where(node => Math.Abs(node.Weight) > 1e-11)
                .ToDictionary();

            // Coefficients that vary from node to node are weights of an interpolation, unless they differ only as the
            // direction of a curved face does.
            double least = parts.Min(part => part.Value[k].Coefficient), most = parts.Max(part => part.Value[k].Coefficient);
            bool interpolates = first.Count(term => term.Freedom == first[k].Freedom) > 1 && most - least > 1e-9 * Math.Abs(most);
            int point = blend.Count > 1 && interpolates ? -1 : now.Find(blend);
            if (point < 0)
                return null;
            terms.Add(new(point, first[k].Freedom, least == most ? most
                : parts.Sum(part => part.Weight * part.Value[k].Coefficient)));
        }
        return terms;
    }

    private void Add(int like, Term dependent, IEnumerable<Term> value) => Added.Add((like,
    [
        dependent,
        .. value.GroupBy(term => (term.Point, term.Freedom))
            .Select(same => same.First() with { Coefficient = -same.Sum(term => term.Coefficient) })
            .Where(term => Math.Abs(term.Coefficient) > 1e-13),
    ]));
}
