namespace MeshHub;

/// <summary>
/// The node on each edge of a mesh's cells of second order, and the tangents and normals that these give its faces.
/// Safe for many threads.
/// </summary>
internal sealed class CurvedEdges
{
    // A node this far along its edge from the middle, as a share of the length, makes the strain singular on purpose.
    private const double QuarterPoint = 0.22;

    private readonly ReadOnlyArray<Vec3> points;
    private readonly EdgeMap nodes = new();

    private CurvedEdges(Mesh mesh)
    {
        points = mesh.Points;
        IndexLists stars = mesh.Cells.PointCells;
        bool[] isOdd = new bool[points.Length];
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Order == 2))
            Enter(block, isOdd);
        foreach ((int a, int b, int node) in Edges)
        {
            Vec3 chord = points[b] - points[a];
            isOdd[node] |= Math.Abs(Offset(a, b, node).Dot(chord)) > QuarterPoint * chord.LengthSquared;
            foreach (int cell in stars[node])
                isOdd[node] |= mesh.Cells.TypeOf(cell).Dimension > 0;
        }
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            bool odd = false;
            foreach (int node in mesh.Cells[cell][mesh.Cells.Corners(cell).Length..])
                odd |= isOdd[node];
            if (odd)
                OddCells.Add(cell);
        }
    }

    /// <summary>Each edge once, with its node.</summary>
    public List<(int A, int B, int Node)> Edges { get; } = [];

    /// <summary>
    /// The cells that a new cell could not stand in for: one of their mid-nodes is a quarter point or another cell's corner,
    /// or shares its edge with a second node, as on the lips of a crack.
    /// </summary>
    public List<int> OddCells { get; } = [];

    /// <summary>The node between two corners, or -1.</summary>
    public int this[int a, int b] => nodes[a, b];

    /// <summary>Null for a mesh with no cell of second order.</summary>
    public static CurvedEdges? Of(Mesh mesh) => mesh.Cells.Blocks.Any(block => block.Type.Order == 2) ? new(mesh) : null;

    /// <summary>How far an edge's node is off its chord. A shift along the chord does not bend the edge.</summary>
    public Vec3 Bulge(int a, int b)
    {
        if (nodes[a, b] is not (>= 0 and var node))
            return default;
        Vec3 chord = points[b] - points[a], offset = Offset(a, b, node);
        offset -= offset.Dot(chord) / chord.LengthSquared * chord;
        return offset.LengthSquared > 1e-24 * chord.LengthSquared ? offset : default;
    }

    /// <summary>How far a quad rises above the middle of the diagonal from its first corner.</summary>
    public Vec3 DiagonalBulge(ReadOnlySpan<int> quad)
    {
        Vec3 rise = Vec3.Midpoint(points[quad[1]] - points[quad[0]], points[quad[3]] - points[quad[2]]);
        for (int k = 0; k < 4; k++)
            rise += Bulge(quad[k], quad[(k + 1) % 4]);
        Vec3 normal = CellMeasures.AreaVector(points, quad).Normalized();
        return rise.Dot(normal) / 2 * normal;
    }

    /// <summary>The direction in which an edge leaves one of its ends.</summary>
    public Vec3 Tangent(int from, int to) => points[to] - points[from] + (4 * Bulge(from, to));

    /// <summary>The unit normal of a face at one of its corners.</summary>
    public Vec3 NormalAtCorner(ReadOnlySpan<int> loop, int k) => Tangent(loop[k], loop[(k + 1) % loop.Length])
        .Cross(Tangent(loop[k], loop[(k + loop.Length - 1) % loop.Length])).Normalized();

    /// <summary>The unit normal of a face along one of its sides.</summary>
    public Vec3 NormalAtSide(ReadOnlySpan<int> loop, int side) =>
        (NormalAtCorner(loop, side) + NormalAtCorner(loop, (side + 1) % loop.Length)).Normalized();

    private Vec3 Offset(int a, int b, int node) => points[node] - Vec3.Midpoint(points[a], points[b]);

    private void Enter(CellBlock block, bool[] isOdd)
    {
        ReadOnlySpan<int> ends = ReferenceCell.Edges(block.Type.Shape);
        for (int i = 0, corners = block.Type.CornerCount; i < block.Count; i++)
        {
            ReadOnlySpan<int> cell = block[i];
            for (int k = 0; k < ends.Length; k += 2)
            {
                (int a, int b, int node) = (cell[ends[k]], cell[ends[k + 1]], cell[corners + (k / 2)]);
                if (a == b)
                    continue;
                if (nodes[a, b] is not (>= 0 and var known))
                    Edges.Add((a, b, nodes[a, b] = node));
                else if (known != node)
                    isOdd[known] = isOdd[node] = true;
            }
        }
    }
}
