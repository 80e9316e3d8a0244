namespace MeshHub.Tests;

/// <summary>Remeshing cells of second order, with and without a geometry.</summary>
public class CurvedRemeshTests
{
    public static TheoryData<string, string> Cases => new()
    {
        { "triangles", "adapt size=0.06+0.1*x" }, { "triangles", "derefine strategy=collapse" }, { "triangles", "flip" },
        { "tetrahedra", "adapt size=0.2+0.2*x" }, { "tetrahedra", "derefine strategy=collapse" }, { "tetrahedra", "flip" },
        { "quad8", "adapt size=0.06+0.1*x" }, { "quad9", "derefine strategy=collapse" },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Quadratic_fields_and_sets_of_nodes_come_through(string kind, string command) => Rounds.ForSeeds(1, random =>
    {
        Mesh mesh = Raised(kind, kind == "quad8" ? 0 : random.Next()).WithSideGroup();
        mesh = mesh.WithField(Field.Real("square", FieldLocation.Point, [.. mesh.Points.Select(Quadratic)]))
            .WithField(Field.Real("stress", FieldLocation.CellNode, [.. mesh.NodePositions().Select(Quadratic)]));
        mesh = mesh with { Groups = [.. mesh.Groups, new("top", GroupKind.Points, PointsWhere(mesh, p => p.Y == 1))] };

        Mesh result = mesh.Run(command);

        MeshAssert.SameDomain(mesh, result);
        Assert.NotSame(mesh.Cells, result.Cells);
        Assert.All(result.Cells.Blocks, block => Assert.Equal(2, block.Type.Order));
        Assert.Equal(mesh.Cells.Blocks[0].Type, result.Cells.Blocks[0].Type);
        Assert.DoesNotContain(false, result.Cells.UsedPoints());
        Assert.Equal(1, SecondOrder.LeastJacobian(result), 1e-9);
        Assert.InRange(result.Points.Zip(result.Values("square"), (p, value) => Math.Abs(value - Quadratic(p))).Max(), 0, 1e-10);
        Assert.InRange(result.NodePositions().Zip(result.Values("stress"), (p, v) => Math.Abs(v - Quadratic(p))).Max(), 0, 1e-10);
        Assert.Equal(PointsWhere(result, p => Math.Abs(p.Y - 1) < 1e-12), result.Group("top").Members.ToArray());
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void New_nodes_lie_on_the_old_curved_boundary(string kind, string command)
    {
        // Cells of second order hold this parabola exactly.
        Mesh mesh = Raised(kind, 0).Mapped(p => p with { Y = p.Y + (0.6 * p.X * (1 - p.X)) });
        mesh = mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

        RunResult run = mesh.Outcome(command + " deviation=0.05");

        Mesh result = run.Mesh;
        MeshAssert.Valid(result);
        Assert.InRange(SecondOrder.LeastJacobian(result), 0.1, 1);
        Assert.DoesNotContain(run.Warnings, warning => warning.Contains("mid-nodes"));
        Assert.All(result.Group("wall").Members.SelectMany(cell => result.Cells[cell].ToArray()), node =>
        {
            (double x, double y, double z) = result.Points[node];
            double[] places = [x, y - (0.6 * x * (1 - x)), result.Dimension == 3 ? z : 0.5];
            Assert.InRange(places.Min(place => Math.Min(Math.Abs(place), Math.Abs(place - 1))), 0, 1e-10);
        });
        Assert.InRange(result.Points.Zip(result.Values("linear"), (p, v) => Math.Abs(v - Samples.Linear(p))).Max(), 0, 1e-9);
    }

    [Theory]
    [InlineData(2, "adapt size=0.15", false)]
    [InlineData(2, "adapt size=1.5 deviation=0.2", false)]
    [InlineData(3, "adapt size=0.35", false)]
    [InlineData(3, "adapt size=1.5 deviation=0.2", false)]
    [InlineData(3, "derefine strategy=collapse deviation=0.2", false)]
    [InlineData(3, "flip", false)]
    [InlineData(2, "adapt size=0.15", true)]
    [InlineData(3, "adapt size=0.35", true)]
    [InlineData(3, "derefine strategy=collapse deviation=0.2", true)]
    public void A_ball_stays_round_and_fit_for_a_solver(int dimension, string command, bool withGeometry)
    {
        Setting geometry = ("geometry", dimension == 2 ? "circle(radius=1)" : "sphere(radius=1)");
        Mesh mesh = Product.Host.Run(Pipeline.From(RemeshSamples.Ball(dimension, dimension == 2 ? 8 : 4)).With([geometry])
            .Then("adapt", ("size", 0.6)).Then("order")).Mesh;
        mesh = mesh with { Classification = null };

        RunResult run = mesh.Outcome(command, withGeometry ? [geometry] : []);

        Mesh result = run.Mesh;
        MeshAssert.Valid(result);
        Assert.InRange(SecondOrder.LeastJacobian(result), 0.1, 1);
        Assert.All(result.Cells.OfDimension(dimension - 1).SelectMany(cell => result.Cells[cell].ToArray()),
            node => Assert.Equal(1, result.Points[node].Length, withGeometry ? 1e-12 : 2e-3));
    }

    [Theory]
    [InlineData(2, "derefine strategy=collapse levels=3")]
    [InlineData(3, "derefine strategy=collapse")]
    [InlineData(3, "adapt size=0.8")]
    [InlineData(3, "flip")]
    public void Cells_beside_a_hole_bend_out_of_its_way(int dimension, string command)
    {
        // A thin ring, whose inner wall cuts deep into large cells.
        Mesh mesh = Samples.Simplices(dimension, 4).Run("order")
            .Mapped(p => ((1 + (0.2 * p.X)) * new Vec3(Math.Cos(2.5 * p.Y), Math.Sin(2.5 * p.Y), 0)) + new Vec3(0, 0, p.Z));
        mesh = mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

        RunResult run = mesh.Outcome(command + " deviation=0.2");

        Mesh result = run.Mesh;
        Assert.NotSame(mesh.Cells, result.Cells);
        Assert.InRange(SecondOrder.LeastJacobian(result), 0.1, 1);
        Assert.DoesNotContain(run.Warnings, warning => warning.Contains("mid-nodes"));
        Assert.InRange(result.Points.Zip(result.Values("linear"), (p, v) => Math.Abs(v - Samples.Linear(p))).Max(), 0, 1e-9);
    }

    [Theory]
    [InlineData("triangles", "adapt size=0.07+0.1*x")]
    [InlineData("tetrahedra", "adapt size=0.25")]
    [InlineData("quad8", "derefine strategy=collapse")]
    public void Mid_nodes_on_periodic_sides_are_paired(string kind, string command)
    {
        Mesh mesh = Raised(kind, 0).PeriodicInX().Mapped(p => p with { X = p.X + (0.3 * p.Y * (1 - p.Y)) });

        Mesh result = mesh.Run(command);

        result.AssertPeriodic(result.Points.Count(p => Math.Abs(p.X - (0.3 * p.Y * (1 - p.Y))) < 1e-9));
    }

    [Fact]
    public void Each_part_of_a_mesh_of_mixed_order_keeps_its_own()
    {
        Mesh curved = Samples.Triangles(6).Run("order");
        var builder = new MeshBuilder();
        builder.Points.AddRange(curved.Points);
        foreach (int cell in curved.Body())
        {
            bool isLow = curved.Center(cell).Y < 0.5;
            builder.Cells.Add(new(CellShape.Triangle, isLow ? 1 : 2), isLow ? curved.Cells.Corners(cell) : curved.Cells[cell]);
        }

        Mesh result = builder.Build().Run("adapt size=0.07");

        Assert.True(MeshCheck.Of(result).IsValid);
        Assert.InRange(result.Cells.Count, 350, 600);
        Assert.All(result.Body(), cell => Assert.Equal(result.Center(cell).Y < 0.5 ? 1 : 2, result.Cells.TypeOf(cell).Order));
    }

    [Theory]
    [InlineData("adapt size=0.04")]
    [InlineData("adapt size=0.5")]
    [InlineData("derefine strategy=collapse")]
    public void A_mid_node_that_a_set_names_alone_stays(string command)
    {
        Mesh mesh = Raised("triangles", 0);
        int node = Assert.Single(PointsWhere(mesh, p => (p - new Vec3(5.0 / 16, 0.25, 0)).Length < 1e-9));

        Mesh result = (mesh with { Groups = [.. mesh.Groups, new("probe", GroupKind.Points, [node])] }).Run(command);

        int heir = Assert.Single(result.Group("probe").Members);
        Assert.Equal((mesh.Points[node], mesh.PointNumber(node)), (result.Points[heir], result.PointNumber(heir)));
        Assert.True(result.Cells.UsedPoints()[heir]);
        Assert.InRange(result.TopQualities().Min(), 0.3, 1);
    }

    [Fact]
    public void Cells_with_quarter_points_stay_and_are_counted()
    {
        Mesh mesh = Raised("triangles", 0).Mapped(p => Math.Max(p.X, p.Y) == 1.0 / 16 ? p / 2 : p);

        RunResult run = mesh.Outcome("adapt size=0.05");

        Assert.Contains("(2 triangle6): their mid-nodes are quarter points", Assert.Single(run.Warnings));
        Assert.Contains(new Vec3(1.0 / 32, 1.0 / 32, 0), run.Mesh.Points.ToArray());
    }

    private static double Quadratic(Vec3 p) => (p.X * p.X) - (2 * p.X * p.Y) + (3 * p.Y * p.Z) + p.Y;

    private static int[] PointsWhere(Mesh mesh, Func<Vec3, bool> holds) =>
        [.. Enumerable.Range(0, mesh.Points.Length).Where(point => holds(mesh.Points[point]))];

    private static Mesh Raised(string kind, int seed) => (kind switch
    {
        "triangles" => Samples.Triangles(8, seed),
        "tetrahedra" => Samples.Tetrahedra(4, seed),
        _ => Samples.Quads(8, seed),
    }).Stage("order", ("serendipity", kind == "quad8"));
}
