namespace MeshHub.Plugins.Discrete;

/// <summary>
/// The true course of each edge that is on a crease, or on the border of a recognised surface: a line, a circle, the curve
/// where two surfaces cross or touch, or else the rounded edge laid onto its one surface.
/// </summary>
internal sealed class Seams
{
    // Surfaces touch if the sine between them is less than this at both ends of an edge.
    private const double Touching = 0.01;

    // The widest gap between two faces that is meant to be none, as a share of the diagonal.
    private const double Crack = 5e-5;
    private const int MostSteps = 20;

    private readonly Vec3[] points;
    private readonly Rounding? rounding;
    private readonly double noise;
    private readonly EdgeMap index = new();
    private readonly List<Seam> seams = [];
    private readonly bool[] isEnd;

    public Seams(Facets facets, Creasing features, Recognition surfaces, Rounding? rounding)
    {
        (points, this.rounding, noise) = (facets.Points, rounding, surfaces.Precision.Noise);
        isEnd = new bool[points.Length];
        foreach (int[] chain in features.Chains)
        {
            var arcs = new Arcs(Arrays.Gather<Vec3>(points, chain), !features.IsCorner[chain[0]], surfaces.Precision);
            for (int k = 0; k + 1 < chain.Length; k++)
            {
                Seam seam = Between(chain[k], chain[k + 1]);
                (seam.Circle, seam.IsStraight) = (arcs.Circles[k], arcs.IsStraight[k]);
            }
        }
        for (int corner = 0; corner < facets.Triangles.Length; corner++)
        {
            int other = features.Beside(corner);
            if ((other < 0 || surfaces.IndexOf(other) != surfaces.IndexOf(corner / 3)) && surfaces[corner / 3] is { } shape)
                Meet(Between(facets.Triangles[corner], facets.Triangles[Facets.Next(corner)]), shape);
        }
        BridgeCracks(Crack * surfaces.Precision.Diagonal);
        seams.ForEach(Settle);
    }

    /// <summary>The widest angle, in radians, that an edge on a circle stands for.</summary>
    public double WidestArc => seams.Where(seam => seam.Circle is not null)
        .Select(seam => 4 * Math.Atan(seam.Bulge / Length(seam))).DefaultIfEmpty().Max();

    /// <summary>The edges between two recognised surfaces that are not both planes, with or without the tangent ones.</summary>
    public IEnumerable<(int, int)> Borders(bool tangent) =>
        seams.Where(seam => seam.Other is { Kind: not Kind.Plane } && (tangent || !seam.Touches))
            .Select(seam => (seam.A, seam.B));

    public bool Contains(int a, int b) => isEnd[a] && isEnd[b] && index[a, b] >= 0;

    /// <summary>A bound on how far the seam strays from its edge; 0 if the edge is no seam.</summary>
    public double Bulge(int a, int b) => Contains(a, b) ? seams[index[a, b]].Bulge : 0;

    /// <summary>How far the seam is from the straight edge, at a share of the way from a to b. It keeps its ends.</summary>
    public Vec3 Offset(int a, int b, double t)
    {
        Seam seam = seams[index[a, b]];
        return seam.Bulge == 0 || t <= 0 || t >= 1 ? default : Offset(seam, seam.A == a ? t : 1 - t);
    }

    private Seam Between(int a, int b)
    {
        if (index[a, b] < 0)
        {
            (index[a, b], isEnd[a], isEnd[b]) = (seams.Count, true, true);
            seams.Add(Vec3.Compare(points[a], points[b]) < 0 ? new(a, b) : new(b, a));
        }
        return seams[index[a, b]];
    }

    private double Length(Seam seam) => (points[seam.B] - points[seam.A]).Length;

    private double Bend(Seam seam, Primitive one, Primitive other) =>
        Math.Max(Evidence.Bend(one, other, points[seam.A], Length(seam)),
            Evidence.Bend(one, other, points[seam.B], Length(seam)));

    // Of the three or more surfaces where an interface ends, two that cross are kept.
    private void Meet(Seam seam, Primitive shape)
    {
        if (seam.One is not { } one)
            seam.One = shape;
        else if (shape != one && (seam.Other is not { } other || Bend(seam, one, shape) > Bend(seam, one, other)))
            seam.Other = shape;
    }

    // An export that evaluates each face by itself gives their common edge twice, a hair apart. Both follow the true curve.
    private void BridgeCracks(double widest)
    {
        List<Seam> open = seams.FindAll(seam => seam is { One: not null, Other: null });
        Vec3[] middles = [.. open.Select(seam => Vec3.Midpoint(points[seam.A], points[seam.B]))];
        var tree = new BoxTree(open.Count, k => new(middles[k], middles[k]));
        List<int> near = [];
        for (int k = 0; k < open.Count; k++)
        {
            Seam seam = open[k];
            double reach = Math.Min(widest, 0.01 * Length(seam));
            bool IsEnd(int point) =>
                Math.Min((points[point] - points[seam.A]).Length, (points[point] - points[seam.B]).Length) <= reach;
            near.Clear();
            tree.Candidates(new Box(middles[k], middles[k]).Grown(reach), near);
            foreach (int other in near.Where(other => other != k && IsEnd(open[other].A) && IsEnd(open[other].B)))
                Meet(seam, open[other].One!.Value);
        }
    }

    private void Settle(Seam seam)
    {
        Vec3 middle = Vec3.Midpoint(points[seam.A], points[seam.B]);
        if (seam is { One: { } one, Other: { } other })
        {
            // A point goes onto the first surface last, and a plane must not bulge by even the error of a fit.
            (seam.One, seam.Other) = other.Kind == Kind.Plane ? (other, one) : (one, other);
            double bend = Bend(seam, one, other);
            bool flat = one.Kind == Kind.Plane && other.Kind == Kind.Plane;
            seam.Touches = bend < Touching;
            if (flat && bend < 1e-4)
                seam.Other = null;
            else if (flat || (Math.Max(one.Gap(middle), other.Gap(middle)) <= noise && seam.Circle is null))
                return;
        }
        if (seam is { IsStraight: true, Other: null, One: null or { Kind: Kind.Plane } })
            return;
        double most = Math.Max(Offset(seam, 0.5).Length, Math.Max(Offset(seam, 0.25).Length, Offset(seam, 0.75).Length));
        seam.Bulge = most > 1e-14 * Length(seam) ? 2 * most : 0;
    }

    private Vec3 Offset(Seam seam, double t)
    {
        Vec3 chord = points[seam.B] - points[seam.A], straight = points[seam.A] + (t * chord);
        Vec3 at = seam.Circle?.Foot(straight) ??
            straight + (seam.IsStraight ? default : rounding?.OnEdge(seam.A, seam.B, t) ?? default);
        if (seam is { One: { } one, Other: { } other } &&
            (seam.Touches ? Contact(one, other, at, chord) : Crossing(one, other, at, chord)) is var met &&
            (met - straight).Length < 0.5 * chord.Length)
            at = met;
        return (seam.One?.Foot(at) ?? at) - straight;
    }

    // Newton's method in the plane across the chord. Where it fails the result is not finite.
    private Vec3 Crossing(Primitive one, Primitive other, Vec3 at, Vec3 chord)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            double first = one.Distance(at, out Vec3 m), second = other.Distance(at, out Vec3 n);
            Vec3 move = ((first * n.Cross(chord)) + (second * chord.Cross(m))) / m.Dot(n.Cross(chord));
            at -= move;
            if (!(move.Length > 1e-9 * chord.Length))
                return at;
        }
        return Math.Max(one.Gap(at), other.Gap(at)) <= noise ? at : at * double.NaN;
    }

    // Surfaces that touch have no crossing to find, least of all after rounding. Their border is where the normals agree.
    private static Vec3 Contact(Primitive one, Primitive other, Vec3 at, Vec3 chord)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            at = one.Foot(at);
            Vec3 across = one.Normal(at).Cross(chord).Normalized(), nudge = 1e-5 * chord.Length * across;
            double Lean(Vec3 point) => (one.Normal(point), other.Normal(point)) is var (m, n)
                ? (m - (m.Dot(n) < 0 ? -n : n)).Dot(across)
                : 0;
            double lean = Lean(at), change = Lean(at + nudge) - lean;

            // Two fits of one surface agree everywhere.
            if (Math.Abs(change) < 1e-9)
                break;
            at -= lean / change * nudge;
            if (!(Math.Abs(lean / change) > 1e-6))
                break;
        }
        return at;
    }

    private sealed record Seam(int A, int B)
    {
        public Primitive? One { get; set; }

        public Primitive? Other { get; set; }

        public Circle? Circle { get; set; }

        public bool IsStraight { get; set; }

        public bool Touches { get; set; }

        public double Bulge { get; set; }
    }
}
