namespace MeshHub;

/// <summary>
/// The children of a cell whose edges are each divided into N equal parts. Triangular and quadrilateral faces get the same
/// pattern from every shape and in every orientation, so any mix of shapes stays conforming.
/// </summary>
internal sealed class LatticeTemplate
{
    private static readonly LatticeTemplate?[] Halves = new LatticeTemplate[3 * (int)CellShape.Polyhedron];
    private readonly CellShape shape;
    private readonly int n;
    private readonly Dictionary<int, int> known = [];

    /// <param name="shape">A shape with a fixed number of corners.</param>
    /// <param name="n">The number of parts of an edge.</param>
    /// <param name="diagonal">For a tetrahedron, which diagonal cuts its octahedra; see <see cref="ShortestDiagonal"/>.</param>
    public LatticeTemplate(CellShape shape, int n, int diagonal)
    {
        (this.shape, this.n) = (shape, n);
        int dimension = new CellType(shape).Dimension;
        for (int k = 0; k < (dimension == 3 ? n : 1); k++)
        {
            for (int j = 0; j < (dimension >= 2 ? n : 1); j++)
            {
                for (int i = 0; i < n; i++)
                    AddChildrenAt(i, j, k, diagonal);
            }
        }
    }

    /// <summary>For each lattice point, the corners it blends (for a face, in the face's order) and their weights.</summary>
    public List<(int[] Corners, double[] Weights)> Points { get; } = [];

    public List<(CellShape Shape, int[] Points)> Children { get; } = [];

    /// <summary>The template for N = 2.</summary>
    public static LatticeTemplate Halving(CellShape shape, int diagonal) =>
        Halves[(3 * (int)shape) + diagonal] ??= new(shape, 2, diagonal);

    /// <summary>
    /// Which pair of opposite edges has the closest midpoints: 0 for 01 and 23, 1 for 12 and 03, 2 for 20 and 13. Cutting
    /// the inner octahedron there keeps the shapes from degenerating (González-Yuste et al., section 3).
    /// </summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public static int ShortestDiagonal(Vec3 m01, Vec3 m12, Vec3 m20, Vec3 m03, Vec3 m13, Vec3 m23)
    {
        double first = (m01 - m23).LengthSquared, second = (m12 - m03).LengthSquared, third = (m20 - m13).LengthSquared;
        int best = second < first ? 1 : 0;
        double least = double.MinNative(first, second);

        // Arithmetic, because a branch on which is shortest would often be mispredicted.
        return first != second && third != least
            ? best + ((third < least ? 1 : 0) * (2 - best))
            : BreakTie(first, second, third, Lower(m01, m23), Lower(m12, m03), Lower(m20, m13));
    }

    private static int BreakTie(double first, double second, double third, Vec3 a, Vec3 b, Vec3 c)
    {
        ReadOnlySpan<double> lengths = [first, second, third];
        ReadOnlySpan<Vec3> ends = [a, b, c];
        int best = 0;
        for (int k = 1; k < 3; k++)
            best = lengths[k] < lengths[best] || (lengths[k] == lengths[best] && Vec3.Compare(ends[k], ends[best]) < 0)
                ? k
                : best;
        return best;
    }

    private static Vec3 Lower(Vec3 a, Vec3 b) => Vec3.Compare(a, b) < 0 ? a : b;

    private void AddChildrenAt(int i, int j, int k, int diagonal)
    {
        // Each digit of a pattern is a corner of the lattice box at (i, j, k), as the bits x = 1, y = 2, z = 4.
        void Add(CellShape child, string pattern, bool fits = true)
        {
            if (fits)
                Children.Add((child,
                    [.. pattern.Select(digit => PointAt(i + (digit & 1), j + ((digit >> 1) & 1), k + ((digit >> 2) & 1)))]));
        }

        int room = n - i - j - (shape == CellShape.Tetrahedron ? k : 0), side = n - k;
        switch (shape)
        {
            case CellShape.Line or CellShape.Quad or CellShape.Hexahedron:
                Add(shape, "01324576"[..new CellType(shape).CornerCount]);
                break;
            case CellShape.Triangle or CellShape.Wedge:
                Add(shape, "012456"[..new CellType(shape).CornerCount], room > 0);
                Add(shape, "132576"[..new CellType(shape).CornerCount], room > 1);
                break;
            case CellShape.Tetrahedron:
                Add(shape, "0124", room > 0);
                foreach (string quarter in
                    ((string[])["1632 1624 1645 1653", "3421 3462 3456 3415", "2513 2536 2564 2541"])[diagonal].Split(' '))
                    Add(shape, quarter, room > 1);
                Add(shape, "3657", room > 2);
                break;
            case CellShape.Pyramid when i < side && j < side:
                // Upright pyramids, a tetrahedron between each two, and an inverted pyramid between each four.
                Add(shape, "01324");
                Add(CellShape.Tetrahedron, "1345", i + 1 < side);
                Add(CellShape.Tetrahedron, "3246", j + 1 < side);
                Add(shape, "46753", i + 1 < side && j + 1 < side);
                break;
        }
    }

    private int PointAt(int i, int j, int k)
    {
        if (known.TryAdd((((k * (n + 1)) + j) * (n + 1)) + i, Points.Count))
        {
            double[] weights = CornerWeights(i, j, k);
            int[] corners = [.. Enumerable.Range(0, weights.Length).Where(c => weights[c] > 0)];
            for (int face = 0; corners.Length == 4 && face < ReferenceCell.SideCount(shape); face++)
            {
                if (!corners.AsSpan().ContainsAnyExcept(ReferenceCell.Side(shape, face)))
                    corners = ReferenceCell.Side(shape, face).ToArray();
            }
            Points.Add((corners, Array.ConvertAll(corners, c => weights[c])));
        }
        return known[(((k * (n + 1)) + j) * (n + 1)) + i];
    }

    // Whole numbers until the one division, so a point on a shared face has the same weights from either cell.
    private double[] CornerWeights(int i, int j, int k)
    {
        int m = shape == CellShape.Pyramid ? n - k : n;
        double[] quad = [(m - i) * (m - j), i * (m - j), i * j, (m - i) * j], triangle = [n - i - j, i, j];
        double[] counts = shape switch
        {
            CellShape.Line => [n - i, i],
            CellShape.Triangle => triangle,
            CellShape.Quad => quad,
            CellShape.Tetrahedron => [n - i - j - k, i, j, k],
            CellShape.Pyramid => [.. quad, k * Math.Max(m, 1)],
            CellShape.Wedge => Extruded(triangle, k),
            _ => Extruded(quad, k),
        };
        double total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }

    private double[] Extruded(double[] layer, int k) => [.. layer.Select(w => w * (n - k)), .. layer.Select(w => w * k)];
}
