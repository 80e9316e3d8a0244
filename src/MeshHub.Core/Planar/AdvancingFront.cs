using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>
/// Rebay's frontal Delaunay method. Triangles of the right size are accepted, and the front runs between them and the rest.
/// Each new point makes an ideal triangle on an edge of the front, so rows of them grow inwards from the boundary.
/// No piece is divided.
/// </summary>
internal sealed class AdvancingFront(TriangleMesh mesh, Func<Vec2, double> size, Action<long> requireRoom)
{
    // Shares of the wanted edge length: the widest circle that is accepted, and the closest that points may come.
    private const double WidestRadius = 0.72, Closest = 0.6;

    // A front of so many triangles fits the processor's cache, in whatever order it is worked on.
    private const int CachedFront = 2048;

    private static readonly double IdealRadius = 1 / Math.Sqrt(3);

    private readonly DelaunayCavity cavity = new(mesh);
    private readonly List<double> sizes = [];
    private readonly Queue<(int Triangle, int Version)> front = [];
    private bool[] accepted = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        sizes.AddRange(new double[mesh.Points.Count]);
        foreach (Piece piece in mesh.Pieces.Where(piece => piece.Edge >= 0))
            (sizes[piece.Start], sizes[piece.End]) = (size(mesh.Points[piece.Start]), size(mesh.Points[piece.End]));
        Review([.. Enumerable.Range(0, mesh.Count).Where(triangle => mesh.Tag(triangle) >= 0)]);
        if (front.Count > CachedFront)
            OrderFront();
        for (long step = 0; front.TryDequeue(out (int Triangle, int Version) next); step++)
        {
            if (next.Version == mesh.Version(next.Triangle) && !accepted[next.Triangle] &&
                BaseOf(next.Triangle) is >= 0 and var edge)
                Advance(edge);
            if (step % 4096 == 0)
            {
                Work.ThrowIfCancelled();
                requireRoom(mesh.Count);
            }
        }
    }

    // Each row inherits the order of the one before, so points that are near in the plane then come to be near in memory.
    private void OrderFront()
    {
        (int Triangle, int Version)[] entries = [.. front];
        Vec3[] places = [.. from entry in entries
                            let start = mesh.Points[mesh.Origin(Math.Max(BaseOf(entry.Triangle), 3 * entry.Triangle))]
                            select new Vec3(start.X, start.Y, 0)];
        front.Clear();
        foreach (int place in MortonCurve.Order(places))
            front.Enqueue(entries[place]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Review(List<int> triangles)
    {
        if (accepted.Length < mesh.Count)
            Array.Resize(ref accepted, 2 * mesh.Count);
        foreach (int triangle in triangles)
        {
            int edge = 3 * triangle;
            double radius = WidestRadius * (sizes[mesh.Origin(edge)] + sizes[mesh.Target(edge)] + sizes[mesh.Apex(edge)]) / 3;
            accepted[triangle] = mesh.ShapeOf(triangle).ToCircumcenter.LengthSquared <= radius * radius;
        }
        foreach (int triangle in triangles)
        {
            if (accepted[triangle])
                EnlistNeighbours(triangle);
            else if (BaseOf(triangle) >= 0)
                front.Enqueue((triangle, mesh.Version(triangle)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EnlistNeighbours(int triangle)
    {
        for (int edge = 3 * triangle; edge < (3 * triangle) + 3; edge++)
        {
            if (mesh.Twin(edge) is >= 0 and var twin && !accepted[twin / 3])
                front.Enqueue((twin / 3, mesh.Version(twin / 3)));
        }
    }

    // The shortest of a triangle's edges on the front, or -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BaseOf(int triangle)
    {
        (int best, double least) = (-1, double.PositiveInfinity);
        for (int edge = 3 * triangle; edge < (3 * triangle) + 3; edge++)
        {
            double length = (mesh.Points[mesh.Target(edge)] - mesh.Points[mesh.Origin(edge)]).LengthSquared;
            if ((mesh.PieceOn(edge) >= 0 || accepted[mesh.Twin(edge) / 3]) && length < least)
                (best, least) = (edge, length);
        }
        return best;
    }

    // The point goes on the edge's bisector, and no farther than the centre of the triangle's circle, which is empty.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int edge)
    {
        PlaneTriangle shape = mesh.ShapeFrom(edge);
        Vec2 half = (shape.B - shape.A) * 0.5, inwards = half.Left * (1 / half.Length);
        double wanted = (sizes[mesh.Origin(edge)] + sizes[mesh.Target(edge)]) / 2;
        double radius = Math.Max(IdealRadius * Math.Min(wanted, 3 * half.Length), 1.05 * half.Length);
        double height = Math.Min(radius + Math.Sqrt((radius * radius) - half.LengthSquared), shape.ToCircumcenter.Dot(inwards));
        Vec2 point = shape.A + half + (inwards * height);
        if (height > 0 && mesh.Walk(edge / 3, point, out int barrier) is var host && barrier < 0 && cavity.Open(point, host) &&
            cavity.EncroachedPiece() < 0 && size(point) is var own && cavity.Clearance >= Closest * Math.Min(own, wanted))
        {
            cavity.Fill();
            sizes.Add(own);
            Review(cavity.Triangles);
            return;
        }
        accepted[edge / 3] = true;
        EnlistNeighbours(edge / 3);
    }
}
