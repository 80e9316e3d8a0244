using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The distinct edges between cell corners, numbered by their lower end and then their upper end. Each point lists its
/// own edges, so points are worked on in parallel and no hashing is needed.
/// </summary>
public sealed class EdgeTable
{
    private readonly int[] offsets;
    private readonly int[] ends;
    private readonly int[] uppers;

    internal EdgeTable(CellList cells)
    {
        offsets = new int[cells.PointCount + 1];
        IndexLists pointCells = cells.PointCells;
        const int range = 4096;
        List<int>[] parts = Work.MapRanges(cells.PointCount, (start, end) => Collect(cells, pointCells, start, end), range);
        uppers = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        ends = Arrays.Allocate<int>(2L * uppers.Length);
        Work.ForRanges(cells.PointCount, (start, end) =>
        {
            parts[start / range].CopyTo(uppers, offsets[start]);
            for (int point = start; point < end; point++)
            {
                for (int edge = offsets[point]; edge < offsets[point + 1]; edge++)
                    (ends[2 * edge], ends[(2 * edge) + 1]) = (point, uppers[edge]);
            }
        }, range);
    }

    /// <summary>The number of edges.</summary>
    public int Count => uppers.Length;

    /// <summary>The lower and upper end of every edge, one edge after the other.</summary>
    public ReadOnlyArray<int> Ends => ends;

    /// <summary>The ends of an edge, the lower first.</summary>
    public (int A, int B) this[int edge] => (ends[2 * edge], ends[(2 * edge) + 1]);

    /// <summary>The edge between two points, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int a, int b)
    {
        int lower = Math.Min(a, b), start = offsets[lower];
        int at = uppers.AsSpan(start, offsets[lower + 1] - start).IndexOf(a + b - lower);
        return at < 0 ? -1 : start + at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Collect(CellList cells, IndexLists pointCells, int start, int end)
    {
        List<int> found = new(8 * (end - start)), near = [];
        for (int point = start; point < end; point++)
        {
            near.Clear();
            foreach (int cell in pointCells[point])
                AddUpperNeighbours(cells, cell, point, near);
            Span<int> sorted = CollectionsMarshal.AsSpan(near);
            sorted.Sort();
            int before = found.Count;
            for (int k = 0; k < sorted.Length; k++)
            {
                if (k == 0 || sorted[k] != sorted[k - 1])
                    found.Add(sorted[k]);
            }
            offsets[point] = found.Count - before;
        }
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUpperNeighbours(CellList cells, int cell, int point, List<int> near)
    {
        CellType type = cells.TypeOf(cell);
        ReadOnlySpan<int> corners = cells.Corners(cell);
        if (type.IsSimplex)
        {
            foreach (int other in corners)
                AddIfUpper(point, other, near);
        }
        else if (type.Dimension == 2)
        {
            AddAlongLoop(corners, point, near);
        }
        else
        {
            AddAlongFaces(cells, cell, point, near);
        }
    }

    private static void AddAlongFaces(CellList cells, int cell, int point, List<int> near)
    {
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < cells.SideCount(cell); side++)
            AddAlongLoop(cells.Side(cell, side, buffer), point, near);
    }

    private static void AddAlongLoop(ReadOnlySpan<int> loop, int point, List<int> near)
    {
        for (int k = 0; k < loop.Length; k++)
        {
            if (loop[k] != point)
                continue;
            AddIfUpper(point, loop[(k + 1) % loop.Length], near);
            AddIfUpper(point, loop[(k + loop.Length - 1) % loop.Length], near);
        }
    }

    // Repeats are dropped early while the list is short, and by the sort otherwise, so a hub of many cells stays cheap.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddIfUpper(int point, int other, List<int> near)
    {
        if (other > point && (near.Count > 32 || !CollectionsMarshal.AsSpan(near).Contains(other)))
            near.Add(other);
    }
}
