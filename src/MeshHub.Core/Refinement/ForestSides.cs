namespace MeshHub;

/// <summary>Relates the sides of a forest's leaves to those of the old cells, for groups of sides.</summary>
internal static class ForestSides
{
    private const long Outside = long.MinValue;

    /// <summary>Two sides under one ancestor overlap when they are the same, or lie on the same side of that ancestor.</summary>
    public static bool Overlaps(this CellForest forest, int leaf, int side, int oldCell, int oldSide)
    {
        ReadOnlySpan<int> ancestor = forest.Corners(forest.Survivor(forest.FirstCell + oldCell)), c = forest.Corners(leaf);
        ReadOnlySpan<int> before = forest.Mesh.Cells.Side(oldCell, oldSide, stackalloc int[4]);
        ReadOnlySpan<int> now = forest.Shape(leaf) == CellShape.Polygon
            ? [c[side], c[(side + 1) % c.Length]]
            : CellSplitter.Pick(c, ReferenceCell.Side(forest.Shape(leaf), side), stackalloc int[4]);
        long span = Span(forest.Points, now, ancestor);
        return !now.ContainsAnyExcept(before) ||
            (span == Span(forest.Points, before, ancestor) && long.PopCount(span) < ancestor.Length);
    }

    // One bit for each corner of the least edge, face or cell of the ancestor that holds the points.
    private static long Span(ForestPoints points, ReadOnlySpan<int> of, ReadOnlySpan<int> ancestor)
    {
        long bits = 0;
        foreach (int point in of)
            bits |= ByDescent(points, point, ancestor) is >= 0 and var corners ? corners : InBox(points, point, ancestor);
        return bits;
    }

    private static long ByDescent(ForestPoints points, int point, ReadOnlySpan<int> ancestor)
    {
        if (ancestor.IndexOf(point) is >= 0 and var corner)
            return 1L << (corner % 63);
        long bits = points.Parents(point).IsEmpty ? Outside : 0;
        foreach (int parent in points.Parents(point))
            bits |= bits < 0 ? 0 : ByDescent(points, parent, ancestor);
        return bits;
    }

    // Only among boxes can a point descend from a neighbour's longer edge, and there its position tells.
    private static long InBox(ForestPoints points, int point, ReadOnlySpan<int> ancestor)
    {
        Box box = Box.Of(points.Positions, ancestor);
        long bits = 0;
        for (int corner = 0; corner < ancestor.Length; corner++)
        {
            Vec3 apart = points[point] - points[ancestor[corner]], extent = box.Max - box.Min;
            bool opposite = false;
            for (int axis = 0; axis < 3; axis++)
                opposite |= extent[axis] > 1e-9 * box.Diagonal && Math.Abs(apart[axis]) > 0.9999 * extent[axis];
            bits |= opposite ? 0 : 1L << corner;
        }
        return bits;
    }
}
