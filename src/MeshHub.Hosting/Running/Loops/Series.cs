namespace MeshHub.Hosting;

/// <summary>The readings of one figure in the course of a loop, and what they show.</summary>
internal sealed class Series(string name)
{
    // Two readings can agree by chance, as when a round leaves the cells at a peak alone.
    private const int ReadingsToSettle = 3;

    // Below this, a rise is within the scatter of a peak stress from mesh to mesh.
    private const double LeastRise = 0.03;

    // The steps of a figure that converges shrink by half or more for each halving of the cells, and those of a singular one
    // do not.
    private const double LeastPace = 0.8;
    private readonly List<long> nodes = [];
    private readonly List<double> values = [];

    public string Name => name;

    public int Count => values.Count;

    /// <summary>How far the two readings before the last lie from it, as a share of it. Infinite until there are three.</summary>
    public double Change => Count < ReadingsToSettle ? double.PositiveInfinity
        : values[^ReadingsToSettle..].Select(value => value == values[^1] ? 0 : Math.Abs((value / values[^1]) - 1))
            .Aggregate(Math.Max);

    /// <summary>By what share the number of nodes has changed over those three readings.</summary>
    public double ChangeOfNodes => Count < ReadingsToSettle ? 0 : Math.Abs(((double)nodes[^1] / nodes[^ReadingsToSettle]) - 1);

    /// <summary>
    /// Whether the size of the figure rose over the latest rounds of refinement about as fast as over as many before them.
    /// </summary>
    public bool KeepsGrowing => GrowingSpan > 0;

    /// <summary>The rise that <see cref="KeepsGrowing"/> speaks of.</summary>
    public string DescribeGrowth()
    {
        int middle = Count - 1 - GrowingSpan, first = middle - GrowingSpan;
        return $"from {values[first]:G4} to {values[middle]:G4} to {values[^1]:G4} on {nodes[first]:N0}, {nodes[middle]:N0} " +
            $"and {nodes[^1]:N0} nodes";
    }

    /// <summary>The power of the number of nodes that the figure goes with, fitted to the later half of the readings.</summary>
    public double Rate
    {
        get
        {
            (double X, double Y)[] logs =
                [.. nodes.Zip(values, (n, value) => (Math.Log(n), Math.Log(value))).Skip((Count - 1) / 2)];
            (double x, double y) = (logs.Average(at => at.X), logs.Average(at => at.Y));
            return nodes[^1] > 1.2 * nodes[^logs.Length]
                ? logs.Sum(at => (at.X - x) * (at.Y - y)) / logs.Sum(at => (at.X - x) * (at.X - x))
                : double.NaN;
        }
    }

    // Local refinement reaches a peak only in some rounds, so a few are taken together.
    private int GrowingSpan => Array.Find<int>(Count == 4 ? [1] : [2, 3], span => Count > 2 * span && GrowsOver(span));

    public void Add(long nodeCount, double value)
    {
        nodes.Add(nodeCount);
        values.Add(value);
    }

    public ReportedFigure ToReport(string remark, bool keepsGrowing) => new(name, nodes, values, remark, keepsGrowing);

    private bool GrowsOver(int span)
    {
        int b = Count - 1 - span, a = b - span;
        (double first, double middle, double last) = (Math.Abs(values[a]), Math.Abs(values[b]), Math.Abs(values[^1]));
        return nodes[a] < nodes[b] && nodes[b] < nodes[^1] && last - middle > LeastRise * last &&
            middle - first > LeastRise * middle / 2 && last - middle >= LeastPace * (middle - first);
    }
}
