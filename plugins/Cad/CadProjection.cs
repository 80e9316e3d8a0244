namespace MeshHub.Plugins.Cad;

/// <summary>
/// Closest points from evaluations alone: start at the nearest of an entity's samples, walk to the foot of the
/// perpendicular, and where that is outside a surface's trimming, take the closest point of its boundary.
/// </summary>
internal sealed class CadProjection(CadGeometry geometry)
{
    // Samples along a parameter: at least, and for each radian that the entity turns through.
    private const int FewestSamples = 3, FewestOnSplines = 16, MostSamples = 400, SamplesPerRadian = 5;
    private const int FurtherStarts = 4;

    // Asking about the trimming costs in proportion to the points times the curves.
    private const int WorthAMask = 4000;

    private readonly Dictionary<int, TrimMask> masks = [];
    private readonly Dictionary<int, Samples> samples = [];

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        ProjectUntrimmed(entity, points, parameters, positions);
        if (geometry.Entities[entity] is not { Dimension: 2 } surface)
            return;
        int[] outside = Outside(entity, parameters);

        // A face that winds further than its period may hold the point one turn on.
        if (Winds(surface.Max.U - surface.Min.U, surface.Period.U))
        {
            UV[] onward = Array.ConvertAll(
                Arrays.Gather<UV>(parameters.ToArray(), outside), at => at with { U = at.U + surface.Period.U });
            outside = Arrays.Gather<int>(outside, Outside(entity, onward));
        }
        if (outside.Length > 0)
            ProjectOnBoundary(entity, outside, points, parameters, positions);
    }

    public void ProjectUntrimmed(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        GeometryEntity shape = geometry.Entities[entity];
        if (shape.Dimension == 0)
        {
            parameters.Clear();
            geometry.Evaluate(entity, parameters, positions);
            return;
        }
        Samples start = samples.TryGetValue(entity, out Samples? known) ? known : samples[entity] = Sample(entity);
        Func<int, Vec3, double> distance = (k, point) => (start.Positions[k] - point).LengthSquared;
        for (int i = 0; i < points.Length; i++)
            parameters[i] = start.Parameters[Math.Max(start.Tree.Nearest(points[i], distance), 0)];
        double tolerance = (1e-12 * shape.Bounds.Diagonal) + (1e-15 * shape.Bounds.Center.Length);
        FootPoints.Find(geometry, entity, points, [tolerance], parameters, positions);
        if (!geometry.IsElementary(entity))
            TryOtherStarts(entity, points, parameters, positions, tolerance);
    }

    // A spline that folds back has several feet. Any sample whose cell may hold a nearer one is worth a start, unless it
    // is beside a place that has been tried.
    private void TryOtherStarts(
        int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions, double tolerance)
    {
        Samples grid = samples[entity];
        Vec3[] targets = points.ToArray();
        List<UV>[] tried = Array.ConvertAll(parameters.ToArray(), at => new List<UV> { at });
        int[] open = Arrays.Sequence(points.Length);
        for (int attempt = 0; attempt < FurtherStarts && open.Length > 0; attempt++)
        {
            List<int> rows = [];
            List<UV> starts = [];
            foreach (int i in open)
            {
                double least = (positions[i] - targets[i]).Length;
                double Promise(int k, Vec3 point) =>
                    (grid.Positions[k] - point).Length is var distance && distance < least + grid.Radii[k] &&
                    !tried[i].Exists(at => grid.IsBeside(k, at)) ? distance * distance : double.PositiveInfinity;
                if (least <= 1e3 * tolerance ||
                    grid.Tree.Nearest(targets[i], Promise, least + grid.Widest) is not (>= 0 and var next))
                    continue;
                rows.Add(i);
                starts.Add(grid.Parameters[next]);
                tried[i].Add(grid.Parameters[next]);
            }
            (open, UV[] along, var found) = ([.. rows], [.. starts], new Vec3[rows.Count]);
            FootPoints.Find(geometry, entity, Arrays.Gather<Vec3>(targets, open), [tolerance], along, found);
            for (int k = 0; k < open.Length; k++)
            {
                if ((found[k] - targets[open[k]]).Length < (positions[open[k]] - targets[open[k]]).Length - tolerance)
                    (parameters[open[k]], positions[open[k]]) = (along[k], found[k]);
            }
        }
    }

    private int[] Outside(int surface, ReadOnlySpan<UV> parameters)
    {
        // Gmsh gives a seam on one side only, so the mask needs a seam that is the edge of the range.
        GeometryEntity shape = geometry.Entities[surface];
        if (!masks.TryGetValue(surface, out TrimMask? mask) && parameters.Length * shape.Boundary.Length > WorthAMask &&
            geometry.IsElementary(surface) && !Winds(shape.Max.U - shape.Min.U, shape.Period.U) &&
                !Winds(shape.Max.V - shape.Min.V, shape.Period.V))
        {
            masks[surface] = mask = new(geometry, surface);
        }
        UV[] all = parameters.ToArray();
        bool?[] inside = Array.ConvertAll(all, at => mask?.Contains(at));
        int[] doubtful = Arrays.IndicesOf(Array.ConvertAll(inside, known => known is null));
        foreach ((int row, bool answer) in doubtful.Zip(geometry.Contains(surface, Arrays.Gather<UV>(all, doubtful))))
            inside[row] = answer;
        return Arrays.IndicesOf(Array.ConvertAll(inside, known => known == false));
    }

    private static bool Winds(double range, double period) => period > 0 && range > 1.0001 * period;

    // Each point first asks the curve whose box is nearest, so that most other curves can be passed over.
    private void ProjectOnBoundary(int surface, int[] rows, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        int[] boundary = geometry.Entities[surface].Boundary.ToArray();
        if (boundary.Length == 0)
            return;
        Vec3[] from = Arrays.Gather<Vec3>(points.ToArray(), rows);
        double BoxDistance(int curve, int i) => geometry.Entities[curve].Bounds.DistanceSquared(from[i]);
        int[] all = Arrays.Sequence(rows.Length),
            first = Array.ConvertAll(all, i => boundary.MinBy(curve => BoxDistance(curve, i)));
        double[] least = Arrays.Filled(rows.Length, double.PositiveInfinity);
        var best = new Placement[rows.Length];
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (int curve in boundary)
            {
                int[] asking = Array.FindAll(
                    all, i => pass == 0 ? first[i] == curve : first[i] != curve && BoxDistance(curve, i) < least[i]);
                (UV[] along, Vec3[] found) = (new UV[asking.Length], new Vec3[asking.Length]);
                if (asking.Length > 0)
                    ProjectUntrimmed(curve, Array.ConvertAll(asking, i => from[i]), along, found);
                for (int k = 0; k < asking.Length; k++)
                {
                    if ((found[k] - from[asking[k]]).LengthSquared is var squared && squared < least[asking[k]])
                        (least[asking[k]], best[asking[k]]) = (squared, new(curve, along[k], found[k]));
                }
            }
        }
        foreach (int curve in boundary)
        {
            int[] own = Array.FindAll(all, i => best[i].Entity == curve && double.IsFinite(least[i]));
            var onSurface = new UV[own.Length];
            if (own.Length > 0)
                geometry.Reparametrize(curve, Array.ConvertAll(own, i => best[i].Parameters), surface, onSurface);
            for (int k = 0; k < own.Length; k++)
                (parameters[rows[own[k]]], positions[rows[own[k]]]) = (onSurface[k], best[own[k]].Position);
        }
    }

    // Samples sit in the middles of a grid's cells, where none is at a pole.
    private Samples Sample(int entity)
    {
        GeometryEntity shape = geometry.Entities[entity];
        int columns = SamplesAlong(entity, alongU: true), rows = shape.Dimension == 2 ? SamplesAlong(entity, alongU: false) : 1;
        var parameters = new UV[columns * rows];
        var positions = new Vec3[parameters.Length];
        for (int k = 0; k < parameters.Length; k++)
            parameters[k] = shape.At(((k % columns) + 0.5) / columns, ((k / columns) + 0.5) / rows);
        geometry.Evaluate(entity, parameters, positions);
        double Gap(int k, int other) => (positions[k] - positions[other]).Length;
        double Radius(int k) =>
            Gap(k, k % columns > 0 ? k - 1 : k + 1) + (rows == 1 ? 0 : Gap(k, k >= columns ? k - columns : k + columns));
        var cell = new UV((shape.Max.U - shape.Min.U) / columns, (shape.Max.V - shape.Min.V) / rows);
        return new(parameters, positions, [.. Enumerable.Range(0, positions.Length).Select(Radius)], cell);
    }

    private int SamplesAlong(int entity, bool alongU)
    {
        const int steps = 128;
        GeometryEntity shape = geometry.Entities[entity];
        var parameters = new UV[3 * steps];
        var p = new Vec3[parameters.Length];
        for (int k = 0; k < parameters.Length; k++)
        {
            double along = k % steps / (steps - 1.0), across = 0.1 + (0.4 * (k / steps));
            parameters[k] = alongU ? shape.At(along, across) : shape.At(across, along);
        }
        geometry.Evaluate(entity, parameters, p);
        double[] turning = new double[3];
        for (int k = 0; k < p.Length; k++)
            turning[k / steps] += k % steps < 2
                ? 0
                : ((p[k] - p[k - 1]).Normalized() - (p[k - 1] - p[k - 2]).Normalized()).Length;
        return (int)Math.Min(
            (geometry.IsElementary(entity) ? FewestSamples : FewestOnSplines) + (SamplesPerRadian * turning.Max()), MostSamples);
    }

    private sealed record Samples(UV[] Parameters, Vec3[] Positions, double[] Radii, UV Cell)
    {
        public BoxTree Tree { get; } = new(Positions.Length, k => new(Positions[k], Positions[k]));

        public double Widest { get; } = Radii.Max();

        public bool IsBeside(int sample, UV at) =>
            Math.Abs(Parameters[sample].U - at.U) <= 2.5 * Cell.U && Math.Abs(Parameters[sample].V - at.V) <= 2.5 * Cell.V;
    }
}
