namespace MeshHub;

/// <summary>
/// Exact coordinates for a mesh of axis-aligned rectangles or bricks. Mesh generators leave rounding noise, so nearly equal
/// coordinates become one grid line, and a hanging node's line becomes the exact middle of its edge. From then on boxes
/// can be halved and compared without any tolerance.
/// </summary>
internal sealed class BoxCoordinates
{
    private readonly CellForest forest;
    private readonly double[][] lines = new double[3][];
    private readonly int[][] lineOf = new int[3][];

    public BoxCoordinates(CellForest forest, List<int> boxes)
    {
        this.forest = forest;
        double shortest = boxes.Min(node => ShortestEdge(forest.Corners(node), forest.Shape(node)));
        for (int axis = 0; axis < 3; axis++)
            FindLines(axis, 1e-4 * shortest);
        List<(int A, int B, int Midpoint)> split = [];
        foreach (int node in boxes)
        {
            ReadOnlySpan<int> c = forest.Corners(node), edges = ReferenceCell.Edges(forest.Shape(node));
            for (int k = 0; k < edges.Length; k += 2)
            {
                if (forest.Points.FindMidpoint(c[edges[k]], c[edges[k + 1]]) is >= 0 and var midpoint)
                    split.Add((c[edges[k]], c[edges[k + 1]], midpoint));
            }
        }
        foreach ((int a, int b, int midpoint) in split.OrderByDescending(edge => (this[edge.A] - this[edge.B]).LengthSquared))
        {
            for (int axis = 0; axis < 3; axis++)
            {
                if (Math.Abs(this[midpoint][axis] - Vec3.Midpoint(this[a], this[b])[axis]) <= 1e-4 * shortest)
                    lines[axis][lineOf[axis][midpoint]] = Vec3.Midpoint(this[a], this[b])[axis];
            }
        }
    }

    public Vec3 this[int point] => new(lines[0][lineOf[0][point]], lines[1][lineOf[1][point]], lines[2][lineOf[2][point]]);

    public Box Bounds(int node)
    {
        Box box = Box.Empty;
        foreach (int point in forest.Corners(node))
            box = box.Including(this[point]);
        return box;
    }

    /// <summary>Whether every edge of a cell runs along one axis, and a rectangle of a planar mesh lies across z.</summary>
    public bool IsBox(int node)
    {
        ReadOnlySpan<int> c = forest.Corners(node), edges = ReferenceCell.Edges(forest.Shape(node));
        Vec3 extent = Bounds(node).Max - Bounds(node).Min;
        bool aligned = forest.Shape(node) is CellShape.Quad or CellShape.Hexahedron && extent.X > 0 && extent.Y > 0 &&
            extent.Z > 0 == (c.Length == 8);
        for (int k = 0; k < edges.Length; k += 2)
            aligned &= Axes(this[c[edges[k]]] - this[c[edges[k + 1]]]) == 1;
        return aligned;
    }

    /// <summary>The number of axes along which a vector is not zero.</summary>
    public static int Axes(Vec3 v) => (v.X == 0 ? 0 : 1) + (v.Y == 0 ? 0 : 1) + (v.Z == 0 ? 0 : 1);

    private double ShortestEdge(ReadOnlySpan<int> c, CellShape shape)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        double shortest = double.MaxValue;
        for (int k = 0; k < edges.Length; k += 2)
            shortest = Math.Min(shortest, (forest.Points[c[edges[k]]] - forest.Points[c[edges[k + 1]]]).Length);
        return shortest;
    }

    private void FindLines(int axis, double tolerance)
    {
        int[] order = Arrays.Sequence(forest.Points.Count);
        double[] values = Array.ConvertAll(order, point => forest.Points[point][axis]);
        Array.Sort(values, order);
        List<double> found = [];
        lineOf[axis] = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            if (i == 0 || values[i] - found[^1] > tolerance)
                found.Add(values[i]);
            lineOf[axis][order[i]] = found.Count - 1;
        }
        lines[axis] = [.. found];
    }
}
