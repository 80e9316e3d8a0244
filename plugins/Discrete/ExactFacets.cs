namespace MeshHub.Plugins.Discrete;

/// <summary>
/// Finds and names points on the recognised surfaces. A triangle stands for the part of its surface between its edges, or
/// their seams. That part may reach far beyond a sliver, so a point is named by where its normal meets the tangent plane at
/// the triangle's centre, in units of the longest edge.
/// </summary>
internal sealed class ExactFacets
{
    private const int MostMoves = 32, MostSteps = 12;

    private readonly Facets facets;
    private readonly Creasing features;
    private readonly Recognition surfaces;
    private readonly Seams seams;

    // The rim of a hole may bulge across several slivers. For each of those, the corners that such seams leave.
    private readonly ILookup<int, int> overhangs;

    public ExactFacets(Facets facets, Creasing features, Recognition surfaces, Seams seams)
    {
        (this.facets, this.features, this.surfaces, this.seams) = (facets, features, surfaces, seams);
        overhangs = Enumerable.Range(0, facets.Triangles.Length)
            .Where(corner => surfaces.IndexOf(corner / 3) >= 0 && IsBorder(corner))
            .SelectMany(Overhung, (corner, triangle) => (corner, triangle)).ToLookup(one => one.triangle, one => one.corner);
    }

    public Vec3 At(int triangle, double x, double y)
    {
        Primitive shape = surfaces[triangle]!.Value;
        Vec3 anchor = shape.Foot(facets.Center(triangle));
        (Vec3 u, Vec3 v) = Primitive.Frame(shape.Normal(anchor));
        return shape.Foot(anchor + (facets.Longest(triangle) * ((x * u) + (y * v))));
    }

    public (double X, double Y) Name(int triangle, Vec3 point)
    {
        Primitive shape = surfaces[triangle]!.Value;
        Vec3 anchor = shape.Foot(facets.Center(triangle)), up = shape.Normal(anchor), normal = shape.Normal(point);
        (Vec3 u, Vec3 v) = Primitive.Frame(up);
        Vec3 way = point - anchor;
        way = (way - (way.Dot(up) / Math.Max(normal.Dot(up), 0.05) * normal)) / facets.Longest(triangle);
        return (way.Dot(u), way.Dot(v));
    }

    /// <summary>The closest point within the patch, by walking from a triangle nearby to the one that has the foot.</summary>
    public (int Triangle, Vec3 Point) Closest(int triangle, Vec3 target)
    {
        (int Triangle, Vec3 Point) best = (triangle, facets.At(3 * triangle));
        for (int move = 0, from = -1; move < MostMoves && triangle >= 0; move++)
        {
            Primitive shape = surfaces[triangle]!.Value;
            Vec3 foot = shape.Foot(target), normal = Up(triangle, target);
            (int next, double farthest, bool inside) = (-1, 0, true);
            for (int corner = 3 * triangle; corner < 3 * (triangle + 1); corner++)
            {
                if (Beyond(corner, foot, normal, out Vec3 onEdge) is not (> 0 and var beyond))
                    continue;
                inside = false;
                onEdge = shape.Foot(onEdge);
                if ((onEdge - target).Length < (best.Point - target).Length)
                    best = (triangle, onEdge);
                if (features.Beside(corner) is >= 0 and var other && other != from && surfaces.IndexOf(other) >= 0 &&
                    beyond > farthest)
                    (next, farthest) = (other, beyond);
            }
            if (inside && overhangs.Contains(triangle) &&
                overhangs[triangle].FirstOrDefault(IsCutOff(foot), -1) is >= 0 and var rim)
            {
                Beyond(rim, foot, normal, out Vec3 onRim);
                if (features.Beside(rim) is not (>= 0 and var across) || surfaces.IndexOf(across) < 0)
                    return (rim / 3, shape.Foot(onRim));
                next = across;
            }
            else if (inside)
            {
                double slack = surfaces.Precision.Noise;
                return (foot - target).Length <= (best.Point - target).Length + slack ? (triangle, foot) : best;
            }
            (from, triangle) = (triangle, next);
        }
        return best;
    }

    private bool IsBorder(int corner) =>
        features.Beside(corner) is var other && (other < 0 || surfaces.IndexOf(other) != surfaces.IndexOf(corner / 3));

    // Whether a foot lies between the edge that leaves a corner and its seam, where that bulges inwards.
    private Func<int, bool> IsCutOff(Vec3 foot) => corner =>
    {
        (Vec3 start, Vec3 end, Vec3 normal) = (facets.At(corner), facets.At(Facets.Next(corner)), Up(corner / 3, foot));
        return (foot - start).Dot((end - start).Cross(normal)) < 0 && Simplex.ClosestOnSegment(foot, start, end) is > 0 and < 1 &&
            Beyond(corner, foot, normal, out _) > 0;
    };

    // The triangles, besides its own, that the seam of a border edge reaches into.
    private IEnumerable<int> Overhung(int rim)
    {
        if (seams.Bulge(facets.Triangles[rim], facets.Triangles[Facets.Next(rim)]) == 0)
            return [];
        Primitive shape = surfaces[rim / 3]!.Value;
        List<int> found = [rim / 3];
        for (int k = 0; k < 3 * found.Count && found.Count < MostMoves; k++)
        {
            int corner = (3 * found[k / 3]) + (k % 3);
            (Vec3 a, Vec3 b) = (facets.At(corner), facets.At(Facets.Next(corner)));
            double near = Math.Min(0.5, 0.01 * (facets.At(rim) - facets.At(Facets.Next(rim))).Length / (b - a).Length);
            if (!IsBorder(corner) && !found.Contains(features.Beside(corner)) &&
                Array.Exists([near, 0.5, 1 - near], t => IsCutOff(shape.Foot(a + (t * (b - a))))(rim)))
                found.Add(features.Beside(corner));
        }
        return found.Skip(1);
    }

    // The normal of a triangle's surface at a point, on the side that the triangle faces.
    private Vec3 Up(int triangle, Vec3 point) => surfaces[triangle]!.Value is var shape &&
        shape.Normal(facets.Center(triangle)).Dot(facets.Area(triangle)) < 0 ? -shape.Normal(point) : shape.Normal(point);

    // How far a foot is outside the edge that leaves a corner, and the point of that edge beside it.
    private double Beyond(int corner, Vec3 foot, Vec3 normal, out Vec3 onEdge)
    {
        (int a, int b) = (facets.Triangles[corner], facets.Triangles[Facets.Next(corner)]);
        Vec3 start = facets.Points[a], end = facets.Points[b], offset = default;
        Vec3 outward = (end - start).Cross(normal).Normalized();
        double t = Simplex.ClosestOnSegment(foot, start, end), bulge = seams.Bulge(a, b);
        for (int step = 0; step < MostSteps && bulge > 0 && (foot - start).Dot(outward) > -2 * bulge; step++)
        {
            offset = seams.Offset(a, b, t);
            double next = Simplex.ClosestOnSegment(foot - offset, start, end);
            if (Math.Abs(next - t) < 1e-10 || step + 1 == MostSteps)
                break;
            t = next;
        }
        onEdge = start + (t * (end - start)) + offset;
        return (foot - onEdge).Dot(outward) - (1e-12 * (end - start).Length);
    }
}
