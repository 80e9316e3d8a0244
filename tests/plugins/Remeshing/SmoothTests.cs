namespace MeshHub.Tests;

public class SmoothTests
{
    private static Mesh Shaped(string shape, int seed) => shape switch
    {
        "triangles" => Samples.Triangles(8, seed),
        "quads" => Samples.Quads(8, seed),
        "tetrahedra" => Samples.Tetrahedra(4, seed),
        _ => Samples.Hexahedra(4, seed),
    };

    [Theory]
    [InlineData("quads", "laplace")]
    [InlineData("quads", "optimize")]
    [InlineData("hexahedra", "laplace")]
    [InlineData("hexahedra", "optimize")]
    public void A_crowded_lattice_evens_out_as_its_boundary_slides(string shape, string method)
    {
        Mesh mesh = Shaped(shape, 1).Mapped(p => p with { Y = p.Y * (1 + p.Y) / 2 });
        mesh = mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

        Mesh result = mesh.Run($"smooth method={method} iterations=100");

        MeshAssert.SameDomain(mesh, result);
        Assert.InRange(result.TopQualities().Min(), 0.98, 1);
    }

    [Theory]
    [InlineData("triangles")]
    [InlineData("quads")]
    [InlineData("tetrahedra")]
    [InlineData("hexahedra")]
    public void Optimize_untangles_a_scrambled_interior(string shape) => Rounds.ForSeeds(3, random =>
    {
        Mesh lattice = Shaped(shape, 0) with { Groups = default, Fields = default };
        Vec3 Anywhere() => new(random.NextDouble(), random.NextDouble(), lattice.Dimension == 2 ? 0 : random.NextDouble());
        Mesh tangled = lattice with
        {
            Points =
            [.. lattice.Points.Select((p, point) => lattice.Cells.IsOnBoundary(point) ? p : Anywhere())]
        };
        Assert.InRange(CellQuality.Summarize(tangled).Inverted, 10, int.MaxValue);

        Mesh result = tangled.Run("smooth method=optimize iterations=20");

        MeshAssert.SameDomain(lattice, result);
        Assert.InRange(result.TopQualities().Min(), 0.5, 1);
    });

    [Fact]
    public void Taubin_takes_the_noise_out_of_a_sphere_and_keeps_its_size()
    {
        var random = new Random(1);
        Mesh noisy = RemeshSamples.Ball(3, 16).Surface().Mapped(p => p * (1 + (0.03 * (random.NextDouble() - 0.5))));
        static double Spread(Mesh mesh) =>
            mesh.Points.Average(p => p.Length) is var mean ? mesh.Points.Average(p => Math.Abs(p.Length - mean)) : 0;

        Mesh result = noisy.Run("smooth method=taubin iterations=10");

        Assert.InRange(Spread(result), 0, 0.5 * Spread(noisy));
        Assert.Equal(1, result.Points.Average(p => p.Length), 0.005);
    }

    [Theory]
    [InlineData("hexahedra", 1)]
    [InlineData("tetrahedra", 7)]
    [InlineData("triangles", 3)]
    public void Points_that_move_at_once_share_no_cell(string shape, int runLength)
    {
        Mesh mesh = Shaped(shape, 1).Shuffled(2);
        int[] points = [.. MortonCurve.Order(mesh.Points).Where(point => point % 5 > 0)];

        int[][] colours = Schedule.Colour(mesh.Cells, points, runLength);

        Assert.Equal(points.Order(), colours.SelectMany(colour => colour).Order());
        Assert.All(colours, colour => Assert.Distinct(colour.Chunk(runLength).SelectMany(run =>
            run.SelectMany(point => mesh.Cells.PointCells[point].ToArray()).Distinct())));
    }

    [Fact]
    public void The_borders_of_any_tetrahedra_are_those_of_the_side_table() => Rounds.ForSeeds(20, random =>
    {
        // So few points make collapsed, repeated and non-manifold cells.
        int[] nodes = [.. Enumerable.Range(0, 4 * 30).Select(_ => random.Next(9))];
        Mesh mesh = new(new Vec3[9], new(9, new CellBlock(CellShape.Tetrahedron, nodes)))
        {
            Groups = [new("some", GroupKind.Cells, Arrays.Sequence(10))],
        };
        IEnumerable<BorderSide> expected = Enumerable.Range(0, nodes.Length)
            .Select(slot => new BorderSide(slot / 4, slot % 4, mesh.Cells.Sides[slot / 4][slot % 4]))
            .Where(side => side.Across < 0 || side.Cell < 10 != side.Across < 10);

        Assert.Equal(expected, BorderSides.Of(mesh.Cells, new(mesh, new(mesh))));
    });

    [Fact]
    public void A_ball_judges_moves_as_its_cells_do() => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = Samples.Tetrahedra(4, random.Next(1, 99)).Shuffled(1);
        var features = new Features(mesh, new(), default, []);
        (Balls balls, BallGauge gauge) = (Balls.Of(features, MortonCurve.Order(mesh.Points)), new());
        foreach (int point in Enumerable.Range(0, mesh.Points.Length).Where(point => features.Ranks[point] == 3))
        {
            Vec3[] points = mesh.Points.ToArray();
            double Least() => Math.Pow(
                mesh.Cells.PointCells[point].ToArray().Min(cell => (mesh with { Points = points }).Quality(cell, default)), 3);
            double before = Least();
            Assert.Equal(before, gauge.Load(points, point, balls.Neighbours(point), balls.Triangles(point)), 1e-12);

            Vec3 step = 0.03 * new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            points[point] += step;

            Assert.Equal(Least() > before, gauge.Allows(step, before));
        }
    });

    [Fact]
    public void Boundaries_that_meet_node_to_node_stay_so()
    {
        Mesh left = Samples.Triangles(6, seed: 1);
        Mesh right = left.Mapped(p => p with { X = 2 - p.X, Y = p.X == 1 ? p.Y : (p.Y + (p.Y * p.Y)) / 2 }).Flipped(_ => true);

        Mesh smooth = Meshes.Together(left, right).Run("smooth");

        Assert.Equal(7, smooth.Points.Where(p => p.X == 1).Distinct().Count());
    }

    [Fact]
    public void Smoothing_keeps_the_history_of_a_refinement() =>
        Assert.Equal(32, Samples.Triangles(4, seed: 1).WithSideGroup().Stage("refine").Stage(
            "smooth").Stage("derefine").Cells.CountOf(2));
}
