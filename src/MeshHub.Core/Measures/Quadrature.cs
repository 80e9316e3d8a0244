using System.Collections.Concurrent;

namespace MeshHub;

/// <summary>
/// Three Gauss points along each axis of a cell of first or second order, with the values of its shape functions there. That
/// integrates the product of two shape functions exactly on lines and faces. A simplex is a box with a collapsed side.
/// </summary>
internal sealed class Quadrature
{
    private static readonly ConcurrentDictionary<CellType, Quadrature> Known = [];
    private readonly int dimension;
    private readonly double[] weights;

    // For each point and axis, the slope of each node's function.
    private readonly double[][][] slopes;

    private Quadrature(CellType type)
    {
        const double step = 1.0 / 1024;
        double[] places = [0.5 - Math.Sqrt(0.15), 0.5, 0.5 + Math.Sqrt(0.15)], shares = [5.0 / 18, 8.0 / 18, 5.0 / 18];
        double[] ValuesAt(Vec3 at)
        {
            double[] values = new double[type.NodeCount];
            ShapeFunctions.Of(type).Weights(at, values);
            return values;
        }

        dimension = type.Dimension;
        int count = (int)Math.Pow(3, dimension);
        (weights, Values, slopes) = (new double[count], new double[count][], new double[count][][]);
        for (int q = 0; q < count; q++)
        {
            int[] digits = [q % 3, q / 3 % 3, q / 9];
            double Along(int axis) => axis < dimension ? places[digits[axis]] : 0;
            (Vec3 at, double density) = Collapse(type.Shape, Along(0), Along(1), Along(2));
            weights[q] = digits[..dimension].Aggregate(density, (product, digit) => product * shares[digit]);
            Values[q] = ValuesAt(at);
            slopes[q] = [.. ((Vec3[])[new(step, 0, 0), new(0, step, 0), new(0, 0, step)])[..dimension].Select(way =>
                ValuesAt(at + way).Zip(ValuesAt(at - way), (ahead, behind) => (ahead - behind) / (2 * step)).ToArray())];
        }
    }

    /// <summary>For each point, the value of each node's function.</summary>
    public double[][] Values { get; }

    public static Quadrature Of(CellType type) => Known.GetOrAdd(type, static type => new(type));

    /// <summary>The length, area or volume that one of the points stands for.</summary>
    public double Measure(int q, ReadOnlySpan<Vec3> points, ReadOnlySpan<int> nodes)
    {
        Span<Vec3> tangents = stackalloc Vec3[3];
        for (int axis = 0; axis < dimension; axis++)
        {
            for (int k = 1; k < nodes.Length; k++)
                tangents[axis] += slopes[q][axis][k] * (points[nodes[k]] - points[nodes[0]]);
        }
        Vec3 area = tangents[0].Cross(tangents[1]);
        return weights[q] * (dimension == 1 ? tangents[0].Length : dimension == 2 ? area.Length
            : Math.Abs(area.Dot(tangents[2])));
    }

    private static (Vec3 At, double Density) Collapse(CellShape shape, double u, double v, double w) => shape switch
    {
        CellShape.Triangle or CellShape.Wedge => (new(u * (1 - v), v, w), 1 - v),
        CellShape.Tetrahedron => (new(u * (1 - v) * (1 - w), v * (1 - w), w), (1 - v) * (1 - w) * (1 - w)),
        CellShape.Pyramid => (new(0.5 + ((u - 0.5) * (1 - w)), 0.5 + ((v - 0.5) * (1 - w)), w), (1 - w) * (1 - w)),
        _ => (new(u, v, w), 1),
    };
}
