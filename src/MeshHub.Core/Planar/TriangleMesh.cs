using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>An edge that must stay: the stretch of a curve between two parameters.</summary>
internal sealed class Piece(int curve, double from, double to, int start, int end)
{
    public int Curve => curve;

    public double From => from;

    public double To { get; set; } = to;

    public int Start => start;

    public int End { get; set; } = end;

    /// <summary>One of its half-edges, in either direction.</summary>
    public int Edge { get; set; } = -1;

    /// <summary>The piece that follows along the curve.</summary>
    public Piece? Next { get; set; }
}

/// <summary>
/// Anticlockwise triangles that can be changed in place. Half-edge 3t + k of triangle t runs from its corner k to the
/// next. Edges are flipped only where they are no <see cref="Piece"/>, and every edge without a twin is a piece.
/// </summary>
internal sealed class TriangleMesh(List<Vec2> points)
{
    private readonly Stack<int> suspects = [];
    private Half[] halves = new Half[3 * 64];
    private int[] tags = new int[64], versions = new int[64], edgeFrom = new int[points.Count + 64];

    public List<Vec2> Points => points;

    public List<Piece> Pieces { get; } = [];

    public int Count { get; private set; }

    public static int Next(int edge) => edge % 3 == 2 ? edge - 2 : edge + 1;

    public static int Previous(int edge) => edge % 3 == 0 ? edge + 2 : edge - 1;

    public int Origin(int edge) => halves[edge].Origin;

    public int Target(int edge) => halves[Next(edge)].Origin;

    /// <summary>The corner opposite a half-edge.</summary>
    public int Apex(int edge) => halves[Previous(edge)].Origin;

    /// <summary>The same edge in the neighbouring triangle, or -1.</summary>
    public int Twin(int edge) => halves[edge].Twin;

    /// <summary>The index of the piece on an edge, or -1.</summary>
    public int PieceOn(int edge) => halves[edge].Piece;

    /// <summary>A half-edge that leaves a point.</summary>
    public int EdgeFrom(int point) => edgeFrom[point];

    /// <summary>The next half-edge anticlockwise around the origin of one, or -1.</summary>
    public int Turn(int edge) => Twin(Previous(edge));

    /// <summary>
    /// The user's number for a triangle, which those that replace it inherit. A negative one marks it as unused.
    /// </summary>
    public ref int Tag(int triangle) => ref tags[triangle];

    /// <summary>How often a triangle has been replaced.</summary>
    public int Version(int triangle) => versions[triangle];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlaneTriangle ShapeOf(int triangle) => ShapeFrom(3 * triangle);

    /// <summary>The triangle of a half-edge, starting at the half-edge's origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlaneTriangle ShapeFrom(int edge) => new(points[Origin(edge)], points[Target(edge)], points[Apex(edge)]);

    /// <summary>The same triangles, without their pieces' places along the curves: a record of how things were.</summary>
    public TriangleMesh Snapshot() => new(points) { halves = Grown(halves.AsSpan(0, 3 * Count), 3L * Count), Count = Count };

    /// <summary>Makes room for so many triangles in all. Room that is never used takes no memory.</summary>
    public void Reserve(long triangles)
    {
        if (triangles <= tags.Length)
            return;
        (halves, versions, tags) = (Grown(halves, 3 * triangles), Grown(versions, triangles), Grown(tags, triangles));
    }

    public int AddPoint(Vec2 point)
    {
        points.Add(point);
        if (points.Count > edgeFrom.Length)
            Array.Resize(ref edgeFrom, 2 * points.Count);
        return points.Count - 1;
    }

    /// <summary>Makes a triangle without neighbours, in place of another or as number <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int triangle, int a, int b, int c, int tag)
    {
        if (triangle < Count)
        {
            versions[triangle]++;
        }
        else
        {
            if (Count == tags.Length)
                Reserve(2L * Count);
            versions[Count++] = 0;
        }
        int edge = 3 * triangle;
        (halves[edge], halves[edge + 1], halves[edge + 2]) = (new(a, -1, -1), new(b, -1, -1), new(c, -1, -1));
        (edgeFrom[a], edgeFrom[b], edgeFrom[c], tags[triangle]) = (edge, edge + 1, edge + 2, tag);
    }

    /// <summary>Gives a half-edge its twin and its piece; either may be -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Join(int edge, int twin, int piece = -1)
    {
        halves[edge] = new(Origin(edge), twin, piece);
        if (twin >= 0)
            halves[twin] = new(Origin(twin), edge, piece);
        if (piece >= 0)
            Pieces[piece].Edge = edge;
    }

    /// <summary>Turns the diagonal of the two triangles at an edge, and returns the new one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Flip(int edge)
    {
        int twin = Twin(edge), first = edge / 3, second = twin / 3;
        Half bc = halves[Next(edge)], ca = halves[Previous(edge)], ad = halves[Next(twin)], db = halves[Previous(twin)];
        Set(first, ca.Origin, ad.Origin, db.Origin, tags[first]);
        Set(second, db.Origin, bc.Origin, ca.Origin, tags[second]);
        Join(3 * first, ca.Twin, ca.Piece);
        Join((3 * first) + 1, ad.Twin, ad.Piece);
        Join(3 * second, db.Twin, db.Piece);
        Join((3 * second) + 1, bc.Twin, bc.Piece);
        Join((3 * first) + 2, (3 * second) + 2);
        return (3 * first) + 2;
    }

    /// <summary>
    /// Flips the edges of a triangle that are not Delaunay, and then those that the flips spoil (Lawson). Says whether there
    /// were any, and lists the triangles made.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Legalize(int triangle, List<int>? made = null)
    {
        bool any = false;
        for (int k = 0; k < 3; k++)
            suspects.Push((3 * triangle) + k);
        while (suspects.TryPop(out int edge))
        {
            if (PieceOn(edge) >= 0 || Twin(edge) < 0 || !Encircles(edge / 3, points[Apex(Twin(edge))]))
                continue;
            int diagonal = Flip(edge);
            foreach (int half in (ReadOnlySpan<int>)[diagonal, Twin(diagonal)])
            {
                suspects.Push(Next(half));
                suspects.Push(Previous(half));
                made?.Add(half / 3);
            }
            any = true;
        }
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Encircles(int triangle, Vec2 point) =>
        Predicates.InCircle(points[Origin(3 * triangle)], points[Origin((3 * triangle) + 1)],
            points[Origin((3 * triangle) + 2)], point);

    /// <summary>Positive for a point on the triangle's side of a half-edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Side(int edge, Vec2 point) => Predicates.Orientation(points[Origin(edge)], points[Target(edge)], point);

    /// <summary>
    /// Walks straight from the middle of a triangle to a point. Returns the triangle that holds it, or the last before a
    /// piece that is in the way; <paramref name="barrier"/> is then that half-edge, and otherwise -1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Walk(int triangle, Vec2 point, out int barrier, List<int>? path = null)
    {
        Vec2 start = ShapeOf(triangle).Centroid;
        for (int steps = 0; ; steps++)
        {
            path?.Add(triangle);
            barrier = -1;
            for (int edge = 3 * triangle; edge < (3 * triangle) + 3; edge++)
            {
                // Of two edges that face the point, the line leaves by the one whose ends are on either side of it.
                if (Side(edge, point) < 0 && (barrier < 0 || Straddles(edge, start, point)))
                    barrier = edge;
            }
            if (barrier < 0 || PieceOn(barrier) >= 0 || Twin(barrier) < 0 || steps > Count)
                return triangle;
            triangle = Twin(barrier) / 3;
        }
    }

    private static T[] Grown<T>(ReadOnlySpan<T> values, long length)
        where T : unmanaged
    {
        T[] grown = Arrays.Allocate<T>(length);
        values.CopyTo(grown);
        return grown;
    }

    private bool Straddles(int edge, Vec2 from, Vec2 to) =>
        Predicates.Orientation(from, to, points[Origin(edge)]) <= 0 &&
            Predicates.Orientation(from, to, points[Target(edge)]) >= 0;

    private readonly record struct Half(int Origin, int Twin, int Piece);
}
