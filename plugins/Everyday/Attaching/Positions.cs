namespace MeshHub.Plugins.Everyday;

/// <summary>Finds the positions of a mesh again in a file that has rounded and perhaps renumbered them.</summary>
internal static class Positions
{
    /// <summary>Enough for six printed digits, but far below the mesh's finest cell.</summary>
    public static double Tolerance(Mesh mesh)
    {
        Box box = Box.Of(mesh.Points);
        double tolerance = box.IsEmpty ? 0 : 1e-5 * (box.Diagonal + box.Center.Length);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            for (int k = 1; k < corners.Length; k++)
            {
                if (0.01 * (mesh.Points[corners[k]] - mesh.Points[corners[k - 1]]).Length is > 0 and var limit
                    && limit < tolerance)
                    tolerance = limit;
            }
        }
        return tolerance;
    }

    public static Vec3[] Centers(Mesh mesh) => Each.Of(mesh.Cells.Count, cell => mesh.Center(cell));

    /// <summary>
    /// For each wanted position the given one at the same place, or -1. Where several are given at one place, as along a
    /// crack, only a common order tells them apart; without that, <paramref name="anyTwin"/> says whether the first will do.
    /// </summary>
    public static int[] Match(ReadOnlySpan<Vec3> given, ReadOnlySpan<Vec3> wanted, double tolerance, bool anyTwin)
    {
        int alike = 0;
        while (given.Length == wanted.Length && alike < given.Length && (given[alike] - wanted[alike]).Length <= tolerance)
            alike++;
        if (alike == wanted.Length)
            return Arrays.Sequence(alike);

        int[] leaders = NearPoints.Leaders([.. given, .. wanted], tolerance), matches = leaders[given.Length..];
        bool[] hasTwin = new bool[given.Length];
        for (int i = 0; i < given.Length && !anyTwin; i++)
            hasTwin[leaders[i]] |= leaders[i] != i;
        foreach (ref int match in matches.AsSpan())
            match = match < given.Length && !hasTwin[match] ? match : -1;
        return matches;
    }
}
