namespace MeshHub.Tests;

/// <summary>A format's own data rides on a mesh, and its lineage follows every edit of every stage.</summary>
public sealed class EditFollowerTests
{
    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    [InlineData("smooth")]
    public void A_lineage_leads_back_to_the_source_through_stages(string stage)
    {
        Mesh grid = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "3,3"), ("simplices", true))).Mesh;
        var model = new Counter();

        Mesh edited = (grid with { Lineage = new(grid, model) }).Stage("refine").Stage(stage)
            .Stage("extract", ("where", "x > 0.5"));

        Lineage lineage = edited.Lineage;
        Assert.Equal(grid.Points[^1], edited.Points[lineage.Heirs[^1]]);
        Assert.True(lineage.HasLostCells && model.Reviews >= 2);
        Assert.NotEqual(0, lineage.Blends.Count);
        for (int row = 0; row < lineage.Blends.Count; row++)
        {
            Vec3 blend = lineage.Blends.Parents[row].ToArray()
                .Select((parent, k) => lineage.Blends.Weight(row, k) * grid.Points[parent]).Aggregate((a, b) => a + b);
            Assert.True((blend - edited.Points[lineage.Blends.Children[row]]).Length < 1e-12);
        }
    }

    private sealed class Counter : SolverModel
    {
        public int Reviews { get; private set; }

        public override string Contents => "a count";

        public override void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose) => Reviews++;
    }
}
