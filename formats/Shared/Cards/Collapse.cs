using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// A simpler cell that a format writes as a brick or a quad with repeated nodes. Any way of repeating them is understood,
/// and the cell keeps the sense of the brick.
/// </summary>
/// <param name="Shape">The true shape.</param>
/// <param name="Places">For each corner and then each edge of that shape, the place of its node in the brick or quad.</param>
internal sealed record Collapse(CellShape Shape, int[] Places)
{
    /// <summary>The type of first or second order with nodes on corners and edges only.</summary>
    public static CellType TypeOf(CellShape shape, int order) => new(shape, order, order > 1 && !((CellType)shape).IsSimplex);

    /// <summary>Whether a cell has nodes only on its corners and edges, as all cells of these formats do.</summary>
    public static bool IsPlain(CellType type) => type.Order <= 2 && type == TypeOf(type.Shape, type.Order);

    /// <summary>Says which corners are the same, in four bits for each; zero if all differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Pattern(ReadOnlySpan<int> corners)
    {
        int pattern = 0;
        for (int k = 1; k < corners.Length; k++)
        {
            int first = 0;
            while (corners[first] != corners[k])
                first++;
            pattern |= (k - first) << (4 * k);
        }
        return pattern;
    }

    /// <summary>What these corners of a brick or quad make; null if it is none of the standard shapes.</summary>
    public static Collapse? Of(CellShape host, int[] corners)
    {
        int[] distinct = [.. corners.Distinct()];
        int[]? own = host == CellShape.Quad
            ? (Loop(corners) is { Length: 3 } triangle ? triangle : null)
            : Solid(corners, distinct);
        if (own is null)
            return null;
        CellShape shape = own.Length switch
        {
            3 => CellShape.Triangle,
            4 => CellShape.Tetrahedron,
            5 => CellShape.Pyramid,
            _ => CellShape.Wedge,
        };
        List<int> places = [.. own.Select(node => Array.IndexOf(corners, node))];
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        for (int e = 0; e < edges.Length; e += 2)
        {
            // Only the brick 1 2 3 4 4 4 4 4 lacks one of its tetrahedron's edges.
            int edge = EdgeBetween(host, corners, own[edges[e]], own[edges[e + 1]]);
            places.Add(edge < 0 ? -1 : corners.Length + edge);
        }
        return new(shape, [.. places]);
    }

    /// <summary>
    /// The other way: for each node of a <paramref name="host"/> whose corners are those corners of a cell, the cell's node.
    /// A collapsed edge has its corner, and an edge of a linear cell has -1.
    /// </summary>
    public static int[] Expand(CellType cell, CellType host, ReadOnlySpan<int> corners)
    {
        List<int> nodes = [.. corners];
        ReadOnlySpan<int> edges = host.Order > 1 ? ReferenceCell.Edges(host.Shape) : [];
        for (int e = 0; e < edges.Length; e += 2)
        {
            (int from, int to) = (corners[edges[e]], corners[edges[e + 1]]);
            nodes.Add(from == to ? from : cell.Order == 1 ? -1
                : cell.CornerCount + EdgeBetween(cell.Shape, Arrays.Sequence(cell.CornerCount), from, to));
        }
        return [.. nodes];
    }

    private static int[]? Solid(int[] corners, int[] distinct)
    {
        // The faces that are left, as seen from inside.
        List<int[]> faces = [];
        for (int side = 0; side < 6; side++)
        {
            int[] face = Loop([.. ReferenceCell.Side(CellShape.Hexahedron, side).ToArray().Select(k => corners[k]).Reverse()]);
            if (face.Length >= 3)
                faces.Add(face);
        }
        int[][] triangles = [.. faces.Where(face => face.Length == 3)], quads = [.. faces.Where(face => face.Length == 4)];
        int[] FromFirst(int[] face) =>
            Array.IndexOf(face, distinct.First(face.Contains)) is var start ? [.. face[start..], .. face[..start]] : [];

        switch (distinct.Length, triangles.Length, quads.Length)
        {
            case (4, > 0, _):
                int[] tetrahedron = [.. triangles[0], distinct.Except(triangles[0]).Single()];
                return IsEven([.. tetrahedron.Select(node => Array.IndexOf(distinct, node))])
                    ? distinct
                    : [distinct[0], distinct[2], distinct[1], distinct[3]];
            case (5, 4, 1):
                return [.. FromFirst(quads[0]), distinct.Except(quads[0]).Single()];
            case (6, 2, 3) when !triangles[0].Intersect(triangles[1]).Any():
                int[] bottom = FromFirst(triangles[triangles[0].Contains(corners[0]) ? 0 : 1]);
                int[] top = [.. bottom.SelectMany(node => distinct.Except(bottom)
                    .Where(other => EdgeBetween(CellShape.Hexahedron, corners, node, other) >= 0))];
                return top.Length == 3 && top.Distinct().Count() == 3 ? [.. bottom, .. top] : null;
            default:
                return null;
        }
    }

    // A loop without its edges of no length; empty if it still passes a node twice.
    private static int[] Loop(int[] nodes)
    {
        int[] loop =
            [.. nodes.Where((node, k) => k == 0 || (node != nodes[k - 1] && nodes[k..].Any(later => later != nodes[0])))];
        return loop.Distinct().Count() == loop.Length ? loop : [];
    }

    private static bool IsEven(int[] order) =>
        order.Select((value, k) => order[..k].Count(other => other > value)).Sum() % 2 == 0;

    private static int EdgeBetween(CellShape shape, int[] corners, int a, int b)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        for (int end = 0; end < edges.Length; end++)
        {
            if (corners[edges[end]] == a && corners[edges[end ^ 1]] == b)
                return end / 2;
        }
        return -1;
    }
}
