using System.Runtime.CompilerServices;

namespace MeshHub;

// The search for the foot of a position on a patch.
internal sealed partial class ReferenceShape
{
    /// <summary>
    /// The closest place on a patch, found by walking downhill from an original point and, if known, a piece at it.
    /// </summary>
    public Foot Project(Vec3 position, int patch, int anchor, int hint = -1)
    {
        Foot foot = Walk(position, patch, anchor, hint);
        if (bulges.Length == 0 || foot.Piece < 0 || Flat[patch] != default)
            return foot;

        // A bulge below 2% of the piece hardly shifts the foot.
        Vec3 bulge = Bulge(foot);
        foot = foot with { Position = foot.Position + bulge };
        if (features.Curved is not null)
            return Approach(position, patch, foot, bulge);
        if (bulge.LengthSquared < 0.4 * Snug(foot.Piece))
            return foot;

        // The second guess is the better, except in a narrow hole, where it may end on the far wall.
        Foot second = Walk(position - bulge, patch, foot.Anchor, foot.Piece);
        second = second with { Position = second.Position + Bulge(second) };
        return (second.Position - position).LengthSquared <= (foot.Position - position).LengthSquared ? second : foot;
    }

    /// <summary>Where a push from one position to another ends on a straight curve (rank 1) or a plane surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 SlideFlat(Vec3 from, Vec3 to, int rank, Vec3 flat)
    {
        Vec3 along = flat * flat.Dot(to - from);
        return from + (rank == 1 ? along : to - from - along);
    }

    /// <summary>Where a vertex of a patch ends when it is pushed from one position to another.</summary>
    public Foot Slide(Vec3 from, Vec3 to, int rank, int patch, int anchor, int hint)
    {
        if (Flat[patch] is var flat && flat == default)
            return Project(to, patch, anchor, hint);
        to = SlideFlat(from, to, rank, flat);
        return hint < 0 ? new(to, hint, anchor, default) : Walk(to, patch, anchor, hint) with { Position = to };
    }

    /// <summary>Whether one piece alone shows that its patch is within a distance of a position.</summary>
    public bool IsNear(Vec3 position, int piece, double distance)
    {
        Closest(position, piece, out Vec3 weights);
        Foot foot = FootAt(piece, weights);
        return ((IsBent ? foot.Position + Bulge(foot) : foot.Position) - position).Length <= distance;
    }

    // The square of the distance to a segment, and how far along it the closest point is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToSegment(Vec3 position, Vec3 a, Vec3 b, out double share)
    {
        Vec3 along = b - a;
        double squared = along.Dot(along), reach = (position - a).Dot(along);
        share = squared > 0 ? double.MinNative(double.MaxNative(reach / squared, 0), 1) : 0;
        Vec3 offset = a - position + (share * along);
        return offset.Dot(offset);
    }

    // A cell of second order may span a quarter turn and be many times the size of the new ones, which takes more guesses.
    private Foot Approach(Vec3 position, int patch, Foot foot, Vec3 bulge)
    {
        const int MostGuesses = 8;
        for (int guess = 0; guess < MostGuesses && bulge != default; guess++)
        {
            Foot next = Walk(position - bulge, patch, foot.Anchor, foot.Piece);
            next = next with { Position = next.Position + (bulge = Bulge(next)) };
            double shift = (next.Position - foot.Position).LengthSquared;
            if ((next.Position - position).LengthSquared > (foot.Position - position).LengthSquared)
                break;
            foot = next;
            if (shift < 1e-4 * Snug(foot.Piece))
                break;
        }
        return foot;
    }

    private Foot Walk(Vec3 position, int patch, int anchor, int hint)
    {
        (int best, Vec3 weights, double least) = (-1, default, double.PositiveInfinity);
        if (hint >= 0 && patches[hint] == patch)
        {
            least = Closest(position, best = hint, out weights);
            if (weights is { X: > 0, Y: > 0 } && (weights.Z > 0 || pieces[hint].C < 0) && least <= Snug(hint))
                return FootAt(best, weights);
            anchor = AnchorOf(best, weights);
        }
        for (int visited = -1; anchor != visited; anchor = best < 0 ? anchor : AnchorOf(best, weights))
        {
            foreach (int corner in cornersAt[visited = anchor])
            {
                int piece = corner / 3;
                if (patches[piece] == patch && piece != best && Closest(position, piece, out Vec3 own) is var distance &&
                    distance < least)
                {
                    (best, weights, least) = (piece, own, distance);
                }
            }
        }
        return best < 0 ? new(position, -1, anchor, default) : FootAt(best, weights);
    }

    // A position this close above a piece is not nearer to any other that matters.
    private double Snug(int piece) => 1e-3 * (points[pieces[piece].A] - points[pieces[piece].B]).LengthSquared;

    // The steps of Simplex.Closest, written out for segments and triangles, which every search takes many times.
    private double Closest(in Vec3 position, int piece, out Vec3 weights)
    {
        Corners corners = pieces[piece];
        ReadOnlySpan<Vec3> x = points;
        ref readonly Vec3 a = ref x[corners.A], b = ref x[corners.B], c = ref x[corners.C < 0 ? corners.A : corners.C];
        double least = double.PositiveInfinity, t = 0, share;
        weights = default;
        if (corners.C >= 0)
        {
            Vec3 u = b - a, v = c - a, r = position - a, normal = u.Cross(v);
            double squared = normal.Dot(normal), scale = squared == 0 ? double.NaN : 1 / squared;
            (double s, t) = (r.Cross(v).Dot(normal) * scale, u.Cross(r).Dot(normal) * scale);
            if (s >= 0 && t >= 0 && 1 - s - t >= 0)
            {
                weights = new(1 - s - t, s, t);
                return (a - position + (s * u) + (t * v)).LengthSquared;
            }

            // The closest point is on a side that is opposite a negative or undefined weight.
            if (!(1 - s - t >= 0))
                (least, weights) = (ToSegment(position, b, c, out share), new(0, 1 - share, share));
            if (!(s >= 0) && ToSegment(position, a, c, out share) is var beside && !(beside >= least))
                (least, weights) = (beside, new(1 - share, 0, share));
        }
        if ((corners.C < 0 || !(t >= 0)) && ToSegment(position, a, b, out share) is var distance && !(distance >= least))
            (least, weights) = (distance, new(1 - share, share, 0));
        return least;
    }

    // Steps from a corner keep a coordinate that all corners share to the bit.
    private Foot FootAt(int piece, in Vec3 weights)
    {
        Corners c = pieces[piece];
        Vec3 a = points[c.A], at = a + (weights.Y * (points[c.B] - a)) + (weights.Z * (points[c.C < 0 ? c.A : c.C] - a));
        return new(at, piece, AnchorOf(piece, weights), weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AnchorOf(int piece, in Vec3 w) =>
        w.X >= w.Y && w.X >= w.Z ? pieces[piece].A : w.Y >= w.Z ? pieces[piece].B : pieces[piece].C;

    private Vec3 Bulge(in Foot foot)
    {
        (double u, double v, double w) = foot.Weights;
        return 4 * ((u * v * bulges[3 * foot.Piece]) + (v * w * bulges[(3 * foot.Piece) + 1]) +
            (w * u * bulges[(3 * foot.Piece) + 2]));
    }
}
