using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>
/// Moves inner points to the mean of their neighbours where that widens the least angle, and keeps the mesh Delaunay.
/// </summary>
internal static class Relaxation
{
    // Most points of a fine mesh are as good as they can be. This is the sine of 57 degrees.
    private const double GoodEnough = 0.8387;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(TriangleMesh mesh, int sweeps)
    {
        bool[] settled = new bool[mesh.Points.Count];
        List<int> star = [];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            Work.ThrowIfCancelled();
            for (int point = ConstrainedTriangulation.OuterPoints; point < settled.Length; point++)
            {
                if (settled[point])
                    continue;
                settled[point] = true;
                if (!FindStar(mesh, point, star) || !Move(mesh, point, star))
                    continue;
                foreach (int edge in star)
                    settled[mesh.Target(edge)] = false;
                foreach (int edge in star)
                    mesh.Legalize(edge / 3);
            }
        }
    }

    // The half-edges that leave a point. False for a point on a piece.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FindStar(TriangleMesh mesh, int point, List<int> star)
    {
        star.Clear();
        for (int edge = mesh.EdgeFrom(point); star.Count == 0 || edge != star[0]; edge = mesh.Turn(edge))
        {
            if (edge < 0 || mesh.PieceOn(edge) >= 0)
                return false;
            star.Add(edge);
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Move(TriangleMesh mesh, int point, List<int> star)
    {
        Vec2 here = mesh.Points[point], pull = default;
        double least = LeastSine(mesh, star, here);
        if (least > GoodEnough)
            return false;
        foreach (int edge in star)
            pull += (mesh.Points[mesh.Target(edge)] - here) * (1.0 / star.Count);
        for (double share = 1; share > 0.2; share /= 2)
        {
            if (LeastSine(mesh, star, here + (pull * share)) > Math.Max(least, 0) + 1e-4)
            {
                mesh.Points[point] = here + (pull * share);
                return true;
            }
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LeastSine(TriangleMesh mesh, List<int> star, Vec2 center)
    {
        double least = 1;
        foreach (int edge in star)
            least = Math.Min(least, new PlaneTriangle(center, mesh.Points[mesh.Target(edge)], mesh.Points[mesh.Apex(edge)]).LeastSine);
        return least;
    }
}
