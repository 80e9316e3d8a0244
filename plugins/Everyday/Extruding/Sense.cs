namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Decides which feet are swept from the top of each layer to its bottom, so that solids are positive, plane faces
/// anticlockwise and boundary cells as outward as they were. Refuses a sweep that would pass through itself.
/// </summary>
internal static class Sense
{
    public static bool[] Reversed(Feet feet, Motion motion)
    {
        CellList cells = feet.Cells;
        RequireOneSideOfAxis(feet, motion);
        Vec3 up = cells.Dimension == 1 && !feet.Extends ? PlaneOfSweep(feet, motion) : default;
        double Growth(int foot)
        {
            Vec3 heading = default;
            foreach (int corner in cells.Corners(foot))
                heading += motion.Heading(corner);
            return feet.Normal(foot, -up).Dot(heading);
        }

        bool[] reversed = new bool[cells.Count];
        if (feet.Extends)
        {
            if (feet.Top.FirstOrDefault(foot => !(Growth(foot) > 0), -1) is >= 0 and var inward)
                throw new MeshHubException($"extrude: near {Place(feet, inward)} the direction does not lead out of the mesh");
        }
        else if (cells.Dimension == 2 || up != default)
        {
            reversed = BySheets(feet, Growth);
        }

        var swept = new Mesh(feet.Mesh.Points, cells);
        foreach (int foot in cells.Dimension == 0 ? [] : cells.OfDimension(cells.Dimension - 1))
        {
            // The boundary of a plane mesh runs out along one end of a line, and back along the other.
            if (SideCells.OwnerOf(swept, foot) is ( >= 0 and var owner, var side))
                reversed[foot] = reversed[owner] != (cells.Dimension == 1 && side == 0);
        }
        return reversed;
    }

    // A cohesive layer has no area to tell its direction by, so each sheet of joined cells decides as a whole.
    private static bool[] BySheets(Feet feet, Func<int, double> growth)
    {
        (int[] sheets, bool[] reversed) = FaceOrientation.Spread(feet.Cells, feet.Cells.Dimension);
        byte[] stacks = feet.Stacks();
        double[] votes = new double[sheets.Length];
        foreach (int foot in feet.Top)
            votes[sheets[foot]] += reversed[foot] ? -growth(foot) : growth(foot);
        foreach (int foot in feet.Top)
        {
            reversed[foot] ^= votes[sheets[foot]] < 0;
            if (stacks[foot] == 0 && growth(foot) is not 0 and var size && size < 0 != reversed[foot])
            {
                throw new MeshHubException($"extrude: near {Place(feet, foot)} the mesh turns away from the direction, so the "
                    + "layers would pass through each other");
            }
        }
        return reversed;
    }

    // The upward normal of the plane in which some lines set out, if they all do in one.
    private static Vec3 PlaneOfSweep(Feet feet, Motion motion)
    {
        ReadOnlyArray<Vec3> x = feet.Mesh.Points;
        Vec3 Area(int foot) => feet.Cells.Corners(foot) is [var a, var b]
            ? (x[b] - x[a]).Cross(motion.Heading(a) + motion.Heading(b)) : default;
        Vec3 up = Directions.Upwards(feet.Top.Select(Area).MaxBy(area => area.LengthSquared).Normalized());
        int[] used = Arrays.IndicesOf(feet.Cells.UsedPoints());
        double tolerance = 1e-6 * Box.Of(x, used).Diagonal;
        return Array.TrueForAll(used, point => Math.Abs((x[point] - x[used[0]]).Dot(up)) <= tolerance
            && Math.Abs(motion.Heading(point).Normalized().Dot(up)) <= 1e-6) ? up : default;
    }

    // In a plane through the axis, the points on the two sides of that set out in exactly opposite directions.
    private static void RequireOneSideOfAxis(Feet feet, Motion motion)
    {
        Vec3 first = default;
        int beyond = -1;
        foreach (int point in motion.Degrees == 0 ? [] : Arrays.IndicesOf(feet.Cells.UsedPoints()))
        {
            Vec3 heading = motion.Heading(point).Normalized();
            first = first == default ? heading : first;
            if (heading.Cross(first).Length > 1e-3)
                return;
            beyond = heading.Dot(first) < 0 ? point : beyond;
        }
        if (beyond >= 0)
        {
            throw new MeshHubException($"extrude: the mesh lies on both sides of the axis, as at {feet.Mesh.Points[beyond]}; "
                + "see --axis and --center");
        }
    }

    private static Vec3 Place(Feet feet, int foot) => feet.Mesh.Center(feet.Cells.Corners(foot));
}
