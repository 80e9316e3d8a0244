namespace MeshHub.Plugins.Refine;

public sealed record UniformOptions
{
    [Option("Divide each edge into this many parts.", Min = 2, Max = 1000)]
    public int Factor { get; init; } = 2;
}

[Strategy("uniform", "Divides every edge of every cell, of any shape. With a selection it works as 'red-green' does.")]
public sealed class UniformStrategy(UniformOptions options) : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request)
    {
        if (options.Factor > 2 && request.Context.HasSelection)
            throw new UsageException("refine --factor divides every cell, and takes no selection");
        if (options.Factor == 2 && (request.Context.HasSelection || request.Mesh.Hanging.Count > 0))
            return new RedGreenStrategy().Refine(request);
        RequireRoom(request.Mesh, 1, request.Context);
        return Subdivision.Uniform(request.Mesh, options.Factor);
    }

    internal void RequireRoom(Mesh mesh, int levels, IStageContext context) => context.RequireRoom(
        (long)Math.Min(
            mesh.Cells.Blocks.Sum(block => block.Count * Math.Pow(options.Factor, block.Type.Dimension * levels)), 1e18));
}

[Strategy("red-green", "Halves every edge of the selected cells, of any shape, and closes the border with transition cells.")]
public sealed class RedGreenStrategy : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request) =>
        Subdivision.RedGreen(request.WithRoomToHalve(), request.Selected, request.Hanging);
}

[Strategy("longest-edge", "Bisects triangles and tetrahedra at their longest edge (Rivara), which adds the fewest cells. " +
    "Halving all edges takes two or three levels.")]
public sealed class LongestEdgeStrategy : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request) =>
        Subdivision.LongestEdge(request.Conforming("longest-edge").Mesh, request.Selected);
}

[Strategy("four-triangle", "Bisects at every edge (Rivara), which makes 4 triangles or 8 tetrahedra of each selected cell.")]
public sealed class FourTriangleStrategy : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request) =>
        Subdivision.FourTriangle(request.Conforming("four-triangle").WithRoomToHalve(), request.Selected);
}

/// <summary>The two ways to split a triangle whose three edges are marked.</summary>
public enum ThreeEdgeTemplate
{
    Regular,
    Bisection,
}

public sealed record EdgeTemplateOptions
{
    [Option("Split a face with three marked edges into four similar triangles (regular), or at its longest edge first " +
        "(bisection).")]
    public ThreeEdgeTemplate Template { get; init; }

    [Option("Mark only those edges of the selected cells whose midpoint makes the expression true.")]
    public IExpression? Edges { get; init; }
}

[Strategy("edge-template", "Splits exactly the marked edges of triangles and tetrahedra, and nothing else.")]
public sealed class EdgeTemplateStrategy(EdgeTemplateOptions options) : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request)
    {
        Mesh mesh = request.Conforming("edge-template").Mesh;
        EdgeTable table = mesh.Cells.Edges;
        bool[] isSelected = new bool[table.Count], endsOne = new bool[mesh.Points.Length];
        int[] cells = Arrays.IndicesOf(request.Selected);
        Work.ForRanges(cells.Length, (start, end) =>
        {
            foreach (int cell in cells.AsSpan(start..end))
            {
                ReadOnlySpan<int> c = mesh.Cells.Corners(cell), edges = ReferenceCell.Edges(mesh.Cells.TypeOf(cell).Shape);
                for (int k = 0; k < edges.Length; k += 2)
                {
                    // A flag is written only once, since threads that write near each other slow each other down.
                    if (table.Find(c[edges[k]], c[edges[k + 1]]) is >= 0 and var edge && !isSelected[edge])
                        isSelected[edge] = endsOne[c[edges[k]]] = endsOne[c[edges[k + 1]]] = true;
                }
            }
        }, 4096);
        Func<Vec3, double>? test = options.Edges?.Anywhere(mesh);
        bool IsMarked(int a, int b) => endsOne[a] && isSelected[table.Find(a, b)] && request.IsTooLong?.Invoke(a, b) != false &&
            test?.Invoke(Vec3.Midpoint(mesh.Points[a], mesh.Points[b])) is null or > 0 or < 0;
        if (request.IsTooLong is null && test is null)
            request.WithRoomToHalve();
        return Subdivision.Edges(mesh, IsMarked, options.Template == ThreeEdgeTemplate.Bisection);
    }
}

/// <summary>What the strategies check before they start.</summary>
internal static class Requests
{
    public static RefinementRequest Conforming(this RefinementRequest request, string strategy) =>
        request.Hanging
            ? throw new UsageException($"the strategy '{strategy}' leaves no hanging nodes; 'red-green' can")
            : request;

    /// <summary>The mesh, once it is clear that every selected cell may have all its edges halved.</summary>
    public static Mesh WithRoomToHalve(this RefinementRequest request)
    {
        CellList cells = request.Mesh.Cells;
        long count = cells.Count;
        foreach (CellBlock block in cells.Blocks)
        {
            long selected = request.Selected.Span.Slice(cells.Start(block), block.Count).Count(true);
            count += selected * ((1 << block.Type.Dimension) - 1);
        }
        request.Context.RequireRoom(count);
        return request.Mesh;
    }
}
