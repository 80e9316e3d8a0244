using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MeshHub;

/// <summary>
/// Judges moves of the point in one of the <see cref="Balls"/>, by the merits of <see cref="CellGauge"/>. A cell's determinant
/// is linear in the move and its squared edges are quadratic, so the cells are read once, however many moves are tried.
/// For one thread.
/// </summary>
internal sealed class BallGauge
{
    // Rounding changes a merit by far less than this, times its root. A move must gain as much, to be a gain however measured.
    private const double Rounding = 1e-13;

    private readonly Vec3[] spokes = new Vec3[Balls.Largest];
    private readonly Four[] packs = new Four[Balls.Largest / 4];
    private int count;

    /// <summary>Takes in a ball, and returns the least merit of its cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Load(Vec3[] points, int place, in Ball ball)
    {
        (Vec3[] x, Vec3 center, Lanes least) = (spokes, points[place], Lanes.One);
        for (int n = 0; n < ball.Neighbours.Length; n++)
            x[n] = points[ball.Neighbours[n]] - center;
        ReadOnlySpan<byte> a = ball.Corners, b = a[ball.Count..], c = b[ball.Count..];
        count = 0;
        for (int i = 0, last = ball.Count - 1; i <= last; i += 4)
        {
            (int j, int k, int l) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            Vec3x4 u = Vec3x4.Of(in x[a[i]], in x[a[j]], in x[a[k]], in x[a[l]]);
            Vec3x4 v = Vec3x4.Of(in x[b[i]], in x[b[j]], in x[b[k]], in x[b[l]]);
            Vec3x4 w = Vec3x4.Of(in x[c[i]], in x[c[j]], in x[c[k]], in x[c[l]]);
            Vec3x4 normal = (v - u).Cross(w - u), sum = u + v + w;
            Lanes determinant = normal.Dot(u), squares = (4 * (u.Dot(u) + v.Dot(v) + w.Dot(w))) - sum.Dot(sum);
            ref Four pack = ref packs[count++];
            pack.Normal = normal;
            pack.Sum = sum;
            pack.Determinant = determinant;
            pack.Squares = squares;
            Lanes merits = (432 * determinant * Vector256.Abs(determinant) / (squares * squares * squares)) &
                Vector256.GreaterThan(squares, default);
            least = Vector256.MinNative(least, merits);
        }
        return Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3]));
    }

    /// <summary>Whether a step leaves every cell above a merit, and inverts none that was valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(Vec3 step, double floor)
    {
        Vec3x4 steps = Vec3x4.Of(step);
        Lanes growth = Vector256.Create(3 * step.LengthSquared);
        Lanes floors = Vector256.Create((floor + (Rounding * Math.Sqrt(Math.Abs(floor)))) / 432), fit = Lanes.AllBitsSet;
        foreach (ref readonly Four pack in packs.AsSpan(0, count))
        {
            Lanes determinant = pack.Determinant - pack.Normal.Dot(steps);
            Lanes squares = pack.Squares + growth - (2 * pack.Sum.Dot(steps));
            fit &= Vector256.GreaterThanOrEqual(determinant * Vector256.Abs(determinant), floors * squares * squares * squares) &
                (Vector256.GreaterThan(determinant, default) | Vector256.LessThanOrEqual(pack.Determinant, default));
        }
        return fit.ExtractMostSignificantBits() == 0b1111;
    }

    // Four cells, with the normal of the far triangle, the sum of the three spokes, and the sum of the squared edges.
    private struct Four
    {
        public Vec3x4 Normal, Sum;
        public Lanes Determinant, Squares;
    }
}
