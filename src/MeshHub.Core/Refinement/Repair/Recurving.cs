namespace MeshHub;

/// <summary>
/// Lowers a curved patch so that its cells can be changed, and curves it again. Edges that have stayed as they were keep their
/// mid-nodes, so the snapper has only the changed place to work on.
/// </summary>
internal static class Recurving
{
    public static Mesh Lower(Mesh curved) => Transfer.Apply(curved, OrderLowering.ToLinear(curved));

    /// <summary>Curves a straight patch that was made of <paramref name="former"/>, and snaps it.</summary>
    public static Mesh Raise(Mesh straight, Mesh former)
    {
        Mesh raised = Transfer.Apply(straight, SecondOrder.Raise(straight));
        int[] twins = FindTwins(raised, former);
        Vec3[] points = [.. twins.Select((twin, node) => twin < 0 ? raised.Points[node] : former.Points[twin])];
        StraightenUnfit(raised, twins, points);

        // Corners are as the straight patch has them, twins as they were, and the other mid-nodes are yet to be placed.
        (Classification on, Classification old, Classification own) =
            (raised.Classification!, former.Classification!, straight.Classification!);
        (Classification On, int Point)[] sources = [.. twins.Select((twin, node) =>
            twin >= 0 ? (old, twin) : (node < straight.Points.Length ? own : on, node))];
        on = on with
        {
            PointEntities = Array.ConvertAll(sources, source => source.On.PointEntities[source.Point]),
            PointParameters = Array.ConvertAll(sources, source => source.On.PointParameters[source.Point]),
            PointGaps = Array.ConvertAll(sources, source => source.On.PointGaps[source.Point]),
            Pending = Arrays.IndicesOf(
                Array.ConvertAll(sources, source => source.On.Pending.Span.BinarySearch(source.Point) >= 0)),
        };
        return Snapper.Snap(raised with { Points = points, Classification = on }, straight, _ => true);
    }

    // For each mid-node, the one that its edge had, if the ends are where they were and it was on the geometry; else -1.
    private static int[] FindTwins(Mesh raised, Mesh former)
    {
        static (long, long) Key(Mesh mesh, ReadOnlySpan<int> ends)
        {
            (long a, long b) = (mesh.PointNumber(ends[0]), mesh.PointNumber(ends[1]));
            return (Math.Min(a, b), Math.Max(a, b));
        }

        MidNodes now = new(raised.Cells), before = new(former.Cells);
        Classification on = former.Classification!;
        Dictionary<(long, long), int> known = [];
        foreach (int node in before.Points.Where(node => on.PointGaps[node] == 0 || on.IsPinned(former.Points[node])))
            known[Key(former, before[node])] = node;
        int[] twins = Arrays.Filled(raised.Points.Length, -1);
        foreach (int node in now.Points)
        {
            if (known.TryGetValue(Key(raised, now[node]), out int twin) &&
                raised.Center(now[node]) == former.Center(before[twin]))
                twins[node] = twin;
        }
        return twins;
    }

    // The snapper has to start from fit cells, and one with both kept and new edges may not be.
    private static void StraightenUnfit(Mesh raised, int[] twins, Vec3[] points)
    {
        var mesh = new Mesh(points, raised.Cells);
        int[] body = mesh.Cells.OfDimension(mesh.Dimension), nodes;
        do
        {
            nodes = [.. body.Where(cell => CurvedJacobian.Ratio(mesh, cell) < SnapState.LeastJacobian)
                .SelectMany(cell => mesh.Cells[cell].ToArray())
                .Where(node => twins[node] >= 0 && !raised.Classification!.IsPinned(points[node]))];
            Array.ForEach(nodes, node => (twins[node], points[node]) = (-1, raised.Points[node]));
        }
        while (nodes.Length > 0);
    }
}
