namespace MeshHub.Plugins.Discrete;

/// <summary>
/// Corners, creases and patches made of points, edges and triangles. The whole part of U is the piece; its fraction and V
/// are the weights of the piece's second and third corner.
/// </summary>
internal sealed class DiscreteGeometry : IGeometry
{
    private const int MostSteps = 12;

    private readonly Vec3[] points;
    private readonly Rounding? rounding;
    private readonly List<GeometryEntity> entities = [];
    private readonly List<int[]> pieces = [];
    private readonly Dictionary<int, BoxTree> trees = [];

    public DiscreteGeometry(Facets facets, double cosine, bool smooth)
    {
        var features = new Creasing(facets, cosine);
        (points, rounding) = (facets.Points, smooth ? new(facets, features) : null);
        int[] cornerOf = Arrays.Filled(points.Length, -1);
        foreach (int point in Arrays.IndicesOf(features.IsCorner))
            cornerOf[point] = Add(0, [point], []);
        var curveOf = new EdgeMap();
        foreach (int[] chain in features.Chains)
        {
            int[] edges = [.. Enumerable.Range(1, 2 * (chain.Length - 1)).Select(k => chain[k / 2])];
            int curve = Add(1, edges, [cornerOf[chain[0]], cornerOf[chain[^1]]]);
            for (int k = 0; k < edges.Length; k += 2)
                curveOf[edges[k], edges[k + 1]] = curve;
        }
        foreach (int[] patch in features.Patches)
        {
            int[] corners = Arrays.Gather<int>(facets.Triangles, patch, 3);
            Add(2, corners, corners.Select((point, k) => curveOf[point, corners[Facets.Next(k)]])
                .Concat(corners.Select(point => cornerOf[point])));
        }
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        for (int i = 0; i < parameters.Length; i++)
            positions[i] = At(entity, parameters[i], out _);
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        if (!trees.TryGetValue(entity, out BoxTree? tree))
        {
            int count = pieces[entity].Length / (entities[entity].Dimension + 1);
            trees[entity] = tree = new(count, piece => Box.Of(this.points, Piece(entity, piece)));
        }
        Vec3[] targets = points.ToArray();
        var found = new UV[targets.Length];
        Work.ForRanges(targets.Length, (start, end) =>
        {
            Func<int, Vec3, double> distance = (piece, point) =>
                (Flat(entity, Closest(entity, piece, point)) - point).LengthSquared;
            for (int i = start; i < end; i++)
                found[i] = Project(entity, targets[i], tree, distance);
        }, rangeSize: 1024);
        found.CopyTo(parameters);
        Evaluate(entity, found, positions);
    }

    public void Dispose()
    {
    }

    private int Add(int dimension, int[] corners, IEnumerable<int> boundary)
    {
        double bulge = 0;
        for (int k = 0; rounding is not null && dimension > 0 && k < corners.Length; k += dimension + 1)
            bulge = Math.Max(bulge, rounding.Bulge(corners.AsSpan(k, dimension + 1)));
        pieces.Add(corners);
        Box bounds = Box.Of(points, corners).Grown(bulge);
        entities.Add(new(dimension, bounds, [.. boundary.Where(lower => lower >= 0).Distinct()]) { IsPiecewise = true });
        return entities.Count - 1;
    }

    // A rounded piece is its flat one plus a small offset, so the flat one is searched for the target less that offset.
    private UV Project(int entity, Vec3 target, BoxTree tree, Func<int, Vec3, double> distance)
    {
        UV best = default;
        Vec3 offset = default;
        double least = double.PositiveInfinity;
        for (int step = 0; step < MostSteps; step++)
        {
            Vec3 wanted = target - offset, before = offset;
            UV at = Closest(entity, Math.Max(tree.Nearest(wanted, distance), 0), wanted);
            double away = (At(entity, at, out offset) - target).Length;
            if (away < least || step == 0)
                (least, best) = (away, at);
            if ((offset - before).Length <= 1e-3 * away + 1e-9 * offset.Length)
                break;
        }
        return best;
    }

    private ReadOnlySpan<int> Piece(int entity, int piece) =>
        entities[entity].Dimension + 1 is var size ? pieces[entity].AsSpan(piece * size, size) : default;

    private UV Closest(int entity, int piece, Vec3 point)
    {
        Span<double> weights = stackalloc double[3];
        ReadOnlySpan<int> c = Piece(entity, piece);
        if (c.Length == 2)
            weights[1] = Simplex.ClosestOnSegment(point, points[c[0]], points[c[1]]);
        else if (c.Length == 3)
            Simplex.Closest(point, [points[c[0]], points[c[1]], points[c[2]]], weights);

        // Halved, so that a weight of 1 does not name the next piece.
        return new(piece + (Math.Max(weights[1], 0) / 2), weights[2]);
    }

    private Vec3 Flat(int entity, UV at)
    {
        ReadOnlySpan<int> c = Piece(entity, (int)at.U);
        Vec3 origin = points[c[0]];
        return c.Length == 1
            ? origin
            : origin + ((2 * (at.U - (int)at.U) * (points[c[1]] - origin)) + (at.V * (points[c[^1]] - origin)));
    }

    private Vec3 At(int entity, UV at, out Vec3 offset)
    {
        ReadOnlySpan<int> c = Piece(entity, (int)at.U);
        double second = 2 * (at.U - (int)at.U);
        offset = rounding is null || c.Length == 1 ? default
            : c.Length == 2 ? rounding.OnEdge(c[0], c[1], second) : rounding.OnTriangle(c, [1 - second - at.V, second, at.V]);
        return Flat(entity, at) + offset;
    }
}
