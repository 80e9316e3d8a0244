namespace MeshHub;

/// <summary>The periodic pairs of a mesh under refinement, so that an edge and its copies are split alike.</summary>
internal sealed class PeriodicImages
{
    // Even entries map a copy to its original, and the odd entry after each maps back.
    private readonly List<Dictionary<int, int>> maps = [];
    private readonly HashSet<int> paired = [];

    public PeriodicImages(ReadOnlyArray<PeriodicLink> links)
    {
        foreach (PeriodicLink link in links)
        {
            maps.AddRange([], []);
            for (int i = 0; i < link.Points.Length; i++)
                Pair(maps.Count - 2, link.Points[i], link.MasterPoints[i]);
        }
    }

    /// <summary>The points that one is paired with.</summary>
    public int[] Of(int point) =>
        paired.Contains(point) ? [.. maps.Where(map => map.ContainsKey(point)).Select(map => map[point])] : [];

    /// <summary>Splits every image of an edge that has just been split, and pairs the midpoints.</summary>
    public void Mirror(int midpoint, int a, int b, Func<int, int, int> split)
    {
        for (int m = 0; m < maps.Count && paired.Contains(a) && paired.Contains(b); m++)
        {
            if (maps[m].TryGetValue(a, out int imageA) && maps[m].TryGetValue(b, out int imageB))
                Pair(m, midpoint, split(imageA, imageB));
        }
    }

    /// <summary>The edge that this one is a copy of, through any chain of links.</summary>
    public (int A, int B) Original(int a, int b)
    {
        // Links may form a ring, so the chain is cut off where a three-way periodic corner ends.
        for (int step = 0; step < 3 && paired.Contains(a) && paired.Contains(b); step++)
        {
            int m = 0;
            while (m < maps.Count && !(maps[m].ContainsKey(a) && maps[m].ContainsKey(b)))
                m += 2;
            if (m < maps.Count)
                (a, b) = (maps[m][a], maps[m][b]);
        }
        return (a, b);
    }

    private void Pair(int map, int point, int image)
    {
        maps[map][point] = image;
        maps[map ^ 1][image] = point;
        paired.Add(point);
        paired.Add(image);
    }
}
