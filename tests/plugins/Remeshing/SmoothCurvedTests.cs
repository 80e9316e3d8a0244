using static MeshHub.Tests.LayerSamples;

namespace MeshHub.Tests;

public class SmoothCurvedTests
{
    [Theory]
    [InlineData("triangles", "laplace", false)]
    [InlineData("quads", "optimize", false)]
    [InlineData("quads", "taubin", true)]
    [InlineData("tetrahedra", "optimize", false)]
    [InlineData("hexahedra", "laplace", true)]
    [InlineData("hexahedra", "optimize", false)]
    public void Straight_cells_are_smoothed_as_their_corners_are_with_quadratic_fields(
        string shape, string method, bool serendipity)
    {
        static double Square(Vec3 p) => (p.X * p.X) - (p.Y * p.Z) + (p.X * p.Y);
        Mesh linear = Shaped(shape, 4, seed: 5).WithSideGroup(), mesh = linear.Run($"order serendipity={serendipity}");
        mesh = mesh.WithField(Field.Real("square", FieldLocation.Point, [.. mesh.Points.Select(Square)]));

        RunResult result = mesh.Outcome($"smooth method={method}");

        Mesh smooth = result.Mesh;
        Assert.Empty(result.Warnings);
        MeshAssert.SameDomain(mesh, smooth);
        Assert.Same(mesh.Cells, smooth.Cells);
        Assert.Equal(1, SecondOrder.LeastJacobian(smooth), 1e-6);
        Assert.Equal(linear.Run($"smooth method={method}").TopQualities().Min(), smooth.TopQualities().Min(), 1e-6);
        Assert.All(smooth.Points.Zip(smooth.Values("square")), at =>
            Assert.Equal(Square(at.First), at.Second, shape is "quads" or "hexahedra" ? 1e-3 : 1e-9));
    }

    [Theory]
    [InlineData("disc", false)]
    [InlineData("ball", false)]
    [InlineData("ball", true)]
    [InlineData("sphere", false)]
    [InlineData("sphere", true)]
    public void Curved_cells_stay_curved_and_fit(string kind, bool withGeometry) => Rounds.ForSeeds(2, random =>
    {
        Mesh mesh = Round(kind, random.Next(1, 99));
        Setting[] geometry = withGeometry ? [("geometry", "sphere(radius=1)")] : [];

        Mesh smooth = mesh.Run("smooth method=optimize", geometry);

        int[] rim = [.. Enumerable.Range(0, mesh.Points.Length).Where(p => mesh.Points[p].Length > 1 - 1e-9)];
        Assert.All(rim, p => Assert.Equal(1, smooth.Points[p].Length, withGeometry ? 1e-9 : 4e-3));
        Assert.InRange(rim.Count(p => smooth.Points[p] != mesh.Points[p]), rim.Length / 10, rim.Length);
        Assert.InRange(smooth.TopQualities().Min(), mesh.TopQualities().Min(), 1);
        Assert.InRange(smooth.TopQualities().Average(), mesh.TopQualities().Average() + 0.005, 1);
        Assert.InRange(SecondOrder.LeastJacobian(smooth), Math.Min(0.3, SecondOrder.LeastJacobian(mesh)) - 1e-9, 1);
        Assert.All(smooth.Points.Zip(smooth.Values("linear")), at =>
            Assert.Equal(Samples.Linear(at.First), at.Second, withGeometry ? 0.03 : 1e-7));
    });

    [Fact]
    public void Coarse_curved_cells_keep_their_measure() => Rounds.ForSeeds(6, random =>
    {
        // Eight bricks of uneven widths, with every node out of place.
        double Jitter() => 0.08 * (random.NextDouble() - 0.5);
        Mesh grid = Samples.Hexahedra(2).Moved(p => p with { X = Math.Pow(p.X, 1.5) });
        Mesh mesh = new Mesh(grid.Points, new(grid.Points.Length, grid.Cells.Find(CellShape.Hexahedron))).Run("order")
            .Moved(p => p + new Vec3(Jitter(), Jitter(), Jitter()));

        RunResult result = mesh.Outcome("smooth");

        double Measure(Mesh curved) => curved.Run("refine levels=2").TotalMeasure();
        Assert.Empty(result.Warnings);
        Assert.InRange(Measure(result.Mesh) / Measure(mesh), 0.99, 1.01);
    });

    [Fact]
    public void A_mesh_of_mixed_order_is_smoothed_throughout()
    {
        Mesh linear = Samples.Tetrahedra(4, seed: 2);
        Mesh mesh = Meshes.Together(linear.Run("order"), linear.Moved(p => p + new Vec3(2, 0, 0))).WithLinearField();

        Mesh smooth = mesh.Run("smooth method=optimize");

        MeshAssert.SameDomain(mesh, smooth);
        Assert.InRange(smooth.TopQualities().Min(), mesh.TopQualities().Min() + 0.05, 1);
        Assert.Equal(1, SecondOrder.LeastJacobian(smooth), 1e-6);
    }

    [Fact]
    public void Periodic_mid_nodes_stay_images()
    {
        Mesh mesh = Samples.Triangles(4).Moved(p => p.Y == 0.5 && p.X is (0 or 1) ? p with { Y = 0.6 } : p)
            .Run("order").PeriodicInX();

        Mesh smooth = mesh.Run("smooth");

        smooth.AssertPeriodic(9);
        Assert.Contains(mesh.Periodic[0].Points, p => smooth.Points[p] != mesh.Points[p]);
    }
}
