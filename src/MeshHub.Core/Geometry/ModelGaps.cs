namespace MeshHub;

/// <summary>
/// How far a geometry's curves are from the surfaces that they bound. Sewing loose faces leaves such gaps, and keeps only one
/// of the two curves at each. Within the gap, no place is more on the geometry than another.
/// </summary>
internal static class ModelGaps
{
    private const int Samples = 9;

    /// <summary>The widest gap along a curve, or along the curves at a corner; 0 for a surface.</summary>
    public static double At(IGeometry geometry, int entity)
    {
        EntityGraph graph = EntityGraph.Of(geometry);
        double widest = 0;
        foreach (int curve in graph.Above(entity))
        {
            if (graph.Entities[curve] is not { Dimension: 1, IsPiecewise: false } shape)
                continue;
            UV[] along = [.. Enumerable.Range(0, Samples)
                .Select(k => new UV(double.Lerp(shape.Min.U, shape.Max.U, k / (Samples - 1.0))))];
            Vec3[] onCurve = new Vec3[Samples], onSurface = new Vec3[Samples];
            geometry.Evaluate(curve, along, onCurve);
            foreach (int surface in graph.Above(curve))
            {
                if (graph.Entities[surface] is not { Dimension: 2, IsPiecewise: false })
                    continue;

                // The two may be parametrised differently, so only the way across counts.
                var parameters = new UV[Samples];
                geometry.Reparametrize(curve, along, surface, parameters);
                FootPoints.Find(geometry, surface, onCurve, [1e-9 * shape.Bounds.Diagonal], parameters, onSurface);
                double[] gaps = [.. onCurve.Zip(onSurface, (a, b) => (a - b).Length).Where(double.IsFinite)];
                widest = Math.Max(widest, gaps.DefaultIfEmpty().Max());
            }
        }
        return widest;
    }
}
