using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace MeshHub;

/// <summary>What is certain of a step and its shorter trials, with a bit for each. The default knows nothing.</summary>
/// <param name="Passes">The trials that are allowed.</param>
/// <param name="Fails">Those that are not.</param>
internal readonly record struct Verdicts(uint Passes, uint Fails);

/// <summary>
/// Decides the clear cases for a <see cref="BallGauge"/>, sixteen cells at a time in single precision, where the processor can.
/// What rounding leaves in doubt is left to the gauge, so results are the same on every processor. For one thread.
/// </summary>
internal sealed class BallSieve
{
    /// <summary>How many lengths of a step are tried.</summary>
    public const int Trials = 3;

    /// <summary>What each trial leaves of the one before.</summary>
    public const double Shortening = 0.4;

    private const int Width = 16, MostNeighbours = 2 * Width;
    private const float Second = (float)Shortening, Third = Second * Second;

    // Rounding changes the root of a merit by less than a quarter of the first, while a step leaves the second as a share of
    // the cell's squared edges.
    private const float Doubt = 8e-5f, LeastShare = 0.25f;

    // Single precision has the range for a first spoke of such a length, and for other squares this far from the first's.
    private const float Tiny = 1e-15f, Huge = 1e15f, Spread = 1e6f;

    // So many spokes from the origin, a step is no longer the same once it has been added to a position.
    private const double Far = 1e8;

    // The step to each neighbour, with a fourth lane of 0.
    private readonly Vector128<float>[] spokes = new Vector128<float>[MostNeighbours];
    private double remoteness;

    /// <summary>Takes in the neighbours of a point, which has some, and returns the mean of the steps to them.</summary>
    /// <remarks>Sums of steps, and not of positions, keep a coordinate that all the neighbours share.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Load(Vec3[] points, int place, ReadOnlySpan<int> neighbours)
    {
        Span<Vector128<float>> own = spokes.AsSpan(0, MostNeighbours);
        Vector256<double> center = InLanes(in points[place]), sum = default;
        for (int i = 0; i < neighbours.Length; i++)
        {
            Vector256<double> spoke = InLanes(in points[neighbours[i]]) - center;
            sum += spoke;
            if (Avx512F.IsSupported)
                own[i & (MostNeighbours - 1)] = Avx.ConvertToVector128Single(spoke);
        }
        remoteness = Vector256.Sum(Vector256.Abs(center));
        sum *= 1.0 / neighbours.Length;
        return new(sum[0], sum[1], sum[2]);
    }

    /// <summary>Judges the trials of a step. Nothing is certain unless all the cells are clearly valid before it.</summary>
    /// <param name="ball">The ball whose neighbours have been loaded.</param>
    /// <param name="step">The step.</param>
    /// <param name="enough">A move must leave the least merit above this, or above what it is now.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdicts Sift(in Ball ball, in Vec3 step, double enough)
    {
        if (!Avx512F.IsSupported || ball.Count == 0 || ball.Neighbours.Length > MostNeighbours)
            return default;
        float size = Vector128.Sum(Vector128.Abs(spokes[0])), scale = 1 / size;
        if (!(size > Tiny && size < Huge && remoteness < Far * size))
            return default;
        ReadOnlySpan<Lanes> all = MemoryMarshal.Cast<Vector128<float>, Lanes>(spokes.AsSpan(0, MostNeighbours));
        ByAxis(all, scale, out Lanes x0, out Lanes y0, out Lanes z0);
        ByAxis(all[4..], scale, out Lanes x1, out Lanes y1, out Lanes z1);
        Lanes x = Vector512.Create(scale * (float)step.X);
        Lanes y = Vector512.Create(scale * (float)step.Y), z = Vector512.Create(scale * (float)step.Z);
        Lanes growth = 3 * Dot(x, y, z, x, y, z), now = Vector512.Create(Huge), full = now, shorter = now, shortest = now;
        ulong known = ushort.MaxValue;
        for (int first = 0, count = ball.Count; first < count; first += Width)
        {
            Vector512<int> a = Indices(ball.Corners[first..], count - first);
            Vector512<int> b = Indices(ball.Corners[(count + first)..], count - first);
            Vector512<int> c = Indices(ball.Corners[((2 * count) + first)..], count - first);
            Lanes ux = Pick(x0, a, x1), uy = Pick(y0, a, y1), uz = Pick(z0, a, z1);
            Lanes vx = Pick(x0, b, x1), vy = Pick(y0, b, y1), vz = Pick(z0, b, z1);
            Lanes wx = Pick(x0, c, x1), wy = Pick(y0, c, y1), wz = Pick(z0, c, z1);
            Lanes sx = ux + vx + wx, sy = uy + vy + wy, sz = uz + vz + wz, pull = -2 * Dot(sx, sy, sz, x, y, z);
            Lanes squares = (4 * (Dot(ux, uy, uz, ux, uy, uz) + Dot(vx, vy, vz, vx, vy, vz) + Dot(wx, wy, wz, wx, wy, wz))) -
                Dot(sx, sy, sz, sx, sy, sz);
            (vx, vy, vz, wx, wy, wz) = (vx - ux, vy - uy, vz - uz, wx - ux, wy - uy, wz - uz);
            Lanes nx = (vy * wz) - (vz * wy), ny = (vz * wx) - (vx * wz), nz = (vx * wy) - (vy * wx);
            Lanes determinant = Dot(nx, ny, nz, ux, uy, uz), loss = Dot(nx, ny, nz, x, y, z);
            Lanes afterFull = squares + pull + growth, afterShorter = squares + (Second * (pull + (Second * growth)));
            Lanes afterShortest = squares + (Third * (pull + (Third * growth)));
            now = Vector512.MinNative(now, Merits(determinant, squares));
            full = Vector512.MinNative(full, Merits(determinant - loss, afterFull));
            shorter = Vector512.MinNative(shorter, Merits(determinant - (Second * loss), afterShorter));
            shortest = Vector512.MinNative(shortest, Merits(determinant - (Third * loss), afterShortest));
            Lanes left = Vector512.MinNative(afterFull, Vector512.MinNative(afterShorter, afterShortest));
            known &= (Vector512.GreaterThan(left, LeastShare * squares) &
                Vector512.GreaterThan(squares, Vector512.Create(1 / Spread)) &
                Vector512.LessThan(squares + growth, Vector512.Create(Spread))).ExtractMostSignificantBits();
        }
        Vector128<float> roots = Vector128.Sqrt(432 * Vector128.MaxNative(Least(full, shorter, shortest, now), default));
        float floor = float.MinNative(roots[3], MathF.Sqrt((float)enough));
        return known != ushort.MaxValue || !(floor > 2 * Doubt) ? default : new(
            Vector128.GreaterThan(roots, Vector128.Create(floor + Doubt)).ExtractMostSignificantBits() & 0b111,
            Vector128.LessThan(roots, Vector128.Create(floor - Doubt)).ExtractMostSignificantBits());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> InLanes(in Vec3 a)
    {
        ref double first = ref Unsafe.As<Vec3, double>(ref Unsafe.AsRef(in a));
        return Vector256.Create(Vector128.LoadUnsafe(ref first), Vector128.CreateScalar(Unsafe.Add(ref first, 2)));
    }

    // Sorts the coordinates of sixteen spokes by axis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ByAxis(ReadOnlySpan<Lanes> all, float scale, out Lanes x, out Lanes y, out Lanes z)
    {
        Vector512<int> even = Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
        Vector512<int> odd = even + Vector512<int>.One;
        Lanes lower = Pick(all[0], even, all[1]), upper = Pick(all[2], even, all[3]);
        (x, z) = (scale * Pick(lower, even, upper), scale * Pick(lower, odd, upper));
        y = scale * Pick(Pick(all[0], odd, all[1]), even, Pick(all[2], odd, all[3]));
    }

    // The lanes beyond the last cell repeat the first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Indices(ReadOnlySpan<byte> corners, int left) => Vector512.ConditionalSelect(
        Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(left)),
        Avx512F.ConvertToVector512Int32(Vector128.Create(corners)), Vector512.Create((int)corners[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Pick(Lanes lower, Vector512<int> at, Lanes upper) => Avx512F.PermuteVar16x32x2(lower, at, upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(Lanes ax, Lanes ay, Lanes az, Lanes bx, Lanes by, Lanes bz) =>
        Avx512F.FusedMultiplyAdd(az, bz, Avx512F.FusedMultiplyAdd(ay, by, ax * bx));

    // Without their factor of 432.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Merits(Lanes determinant, Lanes squares) =>
        determinant * Vector512.Abs(determinant) / (squares * squares * squares);

    // The least lane of each of four vectors.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Least(Lanes a, Lanes b, Lanes c, Lanes d)
    {
        Lanes ac = Vector512.MinNative(Avx512F.UnpackLow(a, c), Avx512F.UnpackHigh(a, c));
        Lanes bd = Vector512.MinNative(Avx512F.UnpackLow(b, d), Avx512F.UnpackHigh(b, d));
        Lanes all = Vector512.MinNative(Avx512F.UnpackLow(ac, bd), Avx512F.UnpackHigh(ac, bd));
        Vector256<float> half = Vector256.MinNative(all.GetLower(), all.GetUpper());
        return Vector128.MinNative(half.GetLower(), half.GetUpper());
    }
}
