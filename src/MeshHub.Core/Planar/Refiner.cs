using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>What a <see cref="Refiner"/> needs to know of the job.</summary>
internal interface IRefinementRules
{
    /// <summary>The point at a parameter of a curve.</summary>
    Vec2 At(int curve, double parameter);

    /// <summary>The pieces that are divided whenever one is, itself first; none where it must stay whole.</summary>
    IReadOnlyList<int> DividedWith(int piece);

    bool IsTooLarge(int triangle);
}

/// <summary>
/// Ruppert's Delaunay refinement. A triangle that is too large or too thin gets a point at the centre of its circle,
/// unless that point would crowd a piece or lie behind one: then the piece is halved instead.
/// </summary>
/// <remarks>
/// Only the given triangles and those made from them are judged. The mesh need not be Delaunay: edges are flipped where
/// the work comes upon them. Thin triangles get Üngör's off-centres, which need far fewer points. Sharp corners cannot be
/// mended, so each point has a floor, inherited from the mesh as given, and thinness never makes edges shorter than that.
/// </remarks>
internal sealed class Refiner(TriangleMesh mesh, IRefinementRules rules, double minAngle, Action<long> requireRoom)
{
    private const double FloorShare = 0.25, SharpCorner = Math.PI / 6;

    private readonly double leastSine = Math.Sin(minAngle * Math.PI / 180);
    private readonly double offCenter = 0.475 / Math.Tan(minAngle * Math.PI / 360);
    private readonly DelaunayCavity cavity = new(mesh);
    private readonly PriorityQueue<Flaw, double> flaws = new();
    private readonly List<int> passed = [], flipped = [];
    private readonly List<Site> sites = [];
    private readonly EdgeMap wedges = new();

    public void Run(ReadOnlySpan<int> triangles)
    {
        SurveyPoints();
        foreach (int triangle in triangles)
            Judge(triangle);
        for (long step = 0; flaws.TryDequeue(out Flaw flaw, out _); step++)
        {
            if (flaw.Version == mesh.Version(flaw.Triangle))
                Mend(flaw);
            if (step % 4096 == 0)
            {
                Work.ThrowIfCancelled();
                requireRoom(mesh.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SurveyPoints()
    {
        Site[] all = Arrays.Filled(mesh.Points.Count, new Site(double.PositiveInfinity, -1));
        for (int triangle = 0; triangle < mesh.Count; triangle++)
        {
            PlaneTriangle shape = mesh.ShapeOf(triangle);
            double floor = FloorShare * 2 * shape.Area / Math.Sqrt(shape.LongestSquared);
            for (int edge = 3 * triangle; edge < (3 * triangle) + 3 && mesh.Tag(triangle) >= 0; edge++)
            {
                ref Site site = ref all[mesh.Origin(edge)];
                site = new(Math.Min(site.Floor, floor), mesh.PieceOn(edge) >= 0 ? CurveOn(edge) : site.Curve);
                if (mesh.PieceOn(edge) >= 0)
                    NoteWedge(edge);
            }
        }
        sites.AddRange(all);
    }

    private int CurveOn(int edge) => mesh.Pieces[mesh.PieceOn(edge)].Curve;

    // Turns round the start of a piece as far as the next piece, if that comes soon.
    private void NoteWedge(int first)
    {
        double angle = 0;
        for (int edge = first; ; edge = mesh.Turn(edge))
        {
            PlaneTriangle shape = mesh.ShapeFrom(edge);
            if ((angle += (shape.B - shape.A).AngleTo(shape.C - shape.A)) >= SharpCorner)
                return;
            if (mesh.PieceOn(TriangleMesh.Previous(edge)) < 0)
                continue;
            wedges[CurveOn(first), CurveOn(TriangleMesh.Previous(edge))] = 1;
            return;
        }
    }

    // Dividing the sides of a wedge only repeats its thin triangles at a smaller size.
    private bool SpansWedge(int edge) =>
        (mesh.PieceOn(TriangleMesh.Next(edge)) >= 0 && mesh.PieceOn(TriangleMesh.Previous(edge)) >= 0) ||
        (mesh.PieceOn(edge) < 0 && sites[mesh.Origin(edge)].Curve is >= 0 and var one &&
            sites[mesh.Target(edge)].Curve is >= 0 and var other && wedges[one, other] >= 0);

    // Large triangles go first, the largest leading; then thin ones, from the smallest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(int triangle)
    {
        PlaneTriangle shape = mesh.ShapeOf(triangle);
        if (rules.IsTooLarge(triangle))
        {
            flaws.Enqueue(new(triangle, mesh.Version(triangle), -1), -shape.ToCircumcenter.LengthSquared);
        }
        else if (shape.LeastSine < leastSine)
        {
            double ab = (shape.B - shape.A).LengthSquared, bc = (shape.C - shape.B).LengthSquared,
                ca = (shape.A - shape.C).LengthSquared;
            int shortest = (3 * triangle) + (ab <= bc && ab <= ca ? 0 : bc <= ca ? 1 : 2);
            if (!SpansWedge(shortest))
                flaws.Enqueue(new(triangle, mesh.Version(triangle), shortest), Math.Min(ab, Math.Min(bc, ca)));
        }
    }

    private void JudgeAll(List<int> triangles)
    {
        foreach (int triangle in triangles)
            Judge(triangle);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mend(Flaw flaw)
    {
        int edge = flaw.IsThin ? flaw.ShortestEdge : 3 * flaw.Triangle;
        PlaneTriangle shape = mesh.ShapeFrom(edge);
        Vec2 way = shape.ToCircumcenter, side = shape.B - shape.A;
        if (flaw.IsThin && side.Cross(way) > offCenter * side.LengthSquared)
            way = (side * 0.5) + (side.Left * offCenter);
        if (!double.IsFinite(way.LengthSquared))
            return;

        passed.Clear();
        int host = mesh.Walk(flaw.Triangle, shape.A + way, out int barrier, passed);
        bool fits = barrier < 0 && cavity.Open(shape.A + way, host);
        if (barrier < 0)
            passed.AddRange(cavity.Triangles);
        double floor = Math.Min(sites[mesh.Origin(edge)].Floor, sites[mesh.Target(edge)].Floor);
        int piece = barrier >= 0 ? mesh.PieceOn(barrier) : cavity.EncroachedPiece();
        if (FlipPassed() || (piece >= 0 && Divide(piece, flaw, floor)))
        {
            if (flaw.Version == mesh.Version(flaw.Triangle))
                Judge(flaw.Triangle);
        }
        else if (piece < 0 && fits && cavity.Clearance >= (flaw.IsThin ? floor : FloorShare * way.Length))
        {
            Insert(flaw.IsThin ? floor : Math.Min(floor, FloorShare * cavity.Clearance), -1);
        }
    }

    private bool FlipPassed()
    {
        flipped.Clear();
        foreach (int triangle in passed)
            mesh.Legalize(triangle, flipped);
        JudgeAll(flipped);
        return flipped.Count > 0;
    }

    private bool Divide(int piece, Flaw flaw, double floor)
    {
        double half = (mesh.Points[mesh.Pieces[piece].End] - mesh.Points[mesh.Pieces[piece].Start]).Length / 2;
        if (flaw.IsThin && half < floor)
            return false;
        IReadOnlyList<int> all = rules.DividedWith(piece);
        if (all.Count == 0 || (all.Count > 1 && !all.All(OpenMiddle)))
            return false;
        foreach (int one in all)
        {
            if (!OpenMiddle(one))
                return one != piece;
            Insert(flaw.IsThin ? floor : Math.Min(floor, FloorShare * half), one);
        }
        return true;
    }

    private double Middle(int piece) => (mesh.Pieces[piece].From + mesh.Pieces[piece].To) / 2;

    private bool OpenMiddle(int piece) => cavity.OpenPiece(rules.At(mesh.Pieces[piece].Curve, Middle(piece)), piece);

    private void Insert(double floor, int piece)
    {
        cavity.Fill(piece < 0 ? 0 : Middle(piece));
        sites.Add(new(floor, piece < 0 ? -1 : mesh.Pieces[piece].Curve));
        JudgeAll(cavity.Triangles);
    }

    /// <summary>What is known of a point: its floor, and a curve that it is on, or -1.</summary>
    private readonly record struct Site(double Floor, int Curve);

    /// <summary>A triangle that is too thin, or with no shortest edge given, too large.</summary>
    private readonly record struct Flaw(int Triangle, int Version, int ShortestEdge)
    {
        public bool IsThin => ShortestEdge >= 0;
    }
}
