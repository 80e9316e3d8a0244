namespace MeshHub;

/// <summary>
/// Puts each boundary and interface vertex of a mesh on a corner, curve or surface, by position alone. No vertex moves.
/// </summary>
/// <remarks>
/// A vertex that is on an entity, to the precision that files have, takes the one of lowest dimension. Any other on the
/// outside takes the nearest within reach, and is recorded as off. Reach follows the length of the edges at the vertex.
/// </remarks>
internal sealed class Classifier
{
    // Shares of the local edge length: what a file with few digits may be off by, and what an unsnapped vertex may be.
    private const double Noise = 2e-3, Reach = 0.3;

    // The share of the diagonal up to which a gap in the geometry itself excuses a vertex.
    private const double WidestGap = 1e-4;

    private readonly Mesh mesh;
    private readonly IGeometry geometry;
    private readonly EntityGraph graph;
    private readonly BoundaryVertices vertices;
    private readonly double diagonal, precision;
    private readonly int[] entities;
    private readonly UV[] parameters;
    private readonly double[] distances;

    public Classifier(Mesh mesh, IGeometry geometry, BoundaryVertices vertices)
    {
        geometry = geometry is ImprintedGeometry imprinted ? imprinted.Original : geometry;
        (this.mesh, this.geometry, this.vertices, graph) = (mesh, geometry, vertices, EntityGraph.Of(geometry));
        Box box = Box.Of(mesh.Points);
        diagonal = box.Diagonal;

        // Single precision rounds by the size of the coordinates, not of the part.
        double magnitude = box.IsEmpty ? 0 : Vec3.Max(box.Max, -box.Min).Length;
        precision = (1e-6 * diagonal) + ((IsSinglePrecision(mesh.Points) ? 1.2e-7 : 1e-14) * magnitude);
        entities = Arrays.Filled(mesh.Points.Length, -1);
        (parameters, distances) = (new UV[entities.Length], new double[entities.Length]);
    }

    /// <summary>How far away an entity may be, in place of the usual rule.</summary>
    public double? GivenReach { get; init; }

    /// <summary>Whether to look beyond the noise on a partial geometry too, where the boundary runs the same way as it.</summary>
    public bool IsEager { get; init; }

    /// <summary>Whether a vertex may be as far off as its edges are long, as in a hole that three of them go round.</summary>
    public bool IsGenerous { get; init; }

    /// <summary>The largest distance of a classified vertex from its place, however small.</summary>
    public double Farthest => distances.Length == 0 ? 0 : distances.Max();

    /// <summary>The share of some vertices that are within reach of the geometry.</summary>
    public double ShareNear(int[] points)
    {
        for (int dimension = graph.Dimension; dimension >= 0; dimension--)
            Match(Array.FindAll(points, point => entities[point] < 0), dimension, WideReach);
        return (double)Array.FindAll(points, point => entities[point] >= 0).Length / Math.Max(points.Length, 1);
    }

    public Classification Run()
    {
        MatchWithinBodies();
        MatchClosely(vertices.Points, null);
        if (!geometry.IsPartial)
            MatchLoosely(Array.FindAll(vertices.Points, point => entities[point] < 0 && vertices.IsOutside[point]));
        else if (IsEager)
            MatchLoosely(FindFollowers());
        if (!geometry.IsPartial || IsEager)
            PromoteCreases();
        var found = new Classification(geometry, entities, parameters) { Buried = MatchBuried(), Reach = GivenReach };
        found = Imprint.Apply(mesh, found, vertices.Skin, precision);
        if (MidNodes.AreIn(mesh.Cells))
            found = MatchMidNodes(found);

        float[] gaps = Array.ConvertAll(distances, distance => distance > precision ? (float)distance : 0);
        ForgiveModelGaps(gaps);

        // What a file's few digits put off the geometry goes back with the first edit.
        int[] rounded =
            Array.FindAll(Arrays.Sequence(gaps.Length), point => distances[point] > 1e-8 * diagonal && gaps[point] == 0);
        return found with { PointGaps = gaps, Pending = rounded };
    }

    private static bool IsSinglePrecision(ReadOnlySpan<Vec3> points)
    {
        foreach (Vec3 p in points)
        {
            if ((float)p.X != p.X || (float)p.Y != p.Y || (float)p.Z != p.Z)
                return false;
        }
        return true;
    }

    // A vertex may lie on the curve that sewing dropped, across the gap from the one that it kept.
    private void ForgiveModelGaps(float[] gaps)
    {
        Dictionary<int, double> widths = [];
        for (int point = 0; point < gaps.Length && !geometry.IsPartial; point++)
        {
            int entity = entities[point];
            if (gaps[point] == 0 || gaps[point] > WidestGap * diagonal || entity < 0 || entity >= graph.Entities.Length)
                continue;
            double width = widths.TryGetValue(entity, out double known) ? known : widths[entity] = ModelGaps.At(geometry, entity);
            gaps[point] = gaps[point] <= precision + (2 * width) ? 0 : gaps[point];
        }
    }

    private double Exact(int point) => vertices.Sizes[point] > 0
        ? Math.Min(precision, Math.Min(0.05 * vertices.Sizes[point], 0.2 * vertices.Shortest[point]))
        : precision;

    // The first layer on a wall may be thinner than the noise, and its vertices are not the wall's.
    private double CloseReach(int point) => Math.Min(
        Math.Max(10 * precision, Noise * vertices.Sizes[point]),
        Math.Min(0.1 * vertices.Sizes[point], 0.4 * vertices.Shortest[point]));

    private double WideReach(int point) => GivenReach ??
        Math.Max((IsGenerous ? 1 : Reach) * vertices.Sizes[point], 0.01 * diagonal);

    private Placement[] Search(int[] points, int dimension, Func<int, double> reach, Func<int, int, bool>? allows = null)
    {
        Placement[] places = EntitySearch.Nearest(geometry, Arrays.Gather<Vec3>(mesh.Points, points), (i, found) =>
        {
            graph.Near(dimension, mesh.Points[points[i]], reach(points[i]), found);
            for (int k = found.Count - 1; allows is not null && k >= 0; k--)
            {
                if (!allows(points[i], found[k]))
                    found.RemoveAt(k);
            }
        });
        for (int i = 0; i < places.Length; i++)
        {
            if (!(Distance(points[i], places[i]) <= reach(points[i])))
                places[i] = places[i] with { Entity = -1 };
        }
        return places;
    }

    private double Distance(int point, Placement place) => (place.Position - mesh.Points[point]).Length;

    private void Set(int point, Placement place) =>
        (entities[point], parameters[point], distances[point]) = (place.Entity, place.Parameters, Distance(point, place));

    // Takes the nearest entity of a dimension, unless the vertex has one of lower dimension that is not `margin` times as far.
    private void Match(
        int[] points, int dimension, Func<int, double> reach, Func<int, int, bool>? allows = null, double margin = 1)
    {
        Placement[] places = Search(points, dimension, reach, allows);
        for (int i = 0; i < places.Length; i++)
        {
            int point = points[i];
            if (places[i].Entity >= 0 &&
                (entities[point] < 0 || (margin * Distance(point, places[i])) + Exact(point) < distances[point]))
                Set(point, places[i]);
        }
    }

    private void MatchClosely(int[] points, Func<int, int, bool>? allows)
    {
        points = Array.FindAll(points, point => entities[point] < 0);
        for (int dimension = 0; dimension <= graph.Dimension; dimension++)
        {
            Match(points, dimension, CloseReach, allows, margin: 30);
            points = Array.FindAll(points, point => entities[point] < 0 || distances[point] > Exact(point));
        }
    }

    private void MatchLoosely(int[] points)
    {
        for (int dimension = 0; dimension <= graph.Dimension; dimension++)
            Match(points, dimension, WideReach, margin: 1.001);
    }

    // Touching bodies have entities in the same place. A separate part of the mesh takes those of the body that it fills.
    private void MatchWithinBodies()
    {
        if (Bodies.Pair(mesh, vertices.Skin.Pieces, graph) is var (ofPoint, ofEntity))
            MatchClosely(Array.FindAll(vertices.Points, point => ofPoint[point] >= 0),
                (point, entity) => ofPoint[point] == ofEntity[entity]);
    }

    // On a partial geometry being near is not enough, or a cap would be drawn onto the cylinder it closes.
    private int[] FindFollowers()
    {
        IndexLists pieces = vertices.Skin.Pieces;
        var nearest = new Placement[mesh.Points.Length];
        bool[] follows = new bool[nearest.Length];
        for (int entity = 0; entity < graph.Entities.Length; entity++)
        {
            if (graph.Above(entity).Length > 1)
                continue;
            Placement[] places =
                Search(vertices.Points, graph.Entities[entity].Dimension, WideReach, (_, other) => other == entity);
            for (int i = 0; i < places.Length; i++)
                nearest[vertices.Points[i]] = places[i];
            for (int piece = 0; piece < pieces.Count; piece++)
            {
                foreach (int point in KeepsItsExtent(pieces[piece], nearest) ? pieces[piece] : default)
                    follows[point] = entities[point] < 0;
            }
        }
        return Arrays.IndicesOf(follows);
    }

    // Whether a piece, with its corners put in their places, still faces and measures much as it did.
    private bool KeepsItsExtent(ReadOnlySpan<int> piece, Placement[] places)
    {
        Vec3 before = default, after = default, origin = mesh.Points[piece[0]], placed = places[piece[0]].Position;
        for (int k = 0; k < piece.Length; k++)
        {
            if (places[piece[k]].Entity < 0)
                return false;
            Vec3 a = mesh.Points[piece[k]] - origin, b = places[piece[k]].Position - placed;
            before += k == 0 ? default : piece.Length == 2 ? a : (mesh.Points[piece[k - 1]] - origin).Cross(a);
            after += k == 0 ? default : piece.Length == 2 ? b : (places[piece[k - 1]].Position - placed).Cross(b);
        }
        return before.Dot(after) > 0.7 * Math.Max(before.LengthSquared, before.Length * after.Length);
    }

    // The middle of an unsnapped rim edge lies exactly on the cap, though it belongs on the rim. It shows by the pieces
    // around it, whose corners then share no entity.
    private void PromoteCreases()
    {
        IndexLists pieces = vertices.Skin.Pieces;
        List<int> common = [];
        int[] bodyOf = Bodies.OfEntities(graph);

        // Where bodies touch, the corners of a piece may share no entity though each is in its place.
        bool SpansBodies(int piece) => !geometry.IsPartial && pieces[piece].ToArray()
            .Where(point => entities[point] >= 0).DistinctBy(point => bodyOf[entities[point]]).Count() > 1;
        for (int dimension = Math.Min(vertices.Dimension, graph.Dimension) - 1; dimension >= 0; dimension--)
        {
            bool[] suspect = new bool[entities.Length], taken = new bool[graph.Entities.Length];
            for (int piece = 0; piece < pieces.Count; piece++)
            {
                graph.Common(vertices.Dimension, entities, pieces[piece], common);
                bool isOdd = (common.Count == 0 && !SpansBodies(piece)) || mesh.Dimension == 2;
                foreach (int point in isOdd ? pieces[piece] : default)
                    suspect[point] = vertices.IsOnCrease[point] && entities[point] >= 0 &&
                        graph.Entities[entities[point]].Dimension > dimension;
            }
            foreach (int entity in entities)
            {
                if (entity >= 0)
                    taken[entity] = true;
            }
            int[] points = Arrays.IndicesOf(suspect);
            Placement[] places = Search(points, dimension, point => 2 * Reach * vertices.Sizes[point],
                (point, entity) => (dimension > 0 || !taken[entity]) && graph.Above(entity).Contains(entities[point]));
            for (int i = 0; i < points.Length; i++)
            {
                // A vertex that is much nearer to its own entity does not belong to a feature that the mesh merely ignores.
                int point = points[i];
                double allowed = dimension == 0 && vertices.Dimension == 2
                    ? 0
                    : (vertices.IsOnChord[point] ? 2 * Reach : 0.1) * vertices.Sizes[point];
                if (places[i].Entity >= 0 && Distance(point, places[i]) <= Math.Max(allowed, 5 * distances[point]))
                    Set(point, places[i]);
            }
        }
    }

    // A mid-node belongs where its edge or face does, however straight it was left.
    private Classification MatchMidNodes(Classification on)
    {
        var map = new BoundaryMap(mesh with { Classification = on });
        on.PointEntities.Span.CopyTo(entities);
        on.PointParameters.Span.CopyTo(parameters);
        int[] nodes = Array.FindAll(map.MidNodes.Points, node => map.EntityOf(map.MidNodes[node]) >= 0);
        Placement[] places = EntitySearch.Nearest(
            on.Geometry, Arrays.Gather<Vec3>(mesh.Points, nodes), (i, found) => found.Add(map.EntityOf(map.MidNodes[nodes[i]])));
        for (int i = 0; i < nodes.Length; i++)
        {
            // Like a vertex, a mid-node is taken to be on an untagged interface only if it is there.
            if (IsEager || Distance(nodes[i], places[i]) <= precision || !map.IsBuriedEdge(map.MidNodes[nodes[i]]))
                Set(nodes[i], places[i]);
        }
        return on with { PointEntities = entities, PointParameters = parameters };
    }

    // An entity that no boundary vertex lies on may be an interface between bodies in a mesh without tags.
    private int[] MatchBuried()
    {
        bool[] used = new bool[graph.Entities.Length];
        foreach (int point in vertices.Points)
        {
            if (entities[point] >= 0)
                used[entities[point]] = true;
        }
        if (vertices.Dimension == mesh.Dimension || !used.AsSpan().Contains(false))
            return [];
        int[] inner = Arrays.IndicesOf(Array.ConvertAll(Arrays.FlagsOf(vertices.Points, entities.Length), marked => !marked));
        inner = Array.FindAll(inner, point => !mesh.Cells.PointCells[point].IsEmpty);
        SortedSet<int> buried = [];
        for (int dimension = 0; dimension <= graph.Dimension; dimension++)
            Match(inner, dimension, Exact, (point, entity) => !used[entity] && entities[point] < 0);
        foreach (int point in inner)
        {
            if (entities[point] >= 0 && graph.Entities[entities[point]].Dimension == vertices.Dimension)
                buried.Add(entities[point]);
        }
        return [.. buried];
    }
}
