using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

/// <summary>A run counts as many vertices off the geometry as 'check' finds in its result.</summary>
[Collection(nameof(CadParts))]
public sealed class OffCountTests(CadParts parts)
{
    [Fact]
    public void With_shapes_a_vertex_that_stops_short_of_its_arc_is_counted()
    {
        // The apex, which cannot give way, is under the arc.
        Mesh sliver = Meshes.Of(CellShape.Triangle, [new(-0.6, 0.8, 0), new(0.6, 0.8, 0), new(0, 0.9, 0)], 0, 1, 2);
        AssertCounted(sliver.On(UnitCircle, new Setting("nested", "true")).Refined().Run(), UnitCircle);
    }

    [Fact]
    public void A_flat_that_is_two_edges_wide_is_not_taken_for_an_arc()
    {
        Mesh fan = Meshes.Of(CellShape.Triangle,
            [new(0, 0, 0), new(1, 0, 0), new(0.6, 0.8, 0), new(0, 0.8, 0), new(-0.6, 0.8, 0)], 0, 1, 2, 0, 2, 3, 0, 3, 4);
        Assert.Empty(fan.On(UnitCircle).Refined().Run().Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Hanging_nodes_on_a_curved_wall_are_counted_with_the_reason(bool withShapes)
    {
        string geometry = withShapes ? "cylinder(radius=1)" : parts["cylinder.step"];
        RunResult result = parts.Files.Read("cylinder.vtu").On(geometry)
            .Then("refine", new("where", "z < 1"), new("hanging", "true")).Run();
        AssertCounted(result, geometry);
        Assert.Contains(result.Warnings, warning => warning.Contains("a hanging node stays"));
    }

    [Fact]
    public void The_faces_that_extract_lays_open_are_counted_and_are_no_loss()
    {
        RunResult result = parts.Files.Read("cylinder.vtu").On(parts["cylinder.step"], new Setting("strict", "true"))
            .Then("extract", new Setting("where", "z < 1")).Refined().Run();
        AssertCounted(result, parts["cylinder.step"]);
        Assert.Equal(result.Steps[^1].Notes["off geometry"], result.Steps[^1].Notes["of those on the cut"]);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Ranks_count_together()
    {
        Pipeline pipeline = parts.Files.Read("grazed.vtu").On(parts["grazed.step"]).Refined();
        (Mesh whole, RunResult[] results) = ThreadRanks.Run(2, pipeline);
        AssertCounted(results[0] with { Mesh = whole }, parts["grazed.step"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ranks_snap_the_interface_of_a_material_field(bool isReadInPieces)
    {
        using var files = new Scratch();
        Mesh disc = Samples.Quads(8).Moved(p => (4 * p) - new Vec3(2, 2, 0))
            .Moved(p => Math.Max(Math.Abs(p.X), Math.Abs(p.Y)) is > 0 and <= 1 and var depth ? p * (depth / p.Length) : p);
        long[] materials = [.. Enumerable.Range(0, disc.Cells.Count).Select(cell => disc.Center(cell).Length < 1 ? 7L : 3)];
        disc = disc.WithField(Field.Labels("material", FieldLocation.Cell, materials));
        ThreadRanks.Run(3, Pipeline.From(disc).Write(files["disc.pvtu"]));
        Pipeline input = isReadInPieces ? Pipeline.From(files["disc.pvtu"]) : Pipeline.From(disc);
        Mesh fine = ThreadRanks.Run(4, input.With("geometry", UnitCircle).Refined(2)).Whole;
        Assert.Equal(64, fine.Points.Count(p => Math.Abs(p.Length - 1) < 1e-12));
        Assert.DoesNotContain(fine.Fields, field => field.Name == MaterialFields.Agreed);
    }

    private static void AssertCounted(RunResult result, string geometry)
    {
        double found = (result.Mesh with { Classification = null }).On(geometry).Run().Steps[0].Notes["off geometry"];
        Assert.NotEqual(0, found);
        Assert.Equal(found, result.Steps[^1].Notes["off geometry"]);
    }
}
