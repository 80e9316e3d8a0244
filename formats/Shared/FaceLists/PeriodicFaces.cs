namespace MeshHub.Formats;

/// <summary>Pairs the faces and points of two periodic boundaries.</summary>
/// <param name="Faces">For each face of the first boundary, its image on the second.</param>
/// <param name="Images">For each point of the first boundary, its image.</param>
internal sealed record PeriodicFaces(int[] Faces, Dictionary<int, int> Images)
{
    // Relative to a face. The nearest point is taken, so this only tells a match from none.
    private const double Tolerance = 1e-2;

    /// <summary>Tries the links of the mesh, then a translation, then a rotation. Null if the boundaries do not match.</summary>
    public static PeriodicFaces? Match(FaceMesh faces, int[] first, int[] second, ReadOnlyArray<PeriodicLink> links, bool mayTurn)
    {
        if (first.Length != second.Length)
            return null;
        if (first.Length == 0)
            return new([], []);
        foreach (PeriodicLink link in links)
        {
            if ((Through(faces, first, second, Map(link.MasterPoints, link.Points)) ??
                Through(faces, first, second, Map(link.Points, link.MasterPoints))) is { } linked)
                return linked;
        }
        (Vec3 from, Vec3 normal) = Place(faces, first);
        (Vec3 to, Vec3 opposite) = Place(faces, second);
        return Through(faces, first, second, Nearest(faces, first, second, point => point - from + to)) ?? (mayTurn
            ? Through(faces, first, second, Nearest(faces, first, second, point => Turned(point - from, normal, -opposite) + to))
            : null);
    }

    /// <summary>The pairs that a map of points gives. Null unless each face has an image that faces the other way.</summary>
    public static PeriodicFaces? Through(FaceMesh faces, int[] first, int[] second, Dictionary<int, int> images)
    {
        Dictionary<long, int> byCorners = [];
        foreach (int face in second)
            byCorners[(long)FaceMesh.Digest(faces[face])] = face;
        int[] pairs = new int[first.Length];
        Dictionary<int, int> used = [];
        for (int i = 0; i < first.Length; i++)
        {
            int[] corners = faces[first[i]].ToArray();
            foreach (ref int corner in corners.AsSpan())
                corner = used[corner] = images.GetValueOrDefault(corner, -1);
            if (!byCorners.Remove((long)FaceMesh.Digest(corners), out pairs[i]))
                return null;
            Span<int> image = faces[pairs[i]];
            int at = image.IndexOf(corners[1]);
            if (corners.Length == 2 ? at != 0 : image[(at + 1) % image.Length] != corners[0])
                return null;
        }
        return new(pairs, used);
    }

    /// <summary>Names the links of a mesh that none of the written pairs stands for.</summary>
    public static void ReportUnused(Mesh mesh, List<PeriodicFaces> written, OutputFile file, string format, string type)
    {
        HashSet<int> paired = [.. written.SelectMany(pair => pair.Images.Keys.Concat(pair.Images.Values))];
        if (mesh.Periodic.Any(link => !link.Points.All(paired.Contains)))
            file.Lose($"{format} holds periodic links only as boundaries: dropped; see --{format}-types GROUP={type}");
    }

    /// <summary>The step from each point to its image, if it is the same for all.</summary>
    public Vec3? Translation(ReadOnlyArray<Vec3> points)
    {
        Vec3[] steps = [.. Images.Select(pair => points[pair.Value] - points[pair.Key])];
        return Box.Of(steps) is { IsEmpty: false } box && box.Diagonal <= 1e-5 * box.Center.Length ? box.Center : null;
    }

    /// <summary>The link that makes stages treat both boundaries alike. Null if they lie on each other.</summary>
    public PeriodicLink? ToLink(FaceMesh faces, int firstTag, int secondTag)
    {
        int[] masters = [.. Images.Keys.Order()];
        return masters.All(point => Images[point] == point) ? null
            : new(faces.Dimension - 1, secondTag, firstTag, Array.ConvertAll(masters, point => Images[point]), masters,
                Translation(faces.Points) is { } t ? [1, 0, 0, t.X, 0, 1, 0, t.Y, 0, 0, 1, t.Z, 0, 0, 0, 1] : default);
    }

    private static Dictionary<int, int> Map(ReadOnlyArray<int> from, ReadOnlyArray<int> to)
    {
        Dictionary<int, int> map = [];
        for (int i = 0; i < from.Length; i++)
            map[from[i]] = to[i];
        return map;
    }

    private static int[] PointsOf(FaceMesh faces, int[] chosen) =>
        [.. chosen.SelectMany(face => faces[face].ToArray()).Distinct()];

    // The mean of a boundary's points, and its mean normal.
    private static (Vec3 Center, Vec3 Normal) Place(FaceMesh faces, int[] chosen)
    {
        int[] points = PointsOf(faces, chosen);
        return (points.Aggregate(default(Vec3), (sum, point) => sum + faces.Points[point]) / points.Length,
            chosen.Aggregate(default(Vec3), (sum, face) => sum + faces.Normal(face)).Normalized());
    }

    // By the least rotation that takes one unit vector to another.
    private static Vec3 Turned(Vec3 offset, Vec3 from, Vec3 to)
    {
        Vec3 axis = from.Cross(to);
        return offset + axis.Cross(offset) + (axis.Cross(axis.Cross(offset)) / Math.Max(1 + from.Dot(to), 1e-12));
    }

    private static Dictionary<int, int> Nearest(FaceMesh faces, int[] first, int[] second, Func<Vec3, Vec3> move)
    {
        int[] targets = PointsOf(faces, second);
        var tree = new BoxTree(targets.Length, i => new(faces.Points[targets[i]], faces.Points[targets[i]]));
        double Distance(int i, Vec3 position) => (faces.Points[targets[i]] - position).LengthSquared;
        Dictionary<int, int> images = [];
        foreach (int face in first)
        {
            double reach = Tolerance * Box.Of(faces.Points, faces[face]).Diagonal;
            foreach (int point in faces[face])
            {
                if (images.ContainsKey(point))
                    continue;
                Vec3 moved = move(faces.Points[point]);
                int i = moved.IsFinite ? tree.Nearest(moved, Distance) : -1;
                if (i < 0 || Distance(i, moved) > reach * reach)
                    return [];
                images[point] = targets[i];
            }
        }
        return images;
    }
}
