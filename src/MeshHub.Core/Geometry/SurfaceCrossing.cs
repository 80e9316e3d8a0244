namespace MeshHub;

/// <summary>The line along which the surfaces of two overlapping bodies cross. The CAD file has no curve for it.</summary>
internal static class SurfaceCrossing
{
    // Surfaces whose normals are closer than this, as a sine, only touch.
    private const double LeastSine = 0.02;

    private const int MostSteps = 20;

    /// <summary>Whether surfaces with these unit normals cross.</summary>
    public static bool Cross(Vec3 first, Vec3 second) => first.Cross(second).Length > LeastSine;

    /// <summary>Whether a third surface crosses the line of two others.</summary>
    public static bool Cross(Vec3 first, Vec3 second, Vec3 third) =>
        Math.Abs(first.Cross(second).Normalized().Dot(third)) > LeastSine;

    /// <summary>The unit normal at each place on a surface; zero on any other entity, and on a piecewise one.</summary>
    public static Vec3[] Normals(IGeometry geometry, Placement[] places)
    {
        var normals = new Vec3[places.Length];
        EntitySearch.ByEntity(geometry, Array.ConvertAll(places, place => place.Entity), (entity, rows) =>
        {
            if (geometry.Entities[entity] is not { Dimension: 2, IsPiecewise: false } surface)
                return;
            var frames = new (Vec3 At, Vec3 U, Vec3 V)[rows.Length];
            UV[] parameters = Array.ConvertAll(rows, row => places[row].Parameters);
            FootPoints.Differentiate(geometry, entity, parameters, surface.Bounds.Diagonal, frames);
            for (int i = 0; i < rows.Length; i++)
                normals[rows[i]] = frames[i].U.Cross(frames[i].V).Normalized();
        });
        return normals;
    }

    /// <summary>
    /// The closest positions on the line, by Newton's method, with their parameters on the first surface. Where the surfaces do
    /// not cross near a point, its position is not finite.
    /// </summary>
    public static void Project(
        IGeometry geometry, int first, int second, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        Box box = geometry.Entities[first].Bounds;
        double tolerance = (1e-12 * box.Diagonal) + (1e-15 * box.Center.Length);
        Vec3[] aims = points.ToArray();
        Placement[] ones = EntitySearch.Nearest(geometry, aims, (_, found) => found.Add(first));
        Placement[] others = EntitySearch.Nearest(geometry, aims, (_, found) => found.Add(second));
        for (int step = 0; step < MostSteps; step++)
        {
            (Vec3[] ups, Vec3[] outs) = (Normals(geometry, ones), Normals(geometry, others));
            bool isSettled = true;
            for (int i = 0; i < aims.Length; i++)
            {
                if (!Cross(ups[i], outs[i]))
                {
                    ones[i] = ones[i] with { Entity = -1 };
                    continue;
                }

                // The point that is nearest on both tangent planes.
                double a = ups[i].Dot(ones[i].Position - points[i]), b = outs[i].Dot(others[i].Position - points[i]);
                double cosine = ups[i].Dot(outs[i]);
                Vec3 way = ((a - (cosine * b)) * ups[i]) + ((b - (cosine * a)) * outs[i]);
                aims[i] = points[i] + (way / (1 - (cosine * cosine)));
                isSettled &= step > 0 && (ones[i].Position - others[i].Position).Length <= 10 * tolerance;
            }
            if (isSettled)
                break;
            Approach(geometry, ones, aims, tolerance);
            Approach(geometry, others, aims, tolerance);
        }
        for (int i = 0; i < aims.Length; i++)
        {
            bool isFound = ones[i].Entity >= 0 && (ones[i].Position - others[i].Position).Length <= 1e4 * tolerance;
            (parameters[i], positions[i]) = (ones[i].Parameters, isFound ? ones[i].Position : new(double.NaN, 0, 0));
        }
    }

    private static void Approach(IGeometry geometry, Placement[] places, Vec3[] aims, double tolerance) =>
        EntitySearch.ByEntity(geometry, Array.ConvertAll(places, place => place.Entity), (entity, rows) =>
        {
            (UV[] parameters, var feet) = (Array.ConvertAll(rows, row => places[row].Parameters), new Vec3[rows.Length]);
            FootPoints.Find(geometry, entity, Arrays.Gather<Vec3>(aims, rows), [tolerance], parameters, feet);
            for (int i = 0; i < rows.Length; i++)
                places[rows[i]] = new(entity, parameters[i], feet[i]);
        });
}
