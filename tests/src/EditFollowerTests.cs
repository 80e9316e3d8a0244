namespace MeshHub.Tests;

/// <summary>A format's own data rides on a mesh, and follows it through every edit of every stage.</summary>
public sealed class EditFollowerTests
{
    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    [InlineData("smooth")]
    public void A_rider_follows_its_point_through_stages(string stage)
    {
        Mesh grid = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "3,3"), ("simplices", true))).Mesh;
        int last = grid.Points.Length - 1;

        Mesh edited = (grid with { Riders = [new Marker(last)] }).Stage(stage).Stage("extract", ("where", "x > 0.5"));

        var marker = (Marker)Assert.Single(edited.Riders);
        Assert.NotEqual(last, marker.Point);
        Assert.Equal(grid.Points[last], edited.Points[marker.Point]);
    }

    private sealed record Marker(int Point) : IEditFollower
    {
        public Mesh Follow(EditMap map, Mesh edited) =>
            edited with { Riders = [.. edited.Riders, new Marker(map.OldToNewPoint[Point])] };
    }
}
