public class __Name__StageTests
{
    private static readonly MeshHost Host = new(typeof(__Name__Stage).Assembly.Location);

    [Fact]
    public void Measures_from_the_origin_and_keeps_the_mesh()
    {
        Mesh before = Host.Run(Pipeline.Empty.Then("grid", ("cells", "2,2"), ("max", "4,4"))).Mesh;

        Mesh after = Host.Run(Pipeline.From(before).Then("__name__", ("origin", "1,0"))).Mesh;

        Assert.Equal(5, after.FieldNamed("radius").Last.Reals.Max(), 1e-12);
        Assert.Empty(MeshValidity.Changes(before, after));
    }
}
