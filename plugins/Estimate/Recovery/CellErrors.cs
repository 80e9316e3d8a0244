using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>The norm over each cell of the difference between a quantity and its recovered field.</summary>
internal sealed class CellErrors
{
    private readonly Interpretation result;
    private readonly Materials materials;
    private readonly Patches patches;
    private readonly Mesh mesh;

    /// <param name="result">The quantity.</param>
    /// <param name="materials">The parts that recovery keeps apart.</param>
    /// <param name="selected">The cells to measure. All cells serve the recovery.</param>
    public CellErrors(Interpretation result, Materials materials, ReadOnlyArray<bool> selected)
    {
        (this.result, this.materials, mesh) = (result, materials, result.Quantity.Mesh);
        patches = new(new(result, materials), materials);
        OfCells = Arrays.Filled(mesh.Cells.Count, double.NaN);
        foreach (Totals part in Work.MapRanges(OfCells.Length, (start, end) => Integrate(start, end, selected), 4096))
        {
            Whole = new(Whole.Errors + part.Errors, Whole.Values + part.Values, Whole.Measured + part.Measured,
                Whole.Lacking + part.Lacking, Whole.Unsound + part.Unsound);
        }
    }

    /// <summary>NaN where a cell is not measured.</summary>
    public double[] OfCells { get; }

    public Totals Whole { get; }

    /// <summary>The norm of the exact quantity, which is orthogonal to the error of a Galerkin solution.</summary>
    public double Norm => Math.Sqrt(Whole.Values + Whole.Errors);

    public double Relative => Whole.Errors > 0 ? Math.Sqrt(Whole.Errors) / Norm : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Totals Integrate(int start, int end, ReadOnlyArray<bool> selected)
    {
        CellQuantity quantity = result.Quantity;
        var at = new CellPoints(mesh, Purpose.Integrating);
        InterpolationError? interpolation = result.IsAveraged ? new(mesh, patches, quantity.Width) : null;
        double[] recovered = [], row = new double[quantity.Width], gap = new double[quantity.Width];
        Totals sum = default;
        for (int cell = start; cell < end; cell++)
        {
            if (!selected[cell] || materials.OfCells[cell] == Materials.None)
                continue;
            at.MoveTo(cell, quantity.OrderOn(cell));
            int length = mesh.Cells[cell].Length * quantity.Width;
            recovered = recovered.Length < length ? new double[length] : recovered;
            if (interpolation is null)
                patches.AtNodes(at, recovered.AsSpan(0, length));
            else
                interpolation.MoveTo(cell);

            double errors = 0, values = 0;
            for (int q = 0; q < at.Count; q++)
            {
                quantity.Evaluate(at, q, row);
                if (interpolation is null)
                {
                    CellPoints.Blend(at.Values(q), recovered, gap);
                    for (int c = 0; c < gap.Length; c++)
                        gap[c] -= row[c];
                }
                else if (double.IsFinite(Tensor.Dot(row, row)))
                {
                    interpolation.Evaluate(at, q, row, gap);
                }
                (errors, values) =
                    (errors + (at.Measure(q) * Tensor.Dot(gap, gap)), values + (at.Measure(q) * Tensor.Dot(row, row)));
            }
            PatchGrade grade = patches.GradeOn(cell);
            if (grade == PatchGrade.None || !double.IsFinite(errors + values))
            {
                sum = sum with { Lacking = sum.Lacking + 1 };
                continue;
            }
            OfCells[cell] = Math.Sqrt(errors);
            sum = new(sum.Errors + errors, sum.Values + values, sum.Measured + 1, sum.Lacking,
                sum.Unsound + (grade == PatchGrade.Unsound ? 1 : 0));
        }
        return sum;
    }

    /// <summary>Sums over some cells.</summary>
    /// <param name="Errors">The integral of the squared error.</param>
    /// <param name="Values">The integral of the squared quantity.</param>
    /// <param name="Measured">The cells that have an error.</param>
    /// <param name="Lacking">The cells that have none, for want of values or of any measure.</param>
    /// <param name="Unsound">The measured cells that no sound patch covers.</param>
    public readonly record struct Totals(double Errors, double Values, int Measured, int Lacking, int Unsound);
}
