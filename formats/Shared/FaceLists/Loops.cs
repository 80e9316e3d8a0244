namespace MeshHub.Formats;

/// <summary>The corners of some faces, and where each point comes among them. A position counts through all corners.</summary>
internal sealed class Loops
{
    private readonly ReadOnlyArray<Vec3> points;

    public Loops(IndexLists corners, ReadOnlyArray<Vec3> points)
    {
        (this.points, All, At) = (points, corners, IndexLists.ByKey(corners.Values, points.Length));
        Of = new int[corners.Values.Length];
        for (int loop = 0; loop < corners.Count; loop++)
            Of.AsSpan(corners.Offsets[loop], corners[loop].Length).Fill(loop);
    }

    public IndexLists All { get; }

    /// <summary>The positions of each point.</summary>
    public IndexLists At { get; }

    /// <summary>The loop of each position.</summary>
    public int[] Of { get; }

    /// <summary>The point that follows a position in its loop, forwards for 1 and backwards for -1.</summary>
    public int After(int at, int direction)
    {
        int start = All.Offsets[Of[at]], end = All.Offsets[Of[at] + 1], next = at + direction;
        return All.Values[next == end ? start : next < start ? end - 1 : next];
    }

    public Vec3 Normal(int loop) => CellMeasures.AreaVector(points, All[loop]);

    public IEnumerable<(int From, int To)> Edges(int loop) =>
        Enumerable.Range(All.Offsets[loop], All[loop].Length).Select(at => (All.Values[at], After(at, 1)));

    /// <summary>Strings edges into loops. Two that touch at a point stay two. Null if they do not close.</summary>
    public static List<int[]>? Chain(List<(int From, int To)> edges)
    {
        List<int[]> outlines = [];
        List<int> path = [];
        while (edges.Count > 0)
        {
            if (path.Count < 2)
                path = [edges[0].From];
            int next = edges.FindIndex(edge => edge.From == path[^1]);
            if (next < 0)
                return null;
            int point = edges[next].To, seen = path.IndexOf(point);
            edges.RemoveAt(next);
            if (seen >= 0)
            {
                outlines.Add([.. path[seen..]]);
                path.RemoveRange(seen, path.Count - seen);
            }
            path.Add(point);
        }
        return outlines;
    }
}
