namespace MeshHub;

/// <summary>
/// Carries node and element numbers across an edit: survivors keep theirs, and the rest count on from the highest.
/// With <see cref="Mesh.UsedNumbers"/> that is the highest ever, and only a cell with the same corners is a survivor.
/// </summary>
internal sealed class NumberTransfer : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited)
    {
        edited = edited with { PointNumbers = OfPoints(map), CellNumbers = OfCells(map) };
        return map.Old.UsedNumbers is not { } used ? edited : edited with
        {
            UsedNumbers = new(
                Math.Max(used.Points, Highest(edited.PointNumbers, edited.Points.Length)),
                Math.Max(used.Cells, Highest(edited.CellNumbers, edited.Cells.Count))),
        };
    }

    private static ReadOnlyArray<long> OfPoints(EditMap map)
    {
        Mesh old = map.Old;
        if (map.SamePoints || (map.Edit.KeptPoints.IsEmpty && old.PointNumbers.IsEmpty &&
            !(old.UsedNumbers?.Points > old.Points.Length)))
            return old.PointNumbers;
        long[] numbers = new long[map.New.Points.Length];
        for (int point = 0; point < numbers.Length; point++)
        {
            if (map.OldPoint(point) is >= 0 and var kept && map.OldToNewPoint[kept] == point)
                numbers[point] = old.PointNumber(kept);
            else
                numbers[point] = Unnumbered;
        }
        return Complete(numbers, old.UsedNumbers?.Points ?? 0);
    }

    private static ReadOnlyArray<long> OfCells(EditMap map)
    {
        if (map.SameCells)
            return map.Old.CellNumbers;
        byte[] children = ChildCounts(map);
        ReadOnlyArray<long> restored = map.Edit.CellNumbers;
        UsedNumbers? used = map.Old.UsedNumbers;
        if (restored.IsEmpty && used is null && !children.AsSpan().Contains((byte)1))
            return default;

        long[] numbers = Arrays.Allocate<long>(map.New.Cells.Count);
        Work.ForRanges(numbers.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                int parent = map.Parent(cell);
                bool survives = parent >= 0 && children[parent] == 1 && (used is null || HasSameCorners(map, cell, parent));
                numbers[cell] = survives ? map.Old.CellNumber(parent) : Unnumbered;
            }
        }, 1 << 17);
        foreach (int cell in map.Edit.MergedCells.Children)
            numbers[cell] = Unnumbered;
        if (!restored.IsEmpty)
            Restore(restored, numbers, cell => used is null ? 0 : map.New.Cells.TypeOf(cell).Dimension);
        return Complete(numbers, used?.Cells ?? 0);
    }

    /// <summary>For each old cell, how many new ones it is the parent of: 0, 1, or 2 for more.</summary>
    public static byte[] ChildCounts(EditMap map)
    {
        byte[] children = new byte[map.Old.Cells.Count];
        foreach (int parent in map.Edit.CellParents)
        {
            if (parent >= 0 && children[parent] < 2)
                children[parent]++;
        }
        return children;
    }

    private const long Unnumbered = long.MinValue;

    // An original cell has the oldest claim, so a survivor that holds its number gives it up. Other restored cells yield.
    // A deck never gives an old number to a new cell, but it may count its shells apart from its solids.
    private static void Restore(ReadOnlySpan<long> restored, long[] numbers, Func<int, int> series)
    {
        // Most numbers are small, and take one flag for each series.
        byte[] small = new byte[2 * numbers.Length];
        HashSet<(int, long)> large = [];
        bool Take(int cell, long number)
        {
            if ((ulong)number >= (ulong)small.Length)
                return large.Add((series(cell), number));
            int before = small[number];
            return (small[number] |= (byte)(1 << series(cell))) != before;
        }

        for (int cell = 0; cell < numbers.Length; cell++)
        {
            if (restored[cell] > 0 && Take(cell, restored[cell]))
                numbers[cell] = restored[cell];
        }
        for (int cell = 0; cell < numbers.Length; cell++)
        {
            if (restored[cell] == 0 && !Take(cell, numbers[cell]))
                numbers[cell] = Unnumbered;
        }
        for (int cell = 0; cell < numbers.Length; cell++)
        {
            if (restored[cell] < 0 && Take(cell, -restored[cell]))
                numbers[cell] = -restored[cell];
        }
    }

    private static bool HasSameCorners(EditMap map, int cell, int parent)
    {
        foreach (int corner in map.New.Cells.Corners(cell))
        {
            if (!map.Old.Cells.Corners(parent).Contains(map.OldPoint(corner)))
                return false;
        }
        return true;
    }

    private static long Highest(ReadOnlySpan<long> numbers, int count)
    {
        long highest = numbers.IsEmpty ? count : 0;
        foreach (long number in numbers)
            highest = Math.Max(highest, number);
        return highest;
    }

    private static ReadOnlyArray<long> Complete(long[] numbers, long used)
    {
        long highest = Math.Max(used, Highest(numbers, 0));
        foreach (ref long number in numbers.AsSpan())
            number = number == Unnumbered ? ++highest : number;
        return MeshBuilder.RunsFromOne(numbers) ? null : numbers;
    }
}
