namespace MeshHub.Tests;

public class CollapseTests
{
    [Theory]
    [InlineData(2, 60)]
    [InlineData(3, 10)]
    public void A_tenth_of_the_cells_keep_the_corners_and_the_hole(int dimension, int n)
    {
        Mesh mesh = RemeshSamples.Frame(dimension, n);
        int target = mesh.Cells.Count / 10;

        Mesh result = mesh.Stage("derefine", ("target-cells", target), ("min-quality", 0.35));

        Assert.InRange(result.Cells.Count, 0.95 * target, target);
        MeshAssert.SameDomain(mesh, result);
        Assert.InRange(result.TopQualities().Min(), 0.35, 1);
        Assert.Subset(mesh.Points.ToHashSet(), result.Points.ToHashSet());
    }

    [Fact]
    public void A_level_quarters_the_selected_triangles()
    {
        Mesh result = Samples.Triangles(40, seed: 1).Run("derefine group=left");

        Assert.InRange(result.GroupsNamed("left")[0].Members.Length, 390, 400);
        Assert.Equal(1600, result.GroupsNamed("right")[0].Members.Length);
    }

    [Fact]
    public void No_edge_grows_beyond_the_size()
    {
        Mesh result = Samples.Triangles(40, seed: 1).Run("derefine size=0.15");

        Assert.InRange(result.EdgeVectors().Max(edge => edge.Vector.Length), 0.12, 0.15);
        Assert.InRange(result.Cells.CountOf(2), 100, 330);
    }

    [Theory]
    [InlineData(0.002)]
    [InlineData(0.01)]
    public void A_surface_strays_no_farther_than_allowed(double deviation)
    {
        Mesh sphere = RemeshSamples.Ball(3, 16).Surface(), result = sphere.Stage(
            "derefine", ("target-cells", 4), ("deviation", deviation));

        var locator = new CellLocator(result, result.Cells.OfDimension(2));
        double farthest = sphere.Points.Max(p => Math.Sqrt(CellLocator.Closest(result, locator.Nearest(p), p, [])));
        Assert.InRange(farthest / Box.Of(sphere.Points).Diagonal, 0.5 * deviation, 1.3 * deviation);
        Assert.True(result.Cells.Count < 0.7 * sphere.Cells.Count);
    }
}
