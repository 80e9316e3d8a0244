using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds hanging nodes by position: corners that lie on a side of another cell, away from that side's own corners. Such a
/// side has no neighbour, and neither have the sides that meet it, so only unshared sides are looked at.
/// </summary>
internal static class HangingSearch
{
    // How far from a side a node may be, as a share of the cell's thickness: wide enough for coordinates written with
    // few digits, and too narrow for the next node of a boundary layer.
    private const double Reach = 1e-3;

    /// <summary>Each node found, with the cell that it lies on.</summary>
    public static List<(int Point, int Cell)> Run(Mesh mesh)
    {
        List<(int Point, int Cell)> found = [];
        if (mesh.Dimension < 2)
            return found;
        List<(int Cell, int Side)> sides = FreeSides.Unshared(mesh.Cells);
        int[] points = Arrays.IndicesOf(FreeSides.Corners(mesh.Cells, sides));
        var tree = new BoxTree(points.Length, i => new(mesh.Points[points[i]], mesh.Points[points[i]]));
        foreach (List<(int, int)> part in Work.MapRanges(sides.Count,
            (start, end) => Search(mesh, sides, points, tree, start, end), 2048))
            found.AddRange(part);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<(int, int)> Search(Mesh mesh, List<(int Cell, int Side)> sides, int[] points, BoxTree tree,
        int start, int end)
    {
        List<(int, int)> found = [];
        List<int> near = [];
        ReadOnlySpan<Vec3> x = mesh.Points;
        Span<int> buffer = stackalloc int[16];
        for (int row = start; row < end; row++)
        {
            int cell = sides[row].Cell;
            ReadOnlySpan<int> side = mesh.Cells.Side(cell, sides[row].Side, buffer), corners = mesh.Cells.Corners(cell);
            Box box = Box.Of(x, side);
            double extent = side.Length == 2 ? box.Diagonal : CellMeasures.AreaVector(x, side).Length;
            double tolerance = Reach * Math.Min(box.Diagonal, extent > 0 ? Math.Abs(mesh.Measure(cell)) / extent : 0);

            // A flat cell's own nodes lie on its sides, and it is reported as what it is.
            if (tolerance <= 1e-12 * box.Diagonal)
                continue;
            tree.Candidates(box = box.Grown(tolerance), near);
            foreach (int candidate in near)
            {
                int point = points[candidate];
                if (box.DistanceSquared(x[point]) == 0 && !corners.Contains(point) && LiesOn(mesh, x[point], side, tolerance))
                    found.Add((point, cell));
            }
        }
        return found;
    }

    private static bool LiesOn(Mesh mesh, Vec3 position, ReadOnlySpan<int> side, double tolerance)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        foreach (int corner in side)
        {
            if ((x[corner] - position).Length <= 4 * tolerance)
                return false;
        }
        Span<double> weights = stackalloc double[3];
        if (side.Length == 2)
            return Simplex.Closest(position, [x[side[0]], x[side[1]]], weights) <= tolerance * tolerance;

        // A fan around the centre holds the middle of a warped quad too.
        Vec3 center = mesh.Center(side);
        for (int k = 0; k < side.Length; k++)
        {
            if (Simplex.Closest(position, [center, x[side[k]], x[side[(k + 1) % side.Length]]], weights) <= tolerance * tolerance)
                return true;
        }
        return false;
    }
}
