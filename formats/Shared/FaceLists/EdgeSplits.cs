namespace MeshHub.Formats;

/// <summary>The hanging nodes on edges. Each must be a corner of every face with its edge, or the cells there are open.</summary>
internal sealed class EdgeSplits(ReadOnlyArray<Vec3> points)
{
    private readonly Dictionary<(int, int), List<int>> splits = [];
    private readonly bool[] isEnd = new bool[points.Length];

    public bool IsEmpty => splits.Count == 0;

    /// <summary>Notes a point on an edge. One that is nowhere near is ignored, so the parts of an edge always shrink.</summary>
    public void Add(int a, int b, int point)
    {
        double whole = (points[b] - points[a]).Length, first = (points[point] - points[a]).Length;
        double second = (points[b] - points[point]).Length;
        if (!(first < whole && second < whole && first + second < 1.2 * whole))
            return;
        (int, int) key = (Math.Min(a, b), Math.Max(a, b));
        if (!splits.TryGetValue(key, out List<int>? between))
            splits[key] = between = [];
        if (!between.Contains(point))
            between.Add(point);
        isEnd[a] = isEnd[b] = true;
    }

    /// <summary>The corners of a face with the nodes on its edges among them; of an edge, with those between its ends.</summary>
    public ReadOnlySpan<int> Apply(ReadOnlySpan<int> corners)
    {
        int k = 0;
        while (k < corners.Length && Between(corners[k], corners[(k + 1) % corners.Length]) is null)
            k++;
        if (k == corners.Length)
            return corners;
        List<int> all = [];
        for (k = 0; k < corners.Length; k++)
        {
            all.Add(corners[k]);
            if (corners.Length > 2 || k == 0)
                AddBetween(corners[k], corners[(k + 1) % corners.Length], all);
        }
        return all.ToArray();
    }

    private List<int>? Between(int a, int b) =>
        isEnd[a] && isEnd[b] ? splits.GetValueOrDefault((Math.Min(a, b), Math.Max(a, b))) : null;

    private void AddBetween(int a, int b, List<int> all)
    {
        if (Between(a, b) is not { } between)
            return;
        int from = a;
        foreach (int point in between.OrderBy(point => (points[point] - points[a]).LengthSquared))
        {
            AddBetween(from, point, all);
            all.Add(from = point);
        }
        AddBetween(from, b, all);
    }
}
