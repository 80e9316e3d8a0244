namespace MeshHub;

// Where the nodes of every cell type lie. The lattice is built at the scale of the order, where every step is exact.
public static partial class ReferenceCell
{
    private static readonly int[][] LagrangeTetrahedronFaces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    /// <summary>
    /// The positions of a cell's nodes, in its node order, within the unit cube: corner 0 is the origin, and the apex of
    /// a pyramid is at (0.5, 0.5, 1). Empty for polygons and polyhedra. Lagrange hexahedra are numbered as from VTK 9.1 on.
    /// </summary>
    public static Vec3[] Nodes(CellType type) => type.Shape is CellShape.Quad or CellShape.Wedge or CellShape.Hexahedron
        ? Finish(type, RowByRow(type.Shape, type.Order))
        : NestedNodes(type, shape => EdgeTable[(int)shape],
            shape => shape == CellShape.Tetrahedron ? LagrangeTetrahedronFaces : SideTable[(int)shape]);

    /// <summary>
    /// The positions of a cell's nodes under a nested numbering, which most formats have: the corners, each edge from its
    /// first corner, the inside of each face, then the inside of the cell. An inside is numbered as a smaller cell.
    /// </summary>
    /// <param name="type">The cell type.</param>
    /// <param name="edges">For a shape, two corners for each edge.</param>
    /// <param name="faces">For a solid shape, the corners of each face.</param>
    public static Vec3[] NestedNodes(CellType type, Func<CellShape, int[]> edges, Func<CellShape, int[][]> faces)
    {
        List<Vec3> nodes = [];
        AddCell(type.Shape, Corners(type.Shape, type.Order), type.Order);
        return Finish(type, nodes);

        void AddCell(CellShape shape, Vec3[] corners, int order)
        {
            nodes.AddRange(order > 0 ? corners : corners[..1]);
            if (order < 2)
                return;
            AddEdges(nodes, corners, edges(shape), order);
            foreach (int[] face in shape >= CellShape.Tetrahedron ? faces(shape) : [])
                AddInside(SideShape(face.Length), Array.ConvertAll(face, corner => corners[corner]), order);
            AddInside(shape, corners, order);
        }

        void AddInside(CellShape shape, Vec3[] corners, int order)
        {
            int inner = order - shape switch { CellShape.Quad or CellShape.Hexahedron => 2, CellShape.Tetrahedron => 4, _ => 3 };
            if (inner < 0 || shape < CellShape.Triangle)
                return;
            Vec3[] inset = Inset(shape, corners, order);
            int first = nodes.Count;
            AddCell(shape == CellShape.Wedge ? CellShape.Triangle : shape, shape == CellShape.Wedge ? inset[..3] : inset, inner);
            if (shape != CellShape.Wedge)
                return;

            // The inside of a wedge is taller than it is wide, so it is a line on each node of a triangle.
            List<Vec3> feet = nodes[first..];
            nodes.RemoveRange(first, feet.Count);
            foreach (Vec3 foot in feet)
                AddCell(CellShape.Line, [foot, foot + inset[3] - inset[0]], order - 2);
        }
    }

    /// <summary>
    /// For each node of a cell, its place in another numbering, which is given by its positions in the frame of
    /// <see cref="Nodes"/>. So <c>ours[k] = theirs[order[k]]</c>.
    /// </summary>
    public static int[] MatchNodes(CellType type, ReadOnlySpan<Vec3> positions)
    {
        Vec3[] nodes = Nodes(type);
        int[] order = new int[nodes.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            while (order[k] < positions.Length && (positions[order[k]] - nodes[k]).LengthSquared > 1e-12)
                order[k]++;
            if (order[k] == positions.Length)
                throw new ArgumentException($"no position is that of node {k} of a {type}", nameof(positions));
        }
        return order;
    }

    private static Vec3[] Corners(CellShape shape, double n) => shape switch
    {
        CellShape.Vertex => [default],
        CellShape.Line => [default, new(n, 0, 0)],
        CellShape.Triangle => [default, new(n, 0, 0), new(0, n, 0)],
        CellShape.Quad => [default, new(n, 0, 0), new(n, n, 0), new(0, n, 0)],
        CellShape.Tetrahedron => [.. Corners(CellShape.Triangle, n), new(0, 0, n)],
        CellShape.Pyramid => [.. Corners(CellShape.Quad, n), new(n / 2, n / 2, n)],
        CellShape.Wedge => [.. Corners(CellShape.Triangle, n), new(0, 0, n), new(n, 0, n), new(0, n, n)],
        CellShape.Hexahedron => [.. Corners(CellShape.Quad, n), new(0, 0, n), new(n, 0, n), new(n, n, n), new(0, n, n)],
        _ => [],
    };

    // Each corner moved one step along each of its edges. The apex of a pyramid has four edges and sinks only two layers.
    private static Vec3[] Inset(CellShape shape, Vec3[] corners, int order)
    {
        Vec3[] inset = [.. corners];
        int[] edges = EdgeTable[(int)shape];
        for (int i = 0; i < edges.Length; i++)
        {
            int from = edges[i], to = edges[i ^ 1];
            inset[from] += (corners[to] - corners[from]) / (shape == CellShape.Pyramid && from == 4 ? 2 * order : order);
        }
        return inset;
    }

    // VTK's Lagrange quads, wedges and hexahedra: edges run along the axes, and insides are filled row by row.
    private static List<Vec3> RowByRow(CellShape shape, int order)
    {
        Vec3[] corners = Corners(shape, order);
        List<Vec3> nodes = [.. corners];
        AddEdges(nodes, corners, shape switch
        {
            CellShape.Quad => [0, 1, 1, 2, 3, 2, 0, 3],
            CellShape.Hexahedron => [0, 1, 1, 2, 3, 2, 0, 3, 4, 5, 5, 6, 7, 6, 4, 7, 0, 4, 1, 5, 2, 6, 3, 7],
            _ => EdgeTable[(int)shape],
        }, order);

        // A face is its origin and the corners that its two directions lead to. A wedge's first two are triangles.
        int[] faces = shape switch
        {
            CellShape.Quad => [0, 1, 3],
            CellShape.Hexahedron => [0, 3, 4, 1, 2, 5, 0, 1, 4, 3, 2, 7, 0, 1, 3, 4, 5, 7],
            _ => [0, 1, 2, 3, 4, 5, 0, 1, 3, 1, 2, 4, 2, 0, 5],
        };
        bool wedge = shape == CellShape.Wedge;
        for (int f = 0; f < faces.Length; f += 3)
        {
            Vec3 origin = corners[faces[f]];
            AddLayer(origin, (corners[faces[f + 1]] - origin) / order, (corners[faces[f + 2]] - origin) / order, wedge && f < 6);
        }
        for (int k = 1; k < order && shape != CellShape.Quad; k++)
            AddLayer(new(0, 0, k), new(1, 0, 0), new(0, 1, 0), wedge);
        return nodes;

        void AddLayer(Vec3 origin, Vec3 along, Vec3 across, bool triangular)
        {
            for (int j = 1; j < order; j++)
            {
                for (int i = 1; i < (triangular ? order - j : order); i++)
                    nodes.Add(origin + (i * along) + (j * across));
            }
        }
    }

    private static void AddEdges(List<Vec3> nodes, Vec3[] corners, int[] edges, int order)
    {
        for (int e = 0; e < edges.Length; e += 2)
        {
            for (int i = 1; i < order; i++)
                nodes.Add(corners[edges[e]] + ((corners[edges[e + 1]] - corners[edges[e]]) * i / order));
        }
    }

    // A serendipity cell is the complete one cut off after its edges.
    private static Vec3[] Finish(CellType type, List<Vec3> nodes)
    {
        var scaled = new Vec3[type.NodeCount];
        for (int k = 0; k < scaled.Length; k++)
            scaled[k] = nodes[k] / type.Order;
        return scaled;
    }
}
