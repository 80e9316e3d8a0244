namespace MeshHub.Plugins.Rectangular;

/// <summary>
/// An irregular mesh of rectangles or bricks that can be bisected. Each vertex knows the cell in each of its quadrants
/// (octants), which finds every neighbour in constant time. Corners and octants are numbered by bits: x = 1, y = 2, z = 4.
/// </summary>
internal sealed class BoxGrid
{
    private readonly List<GridCell> cells;
    private readonly List<int> corners, around;
    private readonly Dictionary<Vec3, int> vertexAt;

    public BoxGrid(int dimension, IEnumerable<(Box Bounds, double Concentration)> boxes)
    {
        (Dimension, cells, corners, around, vertexAt) = (dimension, [], [], [], []);
        foreach ((Box bounds, double concentration) in boxes)
            Place(Count, new(bounds, concentration, Count, 0));
        for (int cell = 0; cell < Count; cell++)
        {
            for (int side = 0; side < 2 * dimension; side++)
            {
                if (CornersOf(side).All(corner => Across(cell, side, corner) < 0))
                    cells[cell] = cells[cell] with { BoundarySides = cells[cell].BoundarySides | (1 << side) };
            }
        }
    }

    private BoxGrid(BoxGrid other) =>
        (Dimension, cells, corners, around, vertexAt) =
            (other.Dimension, [.. other.cells], [.. other.corners], [.. other.around], new(other.vertexAt));

    public int Dimension { get; }

    public int Count => cells.Count;

    public int CornerCount => 1 << Dimension;

    public GridCell this[int cell] => cells[cell];

    public BoxGrid Copy() => new(this);

    /// <summary>The corners of a side. Side 2a is the low one along axis a, and 2a + 1 the high one.</summary>
    public int[] CornersOf(int side) => (Dimension == 2 ? PlanarSides : SolidSides)[side];

    /// <summary>The cell across a side that shares one of its corners, or -1.</summary>
    public int Across(int cell, int side, int corner) => Beside(cell, corner, 1 << (side / 2));

    /// <summary>The cell at one corner in the octant that mirrors this cell's along some axes, or -1.</summary>
    public int Beside(int cell, int corner, int mirroredAxes) =>
        around[(corners[(cell * CornerCount) + corner] * CornerCount) + ((~corner ^ mirroredAxes) & (CornerCount - 1))];

    /// <summary>How many times a neighbour is halved along an axis, compared with a cell; negative if it is longer.</summary>
    public int Finer(int neighbour, int cell, int axis) =>
        neighbour < 0 ? 0 : Math.ILogB(1.4 * cells[cell].Extent(axis) / cells[neighbour].Extent(axis));

    /// <summary>The lower half keeps the cell's number, and the upper half comes last.</summary>
    public void Bisect(int cell, int axis, (double Lower, double Upper) concentration)
    {
        GridCell whole = cells[cell];
        (Box lower, Box upper) = whole.Halves(axis);
        Place(cell, new(lower, concentration.Lower, whole.Source, whole.BoundarySides & ~(2 << (2 * axis))));
        Place(Count, new(upper, concentration.Upper, whole.Source, whole.BoundarySides & ~(1 << (2 * axis))));
    }

    private static int[][] PlanarSides { get; } = [[0, 2], [1, 3], [0, 1], [2, 3]];

    private static int[][] SolidSides { get; } =
        [[0, 2, 4, 6], [1, 3, 5, 7], [0, 1, 4, 5], [2, 3, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]];

    private void Place(int cell, GridCell value)
    {
        if (cell == Count)
        {
            cells.Add(value);
            corners.AddRange(stackalloc int[CornerCount]);
        }
        cells[cell] = value;
        (Vec3 low, Vec3 high) = value.Bounds;
        for (int corner = 0; corner < CornerCount; corner++)
        {
            var position = new Vec3(
                ((corner & 1) == 0 ? low : high).X, ((corner & 2) == 0 ? low : high).Y, ((corner & 4) == 0 ? low : high).Z);
            if (!vertexAt.TryGetValue(position, out int vertex))
            {
                vertexAt[position] = vertex = vertexAt.Count;
                around.AddRange(((ReadOnlySpan<int>)[-1, -1, -1, -1, -1, -1, -1, -1])[..CornerCount]);
            }
            corners[(cell * CornerCount) + corner] = vertex;
            around[(vertex * CornerCount) + (~corner & (CornerCount - 1))] = cell;
        }
    }
}

/// <summary>One cell of a <see cref="BoxGrid"/>.</summary>
/// <param name="Bounds">Its box.</param>
/// <param name="Concentration">The concentration at its centre.</param>
/// <param name="Source">The first cell that it lies in.</param>
/// <param name="BoundarySides">One bit for each side on the region's boundary.</param>
internal readonly record struct GridCell(Box Bounds, double Concentration, int Source, int BoundarySides)
{
    public double Extent(int axis) => Bounds.Max[axis] - Bounds.Min[axis];

    public bool IsBoundary(int side) => ((BoundarySides >> side) & 1) != 0;

    public (Box Lower, Box Upper) Halves(int axis)
    {
        Vec3 middle = Bounds.Center;
        Vec3 Moved(Vec3 v) => axis == 0 ? v with { X = middle.X } : axis == 1 ? v with { Y = middle.Y } : v with { Z = middle.Z };
        return (Bounds with { Max = Moved(Bounds.Max) }, Bounds with { Min = Moved(Bounds.Min) });
    }
}
