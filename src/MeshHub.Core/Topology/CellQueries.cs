using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Local questions about the cells around a few points.</summary>
public static class CellQueries
{
    // So many points fit the cache, and their cells keep the order that they had.
    private const int PointsInRun = 1024;

    /// <summary>A flag for each point that is a node of some cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool[] UsedPoints(this CellList cells)
    {
        bool[] used = new bool[cells.PointCount];
        foreach (CellBlock block in cells.Blocks)
        {
            foreach (int point in block.Nodes.Span)
                used[point] = true;
        }
        return used;
    }

    /// <summary>
    /// The cells in the order of their first nodes along the Morton curve. A loop in this order finds what it needs of the
    /// points in the processor's cache, however the mesh is numbered.
    /// </summary>
    public static ReadOnlyArray<int> InSpaceOrder(this Mesh mesh)
    {
        int[] ranks = Arrays.Invert(MortonCurve.Order(mesh.Points), mesh.Points.Length);
        int[] keys = Arrays.Allocate<int>(mesh.Cells.Count);
        Work.ForRanges(keys.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                keys[cell] = ranks[mesh.Cells[cell][0]] / PointsInRun;
        });
        return IndexLists.ByKey(keys, (ranks.Length / PointsInRun) + 1).Values;
    }

    /// <summary>Whether the points all lie on one free side of a cell of the highest dimension.</summary>
    public static bool IsOnBoundary(this CellList cells, params ReadOnlySpan<int> points)
    {
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells.PointCells[points[0]])
        {
            if (cells.TypeOf(cell).Dimension < cells.Dimension)
                continue;
            ReadOnlySpan<int> neighbours = cells.Sides[cell];
            for (int side = 0; side < neighbours.Length; side++)
            {
                if (neighbours[side] == SideTable.Boundary && !points.ContainsAnyExcept(cells.Side(cell, side, buffer)))
                    return true;
            }
        }
        return false;
    }

    /// <summary>The first cell of a dimension whose corners are exactly these, in any order; or -1.</summary>
    public static int FindCell(this CellList cells, int dimension, ReadOnlySpan<int> corners)
    {
        foreach (int cell in cells.PointCells[corners[0]])
        {
            ReadOnlySpan<int> own = cells.Corners(cell);
            if (own.Length == corners.Length && cells.TypeOf(cell).Dimension == dimension &&
                !own.ContainsAnyExcept(corners) && !corners.ContainsAnyExcept(own))
            {
                return cell;
            }
        }
        return -1;
    }

    /// <summary>The side of a cell whose corners are exactly these, in any order; or -1.</summary>
    public static int FindSide(this CellList cells, int cell, ReadOnlySpan<int> corners)
    {
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> own = cells.Side(cell, side, buffer);
            if (own.Length == corners.Length && !own.ContainsAnyExcept(corners))
                return side;
        }
        return -1;
    }
}
