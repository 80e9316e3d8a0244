namespace MeshHub.Plugins.Layers;

/// <summary>
/// Gives each column its way: the shortest vector on its track that rises by the full height above every face at its foot.
/// That is the normal on a smooth wall, and the mitre in a corner. The columns near a corner then lean with the one in it,
/// so that they neither cross in a concave corner nor leave one wide cell at a convex one. At a sharp edge a mitre
/// would make skewed cells, so the layers taper to nothing there.
/// </summary>
internal static class Directions
{
    // A concave mitre is cut off at this many heights, and beyond the second figure there is no way between the faces at all.
    private const double LongestMitre = 3, Hopeless = 200;

    // The mitre of an edge of 64 degrees, at which thin layers reach the skewness of 4 that OpenFOAM allows.
    private const double Sharp = 1.9;

    // A way this much longer than the height belongs to a corner.
    private const double Bent = 1.03;

    // The lean fades by 1/e over this many heights along the wall.
    private const double Fade = 2;

    // Columns need not follow a convex corner, since they only part there.
    private const double ConvexLean = 0.5;

    // A normal that leaves this much when the others are taken from it belongs to another face of a corner.
    private const double Apart = 0.3;

    private const int MostSweeps = 400;

    /// <summary>Sets the ways of the columns, and the shares of those that the gaps leave room for.</summary>
    public static void Aim(Columns columns, Heights heights, Gaps gaps)
    {
        Vec3[] ways = columns.Ways;
        bool[] isSharp = new bool[columns.Count];
        Work.ForRanges(columns.Count, (start, end) =>
        {
            List<Vec3> normals = [];
            for (int column = start; column < end; column++)
            {
                normals.Clear();
                foreach (int face in columns.FacesAt[column])
                    normals.Add(columns.Tracks[column].Along(columns.Normals[face]));
                Vec3 mitre = Mitre(normals, []);
                if (!(mitre.Length < Hopeless && normals.TrueForAll(normal => normal.Dot(mitre) > 0.5)))
                {
                    columns.Shares[column] = 0;
                    continue;
                }
                isSharp[column] = mitre.Length > Sharp;
                columns.Reach[column] = Math.Min(1, (IsConvex(columns, column, mitre) ? Sharp : LongestMitre) / mitre.Length);
                ways[column] = columns.Reach[column] * mitre;
            }
        }, 2048);
        Taper(columns, isSharp);
        Vec3[] mitres = [.. ways];
        for (int column = 0; column < ways.Length; column++)
            ways[column] *= heights.Total[column];
        gaps.Limit(columns, Arrays.Sequence(columns.Count));
        Vec3[] leans = Lean(columns, mitres, heights);
        int[] leaning = Arrays.IndicesOf(Array.ConvertAll(leans, lean => lean != default));
        foreach (int column in leaning)
            ways[column] += heights.Total[column] * leans[column];
        gaps.Limit(columns, leaning);
    }

    private static bool IsConvex(Columns columns, int column, Vec3 way)
    {
        double sum = 0;
        foreach (int other in columns.Neighbors[column])
            sum += (columns.Foot(other) - columns.Foot(column)).Normalized().Dot(way);
        return sum < 0;
    }

    // Ends the layers at those sharp columns where cells have a shape for that: linear ones, and quads only along a whole edge.
    private static void Taper(Columns columns, bool[] isSharp)
    {
        Span<int> bottom = stackalloc int[4], top = stackalloc int[4], corners = stackalloc int[8];
        Stack<int> open = new(Arrays.IndicesOf(isSharp));
        while (open.TryPop(out int column))
        {
            foreach (int face in columns.FacesAt[column])
            {
                ReadOnlySpan<int> loop = columns.Faces[face];
                for (int k = 0; k < loop.Length; k++)
                    (bottom[k], top[k]) = (k, isSharp[loop[k]] || columns.IsFlat(loop[k]) ? k : k + loop.Length);
                if (columns.Mesh.Cells.TypeOf(columns.Sides[face].Cell).Order == 1 &&
                    SweptCell.Between(bottom[..loop.Length], top[..loop.Length], corners) is not null)
                    continue;
                foreach (int other in loop)
                {
                    if (isSharp[other])
                        open.Push(other);
                    isSharp[other] = false;
                }
            }
        }
        foreach (int column in Arrays.IndicesOf(isSharp))
            columns.Shares[column] = 0;
    }

    // The shortest vector with a product of 1 or more with each of the first normals, and of just 1 with some others. It is
    // found as the smallest circle round some points is, by Welzl's recursion.
    private static Vec3 Mitre(List<Vec3> normals, scoped ReadOnlySpan<Vec3> tight, int count = int.MaxValue)
    {
        Vec3 way = tight switch
        {
            [var a] => a / a.LengthSquared,
            [var a, var b] => (b - a).Cross(a.Cross(b)) / a.Cross(b).LengthSquared,
            [var a, var b, var c] => (b - a).Cross(c - a) / a.Dot(b.Cross(c)),
            _ => default,
        };
        Span<Vec3> more = stackalloc Vec3[3];
        tight.CopyTo(more);
        for (int i = 0; tight.Length < 3 && i < Math.Min(count, normals.Count); i++)
        {
            if (normals[i].Dot(way) > 1 - 1e-7)
                continue;
            more[tight.Length] = normals[i];
            way = Mitre(normals, more[..(tight.Length + 1)], i);
        }
        return way;
    }

    // A screened diffusion along the wall, whose sources are the corners. It changes no height.
    private static Vec3[] Lean(Columns columns, Vec3[] ways, Heights heights)
    {
        var leans = new Vec3[columns.Count];
        bool[] isDue = new bool[columns.Count];
        double[] pulls = [.. ways.Select((way, column) =>
            way.Length <= Bent || columns.IsFlat(column) ? 0 : IsConvex(columns, column, way) ? ConvexLean : 1)];
        void Wake(int column)
        {
            foreach (int other in columns.Neighbors[column])
                isDue[other] = !columns.IsFlat(other);
        }

        Array.ForEach(Arrays.IndicesOf(Array.ConvertAll(pulls, pull => pull > 0)), Wake);
        for (int sweep = 0; sweep < MostSweeps && Arrays.IndicesOf(isDue) is [_, ..] due; sweep++)
        {
            Work.ThrowIfCancelled();
            foreach (int column in due)
            {
                ReadOnlySpan<int> neighbors = columns.Neighbors[column];
                double spacing = 0, springs = 0, range = Fade * heights.Total[column] * columns.Shares[column];
                Vec3 pull = default;
                foreach (int other in neighbors)
                {
                    double length = columns.Distance(column, other), weight = columns.IsFlat(other) ? 0 : 1 / length;
                    pull += weight * (leans[other] + (pulls[other] * (ways[other] - ways[column])));
                    (spacing, springs) = (spacing + (length / neighbors.Length), springs + weight);
                }
                Vec3 lean = AlongWall(columns, column, pull / (springs + (spacing / (range * range))));
                if (!((lean - leans[column]).Length > 1e-3))
                    lean = leans[column];
                else
                    Wake(column);
                (leans[column], isDue[column]) = (lean, false);
            }
        }
        return leans;
    }

    // The part of a vector that lies on a column's track and in all the faces at its foot.
    private static Vec3 AlongWall(Columns columns, int column, Vec3 vector)
    {
        Track track = columns.Tracks[column];
        Span<Vec3> barred = stackalloc Vec3[3];
        int count = 0;
        vector = track.Along(vector);
        foreach (int face in columns.FacesAt[column])
        {
            Vec3 normal = track.Along(columns.Normals[face]).Normalized();
            foreach (Vec3 known in barred[..count])
                normal -= normal.Dot(known) * known;
            if (count == 3 || normal.Length < Apart)
                continue;
            barred[count++] = normal = normal.Normalized();
            vector -= vector.Dot(normal) * normal;
        }
        return vector;
    }
}
