using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The faces, or the edges, of a mesh that can lie on a geometry: free sides, sides between regions, and cells of that
/// dimension. Only those with two or more marked corners are looked at, so the mesh's own adjacency is never needed.
/// </summary>
internal sealed class Skin
{
    private readonly List<bool> free = [], buried = [];

    /// <summary>Collects the pieces of one dimension, 1 or 2.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="dimension">The dimension of the pieces.</param>
    /// <param name="marks">For each point, a number that is negative unless the point is marked.</param>
    /// <param name="isBuried">Whether some points all lie on an entity inside the mesh, if there is such an entity.</param>
    public Skin(Mesh mesh, int dimension, ReadOnlyArray<int> marks, Func<ReadOnlySpan<int>, bool>? isBuried = null)
    {
        CellList cells = mesh.Cells;
        List<Entry> entries = [];
        foreach (CellBlock block in cells.Blocks)
        {
            bool bySides = block.Type.Dimension == dimension + 1 && block.Type.Dimension == mesh.Dimension;
            if (!bySides && block.Type.Dimension != dimension)
                continue;
            foreach (List<Entry> part in Work.MapRanges(
                block.Count, (start, end) => Collect(cells, block, start, end, bySides, marks)))
                entries.AddRange(part);
        }

        Span<Entry> sorted = CollectionsMarshal.AsSpan(entries);
        Sort(sorted, cells.PointCount);
        var pieces = new IndexListsBuilder();
        int[]? regions = null;
        Span<int> buffer = stackalloc int[16];
        for (int first = 0, last; first < sorted.Length; first = last)
        {
            int sides = 0;
            for (last = first; last < sorted.Length && sorted[last].Least == sorted[first].Least &&
                sorted[last].Rest == sorted[first].Rest; last++)
                sides += sorted[last].Side >= 0 ? 1 : 0;
            Entry one = sorted[first], other = sorted[last - 1];
            ReadOnlySpan<int> corners = one.Side < 0 ? cells.Corners(one.Cell) : cells.Side(one.Cell, one.Side, buffer);
            bool isInner =
                sides == 2 && last - first == 2 && (regions ??= MaterialFields.RegionsOf(mesh))[one.Cell] == regions[other.Cell];
            if (isInner && !(isBuried?.Invoke(corners) == true && Shows(mesh, one, isBuried) && Shows(mesh, other, isBuried)))
                continue;
            buried.Add(isInner);
            pieces.Add(corners);
            free.Add(sides == 1 || dimension == mesh.Dimension);
        }
        Pieces = pieces.Build();
    }

    /// <summary>The corners of each piece, in a loop.</summary>
    public IndexLists Pieces { get; }

    /// <summary>Whether a piece is on the outside of the mesh, and not an interface or a loose cell.</summary>
    public bool IsFree(int piece) => free[piece];

    /// <summary>Whether nothing marks a piece but that its corners lie on an entity inside the mesh.</summary>
    public bool IsBuried(int piece) => buried[piece];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
                if (!HasTwo(corners, marks))
                    continue;
                int a = int.MaxValue, b = a, c = a;
                foreach (int corner in corners)
                    (a, b, c) = corner < a ? (corner, a, b) : corner < b ? (a, corner, b) : (a, b, Math.Min(corner, c));
                found.Add(new(a, ((long)b << 32) + c, first + i, side));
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<Entry> entries, int pointCount)
    {
        Entry[] given = entries.ToArray();
        int[] next = new int[pointCount + 1];
        foreach (Entry entry in given)
            next[entry.Least]++;
        Arrays.CountsToOffsets(next);
        int[] starts = [.. next];
        foreach (Entry entry in given)
        {
            int at = next[entry.Least]++;
            for (; at > starts[entry.Least] && entries[at - 1].Rest > entry.Rest; at--)
                entries[at] = entries[at - 1];
            entries[at] = entry;
        }
    }

    // A cell with all its corners on a buried entity covers it twice. The sides that face away from its largest count.
    private static bool Shows(Mesh mesh, Entry entry, Func<ReadOnlySpan<int>, bool> isBuried)
    {
        if (!isBuried(mesh.Cells.Corners(entry.Cell)))
            return true;
        Vec3 largest = default, own = default;
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < mesh.Cells.SideCount(entry.Cell); side++)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Side(entry.Cell, side, buffer);
            Vec3 extent = corners.Length == 2
                ? mesh.Points[corners[1]] - mesh.Points[corners[0]]
                : CellMeasures.AreaVector(mesh.Points, corners);
            largest = extent.LengthSquared > largest.LengthSquared ? extent : largest;
            own = side == entry.Side ? extent : own;
        }
        return own.Dot(largest) < 0;
    }

    private readonly record struct Entry(int Least, long Rest, int Cell, int Side);
}
