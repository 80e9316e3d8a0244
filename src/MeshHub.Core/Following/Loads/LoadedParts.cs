namespace MeshHub;

/// <summary>
/// The faces, edges or cells that a load is spread over. A density on them is a constant for each patch plus a blend of
/// values at the nodes, and this class goes between such a density and the nodal loads that do the same work.
/// </summary>
internal sealed class LoadedParts
{
    private readonly (Quadrature Rule, int[] Rows, int Patch, double[] Measures)[] parts;

    // Each hanging node with its parents, as places among the points. A node comes before those that it hangs on.
    private readonly List<(int Row, int[] Parents, double[] Weights)> hangers = [];

    /// <param name="covered">The parts, whose patches count from 0.</param>
    /// <param name="positions">The position of each point that they name.</param>
    /// <param name="hanging">The nodes that have no value of their own, and hand their loads to their parents.</param>
    public LoadedParts(IReadOnlyList<CoveredPart> covered, ReadOnlyArray<Vec3> positions, Parentage hanging)
    {
        Points = [.. covered.SelectMany(part => part.Nodes).Distinct().Order()];
        parts = [.. covered.Select(part =>
        {
            var rule = Quadrature.Of(part.Type);
            return (rule, Array.ConvertAll(part.Nodes, node => Array.BinarySearch(Points, node)), part.Patch,
                Enumerable.Range(0, rule.Values.Length).Select(q => rule.Measure(q, positions, part.Nodes)).ToArray());
        })];
        HashSet<int> seen = [];
        void AddHanger(int point)
        {
            if (hanging.RowOf(point) is not (>= 0 and var row) || !seen.Add(point))
                return;
            int[] parents = hanging.Parents[row].ToArray(), rows = Array.ConvertAll(parents, p => Array.BinarySearch(Points, p));
            if (rows.Min() < 0)
                return;
            Array.ForEach(parents, AddHanger);
            hangers.Add((Array.BinarySearch(Points, point), rows, [.. parents.Select((_, k) => hanging.Weight(row, k))]));
        }

        Array.ForEach(hanging.Count > 0 ? Points : [], AddHanger);
        hangers.Reverse();
    }

    /// <summary>The nodes of the parts, ascending. Nodal values and loads are in this order.</summary>
    public int[] Points { get; }

    /// <summary>The nodal loads of a density. Either of its two terms may be empty.</summary>
    public double[] Loads(ReadOnlySpan<double> constants, ReadOnlySpan<double> nodal)
    {
        double[] loads = new double[Points.Length];
        nodal = nodal.IsEmpty || hangers.Count == 0 ? nodal : Interpolated(nodal.ToArray());
        foreach ((Quadrature rule, int[] rows, int patch, double[] measures) in parts)
        {
            for (int q = 0; q < measures.Length; q++)
            {
                double[] shape = rule.Values[q];
                double density = constants.IsEmpty ? 0 : constants[patch];
                for (int k = 0; k < rows.Length && !nodal.IsEmpty; k++)
                    density += shape[k] * nodal[rows[k]];
                for (int k = 0; k < rows.Length; k++)
                    loads[rows[k]] += measures[q] * density * shape[k];
            }
        }
        return HandedOn(loads);
    }

    /// <summary>Moves the loads of hanging nodes to their parents, in place.</summary>
    public double[] HandedOn(double[] loads)
    {
        foreach ((int row, int[] parents, double[] weights) in hangers)
        {
            for (int k = 0; k < parents.Length; k++)
                loads[parents[k]] += weights[k] * loads[row];
            loads[row] = 0;
        }
        return loads;
    }

    /// <summary>The constants whose loads come closest to the given ones; the least such, where several do.</summary>
    public double[] FitConstants(double[] loads, int patchCount) =>
        Solve(constants => Project(Loads(constants, default), patchCount), Project(loads, patchCount), scales: null);

    /// <summary>The nodal values whose loads are the given ones.</summary>
    public double[] FitNodal(double[] loads)
    {
        double[] diagonal = new double[Points.Length];
        foreach ((Quadrature rule, int[] rows, _, double[] measures) in parts)
        {
            for (int q = 0; q < measures.Length; q++)
            {
                for (int k = 0; k < rows.Length; k++)
                    diagonal[rows[k]] += measures[q] * rule.Values[q][k] * rule.Values[q][k];
            }
        }
        double[] scales = Array.ConvertAll(diagonal, value => value > 0 ? 1 / value : 0);
        return Interpolated(Solve(nodal => Loads(default, nodal), loads, scales));
    }

    /// <summary>For linear parts: each node's load over its share of their measure. These keep the sum and the signs.</summary>
    public double[] Lump(double[] loads) =>
        Interpolated([.. loads.Zip(Loads(default, Arrays.Filled(loads.Length, 1.0)), (load, share) => share > 0
            ? load / share : 0)]);

    /// <summary>Conjugate gradients, for a symmetric matrix with no negative eigenvalue.</summary>
    public static double[] Solve(Func<double[], double[]> multiply, double[] right, double[]? scales)
    {
        const int mostSteps = 500;
        double[] x = new double[right.Length], residual = [.. right], direction = new double[right.Length];
        double first = 0, previous = 1;
        for (int step = 0; step < mostSteps; step++)
        {
            double[] scaled = scales is null ? residual : [.. residual.Zip(scales, (value, scale) => value * scale)];
            double size = Dot(residual, scaled);
            first = step == 0 ? size : first;
            if (!(size > 1e-28 * first))
                break;
            for (int i = 0; i < x.Length; i++)
                direction[i] = scaled[i] + (size / previous * direction[i]);
            double[] image = multiply(direction);
            double length = size / Dot(direction, image);
            if (!(length > 0 && double.IsFinite(length)))
                break;
            for (int i = 0; i < x.Length; i++)
                (x[i], residual[i]) = (x[i] + (length * direction[i]), residual[i] - (length * image[i]));
            previous = size;
        }
        return x;
    }

    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private double[] Interpolated(double[] nodal)
    {
        for (int i = hangers.Count - 1; i >= 0; i--)
            nodal[hangers[i].Row] = hangers[i].Parents.Zip(hangers[i].Weights, (parent, weight) => weight * nodal[parent]).Sum();
        return nodal;
    }

    // The transpose of the map from constants to loads.
    private double[] Project(double[] loads, int patchCount)
    {
        double[] sums = new double[patchCount];
        loads = Interpolated([.. loads]);
        foreach ((Quadrature rule, int[] rows, int patch, double[] measures) in parts)
        {
            for (int q = 0; q < measures.Length; q++)
            {
                for (int k = 0; k < rows.Length; k++)
                    sums[patch] += measures[q] * rule.Values[q][k] * loads[rows[k]];
            }
        }
        return sums;
    }
}
