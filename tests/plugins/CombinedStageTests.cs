using MeshHub.Testing;
using MeshHub.Tests.Geometry;

namespace MeshHub.Tests;

/// <summary>Where features meet: periodic links, hanging nodes, second order, geometry, fields and parts of a mesh.</summary>
public sealed class CombinedStageTests
{
    public static TheoryData<CellShape> Shapes =>
        [CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron, CellShape.Hexahedron];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Hanging_refinement_splits_both_periodic_sides(CellShape shape)
    {
        Mesh mesh = Lattice(shape).PeriodicInX();

        RunResult result = mesh.Stage("refine", ("where", "x > 0.8 and y > 0.8"), ("strategy", "red-green"))
            .RunStage("refine", ("where", "x < 0.3 and y < 0.3"), ("hanging", true), ("levels", 2));

        Mesh refined = result.Mesh;
        Assert.Empty(result.Warnings);
        MeshAssert.Valid(refined);
        Assert.Empty(MeshValidity.Changes(mesh, refined));
        HashSet<int> paired = [.. refined.Periodic[0].Points, .. refined.Periodic[0].MasterPoints];
        Assert.DoesNotContain(Enumerable.Range(0, refined.Points.Length), point =>
            refined.Points[point].X is 0 or 1 && !paired.Contains(point) && refined.Hanging.RowOf(point) < 0);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Second_order_cells_that_are_paired_only_at_their_corners_stay_periodic(CellShape shape)
    {
        Mesh linear = Lattice(shape).PeriodicInX();
        Mesh refined = (linear.Stage("order") with { Periodic = linear.Periodic }).Stage("refine");

        refined.AssertPeriodic(refined.Points.Count(point => Math.Abs(point.X - 1) < 1e-12));
    }

    [Fact]
    public void A_strategy_that_splits_only_one_periodic_side_reports_it() => Assert.Contains("no partner", Assert.Single(
        Samples.Quads(4).PeriodicInX().RunStage("refine", ("concentration", "100 * (x < 0.25)"), ("tolerance", 1)).Warnings));

    [Theory]
    [InlineData(CellShape.Quad)]
    [InlineData(CellShape.Hexahedron)]
    public void Triangulating_closes_hanging_nodes(CellShape shape)
    {
        Mesh mesh = Lattice(shape);
        MeshAssert.SameDomain(mesh, mesh.Stage("refine", ("where", "x + y < 0.6"), ("hanging", true)).Stage("triangulate"));
    }

    [Fact]
    public void A_tangled_curved_cell_is_found_and_can_be_refined()
    {
        Mesh straight = Meshes.Of(CellShape.Triangle, [default, new(1, 0, 0), new(0, 1, 0)], 0, 1, 2).Stage("order");
        Mesh Bent(Vec3 to) => straight.Moved(point => point == new Vec3(0.5, 0, 0) ? to : point);
        Assert.True(MeshCheck.Of(Bent(new(0.25, 0, 0))).IsValid);
        Mesh tangled = Bent(new(0.5, 0.6, 0));
        Assert.Equal(1, MeshCheck.Of(tangled)[FindingKind.Inverted].Count);

        RunResult result = tangled.RunStage("refine");

        Assert.Equal(0, CellQuality.Summarize(result.Mesh).Inverted);
        Assert.Contains("too bent", Assert.Single(result.Warnings));
    }

    [Fact]
    public void The_faces_that_extract_lays_open_are_not_snapped()
    {
        using var scratch = new Scratch();
        Mesh cube = Samples.Tetrahedra(4);
        Mesh part = cube.Stage("extract", ("where", "z < 0.13"));

        RunResult result = cube.On(scratch.Write("cube.stl", cube)).Then("extract", ("where", "z < 0.13")).Refined().Run();

        Assert.Empty(result.Warnings);
        MeshAssert.Close(part.TotalMeasure(), result.Mesh.TotalMeasure());
    }

    [Fact]
    public void A_field_stays_in_place_where_snapping_drags_the_interior()
    {
        // Thin layers on an arc: each new vertex on it has to rise past the one above.
        Mesh mesh = Samples.Triangles(6).Moved(point => point with { Y = point.Y / 8 });
        mesh = mesh.Moved(p => p with { Y = p.Y + Math.Sqrt(0.36 - Math.Pow(p.X - 0.5, 2)) - 0.125 })
            .Stage("field", ("name", "f"), ("on", "points"), ("value", "x + 3 * y"));
        Mesh flat = mesh.Stage("refine");

        Mesh snapped = mesh.On("circle(center=(0.5, -0.125), radius=0.6)").Refined().Run().Mesh;

        int[] dragged = [.. Enumerable.Range(0, flat.Points.Length)
            .Where(point => snapped.Points[point] != flat.Points[point] && !snapped.Cells.IsOnBoundary([point]))];
        Assert.NotEmpty(dragged);
        double[] values = snapped.Values("f");
        Assert.All(dragged, point => Assert.Equal(snapped.Points[point].X + (3 * snapped.Points[point].Y), values[point], 1e-12));
    }

    private static Mesh Lattice(CellShape shape) => shape switch
    {
        CellShape.Quad => Samples.Quads(4),
        CellShape.Hexahedron => Samples.Hexahedra(4),
        _ => Samples.Simplices(new CellType(shape).Dimension, 4),
    };
}
