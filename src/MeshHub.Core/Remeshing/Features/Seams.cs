namespace MeshHub;

/// <summary>
/// The sides across which a field on cell nodes jumps while it is continuous around them, as the coordinates of a texture do.
/// A field that jumps nearly everywhere, like the stresses of single elements, has no seams there.
/// </summary>
internal sealed class Seams
{
    // The least jump, as a share of a component's range. It is above the rounding of single precision.
    private const double LeastJump = 1e-5;

    private readonly CellList cells;
    private readonly int[] body;

    // A cell has no more sides than nodes, so flags for its sides stand in its rows of a field.
    private readonly bool[] isSeam;
    private readonly List<(Field Field, bool[] Jumps)> broken = [];

    private Seams(Mesh mesh, Field[] fields)
    {
        cells = mesh.Cells;
        body = Array.FindAll(cells.OfDimension(mesh.Dimension), cell => cells.TypeOf(cell).Shape != CellShape.Polyhedron);
        isSeam = new bool[cells.NodeOffset(cells.Count)];
        foreach (Field field in fields)
            Enter(field, JumpsOf(field));
    }

    /// <summary>Each side of a seam, as seen from both of its cells.</summary>
    public IEnumerable<(int Cell, int Side, int Across)> Sides => InnerSides().Where(side => this[side.Cell, side.Side]);

    /// <summary>Whether a side of a cell of the highest dimension is on a seam.</summary>
    public bool this[int cell, int side] => isSeam[cells.NodeOffset(cell) + side];

    /// <summary>Null for a mesh with no field on cell nodes.</summary>
    public static Seams? Of(Mesh mesh) =>
        mesh.Fields.Where(field => field.Location == FieldLocation.CellNode).ToArray() is [_, ..] fields
            ? new(mesh, fields)
            : null;

    /// <summary>A number for each cell, equal for those joined without crossing a seam. Null if there is none.</summary>
    public long[]? Charts()
    {
        if (!isSeam.AsSpan().Contains(true))
            return null;
        var charts = new DisjointSets(cells.Count);
        foreach ((int cell, _, int across) in InnerSides().Where(side => !this[side.Cell, side.Side]))
            charts.Join(cell, across);
        long[] numbers = Arrays.Filled(cells.Count, -1L);
        foreach (int cell in body)
            numbers[cell] = charts.Find(cell);
        return numbers;
    }

    /// <summary>The fields that jump across sides which remeshing does not keep, each with the number of those.</summary>
    public IEnumerable<(Field Field, int Count)> Blurred(Func<int, int, bool> isKept) => broken
        .Select(one => (one.Field, Count: InnerSides().Count(side =>
            side.Cell < side.Across && one.Jumps[cells.NodeOffset(side.Cell) + side.Side] && !isKept(side.Cell, side.Side))))
        .Where(one => one.Count > 0);

    private IEnumerable<(int Cell, int Side, int Across)> InnerSides()
    {
        foreach (int cell in body)
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                if (cells.Sides[cell][side] is >= 0 and var across)
                    yield return (cell, side, across);
            }
        }
    }

    private void Enter(Field field, bool[] jumps)
    {
        bool[] isJoined = new bool[cells.Count];
        long balance = 0;
        foreach ((int cell, int side, _) in InnerSides())
        {
            isJoined[cell] |= !jumps[cells.NodeOffset(cell) + side];
            balance += jumps[cells.NodeOffset(cell) + side] ? 1 : -1;
        }
        bool isBroken = balance > 0;
        foreach ((int cell, int side, int across) in balance > 0 ? [] : InnerSides())
        {
            int row = cells.NodeOffset(cell) + side;
            isSeam[row] |= jumps[row] && (isJoined[cell] || isJoined[across]);
            isBroken |= jumps[row] && !isSeam[row];
        }
        if (isBroken)
            broken.Add((field, jumps));
    }

    private bool[] JumpsOf(Field field)
    {
        (FieldStep values, int width) = (field.Last, field.Components);
        double[] least = Arrays.Filled(width, double.MaxValue), most = Arrays.Filled(width, double.MinValue);
        for (int i = 0; i < values.Length; i++)
        {
            (int c, double value) = (i % width, values[i]);
            if (double.IsFinite(value))
                (least[c], most[c]) = (Math.Min(least[c], value), Math.Max(most[c], value));
        }

        // A component that is only rounding noise is judged by the others.
        double tolerance = field.IsInteger ? 0 : LeastJump * Math.Max(most.Zip(least, (high, low) => high - low).Max(), 0);
        bool[] jumps = new bool[isSeam.Length];
        int[] buffer = new int[4];
        foreach ((int cell, int side, int across) in InnerSides())
        {
            int own = cells.NodeOffset(cell), other = cells.NodeOffset(across);
            foreach (int point in cells.Side(cell, side, buffer))
            {
                (int here, int there) = (own + cells[cell].IndexOf(point), other + cells[across].IndexOf(point));
                for (int c = 0; c < width; c++)
                {
                    (double a, double b) = (values[(here * width) + c], values[(there * width) + c]);
                    jumps[own + side] |= Math.Abs(a - b) > tolerance || double.IsNaN(a) != double.IsNaN(b);
                }
            }
        }
        return jumps;
    }
}
