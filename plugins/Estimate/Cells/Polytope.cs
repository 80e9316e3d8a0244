namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Integrals over a polygon or polyhedron, as a fan of simplices with signed measures, so it need not be convex.
/// </summary>
internal static class Polytope
{
    /// <summary>The moments of the cell, and the mean gradient of each node's function by the divergence theorem.</summary>
    public static Spread Measure(Mesh mesh, int cell, Span<Vec3> gradients)
    {
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        Vec3 center = mesh.Center(nodes);
        var spread = new Spread(center);
        gradients.Clear();
        if (mesh.Cells.TypeOf(cell).Dimension == 2)
        {
            Vec3 normal = CellMeasures.AreaVector(mesh.Points, nodes).Normalized();
            for (int k = 0; k < nodes.Length; k++)
            {
                int next = (k + 1) % nodes.Length;
                (Vec3 a, Vec3 b) = (mesh.Points[nodes[k]], mesh.Points[nodes[next]]);
                Vec3 outward = (b - a).Cross(normal);
                AddSimplex(ref spread, [center, a, b], outward.Dot(a - center) / 2);
                (gradients[k], gradients[next]) = (gradients[k] + (outward / 2), gradients[next] + (outward / 2));
            }
        }
        else
        {
            CellBlock block = mesh.Cells.BlockOf(cell);
            for (ReadOnlySpan<int> faces = block.Faces[cell - mesh.Cells.Start(block)][1..]; !faces.IsEmpty;
                faces = faces[(faces[0] + 1)..])
                AddFace(ref spread, mesh.Points, nodes, faces.Slice(1, faces[0]), center, gradients);
        }
        foreach (ref Vec3 gradient in gradients)
            gradient /= spread.Weight;
        return spread;
    }

    private static void AddFace(ref Spread spread, ReadOnlySpan<Vec3> points, ReadOnlySpan<int> nodes, ReadOnlySpan<int> face,
        Vec3 center, Span<Vec3> gradients)
    {
        Vec3 middle = default, whole = default;
        foreach (int k in face)
            middle += points[nodes[k]] / face.Length;
        for (int i = 0; i < face.Length; i++)
        {
            (int k, int next) = (face[i], face[(i + 1) % face.Length]);
            (Vec3 a, Vec3 b) = (points[nodes[k]], points[nodes[next]]);
            Vec3 third = (a - middle).Cross(b - middle) / 6;
            AddSimplex(ref spread, [center, middle, a, b], third.Dot(middle - center));
            (gradients[k], gradients[next], whole) = (gradients[k] + third, gradients[next] + third, whole + third);
        }
        foreach (int k in face)
            gradients[k] += whole / face.Length;
    }

    // With these weights, the corners and the centroid integrate any quadratic.
    private static void AddSimplex(ref Spread spread, ReadOnlySpan<Vec3> corners, double measure)
    {
        int n = corners.Length;
        Vec3 centroid = default;
        foreach (Vec3 corner in corners)
        {
            spread.Add(corner, measure / (n * (n + 1)));
            centroid += corner / n;
        }
        spread.Add(centroid, measure * n / (n + 1));
    }
}
