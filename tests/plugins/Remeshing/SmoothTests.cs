namespace MeshHub.Tests;

public class SmoothTests
{
    private static Mesh Shaped(string shape, int seed) => shape switch
    {
        "triangles" => Samples.Triangles(8, seed),
        "quads" => Samples.Quads(8, seed),
        "tetrahedra" => Samples.Tetrahedra(4, seed),
        _ => Samples.Hexahedra(4, seed),
    };

    [Theory]
    [InlineData("quads", "laplace")]
    [InlineData("quads", "optimize")]
    [InlineData("hexahedra", "laplace")]
    [InlineData("hexahedra", "optimize")]
    public void A_crowded_lattice_evens_out_as_its_boundary_slides(string shape, string method)
    {
        Mesh mesh = Shaped(shape, 1).Mapped(p => p with { Y = p.Y * (1 + p.Y) / 2 });
        mesh = mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));

        Mesh result = mesh.Run($"smooth method={method} iterations=100");

        MeshAssert.SameDomain(mesh, result);
        Assert.InRange(result.TopQualities().Min(), 0.98, 1);
    }

    [Theory]
    [InlineData("triangles")]
    [InlineData("quads")]
    [InlineData("tetrahedra")]
    [InlineData("hexahedra")]
    public void Optimize_untangles_a_scrambled_interior(string shape) => Rounds.ForSeeds(3, random =>
    {
        Mesh lattice = Shaped(shape, 0) with { Groups = default, Fields = default };
        Vec3 Anywhere() => new(random.NextDouble(), random.NextDouble(), lattice.Dimension == 2 ? 0 : random.NextDouble());
        Mesh tangled = lattice with
        {
            Points =
            [.. lattice.Points.Select((p, point) => lattice.Cells.IsOnBoundary(point) ? p : Anywhere())]
        };
        Assert.InRange(CellQuality.Summarize(tangled).Inverted, 10, int.MaxValue);

        Mesh result = tangled.Run("smooth method=optimize iterations=20");

        MeshAssert.SameDomain(lattice, result);
        Assert.InRange(result.TopQualities().Min(), 0.5, 1);
    });

    [Fact]
    public void Taubin_takes_the_noise_out_of_a_sphere_and_keeps_its_size()
    {
        var random = new Random(1);
        Mesh noisy = RemeshSamples.Ball(3, 16).Surface().Mapped(p => p * (1 + (0.03 * (random.NextDouble() - 0.5))));
        static double Spread(Mesh mesh) =>
            mesh.Points.Average(p => p.Length) is var mean ? mesh.Points.Average(p => Math.Abs(p.Length - mean)) : 0;

        Mesh result = noisy.Run("smooth method=taubin iterations=10");

        Assert.InRange(Spread(result), 0, 0.5 * Spread(noisy));
        Assert.Equal(1, result.Points.Average(p => p.Length), 0.005);
    }

    [Fact]
    public void Smoothing_keeps_the_history_of_a_refinement() =>
        Assert.Equal(32, Samples.Triangles(4, seed: 1).WithSideGroup().Stage("refine").Stage(
            "smooth").Stage("derefine").Cells.CountOf(2));
}
