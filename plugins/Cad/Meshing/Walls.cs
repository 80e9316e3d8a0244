namespace MeshHub.Plugins.Cad;

/// <summary>Measures the walls of a body with a ray from the middle of each of its triangles, straight inward.</summary>
internal static class Walls
{
    // The far side of a wall is within 30 degrees of parallel. Anything else is a corner, which needs no small cells.
    private const double Opposite = -0.866;

    /// <summary>The thickness under each triangle; infinite where there is no wall within so many of its edges.</summary>
    public static double[] Thickness(Triangles body, double reachInEdges)
    {
        Triangles skin = body.Outward();
        BoxTree tree = skin.Tree;
        double[] thickness = Arrays.Filled(skin.Count, double.PositiveInfinity);
        Work.ForRanges(skin.Count, (start, end) =>
        {
            List<int> near = [];
            for (int triangle = start; triangle < end; triangle++)
            {
                Vec3 from = skin.Center(triangle), normal = skin.AreaVector(triangle).Normalized();
                double reach = reachInEdges * skin.LongestEdge(triangle), least = 1;
                tree.Candidates(new Box(from, from).Including(from - (reach * normal)), near);
                int first = -1;
                foreach (int other in near)
                {
                    if (other != triangle && skin.Pierce(other, from, -reach * normal, -1e-9) is var share && share < least)
                        (least, first) = (share, other);
                }
                if (first >= 0 && skin.AreaVector(first).Normalized().Dot(normal) < Opposite)
                    thickness[triangle] = least * reach;
            }
        }, 1024);
        return thickness;
    }
}
