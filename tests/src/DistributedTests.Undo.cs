namespace MeshHub.Tests;

// Undoing, and conditions on the whole mesh.
public partial class DistributedTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Undoing_at_random_gives_the_same_cells(int dimension) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = WithPointGroup(Samples.Simplices(dimension, dimension == 2 ? 4 : 2, random.Next()).WithSideGroup());
        Mesh mesh = start;
        Pipeline pipeline = Pipeline.From(start);
        for (int round = 0; round < 7; round++)
        {
            string strategy = random.GetItems(["red-green", "red-green", "longest-edge", "four-triangle", "edge-template"], 1)[0];
            pipeline = round is 3 or 5
                ? pipeline.Then("derefine", ("strategy", "undo"),
                    ("where", Rounds.RandomSpot(mesh, random, mesh.Cells.Count / 3)))
                : round == 6 ? pipeline.Then("derefine", ("strategy", "undo"))
                : pipeline.Then("refine", ("strategy", strategy), ("where", Rounds.RandomSpot(mesh, random, 8)));
            mesh = Product.Host.Run(pipeline).Mesh;
        }
        AssertSameOnRanks(pipeline, 2, 4);
    });

    [Theory]
    [InlineData("faces")]
    [InlineData("solids")]
    public void Mixed_shapes_are_undone_alike(string kind) => Rounds.ForSeeds(1, random =>
    {
        Pipeline start = Pipeline.From(RefineMixedTests.Make(kind, random));

        AssertSameOnRanks(start.Then("refine").Then("derefine", ("where", "x + y < 0.9")), 3);
        AssertSameOnRanks(start.Then("refine", ("factor", 3)).Then("derefine"), 4);
    });

    [Fact]
    public void Undoing_to_a_size_ends_at_the_first_cells_with_their_numbers()
    {
        Mesh start = BallMesh(1);
        Pipeline refined = Pipeline.From(start).With("geometry", Ball).With("nested", "true")
            .Then("refine", ("where", "x < 0.2"), ("levels", 2)).Then("refine", ("where", "y > 0.9"));

        AssertSameOnRanks(refined.Then("derefine"), 3);
        Mesh back = ThreadRanks.Run(4, refined.Then("derefine", ("size", "10"))).Whole;

        Assert.Equal(
            Enumerable.Range(0, start.Cells.Count).Select(cell => (start.CellNumber(cell), start.Center(cell))),
            Enumerable.Range(0, back.Cells.Count).Select(cell => (back.CellNumber(cell), back.Center(cell)))
                .OrderBy(pair => pair.Item1));
    }

    [Fact]
    public void Conditions_see_the_whole_mesh()
    {
        Pipeline start = Pipeline.From(WithPointGroup(Samples.Tetrahedra(2, seed: 5)));
        Pipeline failing = start.Then("refine").Assert(
            "cells + points + dimension + min_quality + mean_quality + inverted + measure + " +
            "min(\"linear\") + max(\"size\") + sum(\"linear\") + mean(\"linear\") + norm(\"x\") + count(\"x < 0.3\") + " +
            "members(\"corner\") + members(\"left\") < 0");

        Assert.Equal(Assert.Throws<MeshHubException>(() => Product.Host.Run(failing)).Message,
            Assert.Throws<MeshHubException>(() => ThreadRanks.Run(3, failing)).Message);
        AssertSameOnRanks(start.Repeat(20, body => body.Then("refine", ("where", "x < 0.2")), until: "cells > 300"), 4);
    }
}
