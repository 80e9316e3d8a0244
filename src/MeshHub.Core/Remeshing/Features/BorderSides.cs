using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>A side of a solid, and what is across it, as a <see cref="SideTable"/> says.</summary>
internal readonly record struct BorderSide(int Cell, int Side, int Across);

/// <summary>
/// Finds the sides of solids that have no single neighbour with the same labels. They are few, so a mesh of tetrahedra is
/// spared the table of all its sides, unless it has one.
/// </summary>
internal static class BorderSides
{
    /// <summary>The sides in the order of their cells. An interface is listed from both sides.</summary>
    public static BorderSide[] Of(CellList cells, Labels labels)
    {
        if (!cells.HasSides && cells.Find(CellShape.Tetrahedron) is { } block && block.Count == cells.CountOf(3) &&
            OfTetrahedra(cells, block, labels) is { } found)
        {
            return found;
        }
        (int[] solids, SideTable table) = (cells.OfDimension(3), cells.Sides);
        return [.. Work.MapRanges(solids.Length, (start, end) => LookUp(table, labels, solids.AsSpan(start..end)))
            .SelectMany(part => part)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<BorderSide> LookUp(SideTable table, Labels labels, ReadOnlySpan<int> solids)
    {
        List<BorderSide> found = [];
        foreach (int cell in solids)
        {
            ReadOnlySpan<int> across = table[cell];
            for (int side = 0; side < across.Length; side++)
            {
                if (across[side] < 0 || !labels.AreAlike(cell, across[side]))
                    found.Add(new(cell, side, across[side]));
            }
        }
        return found;
    }

    // Only a side whose corners are all open can be a border. Among repeated or turned cells, digests may cancel on a side that
    // four share. Such cells show as a side that three share, or as an open point on no border, and the result is then null.
    private static BorderSide[]? OfTetrahedra(CellList cells, CellBlock block, Labels labels)
    {
        bool[] isOpen = BorderPoints.Of(cells, block, labels), isMet = new bool[isOpen.Length];
        int[] slots = Arrays.Concatenate(Work.MapRanges(block.Count, (start, end) => OpenSides(block, isOpen, start, end))
            .Select(part => (ReadOnlyArray<int>)part));
        if (slots.Length == 0 || Twins(block, slots) is not { } twins)
            return null;
        List<BorderSide> found = new(slots.Length);
        int first = cells.Start(block);
        for (int i = 0; i < slots.Length; i++)
        {
            int cell = first + (slots[i] / 4), across = twins[i] < 0 ? SideTable.Boundary : first + (slots[twins[i]] / 4);
            if (across >= 0 && labels.AreAlike(cell, across))
                continue;
            found.Add(new(cell, slots[i] % 4, across));
            foreach (int corner in ReferenceCell.Side(CellShape.Tetrahedron, slots[i] % 4))
                isMet[block.Nodes[(slots[i] & ~3) + corner]] = true;
        }
        return isMet.AsSpan().SequenceEqual(isOpen) ? [.. found] : null;
    }

    // The slots of the sides whose corners are all open. A slot is four times the cell, plus the side.
    private static int[] OpenSides(CellBlock block, bool[] isOpen, int start, int end)
    {
        List<int> slots = [];
        ReadOnlySpan<int> nodes = block.Nodes;
        ReadOnlySpan<byte> flags = MemoryMarshal.AsBytes<bool>(isOpen);
        for (int cell = start; cell < end; cell++)
        {
            ReadOnlySpan<int> c = nodes.Slice(4 * cell, 4);
            if (flags[c[0]] + flags[c[1]] + flags[c[2]] + flags[c[3]] < 3)
                continue;
            for (int side = 0; side < 4; side++)
            {
                ReadOnlySpan<int> corners = ReferenceCell.Side(CellShape.Tetrahedron, side);
                if ((flags[c[corners[0]]] & flags[c[corners[1]]] & flags[c[corners[2]]]) != 0)
                    slots.Add((4 * cell) + side);
            }
        }
        return [.. slots];
    }

    // For each slot the position of the other with the same corners, or -1. Null if three have the same.
    private static int[]? Twins(CellBlock block, int[] slots)
    {
        var index = new FaceIndex(slots.Length);
        int[] twins = Arrays.Filled(slots.Length, -1), firsts = Arrays.Filled(slots.Length, -1);
        Span<int> loop = stackalloc int[3];
        for (int i = 0; i < slots.Length; i++)
        {
            index.Prefetch(CornersOf(block, slots[Math.Min(i + FaceIndex.Ahead, slots.Length - 1)], loop));
            ref int first = ref firsts[index.Enter(CornersOf(block, slots[i], loop))];
            if (first < 0)
                first = i;
            else if (twins[first] < 0)
                (twins[first], twins[i]) = (i, first);
            else
                return null;
        }
        return twins;
    }

    private static ReadOnlySpan<int> CornersOf(CellBlock block, int slot, Span<int> loop)
    {
        ReadOnlySpan<int> corners = ReferenceCell.Side(CellShape.Tetrahedron, slot % 4);
        for (int k = 0; k < loop.Length; k++)
            loop[k] = block.Nodes[(slot & ~3) + corners[k]];
        return loop;
    }
}
