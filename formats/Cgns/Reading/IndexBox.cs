namespace MeshHub.Formats.Cgns;

/// <summary>A box of indices in a structured zone, counted from 0 and with both ends. Unused axes are 0.</summary>
internal sealed record IndexBox(int[] Low, int[] High)
{
    /// <summary>The box between two indices from 1, in either order, which must lie within some sizes.</summary>
    public static IndexBox Of(ReadOnlySpan<int> ends, int[] sizes, Node user)
    {
        if (ends.Length != 2 * sizes.Length)
            throw user.Error($"must have a range of {sizes.Length} indices");
        (int[] low, int[] high) = (new int[3], new int[3]);
        for (int axis = 0; axis < sizes.Length; axis++)
        {
            (int a, int b) = (ends[axis], ends[axis + sizes.Length]);
            if (Math.Min(a, b) < 1 || Math.Max(a, b) > sizes[axis])
                throw user.Error($"has the range {a} to {b}, where indices run from 1 to {sizes[axis]}");
            (low[axis], high[axis]) = (Math.Min(a, b) - 1, Math.Max(a, b) - 1);
        }
        return new(low, high);
    }

    /// <summary>The index along an axis of a position in a lattice whose first index runs fastest.</summary>
    public static int IndexOf(int position, int[] sizes, int axis) =>
        (axis == 0 ? position : axis == 1 ? position / sizes[0] : position / sizes[0] / sizes[1]) % sizes[axis];

    /// <summary>The positions of all its indices in such a lattice.</summary>
    public IEnumerable<int> Positions(int[] sizes)
    {
        for (int k = Low[2]; k <= High[2]; k++)
        {
            for (int j = Low[1]; j <= High[1]; j++)
            {
                for (int i = Low[0]; i <= High[0]; i++)
                    yield return i + (sizes[0] * (j + (k == 0 ? 0 : sizes[1] * k)));
            }
        }
    }

    public bool Contains(ReadOnlySpan<int> positions, int[] sizes)
    {
        foreach (int position in positions)
        {
            for (int axis = 0; axis < sizes.Length; axis++)
            {
                if (IndexOf(position, sizes, axis) is var index && (index < Low[axis] || index > High[axis]))
                    return false;
            }
        }
        return true;
    }
}
