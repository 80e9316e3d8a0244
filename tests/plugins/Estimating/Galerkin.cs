namespace MeshHub.Tests;

/// <summary>
/// A finite element solution on the unit square or cube, of Laplace's equation or of elasticity in plane strain or space,
/// whose exact solution is known and is prescribed on the boundary. It shares no code with the estimator.
/// </summary>
internal sealed class Galerkin
{
    private const double Lame = 1.5, Shear = 1, Poisson = Lame / (2 * (Lame + Shear));
    private static readonly Vec3[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
    private readonly Dictionary<(CellType, Vec3), (double[] Values, Vec3[] Slopes)> shapes = [];
    private readonly int dimension, width;
    private readonly double[] solution;
    private readonly bool[] held;

    public Galerkin(Mesh mesh, bool isElastic)
    {
        (Mesh, dimension, width) = (mesh, mesh.Dimension, isElastic ? mesh.Dimension : 1);
        held = [.. mesh.Points.SelectMany(p =>
            Enumerable.Repeat(Enumerable.Range(0, dimension).Any(axis => Math.Abs(p[axis] - 0.5) > 0.5 - 1e-9), width))];
        solution = [.. held.Select((isHeld, i) => isHeld ? Exact(mesh.Points[i / width])[i % width] : 0)];
        Solve([.. mesh.Body().Select(Stiffness)]);
    }

    public Mesh Mesh { get; }

    public Field Solution => Field.Real("u", FieldLocation.Point, solution, width);

    public IEnumerable<(int Point, int Axis, double Value)> Held =>
        Arrays.IndicesOf(held).Select(i => (i / width, i % width, solution[i]));

    /// <summary>Two or three Gauss points on a line.</summary>
    public static double[] Gauss(int count) =>
        count == 2 ? [0.5 - Math.Sqrt(1 / 12.0), 0.5 + Math.Sqrt(1 / 12.0)] : [0.5 - Math.Sqrt(0.15), 0.5, 0.5 + Math.Sqrt(0.15)];

    /// <summary>The flux, or the stress as xx, yy, zz, xy, yz, xz, at a place in the reference cell.</summary>
    public double[] Stress(int cell, Vec3 place) => Row(Gradient(cell, place), isStress: true);

    /// <summary>
    /// The true error on each cell, and the norm of the whole, of the stress or else of the gradient or strain.
    /// </summary>
    /// <param name="isStress">Which of them.</param>
    /// <param name="only">A place in the reference cell whose value stands for the whole cell.</param>
    public (double[] Errors, double Norm) TrueError(bool isStress, Vec3? only = null)
    {
        double[] errors = new double[Mesh.Cells.Count];
        double norm = 0;
        foreach (int cell in Mesh.Body())
        {
            foreach ((Vec3 place, double weight) in Rule(Mesh.Cells.TypeOf(cell).Shape))
            {
                (Vec3 at, double jacobian, _) = Map(cell, place);
                Vec3[] slopes = Array.ConvertAll(Axes, axis => (Exact(at + (1e-5 * axis)) - Exact(at - (1e-5 * axis))) / 2e-5);
                double[] exact = Row(slopes, isStress), found = Row(Gradient(cell, only ?? place), isStress);
                for (int c = 0; c < exact.Length; c++)
                {
                    errors[cell] += weight * jacobian * (c < 3 ? 1 : 2) * Math.Pow(exact[c] - found[c], 2);
                    norm += weight * jacobian * (c < 3 ? 1 : 2) * exact[c] * exact[c];
                }
            }
        }
        return (Array.ConvertAll(errors, Math.Sqrt), Math.Sqrt(norm));
    }

    private static IEnumerable<(Vec3 Place, double Weight)> Rule(CellShape shape)
    {
        double[] places = Gauss(3), weights = [5 / 18.0, 8 / 18.0, 5 / 18.0];
        bool isSolid = new CellType(shape).Dimension == 3;
        for (int q = 0; q < (isSolid ? 27 : 9); q++)
        {
            (double u, double v, double w) = (places[q % 3], places[q / 3 % 3], isSolid ? places[q / 9] : 0);
            double weight = weights[q % 3] * weights[q / 3 % 3] * (isSolid ? weights[q / 9] : 1), rest = 1 - w;
            yield return shape switch
            {
                CellShape.Triangle or CellShape.Wedge => (new(u, v * (1 - u), w), weight * (1 - u)),
                CellShape.Tetrahedron => (new(u * rest, v * (1 - u) * rest, w), weight * (1 - u) * rest * rest),
                CellShape.Pyramid => (new((w / 2) + (u * rest), (w / 2) + (v * rest), w), weight * rest * rest),
                _ => (new(u, v, w), weight),
            };
        }
    }

    // A harmonic function, and the displacements that Papkovich and Neuber make of it.
    private Vec3 Exact(Vec3 p)
    {
        double b = 1.5, c = dimension == 3 ? 1 : 0, a = double.Hypot(b, c), rise = Math.Exp(a * p.X);
        (double sinY, double cosY) = Math.SinCos((b * p.Y) + 0.3);
        (double sinZ, double cosZ) = Math.SinCos(c * p.Z);
        Vec3 harmonic = new(rise * sinY * cosZ, 0, 0);
        Vec3 slope = rise * new Vec3(a * sinY * cosZ, b * cosY * cosZ, -c * sinY * sinZ);
        return width == 1 ? harmonic : ((3 - (4 * Poisson)) * harmonic) - (p.X * slope);
    }

    // The slopes are those of the solution along each axis.
    private double[] Row(Vec3[] slopes, bool isStress)
    {
        (Vec3 x, Vec3 y, Vec3 z) = (slopes[0], slopes[1], slopes[2]);
        if (width == 1)
            return [x.X, y.X, z.X];
        double[] strain = [x.X, y.Y, z.Z, (x.Y + y.X) / 2, (y.Z + z.Y) / 2, (x.Z + z.X) / 2];
        return isStress ? [.. strain.Select((e, c) => (2 * Shear * e) + (c < 3 ? Lame * (x.X + y.Y + z.Z) : 0))] : strain;
    }

    private Vec3[] Gradient(int cell, Vec3 place)
    {
        var slopes = new Vec3[3];
        foreach ((int k, Vec3 gradient) in Map(cell, place).Gradients.Index())
        {
            int row = Mesh.Cells[cell][k] * width;
            Vec3 value = new(solution[row], width > 1 ? solution[row + 1] : 0, width > 2 ? solution[row + 2] : 0);
            for (int axis = 0; axis < 3; axis++)
                slopes[axis] += gradient[axis] * value;
        }
        return slopes;
    }

    private (Vec3 At, double Jacobian, Vec3[] Gradients) Map(int cell, Vec3 place)
    {
        CellType type = Mesh.Cells.TypeOf(cell);
        if (!shapes.TryGetValue((type, place), out (double[] Values, Vec3[] Slopes) shape))
        {
            double[][] along = Array.ConvertAll(Axes, axis => ReferenceCell.Weights(type, place + (1e-5 * axis))
                .Zip(ReferenceCell.Weights(type, place - (1e-5 * axis)), (ahead, behind) => (ahead - behind) / 2e-5).ToArray());
            shapes[(type, place)] = shape =
                (ReferenceCell.Weights(type, place), [.. along[0].Select((x, k) => new Vec3(x, along[1][k], along[2][k]))]);
        }
        Vec3 at = default, u = default, v = default, w = dimension == 2 ? Axes[2] : default;
        for (int k = 0; k < type.NodeCount; k++)
        {
            (Vec3 p, Vec3 s) = (Mesh.Points[Mesh.Cells[cell][k]], shape.Slopes[k]);
            (at, u, v, w) = (at + (shape.Values[k] * p), u + (s.X * p), v + (s.Y * p), w + (s.Z * p));
        }
        double jacobian = u.Cross(v).Dot(w);
        (u, v, w) = (v.Cross(w) / jacobian, w.Cross(u) / jacobian, u.Cross(v) / jacobian);
        return (at, jacobian, Array.ConvertAll(shape.Slopes, s => (s.X * u) + (s.Y * v) + (s.Z * w)));
    }

    private (int[] Unknowns, double[] Matrix) Stiffness(int cell)
    {
        int[] unknowns = [.. Mesh.Cells[cell].ToArray().SelectMany(point => Enumerable.Range(point * width, width))];
        int n = unknowns.Length;
        double[] matrix = new double[n * n];
        foreach ((Vec3 place, double weight) in Rule(Mesh.Cells.TypeOf(cell).Shape))
        {
            (_, double jacobian, Vec3[] gradients) = Map(cell, place);
            for (int k = 0; k < gradients.Length; k++)
            {
                for (int l = 0; l < gradients.Length; l++)
                    AddBlock(matrix.AsSpan(((k * n) + l) * width), n, weight * jacobian * gradients[k], gradients[l]);
            }
        }
        return (unknowns, matrix);
    }

    private void AddBlock(Span<double> block, int stride, Vec3 g, Vec3 h)
    {
        for (int i = 0; i < width; i++)
        {
            block[(i * stride) + i] += Shear * g.Dot(h);
            for (int j = 0; j < width && width > 1; j++)
                block[(i * stride) + j] += (Lame * g[i] * h[j]) + (Shear * g[j] * h[i]);
        }
    }

    // Conjugate gradients.
    private void Solve((int[] Unknowns, double[] Matrix)[] elements)
    {
        double[] Forces(double[] moves)
        {
            double[] forces = new double[moves.Length];
            foreach ((int[] unknowns, double[] matrix) in elements)
            {
                for (int i = 0; i < unknowns.Length; i++)
                {
                    for (int j = held[unknowns[i]] ? unknowns.Length : 0; j < unknowns.Length; j++)
                        forces[unknowns[i]] += matrix[(i * unknowns.Length) + j] * moves[unknowns[j]];
                }
            }
            return forces;
        }

        double[] residual = Forces(solution), direction = [.. residual];
        for (double squared = residual.Sum(r => r * r), goal = 1e-16 * squared; squared > goal;)
        {
            double[] pushed = Forces(direction);
            double step = squared / direction.Zip(pushed, (a, b) => a * b).Sum(), previous = squared;
            for (int i = 0; i < solution.Length; i++)
                (solution[i], residual[i]) = (solution[i] - (step * direction[i]), residual[i] - (step * pushed[i]));
            squared = residual.Sum(r => r * r);
            direction = [.. residual.Zip(direction, (r, d) => r + (squared / previous * d))];
        }
    }
}
