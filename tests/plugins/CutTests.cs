using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class CutTests
{
    private static string Ball(Vec3 c, double radius) =>
        $"(x - ({c.X}))^2 + (y - ({c.Y}))^2 + (z - ({c.Z}))^2 - {radius * radius}";

    private static int[] NodesOf(Mesh mesh, string group) =>
        [.. mesh.Group(group).Members.SelectMany(cell => mesh.Cells[cell].ToArray()).Distinct()];

    // The same domain with the same groups, divided by a manifold interface on the level.
    private static Mesh AssertCut(Mesh mesh, string formula, Func<Vec3, double> level, double quality)
    {
        RunResult result = mesh.RunStage("cut", ("at", formula));
        Mesh cut = result.Mesh;
        Assert.DoesNotContain(result.Warnings, warning => !warning.Contains("quality below"));
        Assert.Empty(MeshValidity.Faults(cut));
        MeshAssert.SameDomain(mesh, cut with { Groups = [.. cut.Groups.SkipLast(3)] });
        Assert.InRange(CellQuality.Summarize(cut).Least, quality, 1);
        Assert.Equal(cut.Body(), cut.Group("inside").Members.Concat(cut.Group("outside").Members).Order());
        Assert.InRange(NodesOf(cut, "interface").Max(point => Math.Abs(level(cut.Points[point]))), 0, 1e-11);
        Assert.InRange(NodesOf(cut, "inside").Max(point => level(cut.Points[point])), -1e-11, 1e-11);
        Assert.InRange(NodesOf(cut, "outside").Min(point => level(cut.Points[point])), -1e-11, 1e-11);
        Assert.All(cut.Group("interface").Members,
            cell => Assert.Contains(SideCells.OwnerOf(cut, cell).Cell, cut.Group("inside").Members));
        CellList facets = Subset.Of(cut, Arrays.FlagsOf(cut.Group("interface").Members, cut.Cells.Count)).Cells;
        Assert.All(Enumerable.Range(0, facets.Count), facet => Assert.False(facets.Sides[facet].Contains(SideTable.NonManifold)));
        Assert.All(cut.Body(), cell => Assert.Equal(cut.Center(cell).X < 0.5 ? 7 : 9, cut.FieldNamed("material").Last[cell]));
        return cut;
    }

    [Theory]
    [InlineData(2, 12)]
    [InlineData(3, 6)]
    public void A_ball_anywhere_is_cut_in_good_cells_and_all_else_is_kept(int dimension, int n) => Rounds.ForSeeds(5, random =>
    {
        Mesh mesh = Samples.Simplices(dimension, n, random.Next(1, 999)).WithSideGroup().Shuffled(random.Next());
        Vec3 center = new(random.NextDouble(), random.NextDouble(), dimension == 2 ? 0 : random.NextDouble());
        double radius = 0.3 + (0.3 * random.NextDouble());

        // A ball that only just reaches a wall leaves a gap there that no good cell fits.
        bool grazes = Enumerable.Range(0, dimension).SelectMany(axis => (double[])[0, 0.5, 1], (axis, wall) =>
            Math.Abs(center[axis] - wall))
            .Any(distance => Math.Abs(distance - radius) < 0.03);
        AssertCut(mesh, Ball(center, radius), p => (p - center).LengthSquared - (radius * radius), grazes ? 0.01 : 0.2);
    });

    [Theory]
    [InlineData("x + y + z - 1", 1, 1, 1, 1, 1.0 / 6)]
    [InlineData("x - y", 1, -1, 0, 0, 0.5)]
    [InlineData("x - 0.5", 1, 0, 0, 0.5, 0.5)]
    [InlineData("z - 0.01", 0, 0, 1, 0.01, 0.01)]
    public void A_plane_through_vertices_along_an_interface_or_near_a_wall_gives_the_exact_volume(
        string formula, double x, double y, double z, double offset, double volume)
    {
        Mesh cut = AssertCut(Samples.Tetrahedra(4), formula, p => p.Dot(new(x, y, z)) - offset, 0.2);
        MeshAssert.Close(volume, cut.GroupMeasure(cut.Group("inside")));
    }

    [Fact]
    public void A_ball_that_touches_every_wall_is_cut_on_its_sphere()
    {
        Vec3 center = new(0.5, 0.5, 0.5);
        Mesh cut = AssertCut(Samples.Tetrahedra(6), Ball(center, 0.5), p => (p - center).LengthSquared - 0.25, 0.2);
        MeshAssert.Close(Math.PI / 6, cut.GroupMeasure(cut.Group("inside")), 0.06);
    }

    [Fact]
    public void A_field_is_zero_on_its_interface_and_values_on_cells_are_taken_to_the_points()
    {
        Mesh mesh = Samples.Triangles(10, 5);
        Mesh cut = mesh.Stage("field", ("name", "phi"), ("on", "points"), ("value", "hypot(x, y) - 0.7"))
            .Stage("cut", ("at", "phi"));
        Assert.All(NodesOf(cut, "interface"), point => Assert.Equal(0, cut.FieldNamed("phi").Last[point], 12));
        cut = mesh.Stage("field", ("name", "density"), ("value", "hypot(x, y)")).Stage("cut", ("at", "density - 0.7"));
        MeshAssert.Close(0.35 * Math.PI, cut.GroupMeasure(cut.Group("interface")), 0.03);
    }

    [Fact]
    public void A_surface_is_cut_along_a_closed_curve()
    {
        Mesh skin = Samples.Tetrahedra(5, 2).Stage("extract", ("boundary", true));
        Mesh cut = skin.Stage("cut", ("at", "x + y + z - 1.5"));
        Assert.Empty(MeshValidity.Faults(cut));
        MeshAssert.Close(3, cut.GroupMeasure(cut.Group("inside")));
        MeshAssert.Close(3 * Math.Sqrt(2), cut.GroupMeasure(cut.Group("interface")));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Mid_nodes_go_on_the_level_too(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 4, 7).Stage("order", ("order", 2));
        Mesh cut = mesh.Stage("cut", ("at", Ball(default, 0.8)));
        Assert.Empty(MeshValidity.Faults(cut));
        Assert.All(cut.Cells.Blocks, block => Assert.Equal(2, block.Type.Order));
        Assert.All(NodesOf(cut, "interface"), point => Assert.Equal(0.8, cut.Points[point].Length, 9));
        Assert.Equal(cut.Points.Select(Samples.Linear), cut.Values("linear"), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData("hypot(x - 0.5, y - 0.4, z - 0.5) - 0.62")]
    [InlineData("y - 0.3 * x - 0.33")]
    public void Periodic_faces_stay_alike_whether_or_not_the_level_is_periodic(string formula)
    {
        Mesh cut = Samples.Tetrahedra(4).PeriodicInX().Stage("cut", ("at", formula));
        Assert.Empty(MeshValidity.Faults(cut));
        cut.AssertPeriodic(cut.Points.Count(p => p.X == 1));
        Assert.Single(cut.Stage("periodic", ("move", "1,0,0")).Periodic);
    }

    [Fact]
    public void What_cannot_be_cut_is_named()
    {
        Mesh mesh = Samples.Triangles(4);
        Assert.Contains("every cell is outside", Assert.Single(mesh.RunStage("cut", ("at", "x + 1")).Warnings));
        Assert.Contains("are locked", mesh.RunStage("cut", ("at", "y - 0.4"), ("lock", "left")).Warnings[^1]);
        Assert.Contains("'inside_2'",
            Assert.Single(mesh.Stage("cut", ("at", "y - 0.4")).RunStage("cut", ("at", "x - 0.7")).Warnings));
        Assert.Contains("no value at node", Assert.Throws<MeshHubException>(() => mesh.Stage("cut", ("at", "sqrt(x - 0.3)")))
            .Message);
        Assert.Contains("'triangulate'", Assert.Throws<MeshHubException>(() => Samples.Quads(2).Stage("cut", ("at", "x - 0.3")))
            .Message);
    }
}
