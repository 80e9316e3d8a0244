namespace MeshHub.Plugins.Discrete;

/// <summary>
/// Corners, creases and patches made of points, edges and triangles. The whole part of U is the piece. A fraction of up to
/// a half, doubled, and V are the weights of the piece's second and third corner. A greater fraction and V name a point of
/// the piece's recognised surface.
/// </summary>
internal sealed class DiscreteGeometry : IFacetGeometry
{
    private const int MostSteps = 12;

    // A point of a recognised surface may be this many longest edges from its triangle's centre.
    private const double Range = 7.9;

    private readonly Facets facets;
    private readonly Recognition surfaces;
    private readonly Rounding? rounding;
    private readonly Seams seams;
    private readonly ExactFacets exact;
    private readonly List<GeometryEntity> entities = [];

    // For each entity: its point, the points along it, or its triangles. And how far it strays from them.
    private readonly List<int[]> pieces = [];
    private readonly List<double> bulges = [];
    private readonly int[] pieceOf;
    private readonly Dictionary<int, (Search Exact, Search Other)> searches = [];

    /// <param name="facets">The facets.</param>
    /// <param name="cosine">The cosine of the least bend that is a feature.</param>
    /// <param name="smooth">Whether facets that are on no recognised surface are rounded.</param>
    /// <param name="isOwn">Whether they are the mesh's own, which therefore has edges along the tangent borders.</param>
    public DiscreteGeometry(Facets facets, double cosine, bool smooth, bool isOwn)
    {
        var features = new Creasing(facets, cosine);
        (this.facets, surfaces) = (facets, new(facets, features, new(facets)));
        rounding = smooth ? new(facets, features, surfaces) : null;
        seams = new(facets, features, surfaces, rounding);
        WidestStep = isOwn ? 0 : Math.Max(seams.WidestArc, WidestBend(features));

        // A border between surfaces is a curve however shallow it is, or new vertices would fall to either side of it.
        List<(int, int)> borders = [.. seams.Borders(tangent: isOwn).Where(edge => !features.IsCrease(edge.Item1, edge.Item2))];
        if (borders.Count > 0)
            features = new(facets with { Wires = [.. facets.Wires, .. borders] }, cosine);
        (exact, pieceOf) = (new(facets, features, surfaces, seams), new int[facets.Count]);
        int[] cornerOf = Arrays.Filled(facets.Points.Length, -1);
        foreach (int point in Arrays.IndicesOf(features.IsCorner))
            cornerOf[point] = Add(0, [point], [point], 0, []);
        var curveOf = new EdgeMap();
        foreach (int[] chain in features.Chains)
        {
            int curve =
                Add(1, chain, chain, chain.Zip(chain.Skip(1), seams.Bulge).Max(), [cornerOf[chain[0]], cornerOf[chain[^1]]]);
            for (int k = 1; k < chain.Length; k++)
                curveOf[chain[k - 1], chain[k]] = curve;
        }
        foreach (int[] patch in features.Patches)
        {
            int[] corners = Arrays.Gather<int>(facets.Triangles, patch, 3);
            Add(2, patch, corners, patch.Max(Bulge), corners.Select((point, k) => curveOf[point, corners[Facets.Next(k)]])
                .Concat(corners.Select(point => cornerOf[point])));
            for (int piece = 0; piece < patch.Length; piece++)
                pieceOf[patch[piece]] = piece;
        }
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public (string Name, Mesh Facets)? Source { get; init; }

    /// <summary>The greatest angle, in radians, between a file's facets or edges that are taken for one round shape.</summary>
    public double WidestStep { get; }

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        for (int i = 0; i < parameters.Length; i++)
            positions[i] = At(entity, parameters[i], out _);
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        if (!searches.TryGetValue(entity, out (Search Exact, Search Other) search))
            searches[entity] = search = (NewSearch(entity, true), NewSearch(entity, false));
        Vec3[] targets = points.ToArray(), feet = new Vec3[points.Length];
        var found = new UV[targets.Length];
        Work.ForRanges(targets.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                found[i] = Project(entity, targets[i], search.Exact, search.Other);
                feet[i] = At(entity, found[i], out _);
            }
        }, rangeSize: 1024);
        found.CopyTo(parameters);
        feet.CopyTo(positions);
    }

    public void Dispose()
    {
    }

    private int Add(int dimension, int[] members, int[] points, double bulge, IEnumerable<int> boundary)
    {
        pieces.Add(members);
        bulges.Add(bulge);
        Box bounds = Box.Of(facets.Points, points).Grown(bulge);
        entities.Add(new(dimension, bounds, [.. boundary.Where(lower => lower >= 0).Distinct()]) { IsPiecewise = true });
        return entities.Count - 1;
    }

    private double WidestBend(Creasing features) => Math.Acos(Enumerable.Range(0, facets.Triangles.Length)
        .Where(corner => surfaces[corner / 3] is { Kind: not Kind.Plane } && features.Beside(corner) is >= 0 and var other &&
            surfaces.IndexOf(other) == surfaces.IndexOf(corner / 3))
        .Select(corner => facets.Normal(corner / 3).Dot(facets.Normal(features.Beside(corner)))).Append(1).Min());

    private double Bulge(int triangle)
    {
        ReadOnlySpan<int> c = facets.Triangles.AsSpan(3 * triangle, 3);
        return seams.Bulge(c[0], c[1]) + seams.Bulge(c[1], c[2]) + seams.Bulge(c[2], c[0]) +
            (surfaces[triangle] is { } shape ? 2 * shape.Gap(facets.Center(triangle)) : rounding?.Bulge(c) ?? 0);
    }

    private bool IsExact(int entity, int piece) =>
        entities[entity].Dimension == 2 && surfaces.IndexOf(pieces[entity][piece]) >= 0;

    private Search NewSearch(int entity, bool isExact)
    {
        int count = pieces[entity].Length - (entities[entity].Dimension == 1 ? 1 : 0);
        int[] own = Array.FindAll(Arrays.Sequence(count), piece => IsExact(entity, piece) == isExact);
        return new(own, own.Length == 0 ? null : new(own.Length, k => Box.Of(facets.Points, Piece(entity, own[k]))),
            (k, point) => (Flat(entity, Closest(entity, own[k], point)) - point).LengthSquared);
    }

    // The commoner kind of piece is searched first, and the other only if one of them is near enough to do better.
    private UV Project(int entity, Vec3 target, Search recognised, Search other)
    {
        UV Among(Search search) => ReferenceEquals(search, recognised)
            ? ProjectExactly(entity, target, search.Nearest(target))
            : ProjectRounded(entity, target, search);
        double Away(UV at) => (At(entity, at, out _) - target).Length;
        bool isMostlyExact = recognised.Pieces.Length >= other.Pieces.Length;
        (Search common, Search rare) = isMostlyExact ? (recognised, other) : (other, recognised);
        UV first = Among(common);
        if (rare.Tree is null || rare.Tree.Nearest(target, rare.Distance, Away(first) + bulges[entity]) < 0)
            return first;
        (UV onSurface, UV rounded) = isMostlyExact ? (first, Among(rare)) : (Among(rare), first);
        return Away(rounded) < Away(onSurface) - surfaces.Precision.Noise ? rounded : onSurface;
    }

    private UV ProjectExactly(int entity, Vec3 target, int piece)
    {
        // The facets' own vertices stay where they are, whatever rounding has done to them.
        ReadOnlySpan<int> corners = Piece(entity, piece);
        for (int k = 0; k < 3; k++)
        {
            if (facets.Points[corners[k]] == target)
                return new(piece + (k == 1 ? 0.5 : 0), k == 2 ? 1 : 0);
        }
        (int triangle, Vec3 point) = exact.Closest(pieces[entity][piece], target);

        // So do the points of a flat facet.
        if (surfaces[triangle] is { Kind: Kind.Plane } plane && Closest(entity, pieceOf[triangle], target) is var flat &&
            (plane.Foot(Flat(entity, flat)) - point).Length <= 1e-9 * facets.Longest(triangle))
            return flat;
        (double x, double y) = exact.Name(triangle, point);
        return new(pieceOf[triangle] + 0.75 + (Math.Clamp(double.IsNaN(x) ? 0 : x, -Range, Range) / 32), y);
    }

    // A rounded piece is its flat one plus a small offset, so the flat one is searched for the target less that offset.
    private UV ProjectRounded(int entity, Vec3 target, Search search)
    {
        UV best = default;
        Vec3 offset = default;
        double least = double.PositiveInfinity;
        for (int step = 0; step < MostSteps; step++)
        {
            Vec3 wanted = target - offset, before = offset;
            UV at = Closest(entity, search.Nearest(wanted), wanted);
            double away = (At(entity, at, out offset) - target).Length;
            if (away < least || step == 0)
                (least, best) = (away, at);
            if ((offset - before).Length <= 1e-3 * away + 1e-9 * offset.Length)
                break;
        }
        return best;
    }

    private ReadOnlySpan<int> Piece(int entity, int piece) => entities[entity].Dimension is var dimension && dimension == 2
        ? facets.Triangles.AsSpan(3 * pieces[entity][piece], 3)
        : pieces[entity].AsSpan(piece, dimension + 1);

    private UV Closest(int entity, int piece, Vec3 point)
    {
        Span<double> weights = stackalloc double[3];
        ReadOnlySpan<int> c = Piece(entity, piece);
        Vec3[] points = facets.Points;
        if (c.Length == 2)
            weights[1] = Simplex.ClosestOnSegment(point, points[c[0]], points[c[1]]);
        else if (c.Length == 3)
            Simplex.Closest(point, [points[c[0]], points[c[1]], points[c[2]]], weights);

        // Halved, so that a weight of 1 does not name the next piece.
        return new(piece + (Math.Clamp(weights[1], 0, 1) / 2), weights[2]);
    }

    private Vec3 Flat(int entity, UV at)
    {
        ReadOnlySpan<int> c = Piece(entity, (int)at.U);
        Vec3[] points = facets.Points;
        Vec3 origin = points[c[0]];
        return c.Length == 1
            ? origin
            : origin + ((2 * (at.U - (int)at.U) * (points[c[1]] - origin)) + (at.V * (points[c[^1]] - origin)));
    }

    private Vec3 At(int entity, UV at, out Vec3 offset)
    {
        int piece = (int)at.U;
        double second = 2 * (at.U - piece);
        ReadOnlySpan<int> c = Piece(entity, piece);
        offset = c.Length == 1 || IsExact(entity, piece) ? default
            : c.Length == 2 ? seams.Offset(c[0], c[1], second) : OnTriangle(c, [1 - second - at.V, second, at.V]);
        return second > 1 ? exact.At(pieces[entity][piece], 16 * (second - 1.5), at.V) : Flat(entity, at) + offset;
    }

    // The patch of a triangle with no surface is drawn to each of its seams, the less the nearer to the opposite corner.
    private Vec3 OnTriangle(ReadOnlySpan<int> corners, ReadOnlySpan<double> weights)
    {
        Vec3 offset = rounding?.OnTriangle(corners, weights) ?? default;
        for (int i = 0, j = 2; i < 3; j = i++)
        {
            (int a, int b, double share) = (corners[i], corners[j], weights[i] + weights[j]);
            if (share > 0 && seams.Contains(a, b) && weights[j] / share is var t)
                offset += share * share * (seams.Offset(a, b, t) - (rounding?.OnEdge(a, b, t) ?? default));
        }
        return offset;
    }

    /// <summary>Some pieces of an entity, to be searched for the nearest while they are flat.</summary>
    private sealed record Search(int[] Pieces, BoxTree? Tree, Func<int, Vec3, double> Distance)
    {
        public int Nearest(Vec3 point) => Pieces[Math.Max(Tree!.Nearest(point, Distance), 0)];
    }
}
