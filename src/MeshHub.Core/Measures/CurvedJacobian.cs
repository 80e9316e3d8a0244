using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// How much its mid-nodes distort a second-order cell: the least ratio of its Jacobian to that of the straight cell on the
/// same corners. For a simplex this is the bound from the Bézier coefficients (Johnen, Remacle and Geuzaine), so a positive
/// value proves the cell valid. Other shapes are sampled at five places along each parameter.
/// </summary>
internal static class CurvedJacobian
{
    /// <summary>The least ratio at which a cell is fit for a solver.</summary>
    public const double Fit = 0.1;

    private static readonly ConcurrentDictionary<CellType, Vec3[][]> Gradients = [];

    // For two corners, the node between them.
    private static ReadOnlySpan<byte> TriangleNodes => [0, 3, 5, 3, 1, 4, 5, 4, 2];
    private static ReadOnlySpan<byte> TetrahedronNodes => [0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3];

    /// <summary>The most coefficients or samples that a ratio is the least of.</summary>
    public static int MostTerms(CellType type) => type.IsSimplex ? 20 : 125;

    /// <summary>
    /// The ratio, which is 1 for a straight cell. A face is seen along the normal of its corners. Unless
    /// <paramref name="terms"/> is empty, its first places receive all that the ratio is the least of.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ratio(Mesh mesh, int cell, Span<double> terms = default)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        if (type.Order != 2 || type.Dimension < 2)
            return 1;
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        Span<Vec3> x = stackalloc Vec3[nodes.Length];
        for (int k = 0; k < x.Length; k++)
            x[k] = mesh.Points[nodes[k]] - mesh.Points[nodes[0]];
        double ratio = type.Shape switch
        {
            CellShape.Triangle => OfTriangle(x, terms),
            CellShape.Tetrahedron => OfTetrahedron(x, terms),
            _ => Sampled(type, x, terms),
        };
        return double.IsFinite(ratio) ? Math.Min(ratio, 1) : 0;
    }

    /// <summary>The least ratio in a range of a block. Most tetrahedra are straight, which is quicker to see.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Least(Mesh mesh, CellBlock block, int start, int end)
    {
        (int first, bool areTetrahedra) = (mesh.Cells.Start(block), block.Type == new CellType(CellShape.Tetrahedron, 2));
        const int ahead = 6;
        ReadOnlySpan<Vec3> points = mesh.Points;
        double least = 1;
        for (int i = start; i < end; i++)
        {
            foreach (int node in i + ahead < end ? block[i + ahead] : default)
                Arrays.Prefetch(in points[node]);
            least = areTetrahedra && IsStraight(points, block[i]) ? least : Math.Min(least, Ratio(mesh, first + i));
        }
        return least;
    }

    /// <summary>Whether the Jacobian is negative at a sample. A quarter-point cell's is zero at a corner, and passes.</summary>
    public static bool IsTangled(Mesh mesh, int cell)
    {
        if (Ratio(mesh, cell) >= 0)
            return false;
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        Span<Vec3> x = stackalloc Vec3[nodes.Length];
        for (int k = 0; k < x.Length; k++)
            x[k] = mesh.Points[nodes[k]] - mesh.Points[nodes[0]];
        return Sampled(mesh.Cells.TypeOf(cell), x, default) < -1e-3;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Take(double term, ref double least, ref Span<double> terms)
    {
        least = Math.Min(least, term);
        if (terms.IsEmpty)
            return;
        terms[0] = term;
        terms = terms[1..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsStraight(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> nodes)
    {
        for (int a = 0; a < 3; a++)
        {
            for (int b = a + 1; b < 4; b++)
            {
                if (2 * x[nodes[TetrahedronNodes[(4 * a) + b]]] != x[nodes[a]] + x[nodes[b]])
                    return false;
            }
        }
        return true;
    }

    // The derivative along each reference axis is linear over a simplex. These are its values at the corners.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Derivatives(ReadOnlySpan<Vec3> x, ReadOnlySpan<byte> between, int corners, Span<Vec3> columns)
    {
        Span<Vec3> controls = stackalloc Vec3[corners];
        for (int at = 0; at < corners; at++)
        {
            for (int k = 0; k < corners; k++)
                controls[k] = (2 * x[between[(at * corners) + k]]) - Vec3.Midpoint(x[at], x[k]);
            for (int axis = 1; axis < corners; axis++)
                columns[((axis - 1) * corners) + at] = 2 * (controls[axis] - controls[0]);
        }
    }

    private static double OfTriangle(ReadOnlySpan<Vec3> x, Span<double> terms)
    {
        Span<Vec3> d = stackalloc Vec3[6];
        Derivatives(x, TriangleNodes, 3, d);
        Vec3 straight = x[1].Cross(x[2]);
        double scale = 2 * straight.LengthSquared, least = double.PositiveInfinity;
        for (int a = 0; a < 3; a++)
        {
            for (int b = a; b < 3; b++)
                Take((d[a].Cross(d[3 + b]) + d[b].Cross(d[3 + a])).Dot(straight) / scale, ref least, ref terms);
        }
        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double OfTetrahedron(ReadOnlySpan<Vec3> x, Span<double> terms)
    {
        Span<Vec3> d = stackalloc Vec3[12], pairs = stackalloc Vec3[16];
        Derivatives(x, TetrahedronNodes, 4, d);
        for (int a = 0; a < 4; a++)
        {
            for (int b = a; b < 4; b++)
                pairs[(4 * a) + b] = d[a].Cross(d[4 + b]) + d[b].Cross(d[4 + a]);
        }
        double scale = 1 / (6 * x[1].Cross(x[2]).Dot(x[3])), least = double.PositiveInfinity;
        for (int a = 0; a < 4; a++)
        {
            for (int b = a; b < 4; b++)
            {
                for (int c = b; c < 4; c++)
                {
                    double sum = pairs[(4 * a) + b].Dot(d[8 + c]) + pairs[(4 * a) + c].Dot(d[8 + b]) +
                        pairs[(4 * b) + c].Dot(d[8 + a]);
                    Take(scale * sum, ref least, ref terms);
                }
            }
        }
        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sampled(CellType type, ReadOnlySpan<Vec3> x, Span<double> terms)
    {
        Vec3[][] curved = Gradients.GetOrAdd(type, Tabulate), straight = Gradients.GetOrAdd(type.Shape, Tabulate);
        double least = double.PositiveInfinity;
        for (int sample = 0; sample < curved.Length; sample++)
        {
            (Vec3 normal, Vec3 third) = Frame(curved[sample], x);
            (Vec3 flatNormal, Vec3 flatThird) = Frame(straight[sample], x);
            Take(type.Dimension == 3
                ? normal.Dot(third) / flatNormal.Dot(flatThird)
                : normal.Dot(flatNormal) / flatNormal.LengthSquared, ref least, ref terms);
        }
        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vec3 Normal, Vec3 Third) Frame(Vec3[] gradients, ReadOnlySpan<Vec3> x)
    {
        Vec3 u = default, v = default, w = default;
        for (int k = 0; k < gradients.Length; k++)
            (u, v, w) = (u + (gradients[k].X * x[k]), v + (gradients[k].Y * x[k]), w + (gradients[k].Z * x[k]));
        return (u.Cross(v), w);
    }

    // The gradient of each shape function at each sample. A pyramid has none at its apex.
    private static Vec3[][] Tabulate(CellType type) => [.. ReferenceCell.Nodes(new(type.Shape, 4))
        .Where(at => type.Shape != CellShape.Pyramid || at.Z < 1)
        .Select(at =>
        {
            const double step = 1.0 / 1024;
            double[] Slopes(Vec3 axis)
            {
                double[] ahead = new double[type.NodeCount], behind = new double[ahead.Length];
                ShapeFunctions.Of(type).Weights(at + (step * axis), ahead);
                ShapeFunctions.Of(type).Weights(at - (step * axis), behind);
                return [.. ahead.Zip(behind, (a, b) => (a - b) / (2 * step))];
            }
            return Slopes(new(1, 0, 0)).Zip(Slopes(new(0, 1, 0)), Slopes(new(0, 0, 1)))
                .Select(s => new Vec3(s.First, s.Second, s.Third)).ToArray();
        })];
}
