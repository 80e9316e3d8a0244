using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// What stands on one side at a wall, storey by storey, and how many of those storeys are layers. A storey is a quad, prism
/// or brick, or the simplices that such a cell was cut into. One object climbs many sides in turn, on one thread.
/// </summary>
internal sealed class LayerStack(Mesh mesh, Func<int, bool> isAtWall)
{
    private const int MostStoreys = 200;

    // The most that the first height may be, as a share of the width: in any layer, in one of quads or bricks under cells of
    // another shape, and in one of prisms under tetrahedra.
    private const double PlainlyThin = 0.25, ThinIfCapped = 0.5, FairlyThin = 0.7;

    // The cosines of the angles by which a column may lean at the wall, as in a corner, and bend further up.
    private const double Lean = 0.5, Bend = 0.97;

    // Among simplices, a column whose heights do not grow may bend by no more than this.
    private const double Straight = 0.9999;

    // Heights count as growing from this ratio on, and growth as steady while the ratio changes by less than this share.
    private const double Growing = 1.03, Steady = 0.1;

    // Cells from wall to wall are merely stretched, as in a plate, while their mean height is below this many first heights.
    private const double Even = 1.25;

    private readonly CellList cells = mesh.Cells;
    private readonly List<double> heights = [];
    private readonly List<int> floors = [];
    private LayerColumns? columns;
    private double narrow, wide;
    private bool spans, isPrisms;

    /// <summary>The number of corners of the side.</summary>
    public int Width { get; private set; }

    /// <summary>The cell of each storey with its lower side. Empty among simplices.</summary>
    public List<(int Cell, int Side)> Cells { get; } = [];

    /// <summary>The corners of the side, and then the corner above each for every storey.</summary>
    public ReadOnlySpan<int> Floors => CollectionsMarshal.AsSpan(floors);

    /// <summary>Whether a cell has a side opposite to this one, with an edge from each corner to it.</summary>
    public static bool IsStackable(CellShape shape, int side) =>
        shape is CellShape.Quad or CellShape.Hexahedron || (shape == CellShape.Wedge && side < 2);

    /// <summary>False for a simplex that is too plump for the first storey of a layer.</summary>
    public static bool MayStartIn(Mesh mesh, int cell) =>
        !mesh.Cells.TypeOf(cell).IsSimplex || LayerColumns.LongestStep(mesh, cell, PlainlyThin) > 0;

    /// <summary>Climbs from a side at a wall. False if the first storey is too high for a layer.</summary>
    public bool Climb(int cell, int side)
    {
        CellType type = cells.TypeOf(cell);
        if (!type.IsSimplex && !IsStackable(type.Shape, side))
            return false;
        heights.Clear();
        floors.Clear();
        Cells.Clear();
        floors.AddRange(cells.Side(cell, side, stackalloc int[4]));
        (Width, isPrisms) = (floors.Count, type.Shape == CellShape.Wedge);
        MeasureWidths(cell);
        return type.IsSimplex ? ClimbSimplices(cell) : ClimbBoxes(cell, side);
    }

    /// <summary>How many storeys are layers, and how many of those are so thin as to leave no doubt.</summary>
    public (int Layers, int Thin) Count()
    {
        bool isGraded = heights is [var a, var b, var c, ..] && b > Growing * a && c > Growing * b;
        bool isUnderTetrahedra = isPrisms && !spans;
        double limit = isUnderTetrahedra ? FairlyThin * wide
            : Cells.Count == 0 ? PlainlyThin * narrow
            : Math.Max(PlainlyThin * (isGraded ? wide : narrow), spans ? 0 : ThinIfCapped * narrow);
        if (!(heights[0] < limit) || (spans && heights.Average() < Even * heights[0]))
            return default;
        int thin = 1;
        while (thin < heights.Count && heights[thin] < LayerColumns.Thin * narrow)
            thin++;
        int count = isUnderTetrahedra ? heights.Count : thin;
        while (count < heights.Count && GrowsSteadily(count))
            count++;
        return Cells.Count == 0 && (count < 2 || !(isGraded || IsStraight())) ? default
            : (count, isUnderTetrahedra ? count : thin);
    }

    private bool IsStraight()
    {
        Vec3 Step(int k) => (mesh.Points[floors[k + Width]] - mesh.Points[floors[k]]).Normalized();
        return Enumerable.Range(0, Width).All(k => Step(k).Dot(Step(k + Width)) > Straight);
    }

    private bool GrowsSteadily(int storey)
    {
        double ratio = heights[storey] / heights[storey - 1];
        return ratio > Growing && (storey == 1
            ? heights[1] < FairlyThin * wide || (heights.Count > 2 && GrowsSteadily(2))
            : Math.Abs((ratio * heights[storey - 2] / heights[storey - 1]) - 1) < Steady);
    }

    // The edges through a mesh that is one cell thick have any length, and say nothing of the cell's width.
    private void MeasureWidths(int cell)
    {
        (narrow, wide) = (double.PositiveInfinity, 0);
        for (int k = 0; k < Width; k++)
        {
            (int a, int b) = (floors[k], floors[(k + 1) % Width]);
            if (a == b || (Width == 4 && RunsThrough(cell, a, b)))
                continue;
            double length = (mesh.Points[a] - mesh.Points[b]).Length;
            (narrow, wide) = (Math.Min(narrow, length), Math.Max(wide, length));
        }
        narrow = Math.Min(narrow, wide);
    }

    private bool RunsThrough(int cell, int a, int b)
    {
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; side < 6; side += 2)
        {
            if (cells.Sides[cell][side..(side + 2)] is [SideTable.Boundary, SideTable.Boundary] &&
                cells.Side(cell, side, buffer) is var loop && loop.Contains(a) != loop.Contains(b))
                return true;
        }
        return false;
    }

    private bool ClimbBoxes(int cell, int side)
    {
        for (spans = true; Cells.Count < MostStoreys;)
        {
            CellShape shape = cells.TypeOf(cell).Shape;
            Vec3 normal = Inwards(cell);
            for (int k = 0; k < Width; k++)
                floors.Add(Above(cell, side, floors[^Width]));
            Cells.Add((cell, side));
            (double height, double longest) = Storey(normal);
            heights.Add(height);
            if (heights.Count == 1 && !(height < FairlyThin * wide && height > Lean * longest))
                return false;
            int next = cells.Sides[cell][shape == CellShape.Quad ? side ^ 2 : side ^ 1];
            if (next < 0)
                return true;
            (cell, side) = (next, cells.FindSide(next, Floors[^Width..]));
            if (side < 0 || !IsStackable(cells.TypeOf(cell).Shape, side))
            {
                spans = false;
                break;
            }
        }
        return true;
    }

    private bool ClimbSimplices(int cell)
    {
        // One corner of a layer's simplex is right above the side, which rules most cells out at little cost.
        double least = double.PositiveInfinity;
        foreach (int apex in cells.Corners(cell))
        {
            foreach (int foot in Floors.Contains(apex) ? default : Floors)
                least = Math.Min(least, (mesh.Points[apex] - mesh.Points[foot]).Length);
        }
        if (!(least < PlainlyThin * narrow) || Inwards(cell) is var normal && !(normal.Length > 0))
            return false;
        while (heights.Count < MostStoreys && AddFloor(heights.Count == 0 ? normal : default))
            heights.Add(Storey(default).Longest);
        spans = true;
        foreach (int point in heights.Count < MostStoreys ? Floors[^Width..] : default)
            spans &= isAtWall(point);
        return heights.Count > 0;
    }

    // Takes every column one step up: from the wall along a normal, and else straight on. False if one of them ends.
    private bool AddFloor(Vec3 normal)
    {
        columns ??= new(mesh, cells.PointCells);
        int first = floors.Count - Width;
        for (int k = first; k < first + Width; k++)
        {
            Vec3 way = normal != default ? normal : (mesh.Points[floors[k]] - mesh.Points[floors[k - Width]]).Normalized();
            double cosine = normal != default ? Lean : Bend;
            int next = columns.Next(floors[k], _ => double.MaxValue, (_, step) => step.Dot(way) > cosine, out _);
            if (next < 0 || Floors[first..].Contains(next))
            {
                floors.RemoveRange(first + Width, k - first);
                return false;
            }
            floors.Add(next);
        }
        return true;
    }

    // The mean rise of the latest storey along a normal, and its longest edge upwards.
    private (double Height, double Longest) Storey(Vec3 normal)
    {
        double sum = 0, longest = 0;
        for (int k = floors.Count - Width; k < floors.Count; k++)
        {
            Vec3 step = mesh.Points[floors[k]] - mesh.Points[floors[k - Width]];
            (sum, longest) = (sum + step.Dot(normal), Math.Max(longest, step.Length));
        }
        return (Math.Abs(sum) / Width, longest);
    }

    // The unit normal of the highest floor so far, pointing into the cell that stands on it.
    private Vec3 Inwards(int cell)
    {
        ReadOnlySpan<int> floor = Floors[^Width..];
        Vec3 normal = Width > 2
            ? CellMeasures.AreaVector(mesh.Points, floor).Normalized()
            : CellMeasures.AreaVector(mesh.Points, cells.Corners(cell)).Normalized()
                .Cross(mesh.Points[floor[1]] - mesh.Points[floor[0]]).Normalized();
        return normal.Dot(mesh.Center(cell) - mesh.Center(floor)) < 0 ? -normal : normal;
    }

    private int Above(int cell, int side, int point)
    {
        CellShape shape = cells.TypeOf(cell).Shape;
        ReadOnlySpan<int> corners = cells.Corners(cell), below = ReferenceCell.Side(shape, side);
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        for (int k = 0; k < edges.Length; k++)
        {
            if (corners[edges[k]] == point && below.Contains(edges[k]) && !below.Contains(edges[k ^ 1]))
                return corners[edges[k ^ 1]];
        }
        return point;
    }
}
