namespace MeshHub.Plugins.Cut;

/// <summary>The sides of the interface at one of its points, and how well they would follow the level after a step.</summary>
internal sealed class Facets
{
    // A facet may turn from the level by about 25 degrees, and its centre be this share of the cells' size away.
    private const double MostTurn = 0.1, MostSag = 0.04;

    private readonly SignedMesh mesh;
    private readonly int point;
    private readonly Star star;

    public Facets(SignedMesh mesh, int point, Star star)
    {
        (this.mesh, this.point, this.star) = (mesh, point, star);
        List<(int A, int B)> above = [], below = [];
        for (int cell = 0; cell < star.Count && mesh[point] == 0; cell++)
        {
            ReadOnlySpan<int> c = star[cell];
            int apex = 0, signed = 0;
            for (int k = 1; k < c.Length; k++)
                (apex, signed) = mesh[c[k]] == 0 ? (apex, signed) : (k, signed + 1);
            IsInDoubt |= signed == 0;
            if (signed != 1)
                continue;
            (int a, int b) = c.Length == 3 ? (c[3 - apex], c[3 - apex]) : (c[(apex % 3) + 1], c[((apex + 1) % 3) + 1]);
            (mesh[c[apex]] > 0 ? above : below).Add((a, b));
        }
        Others = above.FindAll(facet => below.Contains((facet.B, facet.A)));
    }

    /// <summary>
    /// The other corners of each facet, anticlockwise seen from outside. Between triangles a facet is an edge, whose other end is
    /// given twice.
    /// </summary>
    public List<(int A, int B)> Others { get; }

    /// <summary>Whether a cell has all its corners on the level, as a given mesh may, so that facets may be missing.</summary>
    public bool IsInDoubt { get; }

    /// <summary>
    /// The misfit that is always allowed. It grows among poor cells, as where the level has a kink or a saddle that no facet
    /// fits.
    /// </summary>
    public double Slack => Math.Clamp(Math.Pow(SignedMesh.Poor / star.Least(star.Position), 3), 1, 8);

    /// <summary>The point's neighbours in the interface.</summary>
    public IEnumerable<int> Ring => Others.SelectMany(facet => (int[])[facet.A, facet.B]).Distinct();

    /// <summary>The third corners of the facets on the edge to a neighbour.</summary>
    public int[] Beside(int other) =>
        [.. Others.Where(facet => facet.A == other || facet.B == other).Select(facet => facet.A + facet.B - other)];

    /// <summary>
    /// Whether the facets would follow the level well, or no worse, with the point at a position or merged there.
    /// </summary>
    public bool Allow(Vec3 at, int into = -1) => Misfit(at, into) is var after
        && (after <= Slack || after <= Misfit(mesh.Editor.Position(point), -1));

    /// <summary>How far one facet strays from the level, in direction or distance; up to 1 is good.</summary>
    public double Misfit(Vec3 at, int a, int b)
    {
        (Vec3 u, Vec3 v, double size) = (mesh.Editor.Position(a) - at, mesh.Editor.Position(b) - at, mesh.Size(point));
        Vec3 center = at + ((u + v) / (a == b ? 4 : 3)), gradient = mesh.Level.Gradient(center, size), up = gradient.Normalized();
        double cosine = a == b ? u.Normalized().Cross(up).Length : u.Cross(v).Normalized().Dot(up);
        return Math.Max((1 - cosine) / MostTurn,
            Math.Min(Math.Abs(mesh.Level[center]) / (gradient.Length * size * MostSag), 100));
    }

    private double Misfit(Vec3 at, int without) => Others.Where(facet => facet.A != without && facet.B != without)
        .Select(facet => Misfit(at, facet.A, facet.B)).Append(0).Max();
}
