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
            builder.Cells.Add(c.Length == 3 ? CellShape.Wedge : CellShape.Hexahedron, [.. c, .. c.Select(p => p + flat.Points.Length)]);
        return builder.Build().Stage("group", ("name", "skin"), ("of", "boundary"), ("where", "x < 0.5 or z > 0"))
            .WithSideGroup().WithLinearField();
    }

    public static Mesh WithLinearField(this Mesh mesh) =>
        mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

    /// <summary>The distinct coordinates of the corners along an axis, up to a limit.</summary>
    public static double[] Levels(this Mesh mesh, int axis, double limit = double.MaxValue) =>
    [
        .. mesh.Body().SelectMany(cell => mesh.Cells.Corners(cell).ToArray()).Select(p => Math.Round(mesh.Points[p][axis], 10) + 0)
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
                builder.Cells.Add(CellShape.Wedge, [.. Enumerable.Range(0, 6).Select(i => c[2 - (i % 3)] + (49 * (k + (i / 3))))]);
        }
        return builder.Build().WithSideGroup();
    }
}
