namespace MeshHub;

/// <summary>
/// Pairs the triangles of a mesh into quads, the best first, and never across a curve. Where two triangles are left near each
/// other, the quads between them are cut the other way, which joins them too.
/// </summary>
internal sealed class Pairing(WorkMesh mesh)
{
    /// <summary>The least quality of a new quad. A worse one stays two triangles.</summary>
    public const double LeastQuality = 0.45;

    // The quality that a quad needs if it takes the place of a better one, and the most quads between two triangles.
    private const double DetourQuality = 0.55;
    private const int LongestDetour = 2;

    // The cosine of the most that the halves of a quad may be folded.
    private const double LeastFlatness = 0.9;

    private readonly bool[] isPaved = PavedPatches(mesh.Features);
    private readonly List<int> path = [];
    private int[] mates = [];

    /// <summary>For each patch, whether it has a quad that may change.</summary>
    public static bool[] PavedPatches(Features features) => Arrays.FlagsOf([.. features.Faces
        .Where(face => features.Skin.TypeOf(face).Shape == CellShape.Quad && !features.Frozen[face])
        .Select(face => features.FacePatches[face])], features.PatchCount);

    /// <summary>The mean ratio of each corner of a quad, in the metric if there is one. Negative at a concave corner.</summary>
    public static void CornerQualities(WorkMesh mesh, Corners quad, Span<double> qualities)
    {
        Vec3[] x = mesh.Points;
        Vec3 normal = (x[quad.C] - x[quad.A]).Cross(x[quad.D] - x[quad.B]).Normalized();
        Metric metric = mesh.Metrics is { } m ? m[quad.A] + m[quad.B] + m[quad.C] + m[quad.D] : default;
        for (int k = 0; k < 4; k++)
        {
            Vec3 u = x[quad[(k + 1) % 4]] - x[quad[k]], v = x[quad[(k + 3) % 4]] - x[quad[k]], area = u.Cross(v);
            if (mesh.Metrics is null)
            {
                qualities[k] = 2 * area.Dot(normal) / (u.LengthSquared + v.LengthSquared);
                continue;
            }
            (double uu, double uv, double vv) = (metric.Square(u), u.Dot(metric * v), metric.Square(v));
            qualities[k] = 2 * area.Normalized().Dot(normal) * Math.Sqrt(Math.Max((uu * vv) - (uv * uv), 0)) / (uu + vv);
        }
    }

    /// <summary>Sets <see cref="WorkMesh.Mates"/>, with no new quad below a quality.</summary>
    public void Run(double least = LeastQuality)
    {
        mesh.Mates = mates = Arrays.Filled(mesh.CellCount, -1);
        List<(double Fault, int Cell, int Other)> pairs = [];
        for (int cell = 0; cell < mates.Length; cell++)
        {
            for (int k = 0; k < 3 && IsFree(cell); k++)
            {
                if (Beside(cell, k) is var other && other > cell && Quality(cell, other) is var quality && quality >= least)
                    pairs.Add((-quality, cell, other));
            }
        }
        pairs.Sort();
        foreach ((_, int cell, int other) in pairs)
        {
            if (mates[cell] < 0 && mates[other] < 0)
                (mates[cell], mates[other]) = (other, cell);
        }
        for (int depth = 1; depth <= LongestDetour; depth++)
        {
            for (int cell = 0; cell < mates.Length; cell++)
                _ = mates[cell] < 0 && IsFree(cell) && Detour(cell, depth);
        }
    }

    /// <summary>Parts the quads that moves have left too poor, and joins the triangles that they have made good enough.</summary>
    public void Review()
    {
        for (int cell = 0; cell < mates.Length; cell++)
        {
            if (mates[cell] is >= 0 and var other && !(Quality(cell, other) >= LeastQuality))
                mates[cell] = mates[other] = -1;
        }
        for (int cell = 0; cell < mates.Length; cell++)
            _ = mates[cell] < 0 && IsFree(cell) && Detour(cell, 0);
    }

    private bool IsFree(int cell) =>
        mesh.Nodes[cell] is { A: >= 0, C: >= 0 } && mesh.Cells[cell] is { IsFrozen: false } data && isPaved[data.Patch];

    private int Beside(int cell, int side) =>
        mesh.Across(cell, mesh.Nodes[cell][side], mesh.Nodes[cell][(side + 1) % 3]) is >= 0 and var other && IsFree(other)
            ? other
            : -1;

    private double Quality(int cell, int other)
    {
        Span<double> corners = stackalloc double[4];
        Corners quad = mesh.Nodes[cell].JoinedTo(mesh.Nodes[other]);
        CornerQualities(mesh, quad, corners);
        double least = Math.Min(Math.Min(corners[0], corners[1]), Math.Min(corners[2], corners[3]));
        if (IsIntact(cell, other))
            return least > 0 ? Math.Max(least, LeastQuality) : 0;
        return mesh.AreaVector(cell).Normalized().Dot(mesh.AreaVector(other).Normalized()) > LeastFlatness ? least : 0;
    }

    // A quad of the input that nothing has touched is let be, however stretched or warped it is.
    private bool IsIntact(int cell, int other)
    {
        bool intact = !mesh.Cells[cell].IsNew && !mesh.Cells[other].IsNew && mesh.Cells[cell].Origin == mesh.Cells[other].Origin;
        for (int k = 0; k < 3 && intact; k++)
            intact = !mesh.Vertices[mesh.Nodes[cell][k]].IsMoved && !mesh.Vertices[mesh.Nodes[other][k]].IsMoved;
        return intact;
    }

    // Pairs a triangle with a neighbour, whose own mate, if it has one, must find another within so many quads.
    private bool Detour(int cell, int depth)
    {
        path.Add(cell);
        bool found = false;
        for (int k = 0; k < 3 && !found; k++)
        {
            if (Beside(cell, k) is not (>= 0 and var other) || path.Contains(other) || (mates[other] >= 0 && depth == 0) ||
                !(Quality(cell, other) >= DetourQuality))
                continue;
            path.Add(other);
            if (found = mates[other] < 0 || Detour(mates[other], depth - 1))
                (mates[cell], mates[other]) = (other, cell);
            path.RemoveAt(path.Count - 1);
        }
        path.RemoveAt(path.Count - 1);
        return found;
    }
}
