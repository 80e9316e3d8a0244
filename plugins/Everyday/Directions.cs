namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Decides which cells of the highest dimension run the wrong way. A direction first spreads over each sheet of joined cells,
/// by node order alone; geometry then says which of its two directions each sheet takes.
/// </summary>
internal static class Directions
{
    public static bool[] ToTurn(Mesh mesh, IStageContext context)
    {
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        (int[] sheets, bool[] turn) = FaceOrientation.Spread(mesh.Cells, mesh.Dimension);
        Vec3 up = Upwards(mesh.PlaneNormal());
        bool signed = mesh.Dimension == 3 || up != default;
        double Size(int cell) =>
            up == default ? mesh.Measure(cell) : CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell)).Dot(up);

        double[] votes = new double[turn.Length];
        foreach (int cell in body)
            votes[sheets[cell]] += turn[cell] ? -Size(cell) : Size(cell);
        if (!signed && mesh.Dimension == 2)
            FaceOutwards(mesh, IndexLists.ByKey(sheets, sheets.Length), turn, votes, context);

        int folded = 0;
        foreach (int cell in body)
        {
            turn[cell] ^= votes[sheets[cell]] < 0;
            if (signed && Size(cell) is not 0 and var size && turn[cell] != size < 0)
                (turn[cell], folded) = (false, folded + 1);
        }
        if (folded > 0)
            context.Warn(
                $"{folded:N0} cells are folded over their neighbours, which no node order mends; try smooth --method optimize");
        return turn;
    }

    /// <summary>Whether two lines, or two loops, on the same corners have the same direction.</summary>
    public static bool RunAlike(ReadOnlySpan<int> a, ReadOnlySpan<int> b) =>
        a.Length == 2 ? a[0] == b[0] : b[(b.IndexOf(a[0]) + 1) % b.Length] == a[1];

    /// <summary>A plane's unit normal towards +z; for an upright plane towards +y, and failing that +x.</summary>
    public static Vec3 Upwards(Vec3 n) => (Math.Abs(n.Z) > 1e-6 ? n.Z : Math.Abs(n.Y) > 1e-6 ? n.Y : n.X) < 0 ? -n : n;

    // A closed sheet votes with the volume it encloses. One inside an odd number of others is a cavity, and faces into that.
    private static void FaceOutwards(Mesh mesh, IndexLists sheets, bool[] turn, double[] votes, IStageContext context)
    {
        List<(int Sheet, Box Bounds)> closed = [];
        int oneSided = 0;
        for (int sheet = 0; sheet < sheets.Count; sheet++)
        {
            (Box bounds, double volume, bool open, bool seam) = (Box.Empty, 0, sheets[sheet].IsEmpty, false);
            foreach (int cell in sheets[sheet])
            {
                ReadOnlySpan<int> corners = mesh.Cells.Corners(cell), across = mesh.Cells.Sides[cell];
                bounds = bounds.Including(Box.Of(mesh.Points, corners));
                Vec3 arm = mesh.Center(corners) - mesh.Points[mesh.Cells[sheet][0]];
                volume += (turn[cell] ? -1 : 1) * CellMeasures.AreaVector(mesh.Points, corners).Dot(arm);
                for (int side = 0; side < across.Length; side++)
                {
                    open |= across[side] < 0;
                    seam |= across[side] >= 0 && mesh.Cells.AgreesAcross(cell, side) != (turn[cell] == turn[across[side]]);
                }
            }
            oneSided += seam ? 1 : 0;
            if (open || seam)
                continue;
            votes[sheet] = volume;
            closed.Add((sheet, bounds));
        }
        if (oneSided > 0)
            context.Warn($"{oneSided:N0} surfaces are one-sided, like a Möbius strip, and keep a seam");

        var tree = new BoxTree(closed.Count, i => closed[i].Bounds);
        List<int> near = [];
        foreach ((int sheet, Box bounds) in closed)
        {
            tree.Candidates(bounds, near);
            foreach ((int other, Box around) in near.Select(i => closed[i]))
            {
                if (around != bounds && around.Including(bounds) == around
                    && Encloses(mesh, sheets[other], turn, mesh.Center(sheet)))
                    votes[sheet] = -votes[sheet];
            }
        }
    }

    // The winding number, from the solid angle of each triangle (Van Oosterom and Strackee).
    private static bool Encloses(Mesh mesh, ReadOnlySpan<int> faces, bool[] turn, Vec3 point)
    {
        double halfAngles = 0;
        foreach (int face in faces)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(face);
            Vec3 a = (mesh.Points[corners[0]] - point).Normalized();
            for (int k = 2; k < corners.Length; k++)
            {
                Vec3 b = (mesh.Points[corners[k - 1]] - point).Normalized(), c = (mesh.Points[corners[k]] - point).Normalized();
                halfAngles += (turn[face] ? -1 : 1) * Math.Atan2(a.Dot(b.Cross(c)), 1 + a.Dot(b) + b.Dot(c) + c.Dot(a));
            }
        }
        return Math.Abs(halfAngles) > 1.5 * Math.PI;
    }
}
