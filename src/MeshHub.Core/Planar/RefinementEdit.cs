using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Planar;

/// <summary>
/// Describes a finished Delaunay refinement as an edit. A new point is a blend of the old triangle or wall it lies in, and a
/// new triangle of the old ones it overlaps, by area, so that linear fields stay exact and integrals are conserved.
/// </summary>
internal sealed class RefinementEdit(Mesh mesh, MeshTriangles given, OldTriangles old)
{
    private readonly TriangleMesh triangles = given.Triangles;
    private readonly CellListBuilder cells = new();
    private readonly ParentageBuilder merged = new();
    private readonly List<int> parents = [], overlapped = [];
    private readonly List<double> shares = [];

    public static Vec3 OnWall(Mesh mesh, Wall wall, double parameter) =>
        mesh.Points[wall.A] + ((mesh.Points[wall.B] - mesh.Points[wall.A]) * parameter);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MeshEdit Build()
    {
        (Vec3[] points, Parentage pointParents) = Points();
        int afterTriangles = given.FirstCell + given.TriangleOf.Length;
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            int triangle = cell >= given.FirstCell && cell < afterTriangles ? given.TriangleOf[cell - given.FirstCell] : -1;
            if (triangle >= 0 && triangles.Version(triangle) > 0)
                AddTriangle(triangle);
            else if (mesh.Cells.TypeOf(cell) == CellShape.Line &&
                given.WallBetween[mesh.Cells[cell][0], mesh.Cells[cell][1]] is >= 0 and var wall)
                AddLines(cell, wall);
            else
                Add(cell, mesh.Cells.TypeOf(cell), mesh.Cells[cell]);
            for (int extra = given.Cells.Length; cell == afterTriangles - 1 && extra < triangles.Count; extra++)
                AddTriangle(extra);
        }

        // The cells were added block by block, so they keep their order.
        return new(points, cells.Build(points.Length).Cells)
        {
            PointParents = pointParents,
            CellParents = parents.ToArray(),
            MergedCells = merged.Build(),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vec3[] Points, Parentage Parents) Points()
    {
        Vec3[] points = Arrays.Allocate<Vec3>(triangles.Points.Count);
        mesh.Points.Span.CopyTo(points);
        Dictionary<int, Piece> starting = triangles.Pieces.Skip(given.Walls.Count).ToDictionary(piece => piece.Start);
        var blends = new ParentageBuilder();
        for (int point = mesh.Points.Length; point < points.Length; point++)
        {
            if (starting.TryGetValue(point, out Piece? piece))
            {
                Wall wall = given.Walls[piece.Curve];
                points[point] = OnWall(mesh, wall, piece.From);
                blends.Add(point, [wall.A, wall.B], [1 - piece.From, piece.From]);
                continue;
            }
            Vec2 at = triangles.Points[point];
            int edge = 3 * old.Find(at, triangles.Tag(triangles.EdgeFrom(point) / 3));
            Vec3 weights = old.Mesh.ShapeFrom(edge).Weights(at);
            points[point] = given.Plane.Lift(at);
            blends.Add(point, [old.Mesh.Origin(edge), old.Mesh.Target(edge), old.Mesh.Apex(edge)],
                [weights.X, weights.Y, weights.Z]);
        }
        return (points, blends.Build());
    }

    private void Add(int parent, CellType type, params ReadOnlySpan<int> nodes)
    {
        cells.Add(type, nodes);
        parents.Add(parent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTriangle(int triangle)
    {
        old.Overlaps(triangles.ShapeOf(triangle), triangles.Tag(triangle), overlapped, shares);
        foreach (ref int one in CollectionsMarshal.AsSpan(overlapped))
            one = given.Cells[one];
        if (overlapped.Count > 1)
            merged.Add(cells.Count, CollectionsMarshal.AsSpan(overlapped), CollectionsMarshal.AsSpan(shares));
        (int a, int b, int c) = (triangles.Origin(3 * triangle), triangles.Target(3 * triangle), triangles.Apex(3 * triangle));
        Add(overlapped[0], CellShape.Triangle, given.IsClockwise[overlapped[0] - given.FirstCell] ? [a, c, b] : [a, b, c]);
    }

    private void AddLines(int line, int wall)
    {
        bool forwards = mesh.Cells[line][0] == given.Walls[wall].A;
        for (Piece? piece = triangles.Pieces[wall]; piece is not null; piece = piece.Next)
            Add(line, CellShape.Line, forwards ? piece.Start : piece.End, forwards ? piece.End : piece.Start);
    }
}
