using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Lists the sides and cells that may be pieces of a <see cref="Skin"/>, with those that coincide next to each other.
/// </summary>
/// <remarks>
/// Most faces of tetrahedra with two marked corners lead into the mesh, and have a twin in the same region. Their digests cancel
/// at the third corner, so such faces are listed only where that corner is left with a remainder.
/// </remarks>
internal static class SkinSides
{
    /// <summary>Those of one dimension with two or more marked corners, but for faces that are sure to be inside.</summary>
    public static Entry[] Find(CellList cells, int dimension, ReadOnlyArray<int> marks, Once<int[]> regions)
    {
        var parts = new List<Entry>[cells.Blocks.Length][];
        List<int> ofTetrahedra = [];
        for (int b = 0; b < parts.Length; b++)
        {
            CellBlock block = cells.Blocks[b];
            bool bySides = block.Type.Dimension == dimension + 1 && block.Type.Dimension == cells.Dimension;
            parts[b] = [];
            if (bySides && block.Type.Shape == CellShape.Tetrahedron)
                ofTetrahedra.Add(b);
            else if (bySides || block.Type.Dimension == dimension)
                parts[b] = Work.MapRanges(block.Count, (start, end) => Collect(cells, block, start, end, bySides, marks));
        }
        if (ofTetrahedra.Count > 0)
            AddTetrahedra(cells, ofTetrahedra, marks, regions.Value, parts);
        return Sort([.. parts.SelectMany(own => own)], cells.PointCount);
    }

    /// <summary>Mixes the bits of a value, so that sums of different values do not cancel by chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Digest(ulong value)
    {
        value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9;
        return value ^ (value >> 32);
    }

    private static void AddTetrahedra(
        CellList cells, List<int> blocks, ReadOnlyArray<int> marks, int[] regions, List<Entry>[][] parts)
    {
        ulong[] remainders = Arrays.Filled(cells.PointCount, 0UL);
        byte[] unmarked = Arrays.Allocate<byte>(marks.Length);
        for (int point = 0; point < unmarked.Length; point++)
            unmarked[point] = (byte)(marks[point] >>> 31);
        var near = new List<int>[parts.Length][];
        Lock gate = new();
        foreach (int b in blocks)
        {
            CellBlock block = cells.Blocks[b];
            near[b] = Work.MapRanges(block.Count, (start, end) =>
            {
                // The order of cancelling does not matter, so it is done while the cells are still in the cache.
                List<int> listed = WithTwoMarks(block, start, end, unmarked);
                lock (gate)
                    Cancel(block, listed, unmarked, regions.AsSpan(cells.Start(block)), remainders);
                return listed;
            });
        }

        // A face that a cell of another kind has too is no mere twin.
        foreach (List<Entry> part in parts.SelectMany(own => own))
        {
            foreach (Entry entry in CollectionsMarshal.AsSpan(part))
                remainders[entry.Least] = remainders[entry.Rest >> 32] = remainders[(int)entry.Rest] = 1;
        }
        foreach (int b in blocks)
        {
            CellBlock block = cells.Blocks[b];
            parts[b] = Work.MapRanges(
                near[b].Length, (range, _) => CollectFaces(block, cells.Start(block), near[b][range], unmarked, remainders), 1);
        }
    }

    private static List<int> WithTwoMarks(CellBlock tetrahedra, int start, int end, byte[] unmarked)
    {
        Span<int> found = stackalloc int[end - start];
        ReadOnlySpan<int> nodes = tetrahedra.Nodes;
        int count = 0;
        for (int i = start, width = tetrahedra.Type.NodeCount, at = start * width; i < end; i++, at += width)
        {
            ReadOnlySpan<int> c = nodes.Slice(at, 4);
            found[count] = i;
            count += unmarked[c[0]] + unmarked[c[1]] + unmarked[c[2]] + unmarked[c[3]] <= 2 ? 1 : 0;
        }
        return [.. found[..count]];
    }

    private static void Cancel(
        CellBlock tetrahedra, List<int> listed, byte[] unmarked, ReadOnlySpan<int> regions, ulong[] remainders)
    {
        Span<int> parted = stackalloc int[4];
        foreach (int i in CollectionsMarshal.AsSpan(listed))
        {
            // The marked corners go to the front and the others to the back, with no branch to mispredict.
            int marked = 0, back = 3;
            foreach (int corner in tetrahedra[i][..4])
            {
                int isUnmarked = unmarked[corner];
                parted[marked] = parted[back] = corner;
                (marked, back) = (marked + 1 - isUnmarked, back - isUnmarked);
            }
            ulong a = Digest(~(ulong)parted[0]), b = Digest(~(ulong)parted[1]), region = (ulong)regions[i];
            ulong face = Digest(a + b + region);
            if (marked == 2)
            {
                remainders[parted[2]] ^= face;
                remainders[parted[3]] ^= face;
            }
            else if (marked == 3)
            {
                ulong c = Digest(~(ulong)parted[2]);
                remainders[parted[3]] ^= face ^ Digest(a + c + region) ^ Digest(b + c + region);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Entry> CollectFaces(
        CellBlock tetrahedra, int first, List<int> listed, byte[] unmarked, ulong[] remainders)
    {
        ReadOnlySpan<byte> opposite = [2, 0, 1, 3];
        List<Entry> found = [];
        Span<int> face = stackalloc int[3];
        for (int row = 0; row < listed.Count; row++)
        {
            Arrays.Prefetch(in tetrahedra[listed[Math.Min(row + 16, listed.Count - 1)]][0]);
            ReadOnlySpan<int> corners = tetrahedra[listed[row]];
            int loose = 0, inside = 0;
            for (int k = 0; k < 4; k++)
            {
                loose |= unmarked[corners[k]] << k;
                inside |= (remainders[corners[k]] == 0 ? 1 : 0) << k;
            }
            for (int side = 0; side < 4; side++)
            {
                // A face has at most one unmarked corner, and that one has a remainder.
                int others = loose & ~(1 << opposite[side]);
                if (((others & (others - 1)) | (others & inside)) != 0)
                    continue;
                for (int k = 0; k < 3; k++)
                    face[k] = corners[(opposite[side] + 1 + k) & 3];
                found.Add(Entry.Of(face, first + listed[row], side));
            }
        }
        return found;
    }

    private static List<Entry> Collect(CellList cells, CellBlock block, int start, int end, bool bySides, ReadOnlySpan<int> marks)
    {
        List<Entry> found = [];
        Span<int> buffer = stackalloc int[16];
        int first = cells.Start(block);
        for (int i = start; i < end; i++)
        {
            if (!HasTwo(block[i], marks))
                continue;
            for (int side = bySides ? 0 : -1; side < (bySides ? cells.SideCount(first + i) : 0); side++)
            {
                ReadOnlySpan<int> corners = side < 0 ? cells.Corners(first + i) : cells.Side(first + i, side, buffer);
                if (HasTwo(corners, marks))
                    found.Add(Entry.Of(corners, first + i, side));
            }
        }
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasTwo(ReadOnlySpan<int> points, ReadOnlySpan<int> marks)
    {
        int count = 0;
        foreach (int point in points)
            count += marks[point] >= 0 ? 1 : 0;
        return count >= 2;
    }

    // By the least corner in one counting pass, then by the next two within each short run.
    private static Entry[] Sort(List<Entry>[] parts, int pointCount)
    {
        if (Array.TrueForAll(parts, part => part.Count == 0))
            return [];
        int[] next = new int[pointCount + 1];
        foreach (List<Entry> part in parts)
        {
            foreach (Entry entry in CollectionsMarshal.AsSpan(part))
                next[entry.Least]++;
        }
        Entry[] entries = Arrays.Allocate<Entry>(Arrays.CountsToOffsets(next));
        int[] starts = [.. next];
        foreach (List<Entry> part in parts)
        {
            foreach (Entry entry in CollectionsMarshal.AsSpan(part))
            {
                int at = next[entry.Least]++;
                for (; at > starts[entry.Least] && entries[at - 1].Rest > entry.Rest; at--)
                    entries[at] = entries[at - 1];
                entries[at] = entry;
            }
        }
        return entries;
    }

    /// <summary>A side of a cell, or with side -1 the cell itself, known by its three least corners.</summary>
    public readonly record struct Entry(int Least, long Rest, int Cell, int Side)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Entry Of(ReadOnlySpan<int> corners, int cell, int side)
        {
            int a = int.MaxValue, b = a, c = a;
            foreach (int corner in corners)
                (a, b, c) = corner < a ? (corner, a, b) : corner < b ? (a, corner, b) : (a, b, Math.Min(corner, c));
            return new(a, ((long)b << 32) + c, cell, side);
        }
    }
}
