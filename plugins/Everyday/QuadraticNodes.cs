using System.Collections.Concurrent;

namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Tells the nodes of a cell of first or second order by the corners that each lies between, written as one bit for each
/// corner. That is enough to find the nodes of a cell that is made from another: its side, or its sweep.
/// </summary>
internal static class QuadraticNodes
{
    private static readonly ConcurrentDictionary<CellType, int[]> Known = [];

    /// <summary>For each node of a fixed type, the corners of the vertex, edge, face or cell that it is the centre of.</summary>
    public static int[] Between(CellType type) => Known.GetOrAdd(type, static type =>
    {
        Vec3[] nodes = ReferenceCell.Nodes(type);
        int[] all = Arrays.Sequence(type.CornerCount);
        int[][] parts =
        [
            .. all.Chunk(1), .. ReferenceCell.Edges(type.Shape).ToArray().Chunk(2),
            .. Enumerable.Range(0, ReferenceCell.SideCount(type.Shape))
                .Select(side => ReferenceCell.Side(type.Shape, side).ToArray()),
            all,
        ];
        Vec3 Center(int[] part) => part.Aggregate(default(Vec3), (sum, corner) => sum + nodes[corner]) / part.Length;
        return Array.ConvertAll(nodes, node => parts.First(part => (Center(part) - node).Length < 1e-9).Sum(k => 1 << k));
    });

    /// <summary>The node of a cell that lies between the corners at some positions of a list of its corners.</summary>
    public static int Find(CellType type, ReadOnlySpan<int> corners, int positions)
    {
        int wanted = 0;
        for (int k = 0; k < corners.Length; k++)
            wanted |= ((positions >> k) & 1) << corners[k];
        return Array.IndexOf(Between(type), wanted);
    }

    /// <summary>The type of second order with that shape. Only shapes with quadrilateral faces have two.</summary>
    public static CellType TypeOf(CellShape shape, bool serendipity) =>
        shape == CellShape.Vertex ? shape : new CellType(shape, 2, serendipity && !new CellType(shape).IsSimplex);

    /// <summary>Adds a side of a cell, of the cell's order, facing outwards or else inwards.</summary>
    public static void AddSide(this CellListBuilder builder, CellList cells, int cell, int side, bool inwards = false)
    {
        CellType type = cells.TypeOf(cell);
        ReadOnlySpan<int> given = type.Order == 1 ? cells.Side(cell, side, stackalloc int[4])
            : ReferenceCell.Side(type.Shape, side);
        Span<int> corners = given.Length <= 64 ? stackalloc int[given.Length] : new int[given.Length];
        given.CopyTo(corners);
        if (inwards)
            corners.Reverse();
        if (type.Order == 1)
        {
            builder.Add(ReferenceCell.SideShape(corners.Length), corners);
            return;
        }
        CellType own = TypeOf(ReferenceCell.SideShape(corners.Length), type.Serendipity);
        Span<int> nodes = stackalloc int[own.NodeCount];
        for (int k = 0; k < nodes.Length; k++)
            nodes[k] = cells[cell][Find(type, corners, Between(own)[k])];
        builder.Add(own, nodes);
    }

    /// <summary>Refuses a mesh with cells above second order.</summary>
    public static void Require(Mesh mesh, string stage)
    {
        if (mesh.Cells.Blocks.FirstOrDefault(block => block.Type.Order > 2) is { } high)
        {
            throw new MeshHubException($"{stage}: the mesh has {high.Count:N0} cells of type {high.Type}, and this stage takes "
                + "second order at most; put 'order --order 2' before it");
        }
    }
}
