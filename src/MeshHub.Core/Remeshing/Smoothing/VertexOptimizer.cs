using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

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
    private readonly FrameCollector collector = new(moving);
    private readonly int dimension = moving.Mesh.Dimension;
    private double softening;
    private int power;

    /// <summary>
    /// Where a vertex should be. A high power favours the worst corner; softness, from 0 to 1, lets corners be inverted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec3 Target(int point, int distortionPower, double softness)
    {
        ReadOnlySpan<Frames> frames = collector.At(point);
        (double squares, double least) = Extent(frames);
        if (!(squares > 0))
            return moving.Points[point];
        double soft = Math.Max(softness, 1e-6) * squares * (dimension == 3 ? Math.Sqrt(squares) : 1);
        (power, softening) =
            (distortionPower, least > soft || (softness == 0 && least > 0) ? 0 : 4 * soft * (soft - Math.Min(least, 0)));

        (int rank, Vec3 direction) = moving.Freedom(point);
        double slight = 1e-6 * Math.Min(squares, least * least / (dimension == 3 ? squares * squares : squares));
        var energy = new Distortions(this, frames, rank, direction, longest: 0.5 * Math.Sqrt(squares), slight);
        new VertexDescent(Steps: softening > 0 ? 6 : 2, Trials: 5, Shrink: 0.3).Run(ref energy);
        return moving.Points[point] + energy.Shift;
    }

    // The mean square of the frames' columns, and their least determinant.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Squares, double Least) Extent(ReadOnlySpan<Frames> frames)
    {
        Lanes squares = default, count = default, least = Vector256.Create(double.PositiveInfinity);
        foreach (ref readonly Frames four in frames)
        {
            squares += four.Share * four.Squares;
            count += four.Share;
            least = Vector256.Min(least, four.Determinant);
        }
        return (Vec3x4.Sum(squares) / (dimension * Vec3x4.Sum(count)),
            Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Energy(ReadOnlySpan<Frames> frames, Vec3 shift)
    {
        Vec3x4 shifts = Vec3x4.Of(shift);
        Lanes sum = default;
        foreach (ref readonly Frames four in frames)
            sum += Distortion(four, shifts, out _, out _);
        return Vec3x4.Sum(sum);
    }

    // The distortion to the power of 3/2 for solids, which spares a cube root, and then to the given power.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Distortion(in Frames four, in Vec3x4 shift, out Lanes squares, out Lanes root)
    {
        squares = four.Squares + (2 * four.Pull.Dot(shift)) + (four.Weight * shift.Dot(shift));
        Lanes determinant = four.Determinant + four.Normal.Dot(shift), soft = Vector256.Create(softening);
        root = softening > 0 ? Vector256.Sqrt((determinant * determinant) + soft) : Vector256.Abs(determinant);

        // The second form is free of cancellation where the determinant is negative.
        Lanes positive = Vector256.ConditionalSelect(Vector256.GreaterThan(determinant, Lanes.Zero),
            0.5 * (determinant + root), softening > 0 ? soft / (2 * (root - determinant)) : Lanes.Zero);
        Lanes one = (dimension == 3 ? squares * Vector256.Sqrt(squares) : squares) / positive, result = four.Share * one;
        for (int k = 1; k < power; k++)
            result *= one;
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec3 Newton(ReadOnlySpan<Frames> frames, Vec3 shift, int rank, Vec3 direction)
    {
        Vec3x4 shifts = Vec3x4.Of(shift), gradient = default, diagonal = default, offDiagonal = default;
        Lanes stiffness = default;
        foreach (ref readonly Frames four in frames)
        {
            Lanes energy = Distortion(four, shifts, out Lanes squares, out Lanes root);
            Lanes rate = Vector256.Create((double)dimension) / squares;
            Vec3x4 growth = Lanes.One / root * four.Normal, slope = (rate * (four.Pull + (four.Weight * shifts))) - growth;
            Vec3x4 bend = power * energy * slope, swell = (softening > 0 ? Lanes.Zero : energy) * growth;
            gradient += energy * slope;
            diagonal += bend.Diagonal(slope) + swell.Diagonal(growth);
            offDiagonal += bend.OffDiagonal(slope) + swell.OffDiagonal(growth);
            stiffness += energy * rate * four.Weight;
        }
        (double springs, Vec3 on, Vec3 off) = (Vec3x4.Sum(stiffness), diagonal.Sum(), offDiagonal.Sum());
        Metric hessian = (1 / springs * new Metric(on.X, on.Y, on.Z, off.X, off.Y, off.Z)) + Metric.Diagonal(1);
        return -hessian.SolveAlong(gradient.Sum() / springs, rank, direction);
    }

    // The summed distortion of the frames. A step whose square is below `slight` is not worth taking.
    private ref struct Distortions(
        VertexOptimizer owner, ReadOnlySpan<Frames> around, int rank, Vec3 direction, double longest, double slight)
        : IVertexEnergy
    {
        private readonly ReadOnlySpan<Frames> frames = around;
        private double energy = owner.Energy(around, default);

        public Vec3 Shift { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly bool Propose(out Vec3 step)
        {
            step = owner.Newton(frames, Shift, rank, direction);
            step *= Math.Min(1, longest / step.Length);
            return step.LengthSquared > slight;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Take(Vec3 step)
        {
            double lower = owner.Energy(frames, Shift + step);
            if (!(lower < energy))
                return false;
            (Shift, energy) = (Shift + step, lower);
            return true;
        }
    }
}
