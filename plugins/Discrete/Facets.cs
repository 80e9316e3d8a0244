namespace MeshHub.Plugins.Discrete;

/// <summary>The shape of a mesh as triangles and loose edges.</summary>
/// <param name="Points">The positions.</param>
/// <param name="Triangles">Three corners for each triangle, none of which is flat.</param>
/// <param name="Wires">The edges that are curves whatever the triangles do.</param>
internal sealed record Facets(Vec3[] Points, int[] Triangles, List<(int A, int B)> Wires)
{
    /// <summary>
    /// The free sides and interfaces of solids, or the faces of a surface. Of the run's own mesh, if it is planar, only
    /// the outline and interfaces count. <paramref name="weld"/> joins equal positions, as a geometry file needs.
    /// </summary>
    public static Facets Of(Mesh mesh, bool weld)
    {
        var welder = new PointWelder();
        int[] joined = weld ? [.. mesh.Points.Select(welder.Add)] : Arrays.Sequence(mesh.Points.Length);
        Vec3[] points = weld ? welder.Points.ToArray() : mesh.Points.ToArray();
        List<int> triangles = [];
        List<(int, int)> wires = [];
        HashSet<(int, int, int)> seen = [];
        void Add(int a, int b, int c)
        {
            int least = Math.Min(a, Math.Min(b, c)), most = Math.Max(a, Math.Max(b, c));
            Vec3 u = points[b] - points[a], v = points[c] - points[a];
            if (u.Cross(v).Length > 1e-12 * (u.LengthSquared + v.LengthSquared) && seen.Add((least, a ^ b ^ c, most)))
                triangles.AddRange(a, b, c);
        }

        bool bySides = mesh.Dimension == 3 || (mesh.Dimension == 2 && !weld && mesh.PlaneNormal() != default);
        if (!bySides && mesh.Cells.Blocks.Any(block => block.Type.Shape == CellShape.Polygon))
            mesh = new(mesh.Points, Triangulation.Of(mesh, Arrays.Filled(mesh.Cells.Count, true)).Cells);
        IEnumerable<int[]> cells = mesh.Cells.OfDimension(mesh.Dimension).Select(cell => mesh.Cells.Corners(cell).ToArray());
        foreach (int[] piece in bySides ? Sides(mesh) : cells)
        {
            int[] loop = Array.ConvertAll(piece, point => joined[point]);
            if (loop.Length == 2 && points[loop[0]] != points[loop[1]])
                wires.Add((loop[0], loop[1]));

            // A fan from the corner that is least in space does not depend on the numbering.
            int first = 0;
            for (int k = 1; k < loop.Length; k++)
                first = Vec3.Compare(points[loop[k]], points[loop[first]]) < 0 ? k : first;
            for (int k = 2; k < loop.Length; k++)
                Add(loop[first], loop[(first + k - 1) % loop.Length], loop[(first + k) % loop.Length]);
        }
        return new(points, [.. triangles], wires);
    }

    public int Count => Triangles.Length / 3;

    /// <summary>The corner after a corner of the same triangle. Both count through <see cref="Triangles"/>.</summary>
    public static int Next(int corner) => corner % 3 == 2 ? corner - 2 : corner + 1;

    public Vec3 At(int corner) => Points[Triangles[corner]];

    public Vec3 Area(int triangle) => Simplex.AreaVector(At(3 * triangle), At((3 * triangle) + 1), At((3 * triangle) + 2));

    public Vec3 Normal(int triangle) => Area(triangle).Normalized();

    public Vec3 Center(int triangle) => (At(3 * triangle) + At((3 * triangle) + 1) + At((3 * triangle) + 2)) / 3;

    public double Longest(int triangle) => (At(3 * triangle), At((3 * triangle) + 1), At((3 * triangle) + 2)) is var (a, b, c)
        ? Math.Sqrt(Math.Max((a - b).LengthSquared, Math.Max((b - c).LengthSquared, (c - a).LengthSquared)))
        : 0;

    public double Angle(int corner) => (At(Next(corner)) - At(corner), At(Next(Next(corner))) - At(corner)) is var (u, v)
        ? Math.Atan2(u.Cross(v).Length, u.Dot(v))
        : 0;

    /// <summary>The points of some triangles, each once.</summary>
    public IEnumerable<int> PointsOf(List<int> triangles) => Arrays.Gather<int>(Triangles, triangles.ToArray(), 3).Distinct();

    /// <summary>How far a triangle's corners are from a surface, at most.</summary>
    public double Farthest(int triangle, Primitive shape) =>
        Fitting.Worst(shape, [At(3 * triangle), At((3 * triangle) + 1), At((3 * triangle) + 2)]);

    /// <summary>Whether a triangle with its corners on a surface lies along it, and not across it like a lid.</summary>
    public bool Follows(int triangle, Primitive shape)
    {
        Vec3 normal = shape.Normal(Center(triangle));
        for (int corner = 3 * triangle; corner < 3 * (triangle + 1); corner++)
        {
            if (shape.Normal(At(corner)).Dot(normal) < 0.5 && !shape.IsApex(At(corner), Longest(triangle)))
                return false;
        }
        return Math.Abs(normal.Dot(Normal(triangle))) > 0.75;
    }

    private static List<int[]> Sides(Mesh mesh)
    {
        CellList cells = mesh.Cells;
        int[] regions = MaterialFields.RegionsOf(mesh), buffer = new int[16];
        List<int[]> sides = [.. FreeSides.Of(mesh).Select(free => cells.Side(free.Cell, free.Side, buffer).ToArray())];
        foreach (int cell in cells.OfDimension(mesh.Dimension))
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                if (cells.Sides[cell][side] is var other && other > cell && regions[cell] != regions[other])
                    sides.Add(cells.Side(cell, side, buffer).ToArray());
            }
        }
        return sides;
    }
}
