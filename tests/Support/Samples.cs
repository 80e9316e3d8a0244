namespace MeshHub.Tests;

/// <summary>
/// Generated meshes of the unit square and cube. Each has the cell groups "left" and "right" (either side of x = 0.5,
/// for an even count), boundary cells in "wall", a point field "linear" and a cell field "material".
/// </summary>
public static class Samples
{
    public static double Linear(Vec3 p) => 1 + (2 * p.X) - (3 * p.Y) + (5 * p.Z);

    /// <summary>2 n² triangles. With a seed, interior points are shaken off the lattice.</summary>
    public static Mesh Triangles(int n, int seed = 0) => Lattice(n, 2, seed, [[0, 1, 3], [0, 3, 2]], CellShape.Triangle);

    public static Mesh Quads(int n, int seed = 0) => Lattice(n, 2, seed, [[0, 1, 3, 2]], CellShape.Quad);

    /// <summary>6 n³ tetrahedra.</summary>
    public static Mesh Tetrahedra(int n, int seed = 0) =>
        Lattice(n, 3, seed, [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]],
            CellShape.Tetrahedron);

    public static Mesh Hexahedra(int n, int seed = 0) => Lattice(n, 3, seed, [[0, 1, 3, 2, 4, 5, 7, 6]], CellShape.Hexahedron);

    public static Mesh Simplices(int dimension, int n, int seed = 0) => dimension == 2 ? Triangles(n, seed) : Tetrahedra(n, seed);

    /// <summary>
    /// The same mesh with its points and cells in a random order, and its simplices starting at random corners.
    /// </summary>
    public static Mesh Shuffled(this Mesh mesh, int seed)
    {
        var random = new Random(seed);
        int[] points = Arrays.Sequence(mesh.Points.Length), order = Arrays.Sequence(mesh.Cells.Count);
        random.Shuffle(points);
        random.Shuffle(order);
        int[] oldToNew = Arrays.Invert(points, points.Length);
        var cells = new CellListBuilder();
        foreach (int cell in order)
        {
            int[] nodes = Array.ConvertAll(mesh.Cells[cell].ToArray(), point => oldToNew[point]);
            CellType type = mesh.Cells.TypeOf(cell);
            for (int turns = type is { IsSimplex: true, Order: 1, Dimension: >= 2 } ? random.Next(3) : 0; turns > 0; turns--)
                (nodes[0], nodes[1], nodes[2]) = (nodes[1], nodes[2], nodes[0]);
            if (type == CellShape.Tetrahedron && random.Next(2) == 0)
                nodes = [nodes[3], nodes[2], nodes[1], nodes[0]];
            cells.AddLike(mesh.Cells, cell, nodes);
        }
        (CellList shuffled, int[] added) = cells.Build(points.Length);
        var edit = new MeshEdit(Arrays.Gather(mesh.Points, points), shuffled)
        {
            KeptPoints = points,
            CellParents = Arrays.Gather<int>(order, added),
        };
        return Transfer.Apply(mesh, edit) with { PointNumbers = default, CellNumbers = default, History = null };
    }

    // Each pattern lists corners of a lattice box, as bits x, y, z.
    private static Mesh Lattice(int n, int dimension, int seed, int[][] patterns, CellShape shape)
    {
        var random = new Random(seed);
        var builder = new MeshBuilder();
        int m = n + 1;
        double Coordinate(int i) =>
            (i + (seed == 0 || i == 0 || i == n || 2 * i == n ? 0 : 0.3 * (random.NextDouble() - 0.5))) / n;
        for (int i = 0; i < Math.Pow(m, dimension); i++)
            builder.AddPoint(new(Coordinate(i % m), Coordinate(i / m % m), Coordinate(i / m / m)));
        for (int box = 0; box < Math.Pow(n, dimension); box++)
        {
            int first = (box % n) + (box / n % n * m) + (box / n / n * m * m);
            foreach (int[] pattern in patterns)
                builder.Cells.Add(shape,
                    Array.ConvertAll(pattern, bits => first + (bits & 1) + ((bits >> 1 & 1) * m) + ((bits >> 2) * m * m)));
        }

        Mesh body = builder.Build();
        for (int cell = 0; cell < body.Cells.Count; cell++)
        {
            for (int side = 0; side < body.Cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> corners = body.Cells.Side(cell, side, new int[4]);
                if (body.Cells.Sides[cell][side] == SideTable.Boundary)
                    builder.Cells.Add(ReferenceCell.SideShape(corners.Length), corners);
            }
        }
        int count = body.Cells.Count, all = builder.Cells.Count;
        bool IsLeft(int cell) => cell < count && body.Center(cell).X < 0.5;
        builder.Groups.Add(
            new("left", GroupKind.Cells, [.. Enumerable.Range(0, count).Where(IsLeft)]) { Tag = 1, Dimension = dimension });
        int[] right = [.. Enumerable.Range(0, count).Where(c => !IsLeft(c))];
        builder.Groups.Add(new("right", GroupKind.Cells, right) { Tag = 2, Dimension = dimension });
        builder.Groups.Add(
            new("wall", GroupKind.Cells, Arrays.Sequence(all - count, count)) { Tag = 3, Dimension = dimension - 1 });
        builder.Fields.Add(Field.Real("linear", FieldLocation.Point, [.. builder.Points.Select(Linear)]));
        builder.Fields.Add(Field.Labels("material", FieldLocation.Cell,
            [.. Enumerable.Range(0, all).Select(c => c >= count ? 0L : IsLeft(c) ? 7 : 9)]));
        return builder.Build();
    }
}
