namespace MeshHub.Formats;

/// <summary>Lists of indices as files store them, counted from 1, and as groups need them, ascending and distinct.</summary>
internal static class Indices
{
    /// <summary>
    /// Checks that numbers are from 1 to <paramref name="count"/>, and makes them count from <paramref name="first"/>, in place.
    /// </summary>
    public static int[] FromOne(this InputFile file, int[] numbers, int count, string place, string noun, int first = 0)
    {
        int bad = count > 0 ? numbers.AsSpan().IndexOfAnyExceptInRange(1, count) : numbers.Length > 0 ? 0 : -1;
        if (bad >= 0)
            throw file.Error($"{place} refers to {noun} {numbers[bad]}, but there are {count}, counted from 1");
        Shift(numbers, first - 1);
        return numbers;
    }

    /// <summary>Cuts values into lists of at least <paramref name="shortest"/> items, at offsets that count from 0.</summary>
    public static IndexLists Lists(this InputFile file, int[] offsets, int[] values, int shortest, string place)
    {
        if (offsets is not [0, ..] || offsets[^1] != values.Length)
            throw file.Error($"{place} has {values.Length} entries, which is not what its counts or offsets say");
        for (int i = 1; i < offsets.Length; i++)
        {
            if ((long)offsets[i] - offsets[i - 1] < shortest)
                throw file.Error($"item {i} of {place} has fewer than {shortest} entries");
        }
        return new(offsets, values);
    }

    /// <summary>Refuses cells that list the same faces over and over, which would take memory beyond all measure.</summary>
    public static void CheckFaceUse(this InputFile file, ReadOnlySpan<int> listed, IndexLists loops, string place)
    {
        long corners = 0;
        foreach (int face in listed)
            corners += loops[face].Length;
        if (corners > (4L * loops.Values.Length) + (1 << 16))
            throw file.Error($"{place} uses its faces far more than twice each");
    }

    /// <summary>Adds the same to every number, in place.</summary>
    public static int[] Shift(int[] numbers, int by)
    {
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] += by;
        return numbers;
    }

    /// <summary>The members ascending and each once. The array is taken over.</summary>
    public static int[] Sorted(int[] members)
    {
        int ordered = 1;
        while (ordered < members.Length && members[ordered - 1] < members[ordered])
            ordered++;
        if (ordered >= members.Length)
            return members;
        Array.Sort(members);
        int count = 1;
        foreach (int member in members)
        {
            if (member != members[count - 1])
                members[count++] = member;
        }
        return members[..count];
    }

    /// <summary>A cell and one of its sides as one number, which sorts by cell first.</summary>
    public static long SideKey(int cell, int side) => ((long)cell << 32) + side;

    /// <summary>The group as one of those sides, ascending and each once.</summary>
    public static Group WithSides(this Group group, List<long> keys)
    {
        long[] sorted = RadixSorted([.. keys]);
        List<int> cells = new(sorted.Length), sides = new(sorted.Length);
        for (int i = 0; i < sorted.Length; i++)
        {
            if (i > 0 && sorted[i] == sorted[i - 1])
                continue;
            cells.Add((int)(sorted[i] >> 32));
            sides.Add((int)sorted[i]);
        }
        return group with { Kind = GroupKind.Sides, Members = cells.ToArray(), Sides = sides.ToArray() };
    }

    /// <summary>The first of some groups of one kind, with the members of all.</summary>
    public static Group Union(IReadOnlyList<Group> parts)
    {
        if (parts.Count == 1)
            return parts[0];
        if (parts[0].Kind != GroupKind.Sides)
            return parts[0] with { Members = Sorted(Arrays.Concatenate(parts.Select(part => part.Members))) };
        List<long> keys = [];
        foreach (Group part in parts)
        {
            for (int i = 0; i < part.Members.Length; i++)
                keys.Add(SideKey(part.Members[i], part.Sides[i]));
        }
        return parts[0].WithSides(keys);
    }

    /// <summary>Those of some ascending cells that are in one block.</summary>
    public static ReadOnlySpan<int> InBlock(this CellList cells, CellBlock block, ReadOnlySpan<int> members)
    {
        int first = members.BinarySearch(cells.Start(block)), end = members.BinarySearch(cells.Start(block) + block.Count);
        return members[(first < 0 ? ~first : first)..(end < 0 ? ~end : end)];
    }

    /// <summary>Those of some ascending cells that have one dimension.</summary>
    public static int[] InDimension(this CellList cells, int dimension, ReadOnlySpan<int> members)
    {
        int[] found = [];
        foreach (CellBlock block in cells.Blocks)
        {
            if (block.Type.Dimension == dimension)
                found = [.. found, .. cells.InBlock(block, members)];
        }
        return found;
    }

    /// <summary>The dimension that some ascending cells all have, if there is one.</summary>
    public static int? SharedDimension(this CellList cells, ReadOnlySpan<int> members)
    {
        int? shared = null;
        foreach (CellBlock block in cells.Blocks)
        {
            if (!cells.InBlock(block, members).IsEmpty && (shared ??= block.Type.Dimension) != block.Type.Dimension)
                return null;
        }
        return shared;
    }

    // The library's sort of longs is not precompiled, and compiling it takes longer than this takes to run.
    private static long[] RadixSorted(long[] keys)
    {
        long[] other = new long[keys.Length];
        long varying = 0;
        foreach (long key in keys)
            varying |= key ^ keys[0];
        for (int shift = 0; shift < 64; shift += 8)
        {
            if ((byte)(varying >> shift) == 0)
                continue;
            int[] next = new int[256];
            foreach (long key in keys)
                next[(byte)(key >> shift)]++;
            Arrays.CountsToOffsets(next);
            foreach (long key in keys)
                other[next[(byte)(key >> shift)]++] = key;
            (keys, other) = (other, keys);
        }
        return keys;
    }
}
