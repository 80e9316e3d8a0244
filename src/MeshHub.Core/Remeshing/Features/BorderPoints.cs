using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Finds the points of a mesh of tetrahedra that can lie on a border, in one pass over the cells. Each cell adds to each
/// corner a digest of the side opposite. Those cancel where the sides close up round the point, and all have the same labels.
/// </summary>
internal static class BorderPoints
{
    // Each share of the cells needs a sum for every point, so there are only a few.
    private const int MostShares = 4, LeastShare = 1 << 16;

    // The sums are asked for so many cells before their turn.
    private const int Ahead = 16;

    /// <summary>Flags for the points whose digests do not cancel.</summary>
    public static bool[] Of(CellList cells, CellBlock block, Labels labels)
    {
        int first = cells.Start(block), share = Math.Max((block.Count / Math.Min(Work.Threads, MostShares)) + 1, LeastShare);
        ulong[][] sums = Work.MapRanges(
            block.Count, (start, end) => Sum(block, first, labels, start, end, Arrays.Filled(cells.PointCount, 0UL)), share);
        bool[] isOpen = new bool[cells.PointCount];
        for (int point = 0; point < isOpen.Length; point++)
        {
            ulong sum = 0;
            foreach (ulong[] part in sums)
                sum += part[point];
            isOpen[point] = sum != 0;
        }
        return isOpen;
    }

    // The product of a side's three differences is a sum of one term for each edge, whose sign turns with the edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[] Sum(CellBlock block, int first, Labels labels, int start, int end, ulong[] sums)
    {
        ReadOnlySpan<int> nodes = block.Nodes;
        ulong label = 0;
        for (int cell = start; cell < end; cell++)
        {
            ReadOnlySpan<int> later = nodes.Slice(4 * Math.Min(cell + Ahead, end - 1), 4);
            Arrays.Prefetch(in sums[later[0]]);
            Arrays.Prefetch(in sums[later[1]]);
            Arrays.Prefetch(in sums[later[2]]);
            Arrays.Prefetch(in sums[later[3]]);
            if (cell == start || !labels.AreAlike(first + cell, first + cell - 1))
                label = labels.OfCell(first + cell) | 1;
            Corners p = MemoryMarshal.Cast<int, Corners>(nodes)[cell];
            ulong a = Scatter(p.A), b = Scatter(p.B), c = Scatter(p.C), d = Scatter(p.D);
            ulong abd = (a - b) * (b - d) * (d - a), bcd = (b - c) * (c - d) * (d - b);
            ulong cad = (c - a) * (a - d) * (d - c), acb = (a - c) * (c - b) * (b - a);

            // A cell that repeats a corner would cancel with itself.
            sums[p.A] += (label * bcd) + (abd == 0 || bcd == 0 || cad == 0 ? 1UL : 0);
            sums[p.B] += label * cad;
            sums[p.C] += label * abd;
            sums[p.D] += label * acb;
        }
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scatter(int point) => ((ulong)point + 1) * 0x9E3779B97F4A7C15 is var mixed ? mixed ^ (mixed >> 29) : 0;
}
