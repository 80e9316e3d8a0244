namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The steps that move a surface or a plane curve by one unit along its normals. At a crease the step is longer, as in a mitred
/// joint, so that the walls on both sides keep their thickness.
/// </summary>
internal static class Offsets
{
    // Beyond this a mitre would be a spike, and the wall gets thinner at the crease instead.
    private const double LongestMitre = 4;

    // Holds the step to the mean normal along the directions that the faces around a point leave open.
    private const double Stiffness = 0.05;

    public static Vec3[] Of(Feet feet)
    {
        (Mesh mesh, CellList cells) = (feet.Mesh, feet.Cells);
        RequireOneDirection(feet);
        Vec3 up = cells.Dimension == 1 && !feet.Extends ? PlaneOfLines(feet) : default;
        var sums = new Vec3[mesh.Points.Length];
        var squares = new LinearMap[sums.Length];
        foreach (int foot in feet.Top)
        {
            ReadOnlySpan<int> nodes = cells[foot];
            for (int k = 0; k < nodes.Length; k++)
            {
                (Vec3 normal, double angle) = NormalAt(feet, foot, k, up);
                sums[nodes[k]] += angle * normal;
                squares[nodes[k]] += LinearMap.Outer(normal, angle * normal);
            }
        }

        Vec3[] steps = [.. sums.Select((sum, point) => Mitre(sum, squares[point]))];
        Parentage hanging = mesh.Hanging;
        for (int row = 0; row < hanging.Count; row++)
        {
            steps[hanging.Children[row]] = hanging.Parents[row].ToArray().Select((p, k) => hanging.Weight(row, k) * steps[p])
                .Aggregate((a, b) => a + b);
        }
        if (Arrays.IndicesOf(cells.UsedPoints()).FirstOrDefault(point => steps[point] == default, -1) is >= 0 and var lost)
        {
            throw new MeshHubException($"extrude: there is no normal at {mesh.Points[lost]}, where a cell lies on no other or "
                + "the mesh doubles back; use --along");
        }
        return steps;
    }

    // The least squares of n·step = 1 over the faces. That is exact at an edge and at a corner of three faces.
    private static Vec3 Mitre(Vec3 sum, LinearMap squares)
    {
        double weight = squares.X.X + squares.Y.Y + squares.Z.Z;
        if (!(sum.Length > 1e-9 * weight))
            return default;
        Vec3 step = sum * (weight / sum.LengthSquared);
        LinearMap inverse = (squares + LinearMap.Scaling(Stiffness * weight * new Vec3(1, 1, 1))).Inverse;
        for (int round = 0; round < 12; round++)
            step += inverse * (sum - (squares * step));
        return step.Length > LongestMitre ? LongestMitre * step.Normalized() : step;
    }

    // The unit normal of a cell at one of its nodes, and the weight of that cell there.
    private static (Vec3 Normal, double Angle) NormalAt(Feet feet, int foot, int node, Vec3 up)
    {
        int corners = feet.Cells.Corners(foot).Length;
        if (node >= corners)
        {
            int between = QuadraticNodes.Between(feet.Cells.TypeOf(foot))[node];
            Vec3 sum = default;
            for (int k = 0; k < corners; k++)
                sum += ((between >> k) & 1) == 1 ? NormalAt(feet, foot, k, up).Normal : default;
            return (sum.Normalized(), 1);
        }
        Vec3 next = Tangent(feet, foot, node, (node + 1) % corners);
        if (corners == 2)
            return ((node == 0 ? next : -next).Cross(feet.UpAt(foot, up)).Normalized(), 1);
        Vec3 previous = Tangent(feet, foot, node, (node + corners - 1) % corners), normal = next.Cross(previous);
        double angle = Math.Atan2(normal.Length, next.Dot(previous));

        // A corner that is straight or reflex does not tell the normal.
        Vec3 whole = feet.Normal(foot, up);
        return ((normal.Dot(whole) > 0 && angle < 3 ? normal : whole).Normalized(), angle);
    }

    private static Vec3 Tangent(Feet feet, int foot, int from, int to)
    {
        ReadOnlySpan<int> nodes = feet.Cells[foot];
        CellType type = feet.Cells.TypeOf(foot);
        Vec3 start = feet.Mesh.Points[nodes[from]], chord = feet.Mesh.Points[nodes[to]] - start;
        return type.Order == 1 ? chord
            : (4 * (feet.Mesh.Points[nodes[QuadraticNodes.Find(type, [from, to], 3)]] - start)) - chord;
    }

    private static void RequireOneDirection(Feet feet)
    {
        if (feet.Cells.Dimension == 0)
            throw new MeshHubException("extrude: points have no normals; use --along");
        foreach (int foot in feet.Top)
        {
            ReadOnlySpan<int> across = feet.Cells.Sides[foot];
            for (int side = 0; side < across.Length; side++)
            {
                string? cause = across[side] == SideTable.NonManifold ? "three cells or more meet; use --along"
                    : across[side] >= 0 && !feet.Cells.AgreesAcross(foot, side)
                    ? "neighbours face opposite ways; put 'orient' before this stage" : null;
                if (cause is not null)
                    throw new MeshHubException(
                        $"extrude: there is no normal near {feet.Mesh.Center(feet.Cells.Corners(foot))}, where {cause}");
            }
        }
    }

    // Straight lines lie in many planes, of which the one that is most nearly level is taken.
    private static Vec3 PlaneOfLines(Feet feet)
    {
        Vec3[] points = Arrays.Gather(feet.Mesh.Points, Arrays.IndicesOf(feet.Cells.UsedPoints()));
        Vec3 origin = points[0], along = (points.MaxBy(point => (point - origin).LengthSquared) - origin).Normalized();
        Vec3 normal = points.Select(point => along.Cross(point - origin)).MaxBy(cross => cross.LengthSquared);
        double tolerance = 1e-6 * Box.Of(points).Diagonal;
        if (normal.Length <= tolerance)
            normal = along.Cross(Math.Abs(along.Z) < 0.999 ? new(0, 0, 1) : new(0, 1, 0)).Cross(along);
        Vec3 up = Directions.Upwards(normal.Normalized());
        return Array.TrueForAll(points, point => Math.Abs((point - origin).Dot(up)) <= tolerance) ? up
            : throw new MeshHubException("extrude: lines have normals only if they lie in one plane; use --along");
    }
}
