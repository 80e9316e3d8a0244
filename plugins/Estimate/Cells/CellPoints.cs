using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Some points in one cell, with the shape functions and their gradients there. One thread moves an instance from cell to
/// cell. A polygon or polyhedron has the linear function of its mean gradient, as in the virtual element method.
/// </summary>
internal sealed class CellPoints(Mesh mesh, Purpose purpose)
{
    public const int Most = 27;
    private readonly Vec3[] positions = new Vec3[Most];
    private readonly double[] measures = new double[Most];
    private Vec3[] gradients = new Vec3[Most * Most];
    private double[] values = [], polytopeValues = [];
    private (CellType Type, int Order) loaded;
    private int nodeCount;

    public int Cell { get; private set; }

    public int Count { get; private set; }

    /// <summary>Null for a polygon or polyhedron.</summary>
    public Stencil? Stencil { get; private set; }

    public static int CountOn(CellType type, int order) =>
        type.NodeCount == 0 ? 1 : Stencil.Of(type, Purpose.Sampling, order).Weights.Length;

    public Vec3 Position(int q) => positions[q];

    /// <summary>The length, area or volume that a point stands for.</summary>
    public double Measure(int q) => measures[q];

    public ReadOnlySpan<double> Values(int q) => values.AsSpan(q * nodeCount, nodeCount);

    /// <summary>On a line or face, the gradients lie along it.</summary>
    public ReadOnlySpan<Vec3> Gradients(int q) => gradients.AsSpan(q * nodeCount, nodeCount);

    public void MoveTo(int cell, int order)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        if (loaded != (type, order))
            (loaded, Stencil) = ((type, order), type.NodeCount == 0 ? null : Stencil.Of(type, purpose, order));
        (Cell, nodeCount) = (cell, nodes.Length);
        if (Stencil is null)
            PlaceInPolytope(nodes, type.Dimension);
        else
            Place(Stencil, nodes, type.Dimension);
    }

    /// <summary>The sum of some rows, each times its share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Blend(ReadOnlySpan<double> shares, ReadOnlySpan<double> rows, Span<double> sum)
    {
        sum.Clear();
        for (int k = 0; k < shares.Length; k++)
        {
            for (int c = 0; c < sum.Length; c++)
                sum[c] += shares[k] * rows[(k * sum.Length) + c];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(Stencil stencil, ReadOnlySpan<int> nodes, int dimension)
    {
        (Count, values) = (stencil.Weights.Length, stencil.Values);
        Vec3 origin = mesh.Points[nodes[0]];
        for (int q = 0; q < Count; q++)
        {
            ReadOnlySpan<Vec3> slopes = stencil.Slopes.AsSpan(q * nodes.Length, nodes.Length);
            Vec3 at = default, a = default, b = default, c = default;
            for (int k = 1; k < nodes.Length; k++)
            {
                Vec3 offset = mesh.Points[nodes[k]] - origin;
                at += values[(q * nodes.Length) + k] * offset;
                (a, b, c) = (a + (slopes[k].X * offset), b + (slopes[k].Y * offset), c + (slopes[k].Z * offset));
            }

            // Unit normals stand in for the tangents that a line or face lacks.
            if (dimension == 1)
                b = a.Cross(Math.Abs(a.X) > Math.Abs(a.Y) ? new(0, 1, 0) : new(1, 0, 0)).Normalized();
            if (dimension < 3)
                c = a.Cross(b).Normalized();
            double jacobian = a.Cross(b).Dot(c);
            (a, b, c) = (b.Cross(c) / jacobian, c.Cross(a) / jacobian, a.Cross(b) / jacobian);
            (positions[q], measures[q]) = (origin + at, stencil.Weights[q] * Math.Abs(jacobian));
            for (int k = 0; k < nodes.Length; k++)
                gradients[(q * nodes.Length) + k] = (slopes[k].X * a) + (slopes[k].Y * b) + (slopes[k].Z * c);
        }
    }

    // Two points on each axis of inertia integrate any quadratic.
    private void PlaceInPolytope(ReadOnlySpan<int> nodes, int dimension)
    {
        Count = purpose == Purpose.Integrating ? 2 * dimension : 1;
        if (polytopeValues.Length < Count * nodes.Length)
            polytopeValues = new double[2 * Count * nodes.Length];
        if (gradients.Length < polytopeValues.Length)
            gradients = new Vec3[polytopeValues.Length];
        values = polytopeValues;
        Vec3 center = mesh.Center(nodes);
        Span<Vec3> slopes = gradients.AsSpan(0, nodes.Length), axes = stackalloc Vec3[dimension];
        Spread spread = Polytope.Measure(mesh, Cell, slopes);
        spread.Factor(axes, stackalloc Vec3[dimension]);
        for (int q = 0; q < Count; q++)
        {
            positions[q] = spread.Mean + (Count == 1 ? default : (q % 2 == 0 ? 1 : -1) * Math.Sqrt(dimension) * axes[q / 2]);
            measures[q] = Math.Abs(spread.Weight) / Count;
            slopes.CopyTo(gradients.AsSpan(q * nodes.Length));
            for (int k = 0; k < nodes.Length; k++)
                values[(q * nodes.Length) + k] = (1.0 / nodes.Length) + slopes[k].Dot(positions[q] - center);
        }
    }
}
