namespace MeshHub;

/// <summary>The points and cells that a structured grid in a file implies. The first index varies fastest.</summary>
public sealed class PointLattice
{
    // An image of any size can be declared in a few bytes. Real ones carry values, which take room even when compressed.
    private const long FreePoints = 1 << 20, PointsForEachByte = 250;
    private readonly int[] sizes;

    /// <summary>
    /// A lattice with that many points along each axis. One far too large for the bytes that describe it is refused.
    /// </summary>
    /// <param name="file">The file that declares it.</param>
    /// <param name="nx">The number of points along the first axis.</param>
    /// <param name="ny">The number along the second.</param>
    /// <param name="nz">The number along the third.</param>
    /// <param name="otherBytes">The size of any other files that hold its values.</param>
    public PointLattice(InputFile file, long nx, long ny, long nz, long otherBytes = 0)
    {
        double count = (double)Math.Max(nx, 1) * Math.Max(ny, 1) * Math.Max(nz, 1);
        if (Math.Min(nx, Math.Min(ny, nz)) < 0)
            throw file.Error($"a grid cannot have {nx} by {ny} by {nz} points");
        if (count > Math.Min(FreePoints + (PointsForEachByte * (file.Length + otherBytes)), int.MaxValue / 8))
            throw file.Error(
                $"a grid of {nx} by {ny} by {nz} points is too large for the {file.Length + otherBytes} bytes there are");
        sizes = [(int)nx, (int)ny, (int)nz];
    }

    /// <summary>The number of points.</summary>
    public int PointCount => sizes[0] * sizes[1] * sizes[2];

    /// <summary>The number of cells.</summary>
    public int CellCount => PointCount == 0 ? 0 : CellsAlong(0) * CellsAlong(1) * CellsAlong(2);

    /// <summary>The number of points along axis 0, 1 or 2.</summary>
    public int PointsAlong(int axis) => sizes[axis];

    /// <summary>The number of cells along an axis; 1 where the lattice is flat.</summary>
    public int CellsAlong(int axis) => Math.Max(sizes[axis] - 1, 1);

    /// <summary>All points, from the position for three indices.</summary>
    public Vec3[] Points(Func<int, int, int, Vec3> position)
    {
        Vec3[] points = Arrays.Allocate<Vec3>(PointCount);
        for (int i = 0; i < points.Length; i++)
            points[i] = position(i % sizes[0], i / sizes[0] % sizes[1], i / sizes[0] / sizes[1]);
        return points;
    }

    /// <summary>
    /// Hexahedra, or quads or lines where the lattice is flat. Hexahedra are not inverted if the axes are left-handed.
    /// </summary>
    public CellList Cells(Vec3[] points)
    {
        int[] strides = [1, sizes[0], sizes[0] * sizes[1]];
        int[] steps = [.. strides.Where((_, axis) => sizes[axis] > 1)];
        (CellShape shape, int[] corners) = steps switch
        {
            [var u, var v, var w] when IsLeftHanded(points, u, v, w) =>
                (CellShape.Hexahedron, [0, v, u + v, u, w, v + w, u + v + w, u + w]),
            [var u, var v, var w] => (CellShape.Hexahedron, [0, u, u + v, v, w, u + w, u + v + w, v + w]),
            [var u, var v] => (CellShape.Quad, [0, u, u + v, v]),
            [var u] => (CellShape.Line, [0, u]),
            _ => (CellShape.Vertex, new[] { 0 }),
        };
        int[] nodes = Arrays.Allocate<int>((long)CellCount * corners.Length);
        (int nx, int ny) = (CellsAlong(0), CellsAlong(1));
        for (int cell = 0, at = 0; at < nodes.Length; cell++)
        {
            int first = (cell % nx) + (cell / nx % ny * strides[1]) + (cell / nx / ny * strides[2]);
            foreach (int corner in corners)
                nodes[at++] = first + corner;
        }
        return new(PointCount, new CellBlock(shape, nodes));
    }

    // Judged in the middle, since a curvilinear grid may collapse to an axis at its edges.
    private bool IsLeftHanded(Vec3[] points, int u, int v, int w)
    {
        int p = (CellsAlong(0) / 2 * u) + (CellsAlong(1) / 2 * v) + (CellsAlong(2) / 2 * w);
        return (points[p + u] - points[p]).Cross(points[p + v] - points[p]).Dot(points[p + w] - points[p]) < 0;
    }
}
