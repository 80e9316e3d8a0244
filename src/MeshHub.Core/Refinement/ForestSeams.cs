namespace MeshHub;

/// <summary>
/// Keeps the marks of one piece's forest in step with those of the other pieces. An edge is named by its ends, and a new
/// point by its parents, so marks on edges that this pass has made can be told too.
/// </summary>
/// <remarks>
/// A mark goes to every rank that has both ends. One that lacks the edge gains a midpoint that no cell uses, and drops it.
/// </remarks>
internal sealed class ForestSeams
{
    private readonly ForestPoints points;
    private readonly Dictionary<int, (Key Key, int[] Ranks)> shared = [];
    private readonly Dictionary<Key, int> pointOf = [];
    private readonly List<(Key A, Key B)>[] outbox;
    private readonly MeshPiece piece;
    private int named;

    public ForestSeams(Mesh mesh, ForestPoints points)
    {
        (this.points, piece, named) = (points, mesh.Piece!, points.OldCount);
        outbox = piece.Ranks.Outbox<(Key, Key)>();
        foreach (int point in piece.Shared)
            Add(point, Key.Of(mesh.PointNumbers[point]), piece.Sharers(point).ToArray());
    }

    /// <summary>Tells the other ranks the new marks, and takes theirs. False once no rank has any to tell.</summary>
    public bool Exchange()
    {
        NameNewPoints();
        if (!piece.Ranks.Any(Array.Exists(outbox, marks => marks.Count > 0)))
            return false;
        (Key A, Key B)[][] inbox = piece.Ranks.Exchange(outbox);
        Array.ForEach(outbox, marks => marks.Clear());

        // Marks are passed on as well, so that a rank always hears of a point before it hears of an edge from that point.
        foreach ((Key first, Key second) in inbox.SelectMany(marks => marks))
        {
            if (pointOf.TryGetValue(first, out int a) && pointOf.TryGetValue(second, out int b))
                points.Midpoint(a, b);
            NameNewPoints();
        }
        return true;
    }

    private void NameNewPoints()
    {
        for (; named < points.Count; named++)
        {
            ReadOnlySpan<int> parents = points.Parents(named);
            if (!shared.TryGetValue(parents[0], out (Key Key, int[] Ranks) common))
                continue;
            foreach (int parent in parents[1..])
                common = shared.TryGetValue(parent, out var other)
                    ? (common.Key + other.Key, [.. common.Ranks.Intersect(other.Ranks)])
                    : (default, []);
            if (common.Ranks.Length > 0)
                Add(named, common.Key.With(parents.Length), common.Ranks);
            foreach (int rank in parents.Length == 2 ? common.Ranks : [])
                outbox[rank].Add((shared[parents[0]].Key, shared[parents[1]].Key));
        }
    }

    private void Add(int point, Key key, int[] ranks) => (shared[point], pointOf[key]) = ((key, ranks), point);
}
