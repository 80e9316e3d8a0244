namespace MeshHub.Plugins.Discrete;

/// <summary>
/// The sets of adjacent coplanar triangles, and what speaks for each being a flat face rather than one facet of a curved
/// one. Such a facet has at most four corners and no vertex inside, and is about as wide as those beside it.
/// </summary>
internal sealed class Flats
{
    private const double Coplanar = 1e-4, Straight = 0.01, SharpHinge = 0.985;

    private readonly Facets facets;
    private readonly Creasing features;
    private readonly int[] flatOf;
    private readonly IndexLists members;
    private readonly List<Vec3> normals = [];

    // The corners of each flat that could be a facet. One that could not has none.
    private readonly IndexLists corners;

    public Flats(Facets facets, Creasing features, Precision precision)
    {
        (this.facets, this.features) = (facets, features);
        flatOf = Arrays.Filled(facets.Count, -1);

        // Large triangles first, since their normals are the surest.
        int[] order = Arrays.Sequence(facets.Count);
        Array.Sort(Array.ConvertAll(order, triangle => -facets.Area(triangle).LengthSquared), order);
        var (allMembers, allCorners) = (new IndexListsBuilder(), new IndexListsBuilder());
        List<int> flat = [];
        double[] angles = new double[facets.Points.Length];
        foreach (int seed in order.Where(seed => flatOf[seed] < 0))
        {
            normals.Add(Flood(seed, flat, precision));
            allMembers.Add([.. flat]);
            allCorners.Add(flat.Count == 1 ? facets.Triangles.AsSpan(3 * seed, 3) : Corners(flat, angles));
        }
        (members, corners) = (allMembers.Build(), allCorners.Build());
    }

    public int Count => members.Count;

    public ReadOnlySpan<int> this[int flat] => members[flat];

    public Primitive Plane(int flat) => new(Kind.Plane, facets.At(3 * members[flat][0]), normals[flat]);

    /// <summary>Whether it is a face even if a curved surface holds all its vertices, as on a shaft with a flat.</summary>
    public bool IsCertain(int flat) =>
        corners[flat].IsEmpty || (members[flat].Length > 1 && IsWide(flat, _ => false, SharpHinge));

    /// <summary>
    /// Whether it is several times as wide as every neighbour that no crease parts it from, leaving out those that are
    /// <paramref name="settled"/>, and meets them at less than the given cosine.
    /// </summary>
    public bool IsWide(int flat, Func<int, bool> settled, double cosine = 1)
    {
        foreach (int triangle in members[flat])
        {
            for (int corner = 3 * triangle; corner < 3 * (triangle + 1); corner++)
            {
                int other = features.Beside(corner);
                if (other < 0 || flatOf[other] == flat || settled(other))
                    continue;
                if (normals[flat].Dot(normals[flatOf[other]]) > cosine ||
                    Width(flat, corner) <= Rounding.StraightRun * Width(flatOf[other], corner))
                    return false;
            }
        }
        return true;
    }

    private double Width(int flat, int hinge)
    {
        Vec3 way = (facets.At(Facets.Next(hinge)) - facets.At(hinge)).Normalized();
        double width = corners[flat].IsEmpty ? double.PositiveInfinity : 0;
        foreach (int point in corners[flat])
            width = Math.Max(width, (facets.Points[point] - facets.At(hinge)).Cross(way).Length);
        return width;
    }

    private Vec3 Flood(int seed, List<int> flat, Precision precision)
    {
        flat.Clear();
        flat.Add(seed);
        flatOf[seed] = normals.Count;
        Vec3 sum = facets.Area(seed), origin = facets.At(3 * seed);
        double tolerance = 2 * precision.Within(precision.Diagonal);
        for (int k = 0; k < 3 * flat.Count; k++)
        {
            int corner = (3 * flat[k / 3]) + (k % 3), other = features.Beside(corner);
            if (other < 0 || flatOf[other] >= 0)
                continue;
            int far = Facets.Next(Facets.Next(features.Twin[corner]));
            Vec3 normal = sum.Normalized(), area = facets.Area(other);
            double blur = precision.Noise * facets.Longest(other) / area.Length;
            if (area.Normalized().Cross(normal).Length > Coplanar + blur ||
                Math.Abs((facets.At(far) - origin).Dot(normal)) > tolerance)
                continue;
            (flatOf[other], sum) = (normals.Count, sum + area);
            flat.Add(other);
        }
        return sum.Normalized();
    }

    // The angles at a vertex add up to a half turn on a straight side, and to a whole one inside.
    private int[] Corners(List<int> flat, double[] angles)
    {
        List<int> points = [];
        for (int k = 0; k < 3 * flat.Count; k++)
        {
            int corner = (3 * flat[k / 3]) + (k % 3), point = facets.Triangles[corner];
            if (angles[point] == 0)
                points.Add(point);
            angles[point] += facets.Angle(corner);
        }
        int[] found = [.. points.Where(point => Math.Abs(angles[point] - Math.PI) > Straight)];
        bool isFace = found.Length > 4 || Array.Exists(found, point => angles[point] > Math.Tau - Straight);
        points.ForEach(point => angles[point] = 0);
        return isFace ? [] : found;
    }
}
