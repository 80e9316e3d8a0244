namespace MeshHub;

/// <summary>How a mesh lies on a geometry.</summary>
/// <param name="Mesh">The mesh, classified.</param>
/// <param name="Farthest">The largest distance of a boundary vertex from the geometry, however small.</param>
/// <param name="Units">Where the geometry had to be scaled to the mesh's units, a sentence that says so.</param>
/// <param name="Misfit">Where the mesh does not fit, a sentence that says by how much.</param>
internal sealed record GeometryFit(Mesh Mesh, double Farthest, string? Units, string? Misfit)
{
    private const int SampleSize = 200;

    // A mesh may leave out small features, so a few of its vertices may be nowhere near.
    private const double ShareAstray = 0.02;

    private static readonly (string Name, double Millimetres)[] KnownUnits =
        [("millimetres", 1), ("metres", 1000), ("inches", 25.4), ("centimetres", 10), ("feet", 304.8), ("micrometres", 1e-3)];

    /// <summary>Classifies a mesh, scaling the geometry if its units differ.</summary>
    /// <remarks>A mesh that is only the shell of a larger one comes with flags for the points of that one's skin.</remarks>
    public static GeometryFit Of(Mesh mesh, IGeometry geometry, double? reach = null, bool[]? isOnSkin = null) =>
        Of(mesh, geometry, reach, new BoundaryVertices(mesh, EntityGraph.Of(geometry).Dimension, isOnSkin));

    /// <summary>The same with vertices that have been found already, for a geometry of this dimension.</summary>
    public static GeometryFit Of(Mesh mesh, IGeometry geometry, double? reach, BoundaryVertices vertices)
    {
        int[] outside = Array.FindAll(vertices.Points, point => vertices.IsOutside[point]);
        (geometry, string? units) = geometry.IsPartial ? (geometry, null) : InUnitsOf(mesh, geometry, vertices, outside);
        var classifier = new Classifier(mesh, geometry, vertices) { GivenReach = reach, IsEager = reach is not null };
        Classification found = classifier.Run();
        bool IsNowhere() => vertices.Points.Length > 0 && !Touches(found, vertices);

        // A mesh that is near a partial geometry and not on it is taken to mean it, unless what is on it is exactly so.
        if (geometry.IsPartial && reach is null && (IsNowhere() || found.FindOff().Points.Length > 0))
            found = (classifier = new(mesh, geometry, vertices) { IsEager = true }).Run();

        int[] astray = IsNowhere() ? vertices.Points : geometry.IsPartial
            ? []
            : Array.FindAll(outside, point => found.PointEntities[point] < 0);
        double[] distances = Distances(mesh, geometry, astray);
        float[] gaps = found.PointGaps.ToArray();
        for (int i = 0; i < astray.Length; i++)
            gaps[astray[i]] = (float)Math.Min(distances[i], float.MaxValue);
        double farthest = astray.Length > 0 ? distances.Max() : 0;
        string? misfit = null;
        if (astray.Length > ShareAstray * outside.Length)
        {
            string which = IsNowhere()
                ? "no part of its boundary is"
                : $"{astray.Length:N0} of {outside.Length:N0} boundary vertices are not";
            Vec3 worst = mesh.Points[astray[Array.IndexOf(distances, farthest)]];
            misfit = FormattableString.Invariant($"{which} on it, at a distance of up to {farthest:G3} (the vertex at {worst})");
        }
        found = NearMisses.Add(mesh, found with { PointGaps = gaps }, vertices.Skin) with
        {
            FirstQuality = KnownQuality.Of(mesh).Least,
            Pinches = [.. Pinch.Among(mesh with { Classification = found }, vertices.Crowded)
                .Select(pinch => mesh.Center([pinch.A, pinch.B]))],
        };
        farthest = Math.Max(farthest, classifier.Farthest);
        farthest = found.FindOff().Distance is var missed && missed > (float)farthest ? missed : farthest;
        return new(mesh with { Classification = found }, farthest, units, misfit);
    }

    // A vertex here and there is on any surface that crosses the mesh, so it takes a whole piece, or for a curve an edge.
    private static bool Touches(Classification found, BoundaryVertices vertices)
    {
        IndexLists pieces = vertices.Skin.Pieces;
        for (int piece = 0; piece < pieces.Count && found.Geometry.IsPartial; piece++)
        {
            int count = 0;
            foreach (int point in pieces[piece])
                count += found.PointEntities[point] >= 0 ? 1 : 0;
            if (count > Math.Min(found.Graph.Dimension, pieces[piece].Length - 1))
                return true;
        }
        return (pieces.Count == 0 || !found.Geometry.IsPartial) && found.PointEntities.Span.ContainsAnyExcept(-1);
    }

    // Tries each ratio of two units at which the geometry's box holds the mesh, the snuggest first.
    private static (IGeometry Geometry, string? Units) InUnitsOf(
        Mesh mesh, IGeometry geometry, BoundaryVertices vertices, int[] outside)
    {
        Box own = Box.Of(mesh.Points, outside), other = EntityGraph.Of(geometry).Bounds;
        bool Holds(double scale) => new Box(scale * other.Min, scale * other.Max).Grown(0.05 * own.Diagonal) is var box &&
            box.DistanceSquared(own.Min) == 0 && box.DistanceSquared(own.Max) == 0;
        if (outside.Length == 0 || !double.IsFinite(other.Diagonal) || (Holds(1) && other.Diagonal < 1.5 * own.Diagonal))
            return (geometry, null);

        int[] sample = [.. outside.Where((_, i) => i % ((outside.Length / SampleSize) + 1) == 0)];
        bool Fits(IGeometry scaled) => new Classifier(mesh, scaled, vertices).ShareNear(sample) >= 1 - (2 * ShareAstray);
        if (Holds(1) && Fits(geometry))
            return (geometry, null);
        var ratios = from theirs in KnownUnits
                     from ours in KnownUnits
                     let scale = theirs.Millimetres / ours.Millimetres
                     where scale != 1 && Holds(scale)
                     orderby (float)scale
                     select (Scale: scale, Theirs: theirs.Name, Ours: ours.Name);
        foreach ((double scale, string theirs, string ours) in ratios.DistinctBy(ratio => (float)ratio.Scale).Take(4))
        {
            if (new ScaledGeometry(geometry, scale) is var scaled && Fits(scaled))
                return (scaled, FormattableString.Invariant(
                    $"the mesh seems to be in {ours} and the geometry in {theirs}; the geometry was scaled by {scale:G6}"));
        }
        return (geometry, null);
    }

    // The corners give a first bound, so that only the entities within it are asked.
    private static double[] Distances(Mesh mesh, IGeometry geometry, int[] points)
    {
        EntityGraph graph = EntityGraph.Of(geometry);
        Vec3[] positions = Arrays.Gather<Vec3>(mesh.Points, points);
        double[] distances = Arrays.Filled(points.Length, double.PositiveInfinity);
        for (int dimension = 0; dimension <= graph.Dimension; dimension++)
        {
            Placement[] places = EntitySearch.Nearest(
                geometry, positions, (i, found) => graph.Near(dimension, positions[i], distances[i], found));
            for (int i = 0; i < places.Length; i++)
                distances[i] = places[i].Entity < 0
                    ? distances[i]
                    : Math.Min(distances[i], (places[i].Position - positions[i]).Length);
        }
        return distances;
    }
}
