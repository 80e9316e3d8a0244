namespace MeshHub.Plugins.Estimate;

/// <summary>The values of a quantity at the points of each cell where it is most accurate.</summary>
internal sealed class Samples
{
    private readonly int[] offsets;
    private readonly Vec3[] positions;
    private readonly double[] values;
    private readonly bool[] lacking;

    // Where each averaged value belongs, as an offset from its point.
    private readonly Vec3[]? shifts;

    public Samples(Interpretation result, Materials materials)
    {
        CellQuantity quantity = Quantity = result.Quantity;
        shifts = result.IsAveraged ? FindShifts(materials) : null;
        CellList cells = quantity.Mesh.Cells;
        (offsets, lacking) = (new int[cells.Count + 1], new bool[cells.Count]);
        Work.ForRanges(cells.Count, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                offsets[cell] = IsWanted(cell, materials) ? CellPoints.CountOn(cells.TypeOf(cell), quantity.OrderOn(cell)) : 0;
        });
        positions = Arrays.Allocate<Vec3>(Arrays.CountsToOffsets(offsets));
        values = Arrays.Allocate<double>((long)positions.Length * quantity.Width);
        Work.ForRanges(cells.Count, Take, 4096);
    }

    public CellQuantity Quantity { get; }

    /// <summary>The numbers of a cell's samples. It has none if it was not wanted, or lacks a value.</summary>
    public (int Start, int End) Of(int cell) => (offsets[cell], offsets[lacking[cell] ? cell : cell + 1]);

    public Vec3 Position(int sample) => positions[sample];

    public ReadOnlySpan<double> Row(int sample) => values.AsSpan(sample * Quantity.Width, Quantity.Width);

    // An average on a border mixes two materials, and so is true of neither.
    private bool IsWanted(int cell, Materials materials)
    {
        foreach (int point in shifts is null ? default : Quantity.Mesh.Cells[cell])
        {
            if (materials.OfPoints[point] == Materials.Several)
                return false;
        }
        return materials.OfCells[cell] != Materials.None;
    }

    // The mean of the values of linear cells is the value amid their centres, which for a node on a boundary is well inside.
    private Vec3[] FindShifts(Materials materials)
    {
        Mesh mesh = Quantity.Mesh;
        var found = new Vec3[mesh.Points.Length];
        Work.ForRanges(found.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                int count = 0;
                foreach (int cell in mesh.Cells.PointCells[point])
                {
                    if (materials.OfCells[cell] != Materials.None && Quantity.OrderOn(cell) == 1)
                        found[point] += (mesh.Center(cell) - mesh.Points[point] - found[point]) / ++count;
                }
            }
        });
        return found;
    }

    private void Take(int start, int end)
    {
        var at = new CellPoints(Quantity.Mesh, Purpose.Sampling);
        for (int cell = start; cell < end; cell++)
        {
            if (offsets[cell] == offsets[cell + 1])
                continue;
            at.MoveTo(cell, Quantity.OrderOn(cell));
            for (int q = 0, sample = offsets[cell]; q < at.Count; q++, sample++)
            {
                Span<double> row = values.AsSpan(sample * Quantity.Width, Quantity.Width);
                Quantity.Evaluate(at, q, row);
                positions[sample] = at.Position(q);
                for (int k = 0; shifts is not null && k < at.Values(q).Length; k++)
                    positions[sample] += at.Values(q)[k] * shifts[Quantity.Mesh.Cells[cell][k]];
                lacking[cell] |= !double.IsFinite(Tensor.Dot(row, row)) || !(at.Measure(q) > 0);
            }
        }
    }
}
