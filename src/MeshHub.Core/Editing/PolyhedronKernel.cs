namespace MeshHub;

/// <summary>Finds a point that sees every face of a concave solid from inside.</summary>
internal static class PolyhedronKernel
{
    private const int StepsForEachMargin = 300;

    /// <summary>Such a point, or null. <paramref name="weights"/> receives a blend of the corners that gives it.</summary>
    /// <param name="points">The mesh's points.</param>
    /// <param name="corners">The solid's corners.</param>
    /// <param name="triangles">Three points for each triangle of its surface.</param>
    /// <param name="sense">1 if the triangles face outwards, -1 if inwards.</param>
    /// <param name="weights">One for each corner.</param>
    public static Vec3? Find(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners, ReadOnlySpan<int> triangles, int sense,
        Span<double> weights)
    {
        Vec3 center = default;
        foreach (int corner in corners)
            center += points[corner] / corners.Length;
        var planes = new (Vec3 Normal, double Offset)[triangles.Length / 3];
        for (int i = 0; i < planes.Length; i++, triangles = triangles[3..])
        {
            Vec3 normal = sense * Simplex.AreaVector(points[triangles[0]], points[triangles[1]], points[triangles[2]])
                .Normalized();
            planes[i] = (normal, normal.Dot(points[triangles[0]] - center));
        }

        // Relaxation: step behind the plane that is violated most. The first margin that can be kept gives the best pieces.
        Vec3 offset = default;
        double size = Box.Of(points, corners).Diagonal;
        for (double margin = size / 4; margin > 1e-7 * size; margin /= 2)
        {
            for (int step = 0; step < StepsForEachMargin; step++)
            {
                (Vec3 normal, double excess) = (default, double.NegativeInfinity);
                foreach ((Vec3 Normal, double Offset) plane in planes)
                {
                    if (plane.Normal.Dot(offset) - plane.Offset is var beyond && beyond > excess)
                        (normal, excess) = (plane.Normal, beyond);
                }
                if (excess < -margin / 2)
                    return Blend(points, corners, center, offset, weights);
                offset -= (excess + margin) * normal;
            }
        }
        return null;
    }

    // The weights nearest to equal ones that reproduce linear functions: 1/n + r·C⁻¹·offset, with C the corners' scatter.
    private static Vec3 Blend(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners, Vec3 center, Vec3 offset,
        Span<double> weights)
    {
        Vec3 a = default, b = default, c = default;
        foreach (int corner in corners)
        {
            Vec3 r = points[corner] - center;
            (a, b, c) = (a + (r.X * r), b + (r.Y * r), c + (r.Z * r));
        }
        Vec3 solved = new Vec3(b.Cross(c).Dot(offset), c.Cross(a).Dot(offset), a.Cross(b).Dot(offset)) / a.Cross(b).Dot(c);
        for (int k = 0; k < corners.Length; k++)
            weights[k] = (1.0 / corners.Length) + (points[corners[k]] - center).Dot(solved);
        return center + offset;
    }
}
