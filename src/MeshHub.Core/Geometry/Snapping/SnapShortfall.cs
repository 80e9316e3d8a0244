using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>How far a cell falls short of the quality wanted of it, and of its floor, as a descent needs it.</summary>
internal static class SnapShortfall
{
    // A shortfall below the floor counts this much more, and all aims lie a little beyond what is asked.
    private const double FloorWeight = 6, WantedMargin = 1.05, FloorMargin = 1.15, JacobianMargin = 1.3;

    // The ratio of Jacobians means nothing once the corners are inverted, so no gain in it may pay for inverting them.
    private const double Barrier = 1e4;

    /// <summary>Each is 0 for a cell that is good enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Soft, double Hard) Of(SnapState state, in SnapState.Standard standard)
    {
        if (standard.Sign == 0)
            return default;
        if (standard.Jacobian > 0)
            return OfCurved(state, standard);
        double quality = state.Quality(standard).Whole;
        return (Lack(Share(state, quality / (WantedMargin * standard.Wanted))),
            FloorWeight * Lack(Share(state, quality / (FloorMargin * standard.Floor))));
    }

    // The least term of the Jacobian has kinks at which moving one node at a time gets stuck. So all terms that fall short count.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Soft, double Hard) OfCurved(SnapState state, in SnapState.Standard standard)
    {
        Span<double> terms = stackalloc double[CurvedJacobian.MostTerms(state.Mesh.Cells.TypeOf(standard.Cell))];
        terms.Fill(double.PositiveInfinity);
        double straight = state.Quality(standard, terms).Straight;
        double corners = Lack(Share(state, straight / (FloorMargin * standard.Straight)));
        if (!(straight > 0))
            return (0, Barrier * corners);
        double ofWanted = Share(state, straight / (WantedMargin * standard.Wanted));
        double ofFloor =
            Math.Min(Share(state, straight / (FloorMargin * standard.Floor)), 1 / (JacobianMargin * standard.Jacobian));
        double soft = 0, hard = corners * corners;
        foreach (double term in terms)
        {
            (double first, double second) = (Lack(ofWanted * term), Lack(ofFloor * term));
            (soft, hard) = (soft + (first * first), hard + (second * second));
        }
        return (Math.Sqrt(soft), FloorWeight * Math.Sqrt(hard));
    }

    // A solid's mean ratio has an infinite slope at zero; its power 3/2 is linear in the volume.
    private static double Share(SnapState state, double ratio) =>
        state.Mesh.Dimension == 3 ? ratio * Math.Sqrt(Math.Abs(ratio)) : ratio;

    private static double Lack(double share) => share >= 1 ? 0 : 1 - share;
}
