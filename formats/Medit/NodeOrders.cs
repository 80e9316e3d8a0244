namespace MeshHub.Formats.Medit;

/// <summary>
/// Puts the nodes of high-order cells in our order. libMeshb leaves their order to the file, which may give it in a section
/// such as TetrahedraP2Ordering. Failing that, types without a customary order go by where their nodes lie.
/// </summary>
internal sealed class NodeOrders(InputFile file)
{
    private const int MostSamples = 50;
    private readonly Dictionary<CellType, int[]> declared = [];

    /// <summary>Each row places a node by whole steps: barycentric in a simplex, and else along the axes.</summary>
    public void Read(MeditInput input, Keyword section)
    {
        CellType type = section.Type;
        bool isBarycentric = type.Shape is CellShape.Triangle or CellShape.Tetrahedron or CellShape.Wedge;
        int width = type.Dimension + (isBarycentric ? 1 : 0);
        long[] steps = new long[(long)input.Count(width, section) * width];
        input.Integers(steps);
        if (type.Shape == CellShape.Pyramid || type.Order == 1)
            return;
        Vec3[] positions = new Vec3[steps.Length / width];
        for (int node = 0; node < positions.Length; node++)
        {
            double Along(int axis) => axis < type.Dimension ? steps[((node + 1) * width) - type.Dimension + axis] : 0;
            positions[node] = new Vec3(Along(0), Along(1), Along(2)) / type.Order;
        }
        declared[type] = Match(ReferenceCell.Nodes(type), positions, 1e-9)
            ?? throw input.Text.Error($"'{section.Name}' does not name each node of the cell once");
    }

    public CellBlock InOurOrder(CellBlock block, Vec3[] points)
    {
        if (block.Count == 0 ||
            (!declared.TryGetValue(block.Type, out int[]? places) && Keywords.OfCells(block.Type) is not null))
            return block;
        if (block.Nodes.Span.ContainsAnyExceptInRange(0, points.Length - 1) || points.Length == 0)
            throw file.Error($"a cell of type {block.Type} refers to a vertex that is not defined");
        places = declared.GetValueOrDefault(block.Type) ?? ByPosition(block, points);
        int[] nodes = Arrays.Allocate<int>(block.Nodes.Length);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = block.Nodes[i - (i % places.Length) + places[i % places.Length]];
        return block.WithNodes(nodes);
    }

    // Corners come first. A strongly curved cell may mislead, so the order that most of a sample agree on is taken.
    private int[] ByPosition(CellBlock block, Vec3[] points)
    {
        Vec3[] reference = ReferenceCell.Nodes(block.Type);
        int[]? Judge(int cell)
        {
            Vec3[] nodes = Array.ConvertAll(block[cell].ToArray(), node => points[node]);
            return Match(Array.ConvertAll(reference, at => Straight(block.Type.Shape, nodes, at)), nodes,
                double.PositiveInfinity);
        }
        int step = Math.Max(block.Count / MostSamples, 1);
        return Enumerable.Range(0, block.Count / step).Select(i => Judge(i * step)).OfType<int[]>()
            .GroupBy(places => string.Join(' ', places)).MaxBy(same => same.Count())?.First()
            ?? throw file.Error($"the order of the nodes in its cells of type {block.Type} is neither declared nor evident");
    }

    // For each wanted position the nearest of those given; null unless each is used once.
    private static int[]? Match(Vec3[] wanted, Vec3[] given, double within)
    {
        if (wanted.Length != given.Length)
            return null;
        int[] places =
            Array.ConvertAll(wanted, at => Enumerable.Range(0, given.Length).MinBy(k => (given[k] - at).LengthSquared));
        return places.Distinct().Count() == places.Length &&
            places.Zip(wanted).All(pair => (given[pair.First] - pair.Second).Length <= within)
            ? places
            : null;
    }

    // Where a point of the reference cell lies in the straight cell on these corners.
    private static Vec3 Straight(CellShape shape, Vec3[] corners, Vec3 at)
    {
        static Vec3 Between(Vec3 a, Vec3 b, double share) => a + (share * (b - a));
        Vec3 InTriangle(int first) =>
            corners[first] + (at.X * (corners[first + 1] - corners[first])) + (at.Y * (corners[first + 2] - corners[first]));
        Vec3 InQuad(int first, double x, double y) =>
            Between(Between(corners[first], corners[first + 1], x), Between(corners[first + 3], corners[first + 2], x), y);
        return shape switch
        {
            CellShape.Line => Between(corners[0], corners[1], at.X),
            CellShape.Triangle => InTriangle(0),
            CellShape.Quad => InQuad(0, at.X, at.Y),
            CellShape.Tetrahedron => InTriangle(0) + (at.Z * (corners[3] - corners[0])),
            CellShape.Pyramid when at.Z == 1 => corners[4],
            CellShape.Pyramid =>
                Between(InQuad(0, (at.X - (at.Z / 2)) / (1 - at.Z), (at.Y - (at.Z / 2)) / (1 - at.Z)), corners[4], at.Z),
            CellShape.Wedge => Between(InTriangle(0), InTriangle(3), at.Z),
            _ => Between(InQuad(0, at.X, at.Y), InQuad(4, at.X, at.Y), at.Z),
        };
    }
}
