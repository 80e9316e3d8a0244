using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>
/// Watson's insertion: the triangles whose circles hold a new point are replaced by a fan around it. The cavity stops at
/// pieces. It is first opened, which changes nothing, so that the caller can look at its rim and think again.
/// </summary>
internal sealed class DelaunayCavity(TriangleMesh mesh)
{
    private readonly Stack<int> pending = [];
    private readonly List<(int Origin, int Target, int Twin, int Piece, int Tag)> saved = [];
    private int[] visits = [];
    private int visit, splitPiece, firstSide;
    private Vec2 point;

    /// <summary>The triangles to be replaced; after <see cref="Fill"/>, those that were made.</summary>
    public List<int> Triangles { get; } = [];

    /// <summary>The half-edges around the cavity, anticlockwise.</summary>
    public List<int> Rim { get; } = [];

    /// <summary>The distance from the new point to the nearest corner of the rim.</summary>
    public double Clearance
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            double least = double.PositiveInfinity;
            foreach (int edge in Rim)
                least = Math.Min(least, (mesh.Points[mesh.Origin(edge)] - point).LengthSquared);
            return Math.Sqrt(least);
        }
    }

    /// <summary>Opens the cavity of a point in a triangle. False where a fan would have a triangle without area.</summary>
    public bool Open(Vec2 at, int triangle)
    {
        Start(at, -1);
        return Grow(triangle, 3 * triangle, 3);
    }

    /// <summary>Opens the cavity of a point that is to divide a piece. On a curve it may lie a little to one side.</summary>
    public bool OpenPiece(Vec2 at, int piece)
    {
        Start(at, piece);
        int edge = mesh.Pieces[piece].Edge, twin = mesh.Twin(edge);
        bool fits = Grow(edge / 3, TriangleMesh.Next(edge), 2);
        firstSide = Rim.Count;
        return fits && (twin < 0 || Grow(twin / 3, TriangleMesh.Next(twin), 2));
    }

    /// <summary>A piece on the rim that the point sees at more than a right angle, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int EncroachedPiece()
    {
        foreach (int edge in Rim)
        {
            if (mesh.PieceOn(edge) >= 0 &&
                (mesh.Points[mesh.Origin(edge)] - point).Dot(mesh.Points[mesh.Target(edge)] - point) < 0)
                return mesh.PieceOn(edge);
        }
        return -1;
    }

    /// <summary>Inserts the point and returns its index. A divided piece ends there, at <paramref name="parameter"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fill(double parameter = 0)
    {
        int center = mesh.AddPoint(point), count = Rim.Count;
        saved.Clear();
        foreach (int edge in Rim)
            saved.Add((mesh.Origin(edge), mesh.Target(edge), mesh.Twin(edge), mesh.PieceOn(edge), mesh.Tag(edge / 3)));
        for (int k = 0; k < count; k++)
        {
            if (k == Triangles.Count)
                Triangles.Add(mesh.Count);
            mesh.Set(Triangles[k], saved[k].Origin, saved[k].Target, center, saved[k].Tag);
            mesh.Join(3 * Triangles[k], saved[k].Twin, saved[k].Piece);
        }
        for (int k = 0; k < count; k++)
        {
            int next = k + 1 == count ? 0 : k + 1;
            if (saved[k].Target == saved[next].Origin)
                mesh.Join((3 * Triangles[k]) + 1, (3 * Triangles[next]) + 2);
        }
        if (splitPiece >= 0)
            DividePiece(center, parameter);
        return center;
    }

    private void DividePiece(int center, double parameter)
    {
        Piece first = mesh.Pieces[splitPiece];
        mesh.Pieces.Add(new(first.Curve, parameter, first.To, center, first.End) { Next = first.Next });
        (first.To, first.End, first.Next) = (parameter, center, mesh.Pieces[^1]);
        foreach (int spoke in (ReadOnlySpan<int>)[(3 * Triangles[0]) + 2, (3 * Triangles[firstSide - 1]) + 1])
        {
            bool isFirst = mesh.Origin(spoke) == first.Start || mesh.Target(spoke) == first.Start;
            mesh.Join(spoke, mesh.Twin(spoke), isFirst ? splitPiece : mesh.Pieces.Count - 1);
        }
    }

    private void Start(Vec2 at, int piece)
    {
        (point, splitPiece, visit) = (at, piece, visit + 1);
        Triangles.Clear();
        Rim.Clear();
        if (visits.Length < mesh.Count)
            Array.Resize(ref visits, 2 * mesh.Count);
    }

    // Depth first, so the rim comes out in order. No triangle is entered twice, so no point is swallowed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Grow(int triangle, int firstEdge, int edgeCount)
    {
        bool fits = Enter(triangle);
        for (int k = edgeCount - 1; k >= 0; k--)
            pending.Push((3 * triangle) + ((firstEdge + k) % 3));
        while (pending.TryPop(out int edge))
        {
            bool faces = mesh.Side(edge, point) > 0;
            if (mesh.PieceOn(edge) < 0 && mesh.Twin(edge) is >= 0 and var twin && (!faces || mesh.Encircles(twin / 3, point)))
            {
                if (!(fits &= Enter(twin / 3)))
                    continue;
                pending.Push(TriangleMesh.Previous(twin));
                pending.Push(TriangleMesh.Next(twin));
            }
            else
            {
                fits &= faces;
                Rim.Add(edge);
            }
        }
        return fits;
    }

    private bool Enter(int triangle)
    {
        if (visits[triangle] == visit)
            return false;
        visits[triangle] = visit;
        Triangles.Add(triangle);
        return true;
    }
}
