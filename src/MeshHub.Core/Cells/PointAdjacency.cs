using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Turns cell-to-point lists around.</summary>
internal static class PointAdjacency
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IndexLists CellsAround(CellList cells)
    {
        int[] offsets = new int[cells.PointCount + 1];
        foreach (CellBlock block in cells.Blocks)
        {
            for (int i = 0; i < block.Count; i++)
            {
                foreach (int point in Corners(block, i))
                    offsets[point]++;
            }
        }
        int[] around = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        int[] next = offsets[..^1];
        int cell = 0;
        foreach (CellBlock block in cells.Blocks)
        {
            for (int i = 0; i < block.Count; i++, cell++)
            {
                foreach (int point in Corners(block, i))
                    around[next[point]++] = cell;
            }
        }
        return new(offsets, around);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<int> Corners(CellBlock block, int cell) =>
        block.Type.Order == 1 ? block[cell] : block[cell][..block.Type.CornerCount];
}
