namespace MeshHub.Plugins.Discrete;

/// <summary>
/// Turns each edge into a cubic and each triangle into a cubic patch through its corners (the PN triangles of Vlachos and
/// others). Neighbours share their edge, so the surface has no gaps. Handles have the length that best follows a circle.
/// </summary>
internal sealed class Rounding
{
    /// <summary>An edge this many times as long as the next is a straight run, and the short one starts an arc.</summary>
    public const double StraightRun = 3;

    private readonly Facets facets;
    private readonly EdgeMap edges = new();

    // Two for each edge, at its lesser and its greater point: the offset of the control point from the straight edge's.
    private readonly List<Vec3> bends = [];

    public Rounding(Facets facets, Creasing features, Recognition surfaces)
    {
        this.facets = facets;
        foreach (int[] chain in features.Chains)
        {
            bool closed = !features.IsCorner[chain[0]];
            for (int k = 0; k + 1 < chain.Length; k++)
                Add(chain[k], chain[k + 1], Tangent(chain, k, closed), -Tangent(chain, k + 1, closed));
        }
        var normals = new Normals(facets, features, surfaces);
        foreach (bool flat in (bool[])[true, false])
        {
            for (int corner = 0; corner < facets.Triangles.Length; corner++)
            {
                int next = Facets.Next(corner);
                Vec3 chord = facets.At(next) - facets.At(corner);
                Vec3 Leaving(Vec3 way, Vec3 normal) =>
                    flat || normal == default ? default : (way - (way.Dot(normal) * normal)).Normalized();

                // An edge inside a recognised surface needs no curve of its own.
                int surface = surfaces.IndexOf(corner / 3), other = features.Beside(corner);
                if (normals.IsFlat[corner / 3] == flat && (surface < 0 || other < 0 || surfaces.IndexOf(other) != surface))
                    Add(facets.Triangles[corner], facets.Triangles[next], Leaving(chord, normals[corner]),
                        Leaving(-chord, normals[next]));
            }
        }
    }

    /// <summary>How far the curve is from the straight edge, at a share of the way from a to b.</summary>
    public Vec3 OnEdge(int a, int b, double t) => 3 * t * (1 - t) * (((1 - t) * Bend(a, b)) + (t * Bend(b, a)));

    /// <summary>How far the patch is from the flat triangle, at the given weights of its corners.</summary>
    public Vec3 OnTriangle(ReadOnlySpan<int> corners, ReadOnlySpan<double> weights)
    {
        Vec3 sum = default;
        double middle = 1.5 * weights[0] * weights[1] * weights[2];
        for (int i = 0, j = 2; i < 3; j = i++)
        {
            double both = 3 * weights[i] * weights[j];
            sum += (((both * weights[i]) + middle) * Bend(corners[i], corners[j])) +
                (((both * weights[j]) + middle) * Bend(corners[j], corners[i]));
        }
        return sum;
    }

    /// <summary>A bound on those distances, for an edge or a triangle.</summary>
    public double Bulge(ReadOnlySpan<int> corners)
    {
        double most = 0;
        for (int i = 0, j = corners.Length - 1; i < corners.Length; j = i++)
            most = Math.Max(most, Math.Max(Bend(corners[i], corners[j]).Length, Bend(corners[j], corners[i]).Length));
        return 1.5 * most;
    }

    private Vec3 Bend(int from, int to) => bends[(2 * edges[from, to]) + (from < to ? 0 : 1)];

    // Each direction leaves its end into the edge. An end that has none mirrors the other, as on a circle.
    private void Add(int a, int b, Vec3 fromA, Vec3 fromB)
    {
        if (edges[a, b] >= 0)
            return;
        Vec3 chord = facets.Points[b] - facets.Points[a], unit = chord.Normalized();
        Vec3 Mirror(Vec3 way) => way - (2 * way.Dot(unit) * unit);
        (fromA, fromB) = (fromA == default ? Mirror(fromB) : fromA, fromB == default ? Mirror(fromA) : fromB);
        Vec3 BendOf(Vec3 way, Vec3 straight) => way.Cross(unit).Length < 1e-12 || way.Dot(straight) <= 0
            ? default
            : (chord.Length * ((2 / (1 + way.Dot(straight)) * way) - straight)) / 3;
        edges[a, b] = bends.Count / 2;
        bends.AddRange(a < b ? [BendOf(fromA, unit), BendOf(fromB, -unit)] : [BendOf(fromB, -unit), BendOf(fromA, unit)]);
    }

    // The unit tangent at a point of a chain; zero at a corner.
    private Vec3 Tangent(int[] chain, int at, bool closed)
    {
        int count = chain.Length - 1;
        Vec3 Edge(int k) => (closed ? (k + (2 * count)) % count : k) is var i && i >= 0 && i < count
            ? facets.Points[chain[i + 1]] - facets.Points[chain[i]]
            : default;
        static bool InLine(Vec3 a, Vec3 b) => a.Normalized().Dot(b.Normalized()) > 1 - 1e-9;
        Vec3 before = Edge(at - 1), after = Edge(at);
        if (before == default || after == default)
            return default;
        bool straightBefore = InLine(Edge(at - 2), before) || before.Length > StraightRun * after.Length;
        bool straightAfter = InLine(after, Edge(at + 1)) || after.Length > StraightRun * before.Length;

        // Two straight runs meet in a shallow corner. Where there is none, the tangent is that of the circle through three
        // points.
        return straightBefore && straightAfter ? default
            : (straightBefore ? before : straightAfter ? after : (after.LengthSquared * before) + (before.LengthSquared * after))
            .Normalized();
    }
}
