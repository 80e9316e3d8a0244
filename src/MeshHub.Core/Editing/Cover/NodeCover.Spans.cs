namespace MeshHub;

// The covered edges that a set may not mean to cover, since it would have the same nodes if it stood for their ends alone.
public sealed partial class NodeCover
{
    // As shares of a span's length: the depth of a body that can bend over it, and how far a set may reach past its ends.
    private const double MostDepth = 2.0 / 3, MostOverhang = 0.25;

    // A few steps show whether a set runs on. More would follow a ring round to its far side.
    private const int OverhangSteps = 3;

    /// <summary>
    /// The edges that some points cover only because the mesh is one linear element across there, and that are long for the
    /// body behind them, like the underside of a beam of one brick. The clamped end of a beam or a plate has none.
    /// </summary>
    public static (int A, int B)[] Spans(Mesh mesh, ReadOnlySpan<int> points)
    {
        if (points.Length < 2 || GroupTransfer.HasEveryNode(mesh, points))
            return [];
        var cover = new NodeCover(mesh, points);
        return [.. cover.links.Where(cover.IsSpan).Select(link => (link.A, link.B))];
    }

    private bool IsSpan(Link link)
    {
        (int a, int b, CellType type) = (link.A, link.B, cells.TypeOf(faces[link.First].Cell));
        if (edges[a, b] != Covered || type.Order > 1 || Math.Max(dimensionAt[a], dimensionAt[b]) >= type.Dimension)
            return false;
        Vec3 span = mesh.Points[b] - mesh.Points[a], along = span.Normalized();
        bool RunsOn(int from, Vec3 way) => Reaches(from, way, MostOverhang * span.Length, OverhangSteps, amongMembers: true);
        bool IsDeep(Vec3 way) => Reaches(a, way, MostDepth * span.Length, int.MaxValue, amongMembers: false) ||
            Reaches(b, way, MostDepth * span.Length, int.MaxValue, amongMembers: false);
        if (RunsOn(a, -along) || RunsOn(b, along))
            return false;

        // Behind a face only the depth counts. An edge alone is a line of support, unless the body is slender all round it.
        Face[] held = [.. ((int[])[link.First, link.Second]).Where(f => f >= 0 && faces[f].IsCandidate).Select(f => faces[f])];
        if (held.Length > 0)
            return Array.Exists(held, face => !IsDeep(-face.Normal));
        Vec3 normal = faces[link.First].Normal, aside = normal.Cross(along);
        return !(IsDeep(normal) || IsDeep(-normal) || IsDeep(aside) || IsDeep(-aside));
    }

    // Whether a climb from corner to corner, each time to the furthest in one direction, gets so far.
    private bool Reaches(int start, Vec3 way, double distance, int steps, bool amongMembers)
    {
        (int at, int last, double height) = (start, -1, 0);
        while (at != last && steps-- > 0 && height < distance)
        {
            foreach (int cell in cells.PointCells[last = at])
            {
                foreach (int point in cells.Corners(cell))
                {
                    // Rounding must not let the climb wander along a level face.
                    if ((member[point] || !amongMembers) && (mesh.Points[point] - mesh.Points[start]).Dot(way) is var reached &&
                        reached > height + (1e-6 * distance))
                        (at, height) = (point, reached);
                }
            }
        }
        return height >= distance;
    }
}
