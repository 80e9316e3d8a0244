public class __Name__GeometryTests
{
    private static readonly MeshHost Host = new(typeof(__Name__Geometry).Assembly.Location);

    [Fact]
    public void New_boundary_points_land_on_the_curve()
    {
        static double Wave(Vec3 point) => 0.1 * Math.Sin(Math.PI * point.X);
        Mesh square = Host.Run(Pipeline.Empty.Then("grid", ("cells", "4,4"), ("simplices", true))).Mesh;
        Mesh before = square with { Points = [.. square.Points.Select(point => point with { Y = point.Y + Wave(point) })] };

        Mesh after = Host.Run(Pipeline.From(before).With("geometry", "__name__").Then("refine", ("levels", 2))).Mesh;

        Assert.Empty(MeshValidity.Faults(after));
        Assert.Equal(17, after.Points.Count(point => Math.Abs(point.Y - Wave(point)) < 1e-12));
    }
}
