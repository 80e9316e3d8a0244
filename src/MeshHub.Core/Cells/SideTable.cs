using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Which cell of the same dimension lies across each side of each cell. Every side is matched at its lowest point, so
/// points are worked on in parallel.
/// </summary>
public sealed class SideTable
{
    /// <summary>The neighbour across a side that no other cell has.</summary>
    public const int Boundary = -1;

    /// <summary>The neighbour across a side that three or more cells share.</summary>
    public const int NonManifold = -2;

    private readonly int[] offsets;
    private readonly int[] across;

    internal SideTable(CellList cells)
    {
        offsets = Arrays.Allocate<int>(cells.Count + 1);
        for (int cell = 0; cell < cells.Count; cell++)
            offsets[cell] = cells.SideCount(cell);
        offsets[^1] = 0;
        across = Arrays.Filled(Arrays.CountsToOffsets(offsets), Boundary);
        IndexLists pointCells = cells.PointCells;
        Work.ForRanges(cells.PointCount, (start, end) => Match(cells, pointCells, start, end), 2048);
    }

    /// <summary>For each side of a cell: the neighbour, <see cref="Boundary"/> or <see cref="NonManifold"/>.</summary>
    public ReadOnlySpan<int> this[int cell] => across.AsSpan(offsets[cell], offsets[cell + 1] - offsets[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Match(CellList cells, IndexLists pointCells, int start, int end)
    {
        List<Entry> entries = [];
        Span<int> buffer = stackalloc int[16];
        for (int point = start; point < end; point++)
        {
            entries.Clear();
            int previous = -1;
            foreach (int cell in pointCells[point])
            {
                // A collapsed cell lists a corner twice.
                for (int side = 0; cell != previous && side < offsets[cell + 1] - offsets[cell]; side++)
                {
                    if (KeyAt(point, cells.Side(cell, side, buffer)) is >= 0 and var key)
                        entries.Add(new(key, cell, offsets[cell] + side));
                }
                previous = cell;
            }
            Span<Entry> sorted = CollectionsMarshal.AsSpan(entries);
            sorted.Sort();
            for (int first = 0, last; first < sorted.Length; first = last)
            {
                for (last = first + 1; last < sorted.Length && sorted[last].Key == sorted[first].Key;)
                    last++;
                for (int k = first; k < last && last - first > 1; k++)
                    across[sorted[k].Slot] = last - first == 2 ? sorted[first + last - 1 - k].Cell : NonManifold;
            }
        }
    }

    // The two neighbours of the lowest corner along the side, and its size, tell the sides at a point apart.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long KeyAt(int point, ReadOnlySpan<int> side)
    {
        int at = -1;
        for (int k = 0; k < side.Length; k++)
        {
            if (side[k] < point)
                return -1;
            at = side[k] == point ? k : at;
        }
        if (at < 0)
            return -1;
        int a = side[at == side.Length - 1 ? 0 : at + 1], b = side[at == 0 ? side.Length - 1 : at - 1];
        return ((long)Math.Min(a, b) << 32) + ((long)Math.Max(a, b) << 1) + (side.Length & 1);
    }

    private readonly record struct Entry(long Key, int Cell, int Slot) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Key.CompareTo(other.Key);
    }
}
