namespace MeshHub.Tests;

public class AdaptTests
{
    [Theory]
    [InlineData(2, 2, 0.03)]
    [InlineData(2, 60, 0.1)]
    [InlineData(3, 2, 0.1)]
    [InlineData(3, 10, 0.2)]
    public void An_even_size_is_met_with_good_cells(int dimension, int n, double size)
    {
        Mesh result = Samples.Simplices(dimension, n, seed: 2).Stage("adapt", ("size", size));

        Assert.InRange(result.InBand((_, edge) => edge.Length / size), 0.94, 1);
        Assert.InRange(result.TopQualities().Min(), 0.45, 1);
        Assert.InRange(result.TopQualities().Average(), dimension == 2 ? 0.94 : 0.86, 1);
    }

    [Theory]
    [InlineData(0.068, 0)]
    [InlineData(0.05, 0.04)]
    public void A_solid_that_is_too_coarse_throughout_is_halved_into_better_cells(double size, double slope)
    {
        Mesh mesh = Samples.Simplices(3, 4, seed: 2).WithSideGroup();
        string command = FormattableString.Invariant($"adapt size={size}+{slope}*x");

        Mesh result = mesh.Run(command);

        MeshAssert.SameDomain(mesh, result);
        Assert.Equal(mesh.Topology(), result.Topology());
        Assert.InRange(result.InBand((at, edge) => edge.Length / (size + (slope * at.X))), 0.96, 1);
        Assert.InRange(result.TopQualities().Min(), 0.55, 1);
        Assert.InRange(result.TopQualities().Average(), 0.89, 1);
        Assert.Equal(result.Points.ToArray(), mesh.Run(command, new Setting("threads", "1")).Points.ToArray());
    }

    [Fact]
    public void Halving_does_not_pass_a_small_fine_zone_by()
    {
        Mesh result = Samples.Simplices(3, 4, seed: 2).Run("adapt size=0.01+0.058*(hypot(x-0.31,y-0.17,z-0.4)>0.03)");

        Assert.InRange(result.Points.Count(point => (point - new Vec3(0.31, 0.17, 0.4)).Length < 0.03), 60, 300);
    }

    [Fact]
    public void A_vertex_may_have_hundreds_of_cells()
    {
        const int Count = 300;
        Vec3[] rim =
            [.. Enumerable.Range(0, Count).Select(i => Math.Tau * i / Count).Select(t => new Vec3(Math.Cos(t), Math.Sin(t), 0))];
        int[] nodes = [.. Enumerable.Range(0, Count).SelectMany(i => (int[])[Count, i, (i + 1) % Count, Count + 1])];
        Mesh cone = new((Vec3[])[.. rim, default, new(0, 0, 1)], new(Count + 2, new CellBlock(CellShape.Tetrahedron, nodes)));

        Mesh result = cone.Run("adapt size=0.2");

        MeshAssert.Valid(result);
        Assert.Equal(cone.Topology(), result.Topology());
        MeshAssert.Close(cone.TotalMeasure(), result.TotalMeasure(), 0.01);
        Assert.InRange(result.TopQualities().Average(), 0.7, 1);
    }

    [Fact]
    public void A_size_may_come_from_a_field()
    {
        Mesh mesh = Samples.Triangles(4);
        mesh = mesh.WithField(Field.Real("h", FieldLocation.Point, [.. mesh.Points.Select(p => 0.01 + (0.1 * p.Y))]));

        Assert.InRange(mesh.Run("adapt size=h").InBand((at, edge) => edge.Length / (0.01 + (0.1 * at.Y))), 0.95, 1);
    }

    [Fact]
    public void Gradation_limits_how_fast_the_size_grows_from_a_zone_that_no_vertex_was_in()
    {
        Mesh result = Samples.Triangles(2).Run("adapt size=0.01+(hypot(x-0.3,y-0.15)>0.1) gradation=1.2");

        Assert.InRange(result.InBand((at, edge) =>
            edge.Length / (0.01 + (0.2 * Math.Max((at - new Vec3(0.3, 0.15, 0)).Length - 0.1, 0)))), 0.9, 1);
        Assert.InRange(result.TopQualities().Min(), 0.6, 1);
    }

    [Theory]
    [InlineData(2, 0.004, 0.15, "solution")]
    [InlineData(3, 0.04, 0.3, "m")]
    [InlineData(3, 0.08, 0.3, "solution")]
    public void A_metric_stretches_the_cells(int dimension, double across, double along, string name)
    {
        Mesh mesh = Samples.Simplices(dimension, 4);
        Vec3 axis = new(0.6, 0.8, 0);
        Metric m = Metric.OfSize(along) + (((1 / (across * across)) - (1 / (along * along))) * Metric.Outer(axis));
        double[] row = dimension == 2 ? [m.XX, m.XY, m.YY] : [m.XX, m.YY, m.ZZ, m.XY, m.YZ, m.XZ];
        mesh = mesh.WithField(Field.Real(name, FieldLocation.Point, [.. mesh.Points.SelectMany(_ => row)], row.Length));

        Mesh result = mesh.Stage("adapt", ("metric", mesh.Fields[^1].Name));

        MeshAssert.SameDomain(mesh, result);
        Assert.InRange(result.InBand((_, edge) => Math.Sqrt(m.Square(edge))), 0.85, 1);
    }

    [Theory]
    [InlineData(2, 1e-3)]
    [InlineData(3, 3e-2)]
    public void The_Hessian_gives_the_error_or_the_count_that_is_asked(int dimension, double error)
    {
        Mesh mesh = Samples.Simplices(dimension, 4, seed: 3), result = mesh.Stage(
            "adapt", ("hessian", "9*x^2 + y^2 + z^2"), ("error", error));

        // At the middle of an edge, a quadratic is a quarter of its own value on that edge away from the straight line.
        double[] errors =
            [.. result.EdgeVectors().Select(edge => edge.Vector).Select(v => ((9 * v.X * v.X) + (v.Y * v.Y) + (v.Z * v.Z)) / 4)];
        Assert.InRange(errors.Average(), 0.3 * error, error);
        Assert.InRange(errors.Max(), 0, 1.5 * error);
        Assert.InRange(mesh.Run("adapt hessian=9*x^2+y^2+z^2 target-cells=3000").Cells.CountOf(dimension), 2700, 3300);
    }

    [Theory]
    [InlineData(2, 1.1)]
    [InlineData(3, 1.5)]
    public void The_count_includes_the_cells_that_gradation_adds(int dimension, double gradation)
    {
        Mesh result = Samples.Simplices(dimension, 10, seed: 2).Stage(
            "adapt", ("hessian", "tanh(20*(y-0.5))"), ("target-cells", 2000), ("gradation", gradation));

        Assert.InRange(result.Cells.CountOf(dimension), 1800, 2200);
    }

    [Fact]
    public void A_front_gets_thin_cells_along_it()
    {
        Mesh mesh = Samples.Triangles(20);
        for (int round = 0; round < 3; round++)
            mesh = mesh.Run("adapt hessian=tanh(40*(y-0.3-0.3*x)) target-cells=2000");

        MeshAssert.Valid(mesh);
        Vec3[] edges = [.. mesh.EdgeVectors().Where(edge => Math.Abs(edge.Middle.Y - 0.3 - (0.3 * edge.Middle.X)) < 0.06)
            .Select(edge => edge.Vector)];
        Assert.InRange(edges.Length, 0.6 * mesh.Cells.Edges.Count, mesh.Cells.Edges.Count);
        Assert.True(edges.Average(edge => Math.Abs(edge.X)) > 8 * edges.Average(edge => Math.Abs(edge.Y - (0.3 * edge.X))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Curvature_sets_the_number_of_edges_round_a_circle(bool withGeometry)
    {
        Mesh result = RemeshSamples.Ball(2, withGeometry ? 8 : 60).Run(
            "adapt curvature=100", withGeometry ? [("geometry", "cylinder(radius=1)")] : []);

        Assert.InRange(result.BoundaryPoints().Length, 85, 120);
        Assert.All(result.BoundaryPoints(), p => Assert.Equal(1, p.Length, withGeometry ? 1e-12 : 2e-4));
    }

    [Theory]
    [InlineData("adapt size=0.2")]
    [InlineData("adapt size=0.7")]
    [InlineData("derefine strategy=collapse deviation=0.03")]
    [InlineData("smooth")]
    [InlineData("smooth method=taubin")]
    [InlineData("smooth method=optimize")]
    public void The_boundary_stays_on_the_geometry(string command)
    {
        Mesh ball = RemeshSamples.Ball(3, 6);
        foreach (Mesh mesh in (Mesh[])[ball, ball.Surface()])
        {
            Mesh result = mesh.Run(command, ("geometry", "sphere(radius=1)"));

            MeshAssert.Valid(result);
            Assert.NotEqual(mesh.Points.ToArray(), result.Points.ToArray());
            Assert.All(result.Dimension == 2 ? result.Points.ToArray() : result.BoundaryPoints(), p =>
                Assert.Equal(1, p.Length, 1e-12));
            Assert.InRange(result.TopQualities().Min(), command.Contains(
                "taubin") ? 0.05 : Math.Min(mesh.TopQualities().Min(), 0.3) - 1e-12, 1);
        }
    }

    [Fact]
    public void An_even_density_stays_even_and_a_graded_one_follows_position()
    {
        Mesh mesh = Samples.Triangles(12, seed: 4);
        mesh = mesh.WithField(Field.Real("mass", FieldLocation.Cell, mesh.Measures()) with { Rule = TransferRule.Extensive })
            .WithField(Field.Real(
                "height", FieldLocation.Cell, [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => mesh.Center(cell).Y)]));

        Mesh result = mesh.Run("adapt size=0.04+0.2*x");

        Assert.All(result.Cells.OfDimension(2), cell =>
        {
            Assert.Equal(1, result.FieldNamed("mass").Last[cell] / result.Measure(cell), 1e-6);
            Assert.Equal(result.Center(cell).Y, result.FieldNamed("height").Last[cell], 0.06);
        });
    }

    [Fact]
    public void Triangles_beside_quads_are_adapted_and_stay_joined_to_them()
    {
        Mesh quads = Samples.Quads(6);
        var cells = new CellListBuilder();
        foreach (int[] c in quads.Cells.OfDimension(2).Select(cell => quads.Cells[cell].ToArray()))
        {
            if (quads.Center(c).X < 0.5)
                cells.Add(CellShape.Quad, c);
            else
                cells.AddRange(CellShape.Triangle, [c[0], c[1], c[2], c[0], c[2], c[3]]);
        }
        Mesh mesh = new(quads.Points, cells.Build(quads.Points.Length).Cells), result = mesh.Run("adapt size=0.05");

        MeshAssert.SameDomain(mesh, result);
        Assert.Equal(18, result.Cells.Find(CellShape.Quad).Count);
        Assert.InRange(result.Cells.Find(CellShape.Triangle).Count, 300, 600);
        Assert.InRange(result.TopQualities().Min(), 0.3, 1);
    }

    [Theory]
    [InlineData("adapt", "needs --size")]
    [InlineData("adapt hessian=x", "either --error or --target-cells")]
    [InlineData("adapt size=1 error=1", "go with --hessian")]
    [InlineData("adapt size=x-0.5", "must be positive")]
    [InlineData("adapt size=1e-9", "would make")]
    [InlineData("adapt metric=material", "field on points")]
    [InlineData("adapt metric=linear", "not positive definite at point")]
    [InlineData("adapt size=1 lock=wal", "wall")]
    public void A_mistake_is_named(string command, string words) =>
        Assert.Contains(words, Assert.ThrowsAny<MeshHubException>(() => Samples.Triangles(2).Run(command)).Message);
}
