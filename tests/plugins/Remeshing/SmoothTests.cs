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
    public void The_borders_of_regions_are_found_without_the_side_table() => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = Samples.Tetrahedra(4, random.Next(1, 99)).Shuffled(1);
        bool IsLeft(int cell) => mesh.Center(cell).X < 0.45;
        int[] solids = mesh.Cells.OfDimension(3);
        mesh = new(mesh.Points, new(mesh.Points.Length, mesh.Cells.Blocks))
        {
            Groups = [new("left", GroupKind.Cells, Array.FindAll(solids, IsLeft))],
        };

        BorderSide[] found = BorderSides.Of(mesh.Cells, new(mesh, new(mesh)));

        Assert.False(mesh.Cells.HasSides);
        Assert.Equal(solids.SelectMany(cell => Enumerable.Range(0, 4)
            .Select(side => new BorderSide(cell, side, mesh.Cells.Sides[cell][side])))
            .Where(side => side.Across < 0 || IsLeft(side.Cell) != IsLeft(side.Across)), found);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    public void Balls_give_the_neighbours_and_the_schedule_that_the_cells_give(int runLength)
    {
        Mesh mesh = Samples.Tetrahedra(11, 5).Shuffled(1);
        var order = new SweepOrder(mesh);
        int[] places = [.. Enumerable.Range(0, mesh.Points.Length).Where(place => place % 5 > 0)];

        int[][] colours = Schedule.Colour(order.Balls, mesh.Points.Length, places, runLength);

        Assert.Equal(Schedule.Colour(mesh.Cells, Arrays.Gather<int>(order.Points, places), runLength),
            colours.Select(colour => Arrays.Gather<int>(order.Points, colour)));
        Assert.All(places, place => Assert.Equal(
            mesh.Cells.PointCells[order.Points[place]].ToArray().SelectMany(cell => mesh.Cells[cell].ToArray())
                .Select(point => order.Places[point]).Except([place]).Order(),
            order.Balls.At(place).Neighbours.ToArray()));
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1e-9, 1, 0)]
    [InlineData(1e25, 1, 0)]
    [InlineData(1, 0.01, 0)]
    [InlineData(1, 1, 100)]
    public void A_ball_judges_moves_as_its_cells_do(double size, double flattening, double offset) => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = Samples.Tetrahedra(4, random.Next(1, 99)).Shuffled(1)
            .Mapped(p => size * new Vec3(p.X + offset, p.Y, flattening * p.Z));
        (SweepOrder order, BallGauge gauge, BallSieve sieve) = (new(mesh), new(), new());
        Vec3[] byPlace = Arrays.Gather(mesh.Points, order.Points);
        foreach ((int place, int point) in order.Points.Index())
        {
            Vec3[] points = mesh.Points.ToArray();
            double Least() => Math.Pow(mesh.Cells.PointCells[point].ToArray().Where(cell => mesh.Cells[cell].Length == 4)
                .Min(cell => (mesh with { Points = points }).Quality(cell, default)), 3);
            double before = Least();
            Ball ball = order.Balls.At(place);
            Assert.Equal(before, gauge.Load(byPlace, place, ball), 1e-12);

            Vec3 step = size * Math.Pow(0.1, 5 * random.NextDouble()) *
                new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, flattening * (random.NextDouble() - 0.5));
            sieve.Load(byPlace, place, ball.Neighbours);
            Verdicts verdicts = sieve.Sift(ball, step, double.PositiveInfinity);

            for (int trial = 0; trial < BallSieve.Trials; trial++, step *= BallSieve.Shortening)
            {
                points[point] = mesh.Points[point] + step;
                Assert.Equal(Least() > before, gauge.Allows(points[point] - mesh.Points[point], before));
                Assert.Equal(0u, ((Least() > before ? verdicts.Fails : verdicts.Passes) >> trial) & 1);
            }
        }
    });

    [Fact]
    public void A_point_with_very_many_cells_moves_too()
    {
        // Two cones on a ring, with a free point inside.
        const int Ring = 150;
        Vec3[] points = [new(0.2, 0.1, 0.3), new(0, 0, 1), new(0, 0, -1), .. Enumerable.Range(0, Ring)
            .Select(k => new Vec3(Math.Cos(k * Math.Tau / Ring), Math.Sin(k * Math.Tau / Ring), 0))];
        int[] nodes = [.. Enumerable.Range(0, Ring).Select(k => (A: 3 + k, B: 3 + ((k + 1) % Ring)))
            .SelectMany(edge => new[] { 0, edge.A, edge.B, 1, 0, edge.B, edge.A, 2 })];

        Mesh smooth = new Mesh(points, new(points.Length, new CellBlock(CellShape.Tetrahedron, nodes))).Run("smooth");

        Assert.InRange(smooth.Points[0].Length, 0, 0.5 * points[0].Length);
    }

    [Fact]
    public void The_summary_of_any_number_of_tetrahedra_is_that_of_their_qualities() => Rounds.ForSeeds(20, random =>
    {
        Vec3[] points = [.. Enumerable.Range(0, 200)
            .Select(_ => new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble()))];
        Mesh mesh = new(points, new(200, new CellBlock(CellShape.Tetrahedron, Arrays.Sequence(4 * random.Next(1, 50)))));

        double[] qualities = mesh.Qualities();

        Assert.Equal(new(qualities.Min(), qualities.Count(quality => quality <= 0)), CellQuality.Summarize(mesh));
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
