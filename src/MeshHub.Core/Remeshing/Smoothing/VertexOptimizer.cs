using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Finds the best place for one vertex by Newton's method on the distortion of the cells around it, of any shape. For one thread.
/// </summary>
/// <remarks>
/// Each corner of a cell is a frame: the matrix that takes the ideal corner to this one. Its distortion is the inverse of
/// its mean ratio. Among inverted cells the determinant D is replaced by (D + √(D² + 4δ²)) / 2, which is always positive,
/// so that one smooth function both untangles and improves (Escobar and others, 2003).
/// </remarks>
internal sealed class VertexOptimizer(MovingMesh moving)
{
    private static readonly double Root3 = Math.Sqrt(3), Root2 = Math.Sqrt(2);

    private readonly List<Frame> frames = [];
    private readonly int dimension = moving.Mesh.Dimension;
    private double softening;
    private int power;

    /// <summary>
    /// Where a vertex should be. A high power favours the worst corner; softness, from 0 to 1, lets corners be inverted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec3 Target(int point, int distortionPower, double softness)
    {
        frames.Clear();
        CellGauge gauge = moving.Gauge;
        foreach (int cell in gauge.Stars[point])
        {
            if (gauge.IsTetrahedron(cell))
                AddTetrahedron(gauge.CornersOfTetrahedron(cell), point);
            else if (gauge.IsTop(cell))
                AddFrames(cell, point);
        }
        double squares = 0, least = double.PositiveInfinity;
        foreach (ref readonly Frame frame in CollectionsMarshal.AsSpan(frames))
            (squares, least) = (squares + frame.Squares, double.MinNative(least, frame.Determinant));
        squares /= dimension * frames.Count;
        if (!(squares > 0))
            return moving.Points[point];
        double soft = Math.Max(softness, 1e-6) * squares * (dimension == 3 ? Math.Sqrt(squares) : 1);
        (power, softening) =
            (distortionPower, least > soft || (softness == 0 && least > 0) ? 0 : 4 * soft * (soft - Math.Min(least, 0)));

        (int rank, Vec3 direction) = moving.Freedom(point);
        Vec3 shift = default;
        double energy = Energy(shift);
        for (int iteration = 0; iteration < (softening > 0 ? 6 : 2); iteration++)
        {
            Vec3 step = Newton(shift, rank, direction);
            step *= Math.Min(1, 0.5 * Math.Sqrt(squares) / step.Length);
            if (!(step.LengthSquared > 1e-6 * Math.Min(squares, least * least / (dimension == 3 ? squares * squares : squares))))
                break;
            for (int trial = 0; trial < 5; trial++, step *= 0.3)
            {
                if (Energy(shift + step) is var lower && lower < energy)
                {
                    (shift, energy) = (shift + step, lower);
                    break;
                }
            }
        }
        return moving.Points[point] + shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Energy(Vec3 shift)
    {
        double sum = 0;
        foreach (ref readonly Frame frame in CollectionsMarshal.AsSpan(frames))
            sum += Distortion(frame, shift, out _, out _);
        return sum;
    }

    // The distortion to the power of 3/2 for solids, which spares a cube root, and then to the given power.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distortion(in Frame frame, Vec3 shift, out double squares, out double root)
    {
        squares = frame.Squares + (2 * frame.Pull.Dot(shift)) + (frame.Weight * shift.LengthSquared);
        double determinant = frame.Determinant + frame.Normal.Dot(shift);
        root = softening > 0 ? Math.Sqrt((determinant * determinant) + softening) : Math.Abs(determinant);
        double positive = determinant > 0 ? (determinant + root) / 2 : softening / (2 * (root - determinant));
        double one = (dimension == 3 ? squares * Math.Sqrt(squares) : squares) / positive, result = one;
        for (int k = 1; k < power; k++)
            result *= one;
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec3 Newton(Vec3 shift, int rank, Vec3 direction)
    {
        Vec3 gradient = default;
        Metric hessian = default;
        double springs = 0;
        foreach (ref readonly Frame frame in CollectionsMarshal.AsSpan(frames))
        {
            double energy = Distortion(frame, shift, out double squares, out double root);
            Vec3 growth = frame.Normal * (1 / root),
                slope = (dimension / squares * (frame.Pull + (frame.Weight * shift))) - growth;
            gradient += energy * slope;
            hessian += energy * ((power * Metric.Outer(slope)) + (softening > 0 ? default : Metric.Outer(growth)));
            springs += energy * dimension * frame.Weight / squares;
        }
        return -(1 / springs * (hessian + Metric.Diagonal(springs))).SolveAlong(gradient / springs, rank, direction);
    }

    // All corners of a tetrahedron have one distortion, so the frame is that at the vertex, whose edges shorten alike.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTetrahedron(ReadOnlySpan<int> c, int point)
    {
        static int Count(bool holds, int times) => times * Unsafe.BitCast<bool, byte>(holds);
        int k = Count(c[1] == point, 1) | Count(c[2] == point, 2) | Count(c[3] == point, 3);
        Vec3[] x = moving.Points;
        Vec3 u = x[c[k ^ 1]] - x[point], v = x[c[k ^ 2]] - x[point], w = x[c[k ^ 3]] - x[point];
        Vec3 sum = u + v + w, normal = Root2 * (w - u).Cross(v - u);
        double squares = (2 * (u.Dot(u) + v.Dot(v) + w.Dot(w))) - (0.5 * sum.Dot(sum));
        bool isCollapsed = c[k ^ 1] == point || c[k ^ 2] == point || c[k ^ 3] == point;
        if (!isCollapsed)
            frames.Add(new(squares, -0.5 * sum, 1.5, -normal.Dot(u), normal));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrames(int cell, int point)
    {
        ReadOnlySpan<int> c = moving.Mesh.Cells.Corners(cell);
        CellShape shape = moving.Mesh.Cells.TypeOf(cell).Shape;
        Vec3[] x = moving.Points;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Edge Between(int from, int to) => new(x[to] - x[from], (to == point ? 1 : 0) - (from == point ? 1 : 0));

        if (dimension == 2)
        {
            Vec3 up = moving.Gauge.Up(cell) is var flat && flat != default ? flat : CellMeasures.AreaVector(x, c).Normalized();
            (double sine, double cosine) = c.Length == 3 ? (Root3 / 2, 0.5) : Math.SinCos(Math.PI - (Math.Tau / c.Length));
            for (int k = 0; k < (c.Length == 3 ? 1 : c.Length); k++)
            {
                Edge u = Between(c[k], c[(k + 1) % c.Length]), v = Between(c[k], c[(k + c.Length - 1) % c.Length]);
                Add(u, Edge.Sum(1 / sine, v, -cosine / sine, u), new(up, 0));
            }
            return;
        }
        ReadOnlySpan<byte> table = shape == CellShape.Polyhedron ? [] : CellQuality.CornerTable(shape);
        for (int k = 0; k < table.Length; k += 4)
        {
            int at = c[table[k]];
            Edge u = Between(at, c[table[k + 1]]), v = Between(at, c[table[k + 2]]), w = Between(at, c[table[k + 3]]);
            w = shape == CellShape.Pyramid ? Edge.Sum(Root2, w, -1 / Root2, Edge.Sum(1, u, 1, v)) : w;
            Add(u, shape == CellShape.Wedge ? Edge.Sum(2 / Root3, v, -1 / Root3, u) : v, w);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Edge u, Edge v, Edge w)
    {
        double weight = (u.Rate * u.Rate) + (v.Rate * v.Rate) + (w.Rate * w.Rate);
        if (weight == 0)
            return;
        Vec3 across = u.Vector.Cross(v.Vector);
        frames.Add(new(
            u.Vector.LengthSquared + v.Vector.LengthSquared + (dimension == 3 ? w.Vector.LengthSquared : 0),
            (u.Rate * u.Vector) + (v.Rate * v.Vector) + (w.Rate * w.Vector),
            weight,
            across.Dot(w.Vector),
            (u.Rate * v.Vector.Cross(w.Vector)) + (v.Rate * w.Vector.Cross(u.Vector)) + (w.Rate * across)));
    }

    // A column of a frame, and how fast it changes as the vertex moves.
    private readonly record struct Edge(Vec3 Vector, double Rate)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Edge Sum(double s, Edge a, double t, Edge b) =>
            new((s * a.Vector) + (t * b.Vector), (s * a.Rate) + (t * b.Rate));
    }

    // After a shift d the squares of the entries sum to Squares + 2 Pull·d + Weight d², and the determinant grows by Normal·d.
    private readonly record struct Frame(double Squares, Vec3 Pull, double Weight, double Determinant, Vec3 Normal);
}
