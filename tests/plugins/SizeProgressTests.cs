namespace MeshHub.Tests;

/// <summary><c>refine --size</c> ends when it makes no progress, and only then.</summary>
public sealed class SizeProgressTests
{
    [Fact]
    public void A_strategy_that_splits_other_edges_is_stopped_and_a_slow_one_is_not()
    {
        using var scratch = new Scratch();
        MeshHost host = TestPlugins.HostWith(TestPlugins.Build(scratch["own.dll"], """
            [Strategy("ring", "Splits the edges that cross a circle.")]
            public sealed class Ring : IRefinementStrategy
            {
                public MeshEdit Refine(RefinementRequest request) => Subdivision.Edges(request.Mesh,
                    (a, b) => request.Mesh.Points[a].Length < 0.7 != request.Mesh.Points[b].Length < 0.7);
            }

            [Strategy("slow", "Bisects one cell.")]
            public sealed class Slow : IRefinementStrategy
            {
                public MeshEdit Refine(RefinementRequest request) => Subdivision.LongestEdge(request.Mesh,
                    Arrays.FlagsOf([request.Selected.Span.IndexOf(true)], request.Mesh.Cells.Count));
            }
            """));
        Pipeline Refining(string strategy, double size) =>
            Grid("4,4", true).Then("refine", ("strategy", strategy), ("size", size)).With("max-cells", 20_000);

        Assert.Contains("makes no progress towards --size", Assert.Single(host.Run(Refining("ring", 0.1)).Warnings));
        Assert.Throws<MeshHubException>(() => host.Run(Refining("ring", 0.1).With("strict", true)));
        Assert.Empty(host.Run(Refining("slow", 0.2)).Warnings);
    }

    [Theory]
    [InlineData("longest-edge", "2,2,2", true, false)]
    [InlineData("four-triangle", "2,2", true, false)]
    [InlineData("edge-template", "2,2,2", true, false)]
    [InlineData("delaunay", "2,3", true, false)]
    [InlineData("red-green", "1,1,1", true, false)]
    [InlineData("red-green", "2,2", false, false)]
    [InlineData("red-green", "2,2,2", false, true)]
    [InlineData("rectangular", "2,3", false, true)]
    public void The_bundled_strategies_reach_a_graded_size(string strategy, string cells, bool simplices, bool hanging)
    {
        RunResult result = Product.Host.Run(Grid(cells, simplices).Then("refine", ("strategy", strategy), ("hanging", hanging),
            ("size", "0.004 + 0.9 * sqrt((x - 0.31)^2 + (y - 0.43)^2 + z^2)")));

        Assert.Empty(result.Warnings);
        Assert.InRange(Enumerable.Range(0, result.Mesh.Cells.Count).Min(cell => result.Mesh.LongestEdge(cell)), 0, 0.02);
    }

    [Fact]
    public void A_size_that_shrinks_with_the_cells_is_stopped_unless_the_levels_are_given()
    {
        RunResult stopped = Product.Host.Run(Grid("4,4", false).Then("refine", ("size", "size / 2")));
        RunResult counted = Product.Host.Run(Grid("4,4", false).Then("refine", ("size", "size / 2"), ("levels", 2)));

        Assert.Contains("shrinks with the cells", Assert.Single(stopped.Warnings));
        Assert.Equal((64, 256), (stopped.Mesh.Cells.CountOf(2), counted.Mesh.Cells.CountOf(2)));
        Assert.Empty(counted.Warnings);
    }

    [Fact]
    public void A_strategy_that_ends_short_of_the_size_says_so_and_passes_strict() => Assert.Contains("does not reach --size",
        Assert.Single(Product.Host.Run(Grid("4,4", true).Then("refine", ("edges", "x < 0.3"), ("size", 0.2)).With("strict", true))
            .Warnings));

    private static Pipeline Grid(string cells, bool simplices) =>
        Pipeline.Empty.Then("grid", ("cells", cells), ("simplices", simplices));
}
