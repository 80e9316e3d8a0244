using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>
/// A gradient, strain, stress or flux as the solver had it inside each cell. A row is one number, a vector, or a tensor in
/// the form of <see cref="Tensor"/>, so that its norm is always the plain one.
/// </summary>
internal abstract class CellQuantity(Mesh mesh, int width)
{
    public Mesh Mesh => mesh;

    public int Width => width;

    /// <summary>The power of the cell's size with which the error falls.</summary>
    public virtual int OrderOn(int cell) => mesh.Cells.TypeOf(cell).Order;

    /// <summary>The row at one of the points. Safe for many threads.</summary>
    public abstract void Evaluate(CellPoints at, int q, Span<double> row);
}

/// <summary>The gradient of a scalar, or the strain of displacements, which no rigid motion changes.</summary>
internal sealed class Derivative(Mesh mesh, ResultField solution) : CellQuantity(mesh, solution.Width == 1 ? 3 : 6)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(CellPoints at, int q, Span<double> row)
    {
        ReadOnlySpan<Vec3> gradients = at.Gradients(q);
        ReadOnlySpan<int> nodes = Mesh.Cells[at.Cell];
        ReadOnlySpan<double> first = solution.AtNode(Mesh, at.Cell, nodes, 0);
        Span<Vec3> slopes = stackalloc Vec3[3];
        for (int k = 1; k < nodes.Length; k++)
        {
            ReadOnlySpan<double> values = solution.AtNode(Mesh, at.Cell, nodes, k);
            for (int c = 0; c < values.Length; c++)
                slopes[c] += (values[c] - first[c]) * gradients[k];
        }
        if (Width == 3)
            (row[0], row[1], row[2]) = slopes[0];
        else
            Tensor.Symmetric(slopes, row);
    }
}

/// <summary>Values that are given at the nodes of each cell.</summary>
internal sealed class NodeValues(Mesh mesh, ResultField given) : CellQuantity(mesh, given.Width)
{
    public override void Evaluate(CellPoints at, int q, Span<double> row)
    {
        ReadOnlySpan<int> nodes = Mesh.Cells[at.Cell];
        ReadOnlySpan<double> shares = at.Values(q);
        row.Clear();
        for (int k = 0; k < nodes.Length; k++)
        {
            ReadOnlySpan<double> values = given.AtNode(Mesh, at.Cell, nodes, k);
            for (int c = 0; c < row.Length; c++)
                row[c] += shares[k] * values[c];
        }
    }
}

/// <summary>
/// Values at the integration points of each cell, which stand for the polynomial through them. One value for a cell is one
/// point at its centre.
/// </summary>
internal sealed class PointValues(Mesh mesh, ResultField given) : CellQuantity(mesh, given.Width)
{
    public override int OrderOn(int cell) => given.PointsOn(cell) > 1 ? base.OrderOn(cell) : 1;

    public override void Evaluate(CellPoints at, int q, Span<double> row)
    {
        int points = given.PointsOn(at.Cell);
        ReadOnlySpan<double> rows = given.OnCell(at.Cell);
        if (points > 1)
            CellPoints.Blend(at.Stencil!.SolverBlends(points).AsSpan(q * points, points), rows, row);
        else
            rows[..Width].CopyTo(row);
    }
}
