using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>What one vertex is moved for: an energy of the cells around it, and a way to lower that.</summary>
internal interface IVertexEnergy
{
    /// <summary>A step downhill from where the vertex is now. False if it is as well placed as it need be.</summary>
    bool Propose(out Vec3 step);

    /// <summary>Takes the step if it is a gain, and tells whether it was.</summary>
    bool Take(Vec3 step);
}

/// <summary>
/// The optimiser of snapping, smoothing and remeshing: steps of Newton's kind, each shortened until it is a gain. The three
/// differ in their energy, which is a struct so that it is compiled into the loop.
/// </summary>
/// <param name="Steps">The most steps.</param>
/// <param name="Trials">How many lengths of a step are tried before the descent ends.</param>
/// <param name="Shrink">The length of a trial as a share of the one before.</param>
internal readonly record struct VertexDescent(int Steps, int Trials, double Shrink)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<T>(ref T energy)
        where T : struct, IVertexEnergy, allows ref struct
    {
        for (int taken = 0; taken < Steps && energy.Propose(out Vec3 step); taken++)
        {
            for (int trial = 1; !energy.Take(step); trial++, step *= Shrink)
            {
                if (trial == Trials)
                    return;
            }
        }
    }
}
