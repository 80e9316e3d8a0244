namespace MeshHub.Tests;

/// <summary>Meshes with boundary layers, and the measures that their tests need.</summary>
internal static class LayerSamples
{
    /// <summary>The floors of three graded layers, and then those of ordinary cells.</summary>
    public static readonly double[] Floors = [0, 0.01, 0.025, 0.0475, 0.3, 0.65, 1];

    public static Mesh Shaped(string shape, int n, int seed = 0) => shape switch
    {
        "triangles" => Samples.Triangles(n, seed),
        "quads" => Samples.Quads(n, seed),
        "tetrahedra" => Samples.Tetrahedra(n, seed),
        _ => Samples.Hexahedra(n, seed),
    };

    /// <summary>A unit square or cube with layers at the floor of its last axis. "prisms" has tetrahedra above them.</summary>
    public static Mesh Layered(string shape)
    {
        Mesh mesh = shape == "prisms" ? PrismsUnderTetrahedra() : Shaped(shape, 6);
        double Lifted(double t) => Floors[(int)Math.Round(6 * t)];
        return mesh.Moved(p => mesh.Dimension == 2 ? p with { Y = Lifted(p.Y) } : p with { Z = Lifted(p.Z) }).WithLinearField();
    }

    /// <summary>The shaken quads or triangles of the unit square as bricks or prisms, one cell thick.</summary>
    public static Mesh Slab(Mesh flat, double thickness = 0.1)
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange([.. flat.Points, .. flat.Points.Select(p => p with { Z = thickness })]);
        foreach (int[] c in flat.Body().Select(cell => flat.Cells[cell].ToArray()))
            builder.Cells.Add(c.Length == 3 ? CellShape.Wedge : CellShape.Hexahedron,
                [.. c, .. c.Select(p => p + flat.Points.Length)]);
        return builder.Build().Stage("group", ("name", "skin"), ("of", "boundary"), ("where", "x < 0.5 or z > 0"))
            .WithSideGroup().WithLinearField();
    }

    /// <summary>A shaken unit disc, ball or sphere of second order, with every outer node at radius 1.</summary>
    public static Mesh Round(string kind, int seed)
    {
        // The diagonals of mirrored lattices run outwards, which leaves no flat cell at the rim.
        int dimension = kind == "disc" ? 2 : 3;
        Mesh part = Samples.Simplices(dimension, dimension == 2 ? 4 : 2);
        part = Transfer.Apply(part, Subset.Of(part, Arrays.FlagsOf(part.Body(), part.Cells.Count)));
        Mesh box = Meshes.Together([.. Enumerable.Range(0, 1 << dimension).Select(bits => part
            .Moved(p => new(bits % 2 == 0 ? p.X : -p.X, bits / 2 % 2 == 0 ? p.Y : -p.Y, bits < 4 ? p.Z : -p.Z))
            .Flipped(_ => int.PopCount(bits) % 2 == 1))]).Stage("weld");
        box = box with { Groups = default };
        static double Reach(Vec3 p) => Math.Max(Math.Abs(p.X), Math.Max(Math.Abs(p.Y), Math.Abs(p.Z)));
        var random = new Random(seed);
        Vec3 Shake() =>
            0.2 / (5 - dimension) * new Vec3(random.NextDouble(), random.NextDouble(), (dimension - 2) * random.NextDouble());
        bool[] isOuter = [.. box.Run("order").Points.Select(p => Reach(p) == 1)];
        Mesh mesh = box.Moved(p => (p + Shake()).Normalized() * Reach(p)).Run("order");
        mesh = mesh with { Points = [.. mesh.Points.Select((p, point) => isOuter[point] ? p.Normalized() : p)] };
        return (kind == "sphere" ? Boundary.Of(mesh) : mesh).WithLinearField();
    }

    public static Mesh WithLinearField(this Mesh mesh) =>
        mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

    /// <summary>The distinct coordinates of the corners along an axis, up to a limit.</summary>
    public static double[] Levels(this Mesh mesh, int axis, double limit = double.MaxValue) =>
    [
        .. mesh.Body().SelectMany(cell => mesh.Cells.Corners(cell).ToArray())
            .Select(p => Math.Round(mesh.Points[p][axis], 10) + 0)
            .Where(level => level <= limit).Distinct().Order(),
    ];

    private static Mesh PrismsUnderTetrahedra()
    {
        Mesh cube = Samples.Tetrahedra(6);
        var builder = new MeshBuilder();
        builder.Points.AddRange(cube.Points);
        for (int cell = 0; cell < cube.Cells.Count; cell++)
        {
            int[] c = cube.Cells[cell].ToArray();
            double height = cube.Center(cell).Z;
            if (c.Length == 4 && height > 0.5)
                builder.Cells.Add(CellShape.Tetrahedron, c);
            for (int k = 0; height == 0 && k < 3; k++)
                builder.Cells.Add(CellShape.Wedge,
                    [.. Enumerable.Range(0, 6).Select(i => c[2 - (i % 3)] + (49 * (k + (i / 3))))]);
        }
        return builder.Build().WithSideGroup();
    }
}
