using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Su2;

/// <summary>Counts the boundary faces that have no boundary cell, on which SU2 silently applies no condition.</summary>
internal static class OpenBoundary
{
    /// <summary>
    /// Every side of a closed mesh is there twice: in two elements, or in one and as a boundary cell. So their checksums
    /// cancel, which is far quicker to see than it is to find the neighbours.
    /// </summary>
    public static int Count(Mesh mesh)
    {
        ulong total = 0;
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension >= mesh.Dimension - 1))
        {
            CellShape shape = block.Type.Shape;
            int[][] sides = block.Type.Dimension < mesh.Dimension
                ? [Arrays.Sequence(block.Type.NodeCount)]
                : [.. Enumerable.Range(0, ReferenceCell.SideCount(shape))
                    .Select(side => ReferenceCell.Side(shape, side).ToArray())];
            foreach (ulong part in Work.MapRanges(block.Count, (start, end) => Checksum(block, sides, start, end)))
                total ^= part;
        }
        int[] buffer = new int[4];
        return total == 0 ? 0 : FreeSides.Of(mesh).Count(free =>
            mesh.Cells.FindCell(mesh.Dimension - 1, mesh.Cells.Side(free.Cell, free.Side, buffer)) < 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong Checksum(CellBlock block, int[][] sides, int start, int end)
    {
        int width = block.Type.NodeCount;
        ReadOnlySpan<int> nodes = block.Nodes;
        Span<ulong> corners = stackalloc ulong[width];
        ulong total = 0;
        for (int at = start * width; at < end * width; at += width)
        {
            for (int k = 0; k < width; k++)
                corners[k] = Mix((ulong)nodes[at + k] + 1);
            foreach (int[] side in sides)
            {
                ulong sum = 0;
                foreach (int corner in side)
                    sum += corners[corner];
                total ^= Mix(sum);
            }
        }
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value) => Math.BigMul(value, 0x9E3779B97F4A7C15, out ulong low) ^ low;
}
