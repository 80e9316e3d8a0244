using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>Searches the triangles as they were before refinement, never across a piece, so always within one region.</summary>
internal sealed class OldTriangles(TriangleMesh mesh)
{
    private const double Rounding = 1e-9;

    private readonly int[] visits = new int[mesh.Count];
    private readonly List<int> reached = [];
    private int visit;

    public TriangleMesh Mesh => mesh;

    /// <summary>The triangle that holds a point, or else comes nearest to it, among those connected to one nearby.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Find(Vec2 point, int nearby)
    {
        int best = mesh.Walk(nearby, point, out int barrier);
        if (barrier < 0)
            return best;

        // The straight way leads round a corner.
        Start(best);
        double deepest = double.NegativeInfinity;
        for (int k = 0; k < reached.Count && deepest < -Rounding; k++)
        {
            Vec3 weights = mesh.ShapeOf(reached[k]).Weights(point);
            if (Math.Min(weights.X, Math.Min(weights.Y, weights.Z)) is var depth && depth > deepest)
                (best, deepest) = (reached[k], depth);
            Spread(reached[k]);
        }
        return best;
    }

    /// <summary>The triangles that a shape covers part of, starting with one that it does, and the share of it in each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Overlaps(PlaneTriangle shape, int host, List<int> found, List<double> shares)
    {
        found.Clear();
        shares.Clear();
        Start(host);
        double total = 0;
        for (int k = 0; k < reached.Count; k++)
        {
            PlaneTriangle other = mesh.ShapeOf(reached[k]);
            double overlap = shape.Overlap(other), least = 1e-12 * Math.Min(shape.Area, other.Area);
            if (k > 0 && !(overlap > least))
                continue;
            found.Add(reached[k]);
            shares.Add(Math.Max(overlap, Math.Max(least, double.Epsilon)));
            total += shares[^1];
            Spread(reached[k]);
        }
        for (int k = 0; k < shares.Count; k++)
            shares[k] /= total;
    }

    private void Start(int triangle)
    {
        reached.Clear();
        reached.Add(triangle);
        visits[triangle] = ++visit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int triangle)
    {
        for (int edge = 3 * triangle; edge < (3 * triangle) + 3; edge++)
        {
            if (mesh.PieceOn(edge) >= 0 || visits[mesh.Twin(edge) / 3] == visit)
                continue;
            visits[mesh.Twin(edge) / 3] = visit;
            reached.Add(mesh.Twin(edge) / 3);
        }
    }
}
