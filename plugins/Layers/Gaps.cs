namespace MeshHub.Plugins.Layers;

/// <summary>
/// Shortens the columns that point at a boundary or wall nearby, so that the cells between keep their share of the gap.
/// </summary>
internal sealed class Gaps
{
    // The layers take at most this share of the way to the next wall, and a little more if that has no layers.
    private const double ToWall = 0.3, ToBoundary = 0.5;

    // A side that a column meets at a smaller sine is one that it slides along.
    private const double Grazing = 0.2;

    // A side this near, as a share of the mesh's diagonal, touches the wall from behind or beside it.
    private const double Touching = 1e-9;

    private readonly Mesh mesh;
    private readonly Walls walls;
    private readonly (int Cell, int Side)[] sides;
    private readonly BoxTree tree;
    private readonly double diagonal;

    public Gaps(Mesh mesh, Walls walls)
    {
        (this.mesh, this.walls, diagonal) = (mesh, walls, Box.Of(mesh.Points).Diagonal);
        sides = [.. FreeSides.Of(mesh).Union(walls.Sides)];
        tree = new(sides.Length, i => Box.Of(mesh.Points, mesh.Cells.Side(sides[i].Cell, sides[i].Side, stackalloc int[4])));
    }

    public void Limit(Columns columns, int[] some)
    {
        Work.ForRanges(some.Length, (start, end) =>
        {
            List<int> near = [];
            foreach (int column in some.AsSpan(start..end))
            {
                if (!columns.IsFlat(column))
                    columns.Shares[column] = Room(columns, column, near) / columns.Ways[column].Length;
            }
        }, 1024);
    }

    // The ray is searched piece by piece, since the box of a long one would hold much of the boundary.
    private double Room(Columns columns, int column, List<int> near)
    {
        Vec3 foot = columns.Foot(column), way = columns.Ways[column].Normalized();
        double room = Math.Min(columns.Ways[column].Length, diagonal), stride = room / 16;
        foreach (int other in columns.Neighbors[column])
            stride = Math.Max(stride, 2 * columns.Distance(column, other));
        for (double from = 0; from < room / ToWall; from += stride)
        {
            Vec3 start = foot + (from * way), end = foot + (Math.Min(from + stride, room / ToWall) * way);
            tree.Candidates(new Box(start, start).Including(end).Grown(1e-6 * stride), near);
            foreach (int i in near)
            {
                double distance = Distance(sides[i].Cell, sides[i].Side, columns.PointOf(column), way);
                if (distance > Touching * diagonal)
                    room = Math.Min(room, distance * (walls.Contains(sides[i].Cell, sides[i].Side) ? ToWall : ToBoundary));
            }
        }
        return room;
    }

    // How far a ray from a point goes to a side that faces it; 0 if it misses.
    private double Distance(int cell, int side, int point, Vec3 way)
    {
        ReadOnlySpan<int> loop = mesh.Cells.Side(cell, side, stackalloc int[4]);
        Vec3 normal = Walls.Inwards(mesh, cell, side), first = mesh.Points[loop[0]], second = mesh.Points[loop[1]];
        if (normal.Dot(way) > -Grazing || loop.Contains(point))
            return 0;
        double distance = (mesh.Center(loop) - mesh.Points[point]).Dot(normal) / normal.Dot(way);
        Vec3 hit = mesh.Points[point] + (distance * way);
        Span<double> weights = stackalloc double[3];
        double miss = Simplex.Closest(hit, [first, second], weights);
        for (int k = 2; k < loop.Length; k++)
            miss = Math.Min(miss, Simplex.Closest(hit, [first, mesh.Points[loop[k - 1]], mesh.Points[loop[k]]], weights));
        return miss < 1e-4 * (second - first).LengthSquared ? distance : 0;
    }
}
