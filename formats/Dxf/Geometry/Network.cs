namespace MeshHub.Formats.Dxf;

/// <summary>
/// Wires that meet only at their ends, and there to the bit. It is made by cutting the drawn curves wherever they cross,
/// touch or end on each other. What is drawn twice is kept once, on both layers.
/// </summary>
internal sealed class Network
{
    private const int MostCuts = 2_000_000;

    private readonly Junctions junctions;
    private readonly double tolerance;
    private readonly Dictionary<(int, int), List<Wire>> between = [];

    private Network(WireIndex index) => (junctions, tolerance) = (new(index.Bounds, index.Tolerance), index.Tolerance);

    public List<Wire> Wires { get; } = [];

    /// <summary>The junction at each end: 2w is the start of wire w, and 2w + 1 its end.</summary>
    public List<int> Ends { get; } = [];

    public List<Vec3> Points => junctions.Points;

    public static Network Of(WireIndex index, InputFile file)
    {
        List<double>[] cuts = FindCuts(index, file);
        var network = new Network(index);

        // The first point of a junction stands for it, so lines give way and arcs stay exact.
        foreach (bool straight in (ReadOnlySpan<bool>)[false, true])
        {
            foreach ((int w, Wire wire) in index.Wires.Index().Where(pair => pair.Item.IsStraight == straight))
                cuts[w].ForEach(t => network.junctions.Add(wire.Curve.At(t)));
        }
        foreach ((int w, Wire wire) in index.Wires.Index())
        {
            cuts[w].Sort();
            for (int k = 1; k < cuts[w].Count; k++)
                network.Add(wire, cuts[w][k - 1], cuts[w][k]);
        }
        return network.Wires.Count > 0 ? network : throw file.Error("the curves of the drawing have no length");
    }

    /// <summary>For each junction, the ends that are there.</summary>
    public IndexLists EndsAtJunctions() => IndexLists.ByKey([.. Ends], Points.Count);

    private static List<double>[] FindCuts(WireIndex index, InputFile file)
    {
        List<double>[] cuts = [.. index.Wires.Select(_ => new List<double> { 0, 1 })];
        double tolerance = index.Tolerance;
        int count = 0;
        void Cut(int w, double t)
        {
            Wire wire = index.Wires[w];
            bool IsAt(int end) => (wire.Curve.At(t) - wire.End(end)).Length <= tolerance;
            if ((t <= wire.Samples[1] && IsAt(0)) || (t >= wire.Samples[^2] && IsAt(1)))
                return;
            cuts[w].Add(t);
            if (++count > MostCuts)
                throw file.Error(
                    $"its curves cross each other over {MostCuts / 2:N0} times; choose the outline with --dxf-layers");
        }

        foreach (Wire wire in index.Wires)
        {
            foreach ((int other, double t, _) in index.Near(wire.End(0), tolerance).Concat(index.Near(wire.End(1), tolerance)))
                Cut(other, t);
        }
        if (new PlaneFrame([.. index.Wires.SelectMany(wire => wire.Points)]) is { Stray: null } plane)
            Crossings.Find(index, plane.Normal, Cut);
        return cuts;
    }

    private void Add(Wire whole, double from, double to)
    {
        int start = junctions.Add(whole.Curve.At(from)), end = junctions.Add(whole.Curve.At(to));
        if (start == end && (whole.Curve.At((from + to) / 2) - Points[start]).Length <= 4 * tolerance)
            return;
        Curve part = whole.Curve.Trimmed(from, to, Points[start], Points[end]);
        Wire wire = part == whole.Curve ? whole : new(part, whole.Layers);
        (int, int) key = (Math.Min(start, end), Math.Max(start, end));
        between.TryAdd(key, []);
        if (between[key].Find(known => Follows(wire, known)) is { } twin)
        {
            twin.Layers = [.. twin.Layers.Union(wire.Layers, StringComparer.OrdinalIgnoreCase)];
            return;
        }
        between[key].Add(wire);
        Wires.Add(wire);
        Ends.AddRange(start, end);
    }

    private bool Follows(Wire wire, Wire other) => Array.TrueForAll([0.25, 0.5, 0.75],
        t => (other.Curve.At(other.Closest(wire.Curve.At(t))) - wire.Curve.At(t)).Length <= 4 * tolerance);
}
