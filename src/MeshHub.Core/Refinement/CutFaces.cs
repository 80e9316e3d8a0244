namespace MeshHub;

/// <summary>
/// The quadrilateral faces that meet two triangles, as where tetrahedra stand on hexahedra with no pyramid between. Only
/// halving all of such a face gives both sides the same nodes, so its edges and its diagonal are marked together, and its
/// centre is the diagonal's midpoint.
/// </summary>
internal sealed class CutFaces
{
    // The corners of each such face, starting at an end of its diagonal, under each of its five edges.
    private readonly Dictionary<(int, int), List<int[]>> facesAt = [];

    /// <summary>Null for a mesh that has none.</summary>
    public static CutFaces? Of(Mesh mesh)
    {
        CellList cells = mesh.Cells;
        if (mesh.Dimension < 3 || cells.Blocks.All(block => block.Type.IsSimplex) ||
            cells.Blocks.All(block => block.Type.Dimension < 3 || block.Type.Shape == CellShape.Hexahedron))
        {
            return null;
        }
        var found = new CutFaces();
        Span<int> buffer = stackalloc int[4];
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type is { Dimension: 3, IsSimplex: false }))
        {
            for (int cell = cells.Start(block), end = cell + block.Count; cell < end; cell++)
            {
                for (int side = 0; side < cells.SideCount(cell); side++)
                {
                    if (cells.Sides[cell][side] == SideTable.Boundary &&
                        cells.Side(cell, side, buffer) is [var a, var b, var c, var d])
                        found.Add(cells, [a, b, c, d], [b, c, d, a]);
                }
            }
        }
        return found.facesAt.Count > 0 ? found : null;
    }

    /// <summary>The other edges that must be marked with this one.</summary>
    public IEnumerable<(int A, int B)> TiedTo(int a, int b) => facesAt.GetValueOrDefault(Ordered(a, b))?.SelectMany(Edges) ?? [];

    /// <summary>The diagonal of a face, if it is one of these.</summary>
    public (int A, int B)? DiagonalOf(ReadOnlySpan<int> quad) =>
        facesAt.ContainsKey(Ordered(quad[0], quad[2])) ? (quad[0], quad[2])
        : facesAt.ContainsKey(Ordered(quad[1], quad[3])) ? (quad[1], quad[3]) : null;

    private static (int, int) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private static (int A, int B)[] Edges(int[] c) => [(c[0], c[1]), (c[1], c[2]), (c[2], c[3]), (c[3], c[0]), (c[0], c[2])];

    private void Add(CellList cells, params int[][] turns)
    {
        // A collapsed face has its diagonal as an edge of its own.
        if (turns[0].Distinct().Count() < 4 || Array.Find(turns, c => cells.Edges.Find(c[0], c[2]) >= 0) is not { } face)
            return;
        foreach ((int a, int b) in Edges(face))
        {
            facesAt.TryAdd(Ordered(a, b), []);
            facesAt[Ordered(a, b)].Add(face);
        }
    }
}
