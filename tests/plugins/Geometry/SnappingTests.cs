using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

public sealed class SnappingTests
{
    [Theory]
    [InlineData(2, "longest-edge")]
    [InlineData(2, "red-green")]
    [InlineData(3, "longest-edge")]
    [InlineData(3, "red-green")]
    public void Local_refinement_and_its_undoing_stay_on_the_geometry(int dimension, string strategy) =>
        Rounds.ForSeeds(3, random =>
    {
        Mesh ball = Samples.Simplices(dimension, 4, random.Next()).Inflated();
        Pipeline refine = ball.On(dimension == 2 ? UnitCircle : UnitSphere)
            .Then("refine", new("strategy", strategy), new("where", $"x + y / 2 > {random.NextDouble()}"), new("levels", "2"));
        foreach (Mesh mesh in (Mesh[])[refine.Run().Mesh, refine.Then("derefine").Run().Mesh])
        {
            MeshAssert.Valid(mesh);
            Assert.Equal(
                mesh.BoundaryNodes().Count(p => Math.Abs(p.Length - 1) > 1e-11), mesh.Classification.FindOff().Points.Length);
            Assert.InRange(mesh.Classification.FindOff().Points.Length, 0, mesh.BoundaryNodes().Length / 50);
        }
    });

    [Fact]
    public void Thin_layers_follow_a_move_that_would_invert_them()
    {
        Mesh fine = LayeredRing().On(UnitCircle, new Setting("strict", "true")).Refined(2).Run().Mesh;
        MeshAssert.Valid(fine);
        Assert.Equal(17, fine.Points.Count(p => Math.Abs(p.Length - 1) < 1e-12));
        Assert.InRange(fine.Points.Min(p => p.Length), 1 - 1e-12, 1);
    }

    [Fact]
    public void A_vertex_that_cannot_get_there_is_counted_grouped_and_fails_strict()
    {
        // The circle bulges into the triangle past its apex, which is on the boundary and cannot give way.
        var cells = new CellList(3, new CellBlock(CellShape.Triangle, (int[])[0, 1, 2]));
        var sliver = new Mesh([new(-0.6, 0.8, 0), new(0.6, 0.8, 0), new(0, 0.9, 0)], cells);
        var nested = new Setting("nested", "true");
        RunResult result = sliver.On(UnitCircle, new("off-group", "astray"), nested).Refined().Run();
        MeshAssert.Valid(result.Mesh);
        Vec3 left = result.Mesh.Points[Assert.Single(result.Mesh.GroupsNamed("astray")[0].Members)];
        Assert.Equal(1, result.Steps[1].Notes["off geometry"]);
        Assert.Equal(1 - left.Length, result.Steps[1].Notes["farthest off"], 1e-6);
        Assert.Contains("off the geometry", Assert.Single(result.Warnings));
        Assert.Contains("--strict",
            Assert.Throws<MeshHubException>(() => sliver.On(UnitCircle, new("strict", "true"), nested).Refined().Run()).Message);
    }

    [Fact]
    public void An_interface_that_only_a_material_field_marks_is_snapped()
    {
        Mesh disc = Samples.Quads(8).Moved(p => (4 * p) - new Vec3(2, 2, 0))
            .Moved(p => Math.Max(Math.Abs(p.X), Math.Abs(p.Y)) is > 0 and <= 1 and var depth ? p * (depth / p.Length) : p);
        long[] materials =
            [.. Enumerable.Range(0, disc.Cells.Count).Select(cell => disc.Center(cell).Length < 1 ? 7L : 3)];
        Mesh fine = disc.WithField(Field.Labels("material", FieldLocation.Cell, materials)).On(UnitCircle).Refined().Run().Mesh;
        Assert.Equal(32, fine.Points.Count(p => Math.Abs(p.Length - 1) < 1e-12));
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(30, 5e6)]
    public void Size_and_position_do_not_matter(double radius, double shift)
    {
        var center = new Vec3(shift, shift / 10, 0);
        Mesh ball = Samples.Hexahedra(4).Inflated().Moved(p => center + (radius * p));
        Mesh fine = ball.On($"sphere(center=({center.X}, {center.Y}, 0), radius={radius})").Refined().Run().Mesh;
        MeshAssert.Valid(fine);
        Assert.InRange(fine.Moved(p => (p - center) / radius).OffUnitSphere(), 0, 1e-9);
    }

    [Fact]
    public void Renumbering_the_input_moves_no_vertex()
    {
        Mesh ball = Samples.Tetrahedra(4, seed: 3).Inflated();
        Vec3[] one = ball.On(UnitSphere).Refined().Run().Mesh.BoundaryNodes(),
            other = ball.Shuffled(5).On(UnitSphere).Refined().Run().Mesh.BoundaryNodes();
        Assert.InRange(one.Max(p => other.Min(q => (p - q).Length)), 0, 1e-6);
    }

    [Fact]
    public void Where_shapes_meet_a_vertex_keeps_to_both()
    {
        // A quarter of a rod with a slanting end.
        Mesh rod = Samples.Hexahedra(3).Moved(
            p => new Vec3(p.X, p.Y, 0) is var q && q.Length > 0 ? (q * (Math.Max(p.X, p.Y) / q.Length)) with { Z = p.Z } : p)
            .Moved(p => p with { Z = p.Z * (1 + (0.5 * p.X)) });
        const string shapes = "cylinder(radius=1) + plane(point=(0,0,1), normal=(-0.5,0,1)) + plane(normal=(0,1,0))";
        Mesh fine = rod.On(shapes, new Setting("strict", "true")).Refined(2).Run().Mesh;
        Assert.Equal(25, fine.Points.Count(p => Math.Abs(double.Hypot(p.X, p.Y) - 1) + Math.Abs(p.Z - 1 - (0.5 * p.X)) < 1e-12));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Auto_rebuilds_a_round_shape(int dimension) =>
        Assert.InRange(Samples.Simplices(dimension, 6).Inflated().On("auto").Refined().Run().Mesh.OffUnitSphere(), 0, 1e-3);

    [Fact]
    public void Auto_leaves_a_straight_shape_as_it_is()
    {
        foreach (Mesh mesh in (Mesh[])[Samples.Triangles(4, 1), Samples.Tetrahedra(2, 1), Samples.Hexahedra(1), Samples.Quads(1)])
            Assert.Equal(mesh.Stage("refine").Points.ToArray(), mesh.On("auto").Refined().Run().Mesh.Points.ToArray());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData(UnitSphere)]
    public void An_empty_mesh_goes_through(string geometry) =>
        Assert.Empty(new Mesh(default, new CellList(0)).On(geometry).Then("snap").Then("order").Run().Mesh.Points);

    [Theory]
    [InlineData("sphere(radius=3)", "does not fit")]
    [InlineData("sphere(raduis=1)", "'radius'")]
    [InlineData("sphere()", "needs its radius")]
    [InlineData("sphere(radius=-1)", "above 0")]
    [InlineData("sphere(radius=1", "')' at character 16")]
    [InlineData("sphere(radius=1) + cilinder(radius=1)", "'cylinder'")]
    [InlineData("plane(normal=(0,0,0))", "no direction")]
    public void A_wrong_shape_is_refused(string shape, string words) =>
        Assert.Contains(
            words, Assert.ThrowsAny<MeshHubException>(() => Samples.Tetrahedra(2).Inflated().On(shape).Refined().Run()).Message);

    // A quarter ring in four steps, whose first layers are far thinner than the bulge of the circle.
    private static Mesh LayeredRing() => Samples.Quads(4).Moved(p =>
        (1 + (0.002 * (Math.Pow(500, p.X) - 1))) * new Vec3(Math.Cos(p.Y * Math.PI / 2), Math.Sin(p.Y * Math.PI / 2), 0));
}
