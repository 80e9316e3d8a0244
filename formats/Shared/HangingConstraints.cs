namespace MeshHub.Formats;

/// <summary>Hanging nodes as a solver takes them: linear constraints, one for each degree of freedom.</summary>
internal sealed class HangingConstraints(List<Vec3> points)
{
    // Coefficients may have been written in eight characters.
    private const double WeightTolerance = 1e-4;

    // How far, as a share of the distance between its parents, a node on a curved side may be from their blend.
    private const double PositionTolerance = 0.25;

    private readonly SortedDictionary<int, (int[] Parents, double[] Weights)> found = [];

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
    /// Takes a constraint on one degree of freedom if it makes its first point a blend of the others, and that is also
    /// where the point lies. Ties and periodic conditions are not so. A <paramref name="declared"/> one may lie anywhere.
    /// </summary>
    public bool TryAdd(ReadOnlySpan<int> terms, ReadOnlySpan<double> coefficients, bool declared)
    {
        if (terms.Length < (declared ? 2 : 3) || terms.Contains(-1) || terms[1..].Contains(terms[0]))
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
        found.TryAdd(terms[0], (parents, equal ? [] : weights));
        return true;
    }

    public Parentage Build()
    {
        if (found.Count == 0)
            return default;
        var hanging = new ParentageBuilder();
        foreach ((int point, (int[] parents, double[] weights)) in found)
            hanging.Add(point, parents, weights);
        return hanging.Build();
    }
}
