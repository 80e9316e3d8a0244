using System.Runtime.CompilerServices;

namespace MeshHub.Formats.TetGen;

/// <summary>An .ele file. Each row has a number, the nodes of a triangle or tetrahedron, and any attributes.</summary>
internal sealed class ElementFile
{
    public ElementFile(InputFile file, NodeFile nodes)
    {
        var rows = new RowReader(file);
        int count = rows.Count(4, "elements"), width = rows.HasValueOnLine() ? rows.Int() : nodes.Dimension + 1;
        CellType type = width switch
        {
            3 or 6 => new(CellShape.Triangle, width / 3),
            4 or 10 when nodes.Dimension == 3 => new(CellShape.Tetrahedron, width / 4),
            _ => throw rows.Text.Error($"an element cannot have {width} nodes in dimension {nodes.Dimension}"),
        };
        AttributeCount = rows.HasValueOnLine() ? rows.Text.CheckCount(rows.Int(), 2L * count, "attributes") : 0;
        rows.Text.ReadLine();
        Attributes = new double[(long)count * AttributeCount];
        int[] indices = ReadRows(rows, nodes, count, width);
        Rows.End(rows, file, count);
        if (type.Order == 2 && count > 0)
            indices = InOurOrder(indices, type, nodes);
        Cells = new(type, indices);
    }

    public CellBlock Cells { get; }

    public int AttributeCount { get; }

    public double[] Attributes { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ReadRows(RowReader rows, NodeFile nodes, int count, int width)
    {
        int[] indices = Arrays.Allocate<int>((long)count * width);
        for (int cell = 0, at = 0; cell < count; cell++)
        {
            rows.Next("an element").ReadInteger();
            for (int k = 0; k < width; k++)
                indices[at++] = nodes.ReadIndex(rows);
            for (int k = 0; k < AttributeCount; k++)
                Attributes[(cell * AttributeCount) + k] = Rows.Optional(rows);
            rows.Text.ReadLine();
        }
        return indices;
    }

    // Other programs write these files with VTK's order of the mid-edge nodes. Their positions tell which it is.
    private static int[] InOurOrder(int[] indices, CellType type, NodeFile nodes)
    {
        int width = type.NodeCount;
        double Distance(int[] places)
        {
            ReadOnlySpan<int> edges = ReferenceCell.Edges(type.Shape);
            double sum = 0;
            for (int row = 0; row < Math.Min(indices.Length, 64 * width); row += width)
            {
                Vec3 At(int node) => nodes.Points[indices[row + places[node]]];
                for (int k = 0; k < edges.Length; k += 2)
                    sum += (At(type.CornerCount + (k / 2)) - (0.5 * (At(edges[k]) + At(edges[k + 1])))).Length;
            }
            return sum;
        }
        int[] order = TetGenFormat.Places(type.Shape), ours = Arrays.Allocate<int>(indices.Length);
        if (2 * Distance(Arrays.Sequence(width)) < Distance(order))
            return indices;
        for (int i = 0; i < ours.Length; i++)
            ours[i] = indices[i - (i % width) + order[i % width]];
        return ours;
    }
}
