namespace MeshHub.Formats;

/// <summary>One term of a linear constraint.</summary>
internal readonly record struct Term(int Point, int Freedom, double Coefficient);

/// <summary>Hanging nodes as a solver takes them: linear constraints, one for each degree of freedom.</summary>
internal sealed class HangingConstraints(List<Vec3> points)
{
    // Coefficients may have been written in eight characters.
    private const double WeightTolerance = 1e-4;

    // How far, as a share of the distance between its parents, a node on a curved side may be from their blend.
    private const double PositionTolerance = 0.25;

    private const int MostParents = 9;

    private readonly SortedDictionary<int, (int[] Parents, double[] Weights, bool Declared, HashSet<int> Freedoms)> found = [];

    /// <summary>
    /// The rows of the hanging nodes, each before those of its parents. A solver eliminates the first term of a constraint,
    /// which may then not come in a later one.
    /// </summary>
    public static List<int> EliminationOrder(Parentage hanging)
    {
        int[] users = new int[hanging.Count];
        foreach (int parent in hanging.Parents.Values)
        {
            if (hanging.RowOf(parent) is >= 0 and var row)
                users[row]++;
        }
        List<int> order = [.. Enumerable.Range(0, users.Length).Where(row => users[row] == 0)];
        for (int i = 0; i < order.Count; i++)
        {
            foreach (int parent in hanging.Parents[order[i]])
            {
                if (hanging.RowOf(parent) is >= 0 and var row && --users[row] == 0)
                    order.Add(row);
            }
        }
        order.AddRange(Enumerable.Range(0, users.Length).Where(row => users[row] > 0));
        return order;
    }

    /// <summary>
    /// The constraint of one hanging node in one degree of freedom, of which 1 to 3 and 4 to 6 are vectors. Those are measured
    /// along the axes that <paramref name="axesAt"/> gives a point, or null for the global ones.
    /// </summary>
    public static List<Term> Constraint(Parentage hanging, int row, int freedom, Func<int, Frame?>? axesAt = null)
    {
        List<Term> terms = [new(hanging.Children[row], freedom, 1)];
        Frame? own = freedom is >= 1 and <= 6 ? axesAt?.Invoke(hanging.Children[row]) ?? Frame.Global : null;
        for (int k = 0, first = freedom < 4 ? 1 : 4; k < hanging.Parents[row].Length; k++)
        {
            int parent = hanging.Parents[row][k];
            Frame? other = own is null ? null : axesAt?.Invoke(parent) ?? Frame.Global;
            for (int axis = 0; axis < 3 && own != other; axis++)
            {
                if (own!.Axis(freedom - first).Dot(other!.Axis(axis)) is var share && Math.Abs(share) > 1e-14)
                    terms.Add(new(parent, first + axis, -share * hanging.Weight(row, k)));
            }
            if (own == other)
                terms.Add(new(parent, freedom, -hanging.Weight(row, k)));
        }
        return terms;
    }

    /// <summary>
    /// Takes a constraint on one degree of freedom if it makes its first point a blend of the others, and that is also
    /// where the point lies. Ties and periodic conditions are not so. A <paramref name="declared"/> one may lie anywhere.
    /// </summary>
    public bool TryAdd(IReadOnlyList<Term> constraint, bool declared)
    {
        int freedom = constraint is [var own, ..] ? own.Freedom : 0;
        bool isTurned = constraint.Any(term => term.Freedom != freedom);
        if (isTurned && declared)
            constraint = WithSigns([constraint[0], .. constraint.Skip(1).GroupBy(term => term.Point).Select(Length)]);
        ReadOnlySpan<int> terms = [.. constraint.Select(term => term.Point)];
        ReadOnlySpan<double> coefficients = [.. constraint.Select(term => term.Coefficient)];
        if ((isTurned && !declared) || terms.Length < (declared ? 2 : 3) || terms.Contains(-1) || terms[1..].Contains(terms[0]))
            return false;
        int[] parents = terms[1..].ToArray();
        double[] weights = new double[parents.Length];
        Vec3 offset = default;
        double span = 0;
        for (int k = 0; k < parents.Length; k++)
        {
            weights[k] = -coefficients[k + 1] / coefficients[0];
            offset += weights[k] * (points[parents[k]] - points[terms[0]]);
            span = Math.Max(span, (points[parents[k]] - points[parents[0]]).Length);
        }
        double sum = weights.Sum();
        bool between = Array.TrueForAll(weights, weight => Math.Abs(weight) < 1) && offset.Length <= PositionTolerance * span;
        if (!(Math.Abs(sum - 1) < WeightTolerance && (declared || between)))
            return false;
        bool equal = !weights.AsSpan().ContainsAnyExcept(weights[0]);
        found.TryAdd(terms[0], (parents, equal ? [] : weights, declared, []));
        if (!declared && parents.AsSpan().ContainsAnyExcept(found[terms[0]].Parents))
            return false;
        found[terms[0]].Freedoms.Add(freedom);
        return true;
    }

    /// <summary>
    /// The hanging nodes, and the number of constraints that were taken but make none. A node hangs only if it was declared
    /// to, or if it is bound in all the <paramref name="freedomsAt"/> it; one that is bound in fewer slides.
    /// </summary>
    public (Parentage Hanging, int Rejected) Build(Func<int, IEnumerable<int>> freedomsAt)
    {
        var hanging = new ParentageBuilder();
        int rejected = 0, count = 0;
        foreach ((int point, (int[] parents, double[] weights, bool declared, HashSet<int> freedoms)) in found)
        {
            if (!declared && !freedoms.IsSupersetOf(freedomsAt(point)))
            {
                rejected += freedoms.Count;
                continue;
            }
            hanging.Add(point, parents, weights);
            count++;
        }
        return (count == 0 ? default : hanging.Build(), rejected);
    }

    // Lengths lose the sign, and on a face of second order some weights are negative: those that put the node in its place.
    private Term[] WithSigns(Term[] terms)
    {
        if (terms.Length > MostParents + 1 || terms.Any(term => term.Point < 0))
            return terms;
        Vec3 at = points[terms[0].Point];
        double span = terms.Max(term => (points[term.Point] - at).Length);
        Term[] Signed(int signs) =>
            [.. terms.Select((term, k) => ((2 * signs) >> k & 1) == 0 ? term : term with { Coefficient = -term.Coefficient })];
        return Enumerable.Range(0, 1 << (terms.Length - 1)).Select(Signed).MinBy(signed =>
            (span * Math.Abs(signed.Sum(term => term.Coefficient)) / WeightTolerance) +
            signed.Aggregate(default(Vec3), (sum, term) => sum + (term.Coefficient * (points[term.Point] - at))).Length)!;
    }

    // Between nodes with different axes, a parent's weight is spread over the components of a vector.
    private static Term Length(IGrouping<int, Term> terms) =>
        new(terms.Key, 0, -Math.Sqrt(terms.Sum(term => term.Coefficient * term.Coefficient)));
}
