using static MeshHub.Tests.LayerSamples;

namespace MeshHub.Tests;

public class SmoothLayersTests
{
    [Theory]
    [InlineData("quads", 18)]
    [InlineData("triangles", 36)]
    [InlineData("hexahedra", 108)]
    [InlineData("prisms", 216)]
    [InlineData("tetrahedra", 648)]
    public void Every_method_keeps_the_heights_and_says_so(string shape, int cells)
    {
        Mesh mesh = (Layered(shape) with { Groups = default, Fields = default, CellEntities = default })
            .Moved(p => p.X == 0.5 && (p.Y, p.Z) is (0.65, 0) or (0.5, 0.65) ? p with { X = 0.55 } : p)
            .WithLinearField().Shuffled(1);
        int axis = mesh.Dimension - 1;
        Assert.Equal(cells, BoundaryLayers.Of(mesh).Cells.Length);
        foreach (string method in (string[])["laplace", "taubin", "optimize"])
        {
            RunResult result = mesh.Outcome($"smooth method={method}");

            MeshAssert.SameDomain(mesh, result.Mesh);
            Assert.Equal(Floors[..4], result.Mesh.Levels(axis, 0.05));
            Assert.NotEqual(mesh.Points.ToArray(), result.Mesh.Points.ToArray());
            Assert.Contains($"{cells} cells are in boundary layers", Assert.Single(result.Warnings));
        }
        Assert.DoesNotContain(Floors[1], mesh.Run("smooth move-layers=true method=taubin").Levels(axis));
    }

    [Theory]
    [InlineData("quads")]
    [InlineData("triangles")]
    [InlineData("hexahedra")]
    [InlineData("tetrahedra")]
    public void Shaken_and_evenly_stretched_cells_are_no_layers(string shape) => Rounds.ForSeeds(4, random =>
    {
        Mesh mesh = Shaped(shape, 6, random.Next(1, 99));
        foreach (double scale in (double[])[1, 0.3, 0.05, 20])
            Assert.Empty(BoundaryLayers.Of(mesh.Moved(p => p with { Y = scale * p.Y })).Cells);
    });

    [Theory]
    [InlineData(0.001)]
    [InlineData(10)]
    public void The_thickness_of_a_slab_neither_makes_nor_hides_layers(double thickness)
    {
        Assert.Empty(BoundaryLayers.Of(Slab(Samples.Quads(6, seed: 1), thickness)).Cells);
        Assert.Equal(18, BoundaryLayers.Of(Slab(Layered("quads"), thickness)).Cells.Length);
    }

    [Fact]
    public void Optimize_untangles_a_layer()
    {
        Mesh mesh = Layered("quads");
        Mesh tangled = mesh.Moved(p => p == new Vec3(2.0 / 6, Floors[1], 0) ? p with { Y = 0.03 } : p);

        RunResult result = tangled.Outcome("smooth method=optimize");

        MeshAssert.Valid(result.Mesh);
        Assert.Contains(result.Warnings, warning => warning.Contains("had to move"));
    }
}
