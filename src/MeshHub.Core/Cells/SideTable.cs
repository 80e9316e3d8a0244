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
        CellBlock? tetrahedra = cells.Find(CellShape.Tetrahedron), triangles = cells.Find(CellShape.Triangle);
        int firstTriangle = triangles is null ? 0 : cells.Start(triangles), triangleCount = triangles?.Count ?? 0;
        int firstTetrahedron = tetrahedra is null ? 0 : cells.Start(tetrahedra);
        ReadOnlySpan<int> nodes = tetrahedra is null ? default : tetrahedra.Nodes.Span;
        for (int point = start; point < end; point++)
        {
            entries.Clear();
            int previous = -1;
            foreach (int cell in pointCells[point])
            {
                if ((uint)(cell - firstTetrahedron) < (uint)(nodes.Length / 4))
                {
                    if (cell != previous)
                        AddTetrahedron(entries, point, cell, nodes.Slice(4 * (cell - firstTetrahedron), 4));
                    previous = cell;
                    continue;
                }
                if ((uint)(cell - firstTriangle) < (uint)triangleCount)
                {
                    if (cell != previous)
                        AddTriangle(entries, point, cell, triangles![cell - firstTriangle]);
                    previous = cell;
                    continue;
                }

                // A collapsed cell lists a corner twice.
                for (int side = 0; cell != previous && side < offsets[cell + 1] - offsets[cell]; side++)
                {
                    if (KeyAt(point, cells.Side(cell, side, buffer)) is >= 0 and var key)
                        entries.Add(new(key, cell, offsets[cell] + side));
                }
                previous = cell;
            }
            Span<Entry> sorted = CollectionsMarshal.AsSpan(entries);
            Sort(sorted);
            for (int first = 0, last; first < sorted.Length; first = last)
            {
                for (last = first + 1; last < sorted.Length && sorted[last].Key == sorted[first].Key;)
                    last++;
                for (int k = first; k < last && last - first > 1; k++)
                    across[sorted[k].Slot] = last - first == 2 ? sorted[first + last - 1 - k].Cell : NonManifold;
            }
        }
    }

    // A point has few sides, and the library's sort runs unoptimised for most of a short run.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<Entry> entries)
    {
        if (entries.Length > 256)
        {
            entries.Sort();
            return;
        }
        for (int i = 1; i < entries.Length; i++)
        {
            Entry entry = entries[i];
            int at = i;
            for (; at > 0 && entries[at - 1].Key > entry.Key; at--)
                entries[at] = entries[at - 1];
            entries[at] = entry;
        }
    }

    // Most cells are these, and most of their faces have a lower corner, which a few comparisons show.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTetrahedron(List<Entry> entries, int point, int cell, ReadOnlySpan<int> n)
    {
        int lower = (n[0] < point ? 1 : 0) | (n[1] < point ? 2 : 0) | (n[2] < point ? 4 : 0) | (n[3] < point ? 8 : 0);
        if ((lower & (lower - 1)) != 0)
            return;
        ReadOnlySpan<int> faces = [0, 1, 3, 1, 2, 3, 2, 0, 3, 0, 2, 1], masks = [0b1011, 0b1110, 0b1101, 0b0111];
        for (int side = 0; side < 4; side++)
        {
            if ((lower & masks[side]) == 0 &&
                KeyAt(point, [n[faces[3 * side]], n[faces[(3 * side) + 1]], n[faces[(3 * side) + 2]]]) is >= 0 and var key)
            {
                entries.Add(new(key, cell, offsets[cell] + side));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTriangle(List<Entry> entries, int point, int cell, ReadOnlySpan<int> n)
    {
        for (int side = 0; side < 3; side++)
        {
            int a = n[side], b = n[side == 2 ? 0 : side + 1];
            if (Math.Min(a, b) == point)
                entries.Add(new(KeyAt(point, [a, b]), cell, offsets[cell] + side));
        }
    }

    // A side is known by the two neighbours of its lowest corner. Faces of polyhedra can share those, so any further corners
    // add a digest.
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
        ulong key = ((ulong)Math.Min(a, b) << 32) + ((ulong)Math.Max(a, b) << 1) + (ulong)(side.Length & 1);
        for (int k = 0; side.Length > 3 && k < side.Length; k++)
        {
            ulong mixed = ((ulong)side[k] + 1) * 0x9E3779B97F4A7C15;
            key += side[k] == point || side[k] == a || side[k] == b ? 0 : (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
        }
        return (long)(key & long.MaxValue);
    }

    private readonly record struct Entry(long Key, int Cell, int Slot) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Key.CompareTo(other.Key);
    }
}
