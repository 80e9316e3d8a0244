using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// The Lagrange shape functions of a cell type of first or second order, on the cell of <see cref="ReferenceCell.Nodes"/>.
/// </summary>
internal sealed class ShapeFunctions
{
    public const int MostNodes = 27;
    private static readonly ConcurrentDictionary<CellType, ShapeFunctions> Known = [];

    private readonly CellShape shape;
    private readonly (int X, int Y, int Z)[] powers;

    // Row i has the coefficients of the monomials in the function of node i.
    private readonly double[][] coefficients;

    private ShapeFunctions(CellType type)
    {
        (shape, Nodes) = (type.Shape, ReferenceCell.Nodes(type));
        powers = [.. Enumerable.Range(0, MostNodes).Select(k => (k % 3, k / 3 % 3, k / 9)).Where(power => Spans(type, power))];
        double[][] values = [.. Nodes.Select(_ => new double[Nodes.Length])];
        double[] monomials = new double[Nodes.Length];
        for (int node = 0; node < Nodes.Length; node++)
        {
            Monomials(Nodes[node], monomials);
            for (int k = 0; k < monomials.Length; k++)
                values[k][node] = monomials[k];
        }
        coefficients = Invert(values);
    }

    public Vec3[] Nodes { get; }

    public static ShapeFunctions Of(CellType type) => Known.GetOrAdd(type, static type => new(type));

    /// <summary>For each node of a type of any order, the corners of the edge, face or cell that it lies inside.</summary>
    public static int[][] Supports(CellType type) => Array.ConvertAll(ReferenceCell.Nodes(type), at =>
    {
        double[] weights = new double[type.CornerCount];
        Of(type.Shape).Weights(at, weights);
        return Arrays.IndicesOf(Array.ConvertAll(weights, weight => weight != 0));
    });

    /// <summary>The value of each node's function. One that only rounding keeps from zero is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weights(Vec3 at, Span<double> weights)
    {
        Span<double> monomials = stackalloc double[powers.Length];
        Monomials(at, monomials);
        for (int node = 0; node < coefficients.Length; node++)
        {
            double sum = 0;
            double[] row = coefficients[node];
            for (int k = 0; k < row.Length; k++)
                sum += row[k] * monomials[k];
            weights[node] = Math.Abs(sum) < 1e-12 ? 0 : sum;
        }
    }

    private static bool Spans(CellType type, (int X, int Y, int Z) power)
    {
        (int x, int y, int z) = power;
        int order = type.Order, squares = (x / 2) + (y / 2) + (z / 2);
        if ((type.Dimension < 3 && z > 0) || (type.Dimension < 2 && y > 0) || (type.Dimension < 1 && x > 0))
            return false;
        return type.Shape switch
        {
            _ when type.IsSimplex => x + y + z <= order,
            CellShape.Wedge => x + y <= order && z <= order && !(type.Serendipity && x + y + z == 4),
            CellShape.Pyramid => Math.Max(x, y) + z <= order && !(type.Serendipity && squares > 1),
            _ => Math.Max(x, Math.Max(y, z)) <= order && !(type.Serendipity && squares > 1),
        };
    }

    // Gauss-Jordan with row pivoting. The exact coefficients are short binary fractions, so rounding to those restores them.
    private static double[][] Invert(double[][] matrix)
    {
        int n = matrix.Length;
        double[][] rows =
            [.. matrix.Select((row, i) => (double[])[.. row, .. Enumerable.Range(0, n).Select(k => k == i ? 1.0 : 0)])];
        for (int column = 0; column < n; column++)
        {
            int pivot = Enumerable.Range(column, n - column).MaxBy(i => Math.Abs(rows[i][column]));
            (rows[column], rows[pivot]) = (rows[pivot], rows[column]);
            for (int i = 0; i < n; i++)
            {
                double factor = i == column ? 0 : rows[i][column] / rows[column][column];
                for (int k = 0; k < 2 * n; k++)
                    rows[i][k] -= factor * rows[column][k];
            }
        }
        return [.. rows.Select((row, i) => Array.ConvertAll(row[n..], value => Math.Round(value / row[i] * 1024) / 1024))];
    }

    // A pyramid's functions are rational (Bergot, Cohen and Duruflé): polynomials on the cube that collapses to it.
    private void Monomials(Vec3 at, Span<double> values)
    {
        static double Power(double t, int exponent) => exponent == 0 ? 1 : exponent == 1 ? t : t * t;
        double width = 1;
        if (shape == CellShape.Pyramid)
        {
            width = 1 - at.Z;
            at = width > 0 ? new((at.X - 0.5) / width, (at.Y - 0.5) / width, at.Z) : new(0, 0, 1);
        }
        for (int k = 0; k < powers.Length; k++)
        {
            (int x, int y, int z) = powers[k];
            values[k] = Power(at.X, x) * Power(at.Y, y) * Power(at.Z, z) * Power(width, Math.Max(x, y));
        }
    }
}
