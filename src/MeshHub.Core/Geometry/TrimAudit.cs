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

    public static Mesh Apply(Mesh mesh)
    {
        if (mesh.Classification is not { Geometry.IsPartial: false, Graph.Dimension: 2 } on)
            return mesh;
        ReadOnlyArray<bool> winds = on.Graph.Winding;
        if (!winds.Span.Contains(true))
            return mesh;
        float[] gaps = on.PointGaps.IsEmpty ? new float[mesh.Points.Length] : on.PointGaps.ToArray();
        bool[] seen = [.. on.PointEntities.Select((entity, point) => entity >= 0 && (winds[entity] || gaps[point] > 0))];
        double tolerance = 1e-7 * on.Graph.Bounds.Diagonal;
        int[] front = Arrays.IndicesOf(seen);
        for (int ring = 1; mesh.Piece?.Ranks.Any(front.Length > 0) ?? front.Length > 0; ring++)
        {
            int[] next = Beside(mesh, front, seen);
            Vec3[] positions = Arrays.Gather(mesh.Points, next);
            Placement[] places = EntitySearch.Nearest(on.Geometry, positions, (i, found) => found.Add(on.PointEntities[next[i]]));
            for (int i = 0; i < next.Length; i++)
            {
                if ((places[i].Position - positions[i]).Length is var gap && gap > tolerance && gaps[next[i]] == 0)
                    gaps[next[i]] = (float)gap;
            }
            front = ring < FirstRings ? next : Array.FindAll(next, point => gaps[point] > 0);
        }
        return mesh with { Classification = on with { PointGaps = gaps } };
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
