using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Finds cells of one dimension on the same corners, in any order. Each is compared at its lowest corner.</summary>
public static class DuplicateCells
{
    /// <summary>For each cell, the first cell with the same corners: itself, unless it is a duplicate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Originals(CellList cells)
    {
        int[] originals = Arrays.Sequence(cells.Count), lowest = Arrays.Allocate<int>(cells.Count);
        ulong[] digests = Arrays.Allocate<ulong>(cells.Count);
        Work.ForRanges(cells.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                (lowest[cell], digests[cell]) = (int.MaxValue, (ulong)cells.TypeOf(cell).Dimension);
                foreach (int corner in cells.Corners(cell))
                {
                    ulong mixed = (ulong)(corner + 1) * 0x9E3779B97F4A7C15;
                    (lowest[cell], digests[cell]) =
                        (Math.Min(lowest[cell], corner), digests[cell] + ((mixed ^ (mixed >> 29)) * (mixed >> 32)));
                }
            }
        });
        IndexLists atPoint = IndexLists.ByKey(lowest, cells.PointCount);
        Work.ForRanges(cells.PointCount, (start, end) => Compare(cells, atPoint, digests, originals, start, end));
        return originals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compare(CellList cells, IndexLists atPoint, ulong[] digests, int[] originals, int start, int end)
    {
        // The digest goes above the cell's index, so that sorting puts equal cells together, the first in front.
        List<ulong> keys = [];
        for (int point = start; point < end; point++)
        {
            keys.Clear();
            foreach (int cell in atPoint[point])
                keys.Add(((digests[cell] ^ (digests[cell] << 32)) & 0xFFFFFFFF00000000) | (uint)cell);
            Span<ulong> sorted = CollectionsMarshal.AsSpan(keys);
            sorted.Sort();
            for (int k = 1, run = 0; k < sorted.Length; k++)
            {
                run = sorted[k] >> 32 == sorted[run] >> 32 ? run : k;
                for (int j = run, cell = (int)sorted[k]; j < k && originals[cell] == cell; j++)
                    originals[cell] = AreEqual(cells, (int)sorted[j], cell) ? (int)sorted[j] : cell;
            }
        }
    }

    private static bool AreEqual(CellList cells, int a, int b) => cells.TypeOf(a).Dimension == cells.TypeOf(b).Dimension &&
        !cells.Corners(a).ContainsAnyExcept(cells.Corners(b)) && !cells.Corners(b).ContainsAnyExcept(cells.Corners(a));
}
