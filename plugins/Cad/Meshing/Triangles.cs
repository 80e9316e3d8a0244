namespace MeshHub.Plugins.Cad;

/// <summary>The triangles around a body, three corners each, and the questions that meshing it asks of them.</summary>
internal sealed class Triangles(Vec3[] points, int[] corners)
{
    // What comes within this share of a triangle's rim or of a segment's end only touches.
    private const double Margin = 1e-7;

    private BoxTree? tree;

    public Vec3[] Points => points;

    public int[] Corners => corners;

    public int Count => corners.Length / 3;

    /// <summary>The first use builds it, so that one must be on a single thread.</summary>
    public BoxTree Tree => tree ??= new(Count, BoxOf);

    /// <summary>
    /// Triangles with only the points that they use, and what those were, so that the work on each of many bodies does not
    /// grow with the whole assembly.
    /// </summary>
    public static (Triangles Skin, int[] Points) Compact(Vec3[] points, IEnumerable<int> corners)
    {
        OrderedDictionary<int, int> own = [];
        int[] renumbered = [.. corners.Select(point => own.TryAdd(point, own.Count) ? own.Count - 1 : own[point])];
        int[] kept = [.. own.Keys];
        return (new(Arrays.Gather<Vec3>(points, kept), renumbered), kept);
    }

    public static void Turn(int[] corners, int triangle) => corners.AsSpan((3 * triangle) + 1, 2).Reverse();

    public Vec3 At(int triangle, int corner) => points[corners[(3 * triangle) + (corner % 3)]];

    public Vec3 Center(int triangle) => (At(triangle, 0) + At(triangle, 1) + At(triangle, 2)) / 3;

    public Vec3 AreaVector(int triangle) => Simplex.AreaVector(At(triangle, 0), At(triangle, 1), At(triangle, 2));

    public Box BoxOf(int triangle) => Box.Of(points, corners.AsSpan(3 * triangle, 3));

    public double LongestEdge(int triangle) => Math.Max(Edge(triangle, 0), Math.Max(Edge(triangle, 1), Edge(triangle, 2)));

    public double MeanEdge(int triangle) => (Edge(triangle, 0) + Edge(triangle, 1) + Edge(triangle, 2)) / 3;

    /// <summary>The volume within each sheet, which is negative if the sheet faces inward.</summary>
    public double[] Volumes(int[] sheets, int count)
    {
        double[] volumes = new double[count];
        var origins = new Vec3?[count];
        for (int t = 0; t < Count; t++)
            volumes[sheets[t]] += AreaVector(t).Dot(At(t, 0) - (origins[sheets[t]] ??= At(t, 0))) / 3;
        return volumes;
    }

    /// <summary>Turns triangles to agree with their neighbours. Returns their sheets, from 0, and which were turned.</summary>
    public (int[] Sheets, bool[] Turned) Align()
    {
        var cells = new CellListBuilder();
        cells.AddRange(CellShape.Triangle, corners);
        (int[] sheets, bool[] turned) = FaceOrientation.Spread(cells.Build(points.Length).Cells, 2);
        foreach (int triangle in Arrays.IndicesOf(turned))
            Turn(corners, triangle);
        Dictionary<int, int> numbers = [];
        int Number(int sheet) => numbers.TryAdd(sheet, numbers.Count) ? numbers.Count - 1 : numbers[sheet];
        return (Array.ConvertAll(sheets, Number), turned);
    }

    /// <summary>A copy that faces out of the body. Its largest sheet is the outside, and any others are cavities.</summary>
    public Triangles Outward()
    {
        var copy = new Triangles(points, [.. corners]);
        int[] sheets = copy.Align().Sheets;
        double[] volumes = copy.Volumes(sheets, sheets.DefaultIfEmpty().Max() + 1);
        int outside = Array.IndexOf(volumes, volumes.MaxBy(Math.Abs));
        for (int triangle = 0; triangle < Count; triangle++)
        {
            if (volumes[sheets[triangle]] > 0 != (sheets[triangle] == outside))
                Turn(copy.Corners, triangle);
        }
        return copy;
    }

    /// <summary>Whether every edge has an even number of triangles.</summary>
    public bool IsClosed()
    {
        HashSet<(int, int)> open = [];
        for (int k = 0; k < corners.Length; k++)
        {
            (int a, int b) = (corners[k], corners[k % 3 == 2 ? k - 2 : k + 1]);
            if ((Math.Min(a, b), Math.Max(a, b)) is var edge && !open.Add(edge))
                open.Remove(edge);
        }
        return open.Count == 0 && Count > 0;
    }

    /// <summary>The share of a segment at which it passes through a triangle, or NaN. The rim is taken in by a margin.</summary>
    public double Pierce(int triangle, Vec3 from, Vec3 along, double margin)
    {
        Vec3 a = At(triangle, 0), u = At(triangle, 1) - a, v = At(triangle, 2) - a, normal = u.Cross(v), offset = a - from;
        double slope = normal.Dot(along);
        if (slope * slope <= 1e-18 * normal.LengthSquared * along.LengthSquared)
            return double.NaN;
        Vec3 turn = offset.Cross(along);
        double share = normal.Dot(offset) / slope, second = v.Dot(turn) / slope, third = -u.Dot(turn) / slope;
        return share > Margin && share < 1 - Margin && second > margin && third > margin && second + third < 1 - margin
            ? share
            : double.NaN;
    }

    /// <summary>The pairs of triangles that pass through each other, or lie folded on each other.</summary>
    public (int First, int Second)[] Crossings()
    {
        BoxTree boxes = Tree;
        return [.. Work.MapRanges(Count, (start, end) =>
        {
            List<(int, int)> pairs = [];
            List<int> near = [];
            for (int triangle = start; triangle < end; triangle++)
            {
                Box box = BoxOf(triangle);
                boxes.Candidates(box, near);
                foreach (int other in near)
                {
                    if (other > triangle && BoxOf(other).Meets(box) && (Enters(triangle, other) || Enters(other, triangle)))
                        pairs.Add((triangle, other));
                }
            }
            return pairs;
        }, 2048).SelectMany(pairs => pairs)];
    }

    private double Edge(int triangle, int corner) => (At(triangle, corner + 1) - At(triangle, corner)).Length;

    // Whether an edge of the first passes through the second. One that starts at a shared corner cannot.
    private bool Enters(int first, int second)
    {
        ReadOnlySpan<int> own = corners.AsSpan(3 * first, 3), other = corners.AsSpan(3 * second, 3);
        for (int k = 0; k < 3; k++)
        {
            (bool from, bool to) = (other.Contains(own[k]), other.Contains(own[(k + 1) % 3]));
            Vec3 start = At(first, k), along = At(first, k + 1) - start;
            if (!from && !to && Pierce(second, start, along, -Margin) > 0)
                return true;
            if (!from || !to)
                continue;
            Vec3 apex = points[other[0] ^ other[1] ^ other[2] ^ own[k] ^ own[(k + 1) % 3]];
            return along.Cross(At(first, k + 2) - start).Normalized().Dot(along.Cross(apex - start).Normalized()) > 1 - 1e-10;
        }
        return false;
    }
}
