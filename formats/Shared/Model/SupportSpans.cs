namespace MeshHub.Formats;

/// <summary>Sets of nodes that are held alike in one direction, with where the deck says so.</summary>
/// <param name="Sets">The sets, as points of the source.</param>
/// <param name="PlaceOf">The line that holds a point.</param>
internal sealed record HeldSets(IReadOnlyList<IReadOnlyCollection<int>> Sets, Func<int, Place> PlaceOf)
{
    /// <summary>The points that the deck declares to lie in a plane of symmetry, which leaves no doubt.</summary>
    public HashSet<int> OnPlane { get; init; } = [];
}

/// <summary>
/// Says how supports are read where they have both ends of one of <see cref="NodeCover.Spans"/>, when a stage first puts nodes
/// on it. One set holds the span, as it did on the old mesh; that is a guess, and so a loss. Two sets leave it free, as
/// <see cref="Succession.RowsHeldBy"/> does.
/// </summary>
internal sealed class SupportSpans(Mesh source, IEnumerable<HeldSets> supports)
{
    // A deck that holds node by node has a line for each.
    private const int MostTold = 4;
    private List<Doubt>? doubts;

    public void Explain(Succession before, Succession now, Action<string> warn, Action<string> lose)
    {
        if (now.Blends.Count == 0)
            return;
        foreach (Doubt doubt in (doubts ??= FindDoubts())
            .Where(doubt => now.HasNodesOn(doubt.A, doubt.B) && !before.HasNodesOn(doubt.A, doubt.B))
            .DistinctBy(doubt => (doubt.Subject, doubt.Reading)).GroupBy(doubt => doubt.Reading)
            .SelectMany(alike => alike.Take(MostTold)))
        {
            string between = $"between nodes {source.PointNumber(doubt.A)} and {source.PointNumber(doubt.B)}, where the mesh " +
                "was one element across";
            if (doubt.Reading == Reading.Held)
                lose($"{doubt.Subject}: the support is taken to hold all the way {between}; if only the two ends are held, " +
                    "give each a set of its own");
            else if (doubt.Reading == Reading.Free)
                warn($"{doubt.Subject}: the supports are separate sets, so the new nodes are left free {between}; to hold " +
                    "those too, put both ends in one set");
            else
                warn($"the group '{doubt.Subject}' takes in the new nodes {between}; if it stands only for the two ends, " +
                    "make a group of each");
        }
    }

    private List<Doubt> FindDoubts()
    {
        List<Doubt> found = [];
        HashSet<(int, int)> ofSupports = [];
        (int[] Points, (int A, int B)[] Spans) last = ([], []);
        foreach (HeldSets held in supports)
        {
            // The next direction mostly has the same nodes.
            int[] points = [.. held.Sets.SelectMany(set => set).Distinct().Order()];
            last = points.AsSpan().SequenceEqual(last.Points) ? last : (points, NodeCover.Spans(source, points));
            HashSet<int>[] sets = last.Spans.Length == 0 ? [] : [.. held.Sets.Select(set => set.ToHashSet())];
            foreach ((int a, int b) in last.Spans)
            {
                ofSupports.Add((Math.Min(a, b), Math.Max(a, b)));
                bool isHeld = Array.Exists(sets, set => set.Contains(a) && set.Contains(b));
                if (!(isHeld && held.OnPlane.Contains(a) && held.OnPlane.Contains(b)) && held.PlaceOf(a) is var place)
                    found.Add(new(a, b, isHeld ? Reading.Held : Reading.Free, $"{place.File}: line {place.Line}"));
            }
        }
        foreach (Group group in source.Groups.Where(group => group.Kind == GroupKind.Points))
        {
            found.AddRange(NodeCover.Spans(source, group.Members)
                .Where(span => !ofSupports.Contains((Math.Min(span.A, span.B), Math.Max(span.A, span.B))))
                .Select(span => new Doubt(span.A, span.B, Reading.Grown, group.Label)));
        }
        return found;
    }

    private enum Reading
    {
        Held,
        Free,
        /// <summary>The set is no support, but may be tied or coupled.</summary>
        Grown,
    }

    private sealed record Doubt(int A, int B, Reading Reading, string Subject);
}
