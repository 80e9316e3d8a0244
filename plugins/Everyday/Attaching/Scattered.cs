using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Interpolates between samples that have no cells, by moving least squares: a linear function is fitted to the nearest
/// samples, each weighted by its inverse square distance. That passes through the samples and is exact for linear values.
/// </summary>
internal sealed class Scattered
{
    private const int Neighbours = 20;
    private readonly ReadOnlyArray<Vec3> samples;
    private readonly BoxTree tree;
    private readonly Func<int, Vec3, double> distanceSquared, distanceIfApart;

    private Scattered(ReadOnlyArray<Vec3> samples)
    {
        this.samples = samples;
        tree = new(samples.Length, i => new(samples[i], samples[i]));
        distanceSquared = (i, position) => (samples[i] - position).LengthSquared;
        distanceIfApart = (i, position) =>
            distanceSquared(i, position) is > 0 and var squared ? squared : double.PositiveInfinity;
    }

    public static Sampling Sample(ReadOnlyArray<Vec3> samples, ReadOnlyArray<Vec3> positions, double tolerance)
    {
        var cloud = new Lazy<Scattered>(() => new(samples));
        return new(Positions.Match(samples, positions, tolerance, anyTwin: true),
            (row, recorder) => cloud.Value.Fit(row, positions[row], recorder));
    }

    private void Fit(int row, Vec3 position, Sampling.Recorder recorder)
    {
        int nearest = tree.Nearest(position, distanceSquared);
        double gap = (samples[nearest] - position).Length;
        ReadOnlySpan<int> near = Around(samples[nearest], recorder.Scratch);
        if (gap == 0 || gap > 2 * (samples[near[^1]] - samples[nearest]).Length)
        {
            if (gap > 0)
                recorder.LiesOutside(gap);
            recorder.Blend(row, [nearest], [1]);
            return;
        }

        // Lengths are in units of the gap, and measured from the position, so neither scale nor origin costs digits.
        Span<Vec3> arms = stackalloc Vec3[near.Length];
        Span<double> weights = stackalloc double[near.Length];
        double total = 0;
        for (int k = 0; k < near.Length; k++)
            total += weights[k] = 1 / (arms[k] = (samples[near[k]] - position) / gap).LengthSquared;
        Vec3 mean = default;
        for (int k = 0; k < near.Length; k++)
            mean += (weights[k] /= total) * arms[k];
        LinearMap scatter = default;
        for (int k = 0; k < near.Length; k++)
            scatter += LinearMap.Outer(weights[k] * (arms[k] - mean), arms[k] - mean);

        Vec3 slope = Solve(scatter, -mean);
        for (int k = 0; k < near.Length; k++)
            weights[k] *= 1 + (arms[k] - mean).Dot(slope);
        recorder.Blend(row, near, weights);
    }

    // Samples on a plane or a line say nothing about the slope across it, so elimination stops at a vanishing pivot.
    private static Vec3 Solve(LinearMap scatter, Vec3 right)
    {
        Span<Vec3> basis = [LinearMap.Identity.X, LinearMap.Identity.Y, LinearMap.Identity.Z];
        Vec3 solution = default;
        for (int step = 0; step < 3; step++)
        {
            for (int k = step + 1; k < 3; k++)
            {
                if (basis[k].Dot(scatter * basis[k]) > basis[step].Dot(scatter * basis[step]))
                    (basis[k], basis[step]) = (basis[step], basis[k]);
            }
            Vec3 image = scatter * basis[step];
            double pivot = basis[step].Dot(image);
            if (!(pivot > 1e-4 * (scatter.X.X + scatter.Y.Y + scatter.Z.Z)))
                break;
            solution += basis[step] * (basis[step].Dot(right) / pivot);
            for (int k = step + 1; k < 3; k++)
                basis[k] -= basis[step] * (basis[k].Dot(image) / pivot);
        }
        return solution;
    }

    // The samples nearest to one of them, nearest first, from a box that grows from their spacing until it is sure to hold them.
    private ReadOnlySpan<int> Around(Vec3 center, List<int> found)
    {
        int count = Math.Min(Neighbours, samples.Length), next = tree.Nearest(center, distanceIfApart);
        for (double reach = next < 0 ? 0 : 3 * (samples[next] - center).Length; ; reach *= 1.6)
        {
            tree.Candidates(new Box(center, center).Grown(reach), found);
            Span<int> near = CollectionsMarshal.AsSpan(found);
            int within = 0;
            foreach (int sample in near)
            {
                if ((samples[sample] - center).LengthSquared <= reach * reach)
                    near[within++] = sample;
            }
            if (within < count)
                continue;
            near[..within].Sort(new ByDistance(samples, center));
            return near[..count];
        }
    }

    private readonly struct ByDistance(ReadOnlyArray<Vec3> samples, Vec3 center) : IComparer<int>
    {
        public int Compare(int a, int b)
        {
            int order = (samples[a] - center).LengthSquared.CompareTo((samples[b] - center).LengthSquared);
            return order != 0 ? order : Vec3.Compare(samples[a], samples[b]);
        }
    }
}
