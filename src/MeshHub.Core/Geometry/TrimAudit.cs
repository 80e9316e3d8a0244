using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds the vertices that lie on a surface but beyond its trimming, and records them as off the geometry. A mean of
/// parameters knows nothing of trimming, so this happens where a coarse mesh has cut across a notch in a winding curve.
/// </summary>
/// <remarks>
/// Projection is slow. So the search covers a few rings around the curves that are neither lines nor arcs, and spreads
/// further only from vertices that are off.
/// </remarks>
internal static class TrimAudit
{
    private const int FirstRings = 12;

    // How far an arc may bulge from an edge, as a share of its length.
    private const double Bulge = 0.3;

    /// <summary>
    /// Looks at the vertices that snapping may have left beyond a curve of any kind: those that slid, and those that lie
    /// close beside an edge of a curve that moved.
    /// </summary>
    /// <param name="mesh">The snapped mesh.</param>
    /// <param name="before">Its classification before snapping.</param>
    /// <param name="touched">The cells at the vertices that moved.</param>
    public static Mesh AfterSnapping(Mesh mesh, Classification before, int[] touched)
    {
        if (mesh.Classification is not { Geometry.IsPartial: false, Graph.Dimension: 2 })
            return mesh;
        int[] suspects = [.. Work.MapRanges(touched.Length, (start, end) => Suspects(mesh, before, touched.AsSpan(start..end)))
            .SelectMany(part => part).Distinct().Order()];
        return Of(mesh, suspects);
    }

    /// <summary>Looks at those of some points that are on a surface.</summary>
    public static Mesh Of(Mesh mesh, int[] points)
    {
        if (mesh.Classification is not { Geometry.IsPartial: false, Graph.Dimension: 2 } on ||
            Array.FindAll(points, point => on.DimensionOf(point) == 2) is not { Length: > 0 } suspects)
            return mesh;
        float[] gaps = on.PointGaps.ToArray();
        Measure(mesh, suspects, gaps);
        return mesh with { Classification = on with { PointGaps = gaps } };
    }

    public static Mesh Apply(Mesh mesh)
    {
        if (mesh.Classification is not { Geometry.IsPartial: false, Graph.Dimension: 2 } on)
            return mesh;
        ReadOnlyArray<bool> winds = on.Graph.Winding;
        if (!winds.Span.Contains(true))
            return mesh;
        float[] gaps = on.PointGaps.IsEmpty ? new float[mesh.Points.Length] : on.PointGaps.ToArray();
        bool[] seen = [.. on.PointEntities.Select((entity, point) => entity >= 0 && (winds[entity] || gaps[point] > 0))];
        int[] front = Arrays.IndicesOf(seen);
        for (int ring = 1; mesh.Piece?.Ranks.Any(front.Length > 0) ?? front.Length > 0; ring++)
        {
            int[] next = Beside(mesh, front, seen);
            Measure(mesh, next, gaps);
            front = ring < FirstRings ? next : Array.FindAll(next, point => gaps[point] > 0);
        }
        return mesh with { Classification = on with { PointGaps = gaps } };
    }

    private static void Measure(Mesh mesh, int[] points, float[] gaps)
    {
        Classification on = mesh.Classification!;
        double tolerance = 1e-7 * on.Graph.Bounds.Diagonal;
        Vec3[] positions = Arrays.Gather(mesh.Points, points);
        Placement[] places = EntitySearch.Nearest(on.Geometry, positions, (i, found) => found.Add(on.PointEntities[points[i]]));
        for (int i = 0; i < points.Length; i++)
        {
            if ((places[i].Position - positions[i]).Length is var gap && gap > tolerance && gaps[points[i]] == 0)
                gaps[points[i]] = (float)gap;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Suspects(Mesh mesh, Classification before, ReadOnlySpan<int> cells)
    {
        Classification on = mesh.Classification!;
        GeometryEntity[] entities = on.Graph.Entities;
        List<int> suspects = [], onCurves = [], onSurfaces = [];
        foreach (int cell in cells)
        {
            onCurves.Clear();
            onSurfaces.Clear();
            foreach (int node in mesh.Cells[cell])
            {
                if (on.PointEntities[node] is >= 0 and var entity)
                    (entities[entity].Dimension == 2 ? onSurfaces : onCurves).Add(node);
            }
            foreach (int node in onSurfaces)
            {
                if (on.PointParameters[node] != before.PointParameters[node] || IsBesideEdge(mesh, node, onCurves))
                    suspects.Add(node);
            }
        }
        return suspects;
    }

    private static bool IsBesideEdge(Mesh mesh, int point, List<int> ends)
    {
        for (int i = 1; i < ends.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Vec3 edge = mesh.Points[ends[i]] - mesh.Points[ends[j]], offset = mesh.Points[point] - mesh.Points[ends[j]];
                double squared = edge.LengthSquared, along = offset.Dot(edge);
                if (along > 0 && along < squared && offset.Cross(edge).Length < Bulge * squared)
                    return true;
            }
        }
        return false;
    }

    // The vertices on surfaces that share a cell with the front, on any piece, and have not been seen.
    private static int[] Beside(Mesh mesh, int[] front, bool[] seen)
    {
        List<int> found = [];
        void Add(int point)
        {
            if (!seen[point] && mesh.Classification!.DimensionOf(point) == 2)
                found.Add(point);
            seen[point] = true;
        }

        foreach (int point in front)
        {
            foreach (int cell in mesh.Cells.PointCells[point])
            {
                foreach (int other in mesh.Cells[cell])
                    Add(other);
            }
        }
        Array.ForEach(mesh.Piece?.Tell(found, _ => true) ?? [], news => Add(news.Point));
        return [.. found];
    }
}
