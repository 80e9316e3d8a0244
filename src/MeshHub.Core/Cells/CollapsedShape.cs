using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A simpler cell that is stored as a quad, pyramid, wedge or brick with repeated corners. Any way of repeating them is
/// understood, and the cell keeps the sense of its host.
/// </summary>
public sealed class CollapsedShape
{
    private static readonly ConcurrentDictionary<long, CollapsedShape?> Known = [];

    // For each corner of the host, the first that is the same point.
    private readonly int[] leaders;
    private int[]? withFaceNodes;

    private CollapsedShape(CellShape host, int[] leaders, int[] own)
    {
        this.leaders = leaders;
        Shape = own.Length == 3 ? CellShape.Triangle : CellShape.Tetrahedron + (byte)(own.Length - 4);
        List<int> places = [.. own];
        ReadOnlySpan<int> edges = ReferenceCell.Edges(Shape);
        for (int e = 0; e < edges.Length; e += 2)
        {
            int edge = EdgeBetween(host, leaders, own[edges[e]], own[edges[e + 1]]);
            places.Add(edge < 0 ? -1 : leaders.Length + edge);
        }
        Places = places.ToArray();
    }

    /// <summary>The true shape.</summary>
    public CellShape Shape { get; }

    /// <summary>
    /// For each corner and then each edge of that shape, the place of its node in the host. The brick 1 2 3 4 4 4 4 4 lacks one
    /// of its tetrahedron's edges, which has -1.
    /// </summary>
    public ReadOnlyArray<int> Places { get; }

    /// <summary>What the corners of a cell make; null if they all differ, or make none of the standard shapes.</summary>
    public static CollapsedShape? Of(CellShape host, ReadOnlySpan<int> corners) => Pattern(host, corners) is not 0 and var pattern
        ? Known.GetOrAdd(((long)pattern << 8) + (long)host, Find)
        : null;

    /// <summary>Whether a cell of a fixed shape other than a simplex lists a corner twice.</summary>
    internal static bool Repeats(CellShape host, ReadOnlySpan<int> corners) => Pattern(host, corners) != 0;

    /// <summary>Replaces any cell's shape by its true one, and returns the corners of that. The buffer holds six.</summary>
    internal static ReadOnlySpan<int> Resolve(ref CellShape shape, ReadOnlySpan<int> corners, Span<int> buffer)
    {
        if (Of(shape, corners) is not { } found)
            return corners;
        int count = new CellType(shape = found.Shape).CornerCount;
        for (int k = 0; k < count; k++)
            buffer[k] = corners[found.Places[k]];
        return buffer[..count];
    }

    /// <summary>A loop without its edges of no length; empty if it still passes a node twice.</summary>
    internal static int[] Loop(int[] nodes)
    {
        int[] loop =
            [.. nodes.Where((node, k) => k == 0 || (node != nodes[k - 1] && nodes[k..].Any(later => later != nodes[0])))];
        return loop.Distinct().Count() == loop.Length ? loop : [];
    }

    /// <summary>The true type in a host of some type, and the places of its nodes; none if the host lacks any of them.</summary>
    internal ReadOnlySpan<int> In(CellType host, out CellType type)
    {
        type = new(Shape, host.Order, host.Serendipity && !new CellType(Shape).IsSimplex);
        ReadOnlySpan<int> places = host.Order > 2 ? default
            : type.NodeCount <= Places.Length ? Places.Span[..type.NodeCount]
            : withFaceNodes ??= WithFaceNodes(host, type);
        return places.Contains(-1) ? default : places;
    }

    // For each corner, in four bits, how far back the same point first came.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Pattern(CellShape host, ReadOnlySpan<int> corners)
    {
        if (host is not (CellShape.Quad or (>= CellShape.Pyramid and <= CellShape.Hexahedron)))
            return 0;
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

    private static CollapsedShape? Find(long key)
    {
        var host = (CellShape)(key & 255);
        int[] leaders =
            [.. Enumerable.Range(0, new CellType(host).CornerCount).Select(k => k - (int)((key >> (8 + (4 * k))) & 15))];
        int[]? own = host != CellShape.Quad ? Solid(host, leaders) : Loop(leaders) is { Length: 3 } triangle ? triangle : null;
        return own is null ? null : new(host, leaders, own);
    }

    private static int[]? Solid(CellShape host, int[] corners)
    {
        // The faces that are left, as seen from inside.
        int[][] faces = [.. Enumerable.Range(0, ReferenceCell.SideCount(host))
            .Select(side => Loop([.. ReferenceCell.Side(host, side).ToArray().Select(k => corners[k]).Reverse()]))];
        int[][] triangles = [.. faces.Where(face => face.Length == 3)], quads = [.. faces.Where(face => face.Length == 4)];
        int[] distinct = [.. corners.Distinct()];
        int[] FromFirst(int[] face) =>
            Array.IndexOf(face, distinct.First(face.Contains)) is var start ? [.. face[start..], .. face[..start]] : [];

        switch (distinct.Length, triangles.Length, quads.Length)
        {
            case (4, > 0, _):
                int[] tetrahedron = [.. triangles[0], distinct.Except(triangles[0]).Single()];
                return IsEven(tetrahedron) ? distinct : [distinct[0], distinct[2], distinct[1], distinct[3]];
            case (5, 4, 1):
                return [.. FromFirst(quads[0]), distinct.Except(quads[0]).Single()];
            case (6, 2, 3) when !triangles[0].Intersect(triangles[1]).Any():
                int[] bottom = FromFirst(triangles[triangles[0].Contains(corners[0]) ? 0 : 1]);
                int[] top = [.. bottom.SelectMany(node => distinct.Except(bottom)
                    .Where(other => EdgeBetween(host, corners, node, other) >= 0))];
                return top.Length == 3 && top.Distinct().Count() == 3 ? [.. bottom, .. top] : null;
            default:
                return null;
        }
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

    private int[] WithFaceNodes(CellType host, CellType type)
    {
        int[][] inHost = ShapeFunctions.Supports(host);
        return [.. Places, .. ShapeFunctions.Supports(type).Skip(Places.Length).Select(face => Array.FindIndex(inHost,
            around => around.Select(k => leaders[k]).Order().SequenceEqual(face.Select(k => Places[k]).Order())))];
    }
}
