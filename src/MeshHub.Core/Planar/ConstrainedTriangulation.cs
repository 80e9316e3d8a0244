using System.Numerics;

namespace MeshHub.Planar;

/// <summary>
/// The constrained Delaunay triangulation of points and pieces, inside one large triangle whose corners are added to the
/// points. Points go in by Watson's insertion, and pieces by flipping the edges that cross them (Sloan).
/// </summary>
internal sealed class ConstrainedTriangulation
{
    private readonly int[] standIns;

    public ConstrainedTriangulation(List<Vec2> points, List<Piece> pieces)
    {
        Vec3[] positions = [.. points.Select(p => new Vec3(p.X, p.Y, 0))];
        Box box = Box.Of(positions);
        Vec2 center = new(box.Center.X, box.Center.Y);
        double reach = 4 * box.Diagonal;
        Mesh = new([center + new Vec2(-reach, -reach), center + new Vec2(reach, -reach), center + new Vec2(0, reach)]);
        Mesh.Set(0, 0, 1, 2, 0);
        standIns = new int[points.Count];
        InsertPoints(points, MortonCurve.Order(positions));

        Piece? previous = null;
        foreach (Piece given in pieces)
        {
            Mesh.Pieces.Add(new(given.Curve, given.From, given.To, standIns[given.Start], standIns[given.End]));
            if (previous?.Curve == given.Curve)
                previous.Next = Mesh.Pieces[^1];
            previous = Mesh.Pieces[^1];
            Recover(Mesh.Pieces.Count - 1);
        }
        for (int triangle = 0; triangle < Mesh.Count; triangle++)
            Mesh.Legalize(triangle);
    }

    /// <summary>The number of points that come first in <see cref="Mesh"/> and are the corners of the large triangle.</summary>
    public static int OuterPoints => 3;

    public TriangleMesh Mesh { get; }

    /// <summary>
    /// The pieces that pass through a point, with that point, and those that cross or lie on another, with each of its ends.
    /// Not all of them are in the mesh.
    /// </summary>
    public List<(int Piece, int Point)> Conflicts { get; } = [];

    // In rounds of doubling size, each along a space-filling curve: the walks stay short and the cavities small.
    private void InsertPoints(List<Vec2> points, int[] alongCurve)
    {
        var cavity = new DelaunayCavity(Mesh);
        int[] rounds = [.. Enumerable.Range(0, points.Count).Select(i => BitOperations.LeadingZeroCount((uint)i * 0x9E3779B1))];
        IndexLists byRound = IndexLists.ByKey(rounds, 33);
        for (int round = 32, last = 0; round >= 0; round--)
        {
            foreach (int place in byRound[round])
            {
                int point = alongCurve[place], host = Mesh.Walk(last, points[point], out _);
                int equal = Enumerable.Range(3 * host, 3)
                    .FirstOrDefault(edge => Mesh.Points[Mesh.Origin(edge)] == points[point], -1);
                standIns[point] = equal >= 0 ? Mesh.Origin(equal)
                    : cavity.Open(points[point], host) ? cavity.Fill()
                    : Mesh.Origin(3 * host);
                last = host;
            }
            Work.ThrowIfCancelled();
        }
    }

    private void Recover(int piece)
    {
        (int start, int end) = (Mesh.Pieces[piece].Start, Mesh.Pieces[piece].End);
        if (start == end)
            Conflicts.Add((piece, start));
        if (start == end || Crossings(piece, start, end) is not { } crossings)
            return;
        Vec2 a = Mesh.Points[start], b = Mesh.Points[end];
        while (crossings.TryDequeue(out (int From, int To) crossing))
        {
            int edge = Find(crossing.From, crossing.To), left = Mesh.Apex(edge), right = Mesh.Apex(Mesh.Twin(edge));
            if (!Separates(Mesh.Points[left], Mesh.Points[right], crossing.From, crossing.To))
            {
                crossings.Enqueue(crossing);
                continue;
            }
            Mesh.Flip(edge);
            if (Separates(a, b, left, right))
                crossings.Enqueue((left, right));
        }
        int found = Find(start, end);
        if (!IsTaken(found, piece))
            Mesh.Join(found, Mesh.Twin(found), piece);
    }

    // Null where a piece or a point is in the way.
    private Queue<(int, int)>? Crossings(int piece, int start, int end)
    {
        Vec2 a = Mesh.Points[start], b = Mesh.Points[end];
        double Side(int point) => Predicates.Orientation(a, b, Mesh.Points[point]);
        int edge = Mesh.EdgeFrom(start);
        while (Mesh.Target(edge) != end && !(Side(Mesh.Target(edge)) <= 0 && Side(Mesh.Apex(edge)) > 0))
            edge = Mesh.Turn(edge);
        Queue<(int, int)> crossings = [];
        if (Mesh.Target(edge) == end)
            return crossings;
        for (edge = TriangleMesh.Next(edge); Side(Mesh.Origin(edge)) != 0;)
        {
            if (IsTaken(edge, piece))
                return null;
            crossings.Enqueue((Mesh.Origin(edge), Mesh.Target(edge)));
            edge = Mesh.Twin(edge);
            if (Mesh.Apex(edge) == end)
                return crossings;
            edge = Side(Mesh.Apex(edge)) > 0 ? TriangleMesh.Next(edge) : TriangleMesh.Previous(edge);
        }
        Conflicts.Add((piece, Mesh.Origin(edge)));
        return null;
    }

    private bool IsTaken(int edge, int piece)
    {
        if (Mesh.PieceOn(edge) is not (>= 0 and var other))
            return false;
        Piece own = Mesh.Pieces[piece];
        Conflicts.AddRange((piece, Mesh.Origin(edge)), (piece, Mesh.Target(edge)), (other, own.Start), (other, own.End));
        return true;
    }

    private bool Separates(Vec2 a, Vec2 b, int one, int other) =>
        Math.Sign(Predicates.Orientation(a, b, Mesh.Points[one])) *
        Math.Sign(Predicates.Orientation(a, b, Mesh.Points[other])) < 0;

    // The triangles go all the way round every point but the outer ones, and no edge that is looked for joins two of those.
    private int Find(int one, int other)
    {
        int edge = Mesh.EdgeFrom(Math.Max(one, other));
        while (Mesh.Target(edge) != Math.Min(one, other))
            edge = Mesh.Turn(edge);
        return edge;
    }
}
