namespace MeshHub.Tests;

/// <summary>Stages that are meant to keep the shape say when they change a measure by more than 1%.</summary>
public class MeasureChangeTests
{
    [Theory]
    [InlineData(0.01, "")]
    [InlineData(0.3, "16.7%")]
    public void Straightening_curved_cells_names_the_area_that_is_lost(double bulge, string loss)
    {
        // The top of the unit square becomes a parabola, which adds two thirds of its height.
        Mesh curved = Samples.Quads(1).Stage("order").Moved(p => p with { Y = p.Y * (1 + (4 * bulge * p.X * (1 - p.X))) });

        IReadOnlyList<string> warnings = curved.RunStage("order", ("order", 1)).Warnings;

        if (loss == "")
            Assert.Empty(warnings);
        else
            Assert.Matches($"the area of the body at .* shrank by {loss}", Assert.Single(warnings));
    }

    [Fact]
    public void A_small_body_is_not_hidden_by_a_large_one()
    {
        Mesh brick = Samples.Hexahedra(1), warped = brick.Moved(p => p with { X = p.X - 3, Z = p.Z * (1 + (p.X * p.Y)) });
        Mesh both = Meshes.Together(warped, brick.Moved(p => 100 * p));

        Assert.Matches(@"the volume of the body at \(-2.5.* by 6.7%", Assert.Single(both.RunStage("triangulate").Warnings));
        Assert.Empty(brick.RunStage("triangulate").Warnings);
    }

    [Fact]
    public void A_strategy_that_changes_the_shape_is_told_on()
    {
        using var scratch = new Scratch();
        MeshHost host = TestPlugins.HostWith(TestPlugins.Build(scratch["swelling.dll"], """
            [Strategy("swell", "")]
            public class Swell : IRefinementStrategy
            {
                public MeshEdit Refine(RefinementRequest request) => Subdivision.Uniform(request.Mesh) is var edit
                    ? edit with { Points = [.. edit.Points.Select(p => p with { X = 1.05 * p.X })] }
                    : null;
            }
            """));

        RunResult result = host.Run(Pipeline.From(Samples.Triangles(2)).Then("refine", ("strategy", "swell")));

        Assert.Contains("grew by 5.0%", Assert.Single(result.Warnings));
    }
}
