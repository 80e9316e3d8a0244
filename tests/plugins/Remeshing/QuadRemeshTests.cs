namespace MeshHub.Tests;

/// <summary>Remeshing meshes that are mostly quads, and tetrahedra beside other solids.</summary>
public class QuadRemeshTests
{
    [Theory]
    [InlineData("adapt size=0.045", 400, 560)]
    [InlineData("adapt size=0.02+0.1*x", 300, 560)]
    [InlineData("derefine strategy=collapse", 25, 42)]
    [InlineData("derefine strategy=collapse target-cells=70", 50, 70)]
    [InlineData("adapt hessian=exp(2*x)+exp(3*y) target-cells=300 max-stretch=1", 255, 345)]
    public void Quads_come_back_with_their_groups_and_fields(string command, int fewest, int most) => Rounds.ForSeeds(2, random =>
    {
        Mesh mesh = Samples.Quads(12, random.Next()).WithSideGroup().Shuffled(random.Next());
        mesh = mesh.WithField(Field.Real("mass", FieldLocation.Cell, mesh.Measures()) with { Rule = TransferRule.Extensive });

        RunResult run = mesh.Outcome(command);

        Mesh result = run.Mesh;
        Assert.Empty(run.Warnings);
        MeshAssert.SameDomain(mesh, result);
        AssertGoodQuads(result, 0.75);
        Assert.InRange(result.Cells.CountOf(2), fewest, most);
        Assert.All(result.Body(), cell => Assert.Equal(1, result.FieldNamed("mass").Last[cell] / result.Measure(cell), 1e-6));
    });

    [Theory]
    [InlineData("adapt size=0.0625", 256)]
    [InlineData("adapt size=0.104", 100)]
    [InlineData("derefine strategy=collapse", 16)]
    [InlineData("derefine strategy=collapse size=0.26", 16)]
    public void A_grid_stays_a_grid(string command, int count)
    {
        Mesh result = Samples.Quads(8).Run(command);

        Assert.Equal(count, result.Cells.Find(CellShape.Quad).Count);
        Assert.Equal(count, result.Cells.CountOf(2));
        Assert.InRange(result.TopQualities().Min(), 0.99, 1 + 1e-12);
    }

    [Fact]
    public void Collapse_keeps_stretched_quads_stretched()
    {
        Mesh result = Samples.Quads(16).Mapped(p => p with { Y = p.Y / 20 }).Run("derefine strategy=collapse");

        Assert.Equal(64, result.Cells.CountOf(2));
        AssertGoodQuads(result.Mapped(p => p with { Y = 20 * p.Y }), 1);
    }

    [Theory]
    [InlineData("adapt size=0.15", true)]
    [InlineData("adapt size=0.15", false)]
    [InlineData("derefine strategy=collapse deviation=0.02", false)]
    public void A_closed_shell_stays_closed_and_round(string command, bool withGeometry)
    {
        Mesh shell = Samples.Hexahedra(8).Surface().Mapped(p => (p - new Vec3(0.5, 0.5, 0.5)).Normalized());

        Mesh result = shell.Run(command, withGeometry ? [("geometry", "sphere(radius=1)")] : []);

        MeshAssert.Valid(result);
        AssertGoodQuads(result, 0.7);
        Assert.Equal(0, result.FreeBoundary());
        Assert.Equal(2, result.Points.Length - result.Cells.Edges.Count + result.Cells.Count);
        Assert.All(result.Points, p => Assert.Equal(1, p.Length, withGeometry ? 1e-12 : 0.02));
    }

    [Fact]
    public void Periodic_and_locked_quads_are_kept()
    {
        Mesh mesh = Samples.Quads(8), locked = mesh.Run("adapt size=0.05 lock=left");
        MeshAssert.SameDomain(mesh, locked);
        Assert.Equal(32, locked.Group("left").Members.Length);
        AssertGoodQuads(locked, 0.7);

        Mesh periodic = mesh.PeriodicInX().Run("adapt size=0.04+0.06*y");
        MeshAssert.SameDomain(mesh, periodic);
        periodic.AssertPeriodic(periodic.Points.Count(p => p.X == 1));
        AssertGoodQuads(periodic, 0.75);
    }

    [Fact]
    public void The_triangles_of_a_deck_are_no_feature_and_each_cell_gets_the_type_of_its_shape()
    {
        Mesh mesh = Samples.Quads(10).Run("triangulate where=hypot(x-0.25,y-0.45)<0.06");
        Group Typed(string name, CellShape shape) =>
            new(name, GroupKind.Cells, [.. mesh.Body().Where(c => mesh.Cells.TypeOf(c) == shape)]) { Role = "element-type" };
        mesh = mesh with { Groups = [Typed("S4R", CellShape.Quad), Typed("S3", CellShape.Triangle)], Fields = default };

        Assert.Equal(16, mesh.Run("adapt size=0.25").Group("S4R").Members.Length);
        Mesh result = mesh.Run("adapt size=0.03+0.1*x");
        Assert.Equal(result.Cells.Find(CellShape.Triangle).Count, result.Group("S3").Members.Length);
        Assert.All(result.Group("S4R").Members, cell => Assert.Equal(CellShape.Quad, result.Cells.TypeOf(cell)));
    }

    [Theory]
    [InlineData("adapt size=0.08")]
    [InlineData("derefine strategy=collapse")]
    [InlineData("flip")]
    public void Tetrahedra_stay_joined_to_other_solids_which_are_counted(string command)
    {
        Mesh mesh = Samples.Hexahedra(4).Run("triangulate where=z>0.25");

        RunResult run = mesh.Outcome(command);

        MeshAssert.SameDomain(mesh, run.Mesh);
        Assert.True(MeshCheck.Of(run.Mesh).IsValid);
        Assert.Contains("left 32 cells as they are (16 hexahedron, 16 pyramid)", Assert.Single(run.Warnings));
        Assert.InRange(run.Mesh.TopQualities().Min(), 0.25, 1);
    }

    [Fact]
    public void A_mesh_of_bricks_comes_back_with_a_warning()
    {
        Mesh mesh = Samples.Hexahedra(2);

        RunResult run = mesh.Outcome("adapt size=0.1");

        Assert.Same(mesh.Cells, run.Mesh.Cells);
        Assert.Contains("left 8 cells as they are (8 hexahedron)", Assert.Single(run.Warnings));
    }

    private static void AssertGoodQuads(Mesh mesh, double share)
    {
        Assert.InRange((double)mesh.Cells.Find(CellShape.Quad).Count / mesh.Cells.CountOf(2), share, 1);
        Assert.InRange(mesh.TopQualities().Min(), 0.45, 1 + 1e-12);
        Assert.InRange(mesh.TopQualities().Average(), 0.85, 1 + 1e-12);
    }
}
