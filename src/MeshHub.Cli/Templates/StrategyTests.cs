public class __Name__StrategyTests
{
    private static readonly MeshHost Host = new(typeof(__Name__Strategy).Assembly.Location);

    [Theory]
    [InlineData("4,4")]
    [InlineData("2,2,2")]
    public void Refines_and_keeps_the_mesh_valid(string cells)
    {
        Mesh before = Host.Run(Pipeline.Empty.Then("grid", ("cells", cells), ("simplices", true))).Mesh;

        Mesh after = Host.Run(Pipeline.From(before).Then("refine", ("strategy", "__name__"), ("where", "x < 0.5"))).Mesh;

        Assert.True(after.Cells.Count > before.Cells.Count);
        Assert.Empty(MeshValidity.Changes(before, after));
    }
}
