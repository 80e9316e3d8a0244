namespace MeshHub;

/// <summary>Divides every edge of every cell into the same number of parts.</summary>
internal sealed class LatticeRefinement(Mesh mesh, int factor)
{
    private readonly CellForest forest = new(mesh);
    private readonly Dictionary<(CellShape, int), LatticeTemplate> templates = [];

    // A point on an edge or face is known to all its cells by its (corner, weight) pairs in ascending order.
    private readonly Dictionary<(long, long, long, long), int> shared = [];
    private int[] lattice = [];

    public MeshEdit Refine()
    {
        var splitter = new CellSplitter(forest);
        HangingNodes.Close(forest, splitter);
        for (int node = forest.FirstCell, count = forest.Count; node < count; node++)
        {
            if (!forest.IsLeaf(node) || forest.Shape(node) == CellShape.Vertex)
                continue;
            if (factor == 2)
            {
                splitter.SplitRegularly(node);
                continue;
            }
            forest.Split(node, SplitKind.Block);
            if (!splitter.Faces.IsOddPolygon(node))
                AddChildren(node, forest.Shape(node), forest.Corners(node));
            else
                Array.ForEach([.. splitter.Faces.Triangles(forest.Corners(node)).Chunk(3)],
                    triangle => AddChildren(node, CellShape.Triangle, triangle));
        }
        return ForestEdit.Of(forest, []);
    }

    private void AddChildren(int node, CellShape shape, ReadOnlySpan<int> c)
    {
        int diagonal = shape == CellShape.Tetrahedron ? Diagonal(forest.Points.Positions, c) : 0;
        if (!templates.TryGetValue((shape, diagonal), out LatticeTemplate? template))
            templates[(shape, diagonal)] = template = new(shape, factor, diagonal);
        Array.Resize(ref lattice, Math.Max(lattice.Length, template.Points.Count));
        Span<int> buffer = stackalloc int[8];
        for (int i = 0; i < template.Points.Count; i++)
            lattice[i] = Point(CellSplitter.Pick(c, template.Points[i].Corners, buffer), template.Points[i].Weights);
        foreach ((CellShape childShape, int[] picks) in template.Children)
            forest.AddChild(node, childShape, CellSplitter.Pick(lattice, picks, buffer));
    }

    private int Point(ReadOnlySpan<int> parents, double[] weights)
    {
        if (parents.Length is 1 or > 4)
            return parents.Length == 1 ? parents[0] : forest.Points.Blend(parents, weights);
        Span<long> pairs = stackalloc long[4];
        for (int k = 0; k < parents.Length; k++)
            pairs[k] = ((long)parents[k] << 32) + (long)Math.Round(weights[k] * factor * factor);
        pairs.Sort();
        if (!shared.TryGetValue((pairs[0], pairs[1], pairs[2], pairs[3]), out int point))
            shared[(pairs[0], pairs[1], pairs[2], pairs[3])] = point = forest.Points.Blend(parents, weights);
        return point;
    }

    private static int Diagonal(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c) => LatticeTemplate.ShortestDiagonal(
        x[c[0]] + x[c[1]], x[c[1]] + x[c[2]], x[c[2]] + x[c[0]], x[c[0]] + x[c[3]], x[c[1]] + x[c[3]], x[c[2]] + x[c[3]]);
}
