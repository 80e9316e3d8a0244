namespace MeshHub.Plugins.Cad;

/// <summary>
/// Joins the facets of a file into closed sheets, or says where they are open. Sheets that touch at an edge or a corner
/// get points of their own there.
/// </summary>
internal static class Stitching
{
    // Corners are one point if they are equal but for rounding, or, where that leaves a crack, but for single precision.
    private const double Crack = 1e-6;

    /// <summary>The triangles, and the cell of the mesh that each one was.</summary>
    public static (Triangles Skin, int[] Cells) Of(string file, Mesh mesh)
    {
        Box box = Box.Of(mesh.Points);
        string? fault = null;
        foreach (double tolerance in (double[])[NearPoints.DefaultTolerance(mesh.Points), Crack * box.Diagonal])
        {
            (Triangles welded, int[] cells) = Weld(mesh, tolerance);
            if (cells.Length == 0)
                throw new MeshHubException($"{file}: it has no faces to fill");
            int[] mates = Mates(welded, out List<int> branching);
            if ((fault = FindFault(welded, mates, branching)) is null)
                return (Separate(welded, mates), cells);
        }
        throw new MeshHubException($"{file}: {fault}");
    }

    private static int Next(int corner) => corner % 3 == 2 ? corner - 2 : corner + 1;

    // Triangles that have lost a corner go, and what is there twice counts once.
    private static (Triangles, int[]) Weld(Mesh mesh, double tolerance)
    {
        int[] leaders = NearPoints.Leaders(mesh.Points, tolerance);
        HashSet<(int, int, int)> seen = [];
        List<int> corners = [], cells = [];
        foreach (int cell in mesh.Cells.OfDimension(2))
        {
            ReadOnlySpan<int> own = mesh.Cells.Corners(cell);
            (int a, int b, int c) = (leaders[own[0]], leaders[own[1]], leaders[own[2]]);
            if (a == b || b == c || c == a || !seen.Add(a < b && a < c ? (a, b, c) : b < c ? (b, c, a) : (c, a, b)))
                continue;
            corners.AddRange(a, b, c);
            cells.Add(cell);
        }
        return (new(mesh.Points.ToArray(), [.. corners]), [.. cells]);
    }

    // For the edge that leaves each corner, the same edge in the neighbour, or -1.
    private static int[] Mates(Triangles skin, out List<int> branching)
    {
        int[] c = skin.Corners, edges = Arrays.Sequence(c.Length), mates = Arrays.Filled(c.Length, -1);
        long[] keys = Array.ConvertAll(edges, k => ((long)Math.Min(c[k], c[Next(k)]) << 32) + Math.Max(c[k], c[Next(k)]));
        Array.Sort(keys, edges);
        double facing = skin.Volumes(new int[skin.Count], 1)[0] < 0 ? -1 : 1;
        branching = [];
        for (int start = 0, end = 0; start < keys.Length; start = end)
        {
            while (end < keys.Length && keys[end] == keys[start])
                end++;
            if (end - start == 2)
                (mates[edges[start]], mates[edges[start + 1]]) = (edges[start + 1], edges[start]);
            if (end - start <= 2)
                continue;
            int[] fan = edges[start..end];
            foreach (int edge in fan)
                mates[edge] = Behind(skin, edge, fan, facing);
            if (fan.Any(edge => mates[edge] < 0 || mates[mates[edge]] != edge))
                branching.Add(fan.Min());
        }
        return mates;
    }

    // Of the triangles round an edge, the first that is met by turning through the material. One that lies on this
    // triangle belongs to the body that touches it, and so comes last.
    private static int Behind(Triangles skin, int edge, int[] fan, double facing)
    {
        Vec3 start = skin.At(edge / 3, edge), along = (skin.At(edge / 3, edge + 1) - start).Normalized();
        Vec3 Normal(int other) => along.Cross(skin.At(other / 3, other + 2) - start);
        double Turn(int other) =>
            Math.Atan2(facing * Normal(other).Cross(Normal(edge)).Dot(along), Normal(other).Dot(Normal(edge))) is var angle &&
            angle > 1e-4 ? angle : angle + Math.Tau;
        return fan.Where(other => skin.Corners[other] != skin.Corners[edge]).OrderBy(Turn).FirstOrDefault(-1);
    }

    private static string? FindFault(Triangles skin, int[] mates, List<int> branching)
    {
        int[] c = skin.Corners, open = [.. Enumerable.Range(0, c.Length).Where(edge => mates[edge] < 0).Except(branching)];
        if (branching.Count > 0)
        {
            Vec3 place = Vec3.Midpoint(skin.Points[c[branching[0]]], skin.Points[c[Next(branching[0])]]);
            return $"the surface branches: more than two facets meet at the edge through {place}" +
                (branching.Count > 1 ? $", and at {branching.Count - 1:N0} more" : "") +
                "; each body needs a closed shell of its own";
        }
        if (open.Length == 0)
            return null;
        var rims = new DisjointSets(skin.Points.Length);
        foreach (int edge in open)
            rims.Join(c[edge], c[Next(edge)]);
        (int[] Points, Box Box)[] holes = [.. open.GroupBy(edge => rims.Find(c[edge]), edge => c[edge])
            .Select(rim => (rim.ToArray(), Box.Of(skin.Points, rim.ToArray())))];
        (int[] points, Box box) = holes.MaxBy(hole => hole.Box.Diagonal);
        string which = holes.Length == 1 ? "it has a hole" : $"it has {holes.Length:N0} holes, the largest";
        return $"the surface is open: {which} of {points.Length:N0} edges, {box.Diagonal:G3} across, " +
            $"around {box.Center} with a corner at {skin.Points[points[0]]}; only a closed surface can be filled";
    }

    // A point for each fan of triangles that are neighbours.
    private static Triangles Separate(Triangles skin, int[] mates)
    {
        int[] c = skin.Corners, pointOf = Arrays.Filled(c.Length, -1), corners = new int[c.Length];
        var fans = new DisjointSets(c.Length);
        for (int edge = 0; edge < c.Length; edge++)
        {
            bool isOpposed = c[mates[edge]] != c[edge];
            fans.Join(edge, isOpposed ? Next(mates[edge]) : mates[edge]);
            fans.Join(Next(edge), isOpposed ? mates[edge] : Next(mates[edge]));
        }
        List<Vec3> points = [];
        for (int corner = 0; corner < c.Length; corner++)
        {
            ref int point = ref pointOf[fans.Find(corner)];
            if (point < 0)
            {
                point = points.Count;
                points.Add(skin.Points[c[corner]]);
            }
            corners[corner] = point;
        }
        return new([.. points], corners);
    }
}
