namespace MeshHub.Tests;

public sealed class ChannelExampleTests
{
    [Fact]
    public void The_channel_becomes_a_two_dimensional_case_that_checkMesh_passes()
    {
        using var foam = new FoamCase();
        Cli.UserPlugins.Copy(Path.Combine(Product.Root, "examples/channel"), foam.Scratch["channel"]);

        ShownExample.Execute(foam.Scratch, "channel");

        string log = foam.Run("checkMesh", "-case", "channel");
        Assert.DoesNotContain("***", log);
        Assert.All(["Mesh OK", "Number of regions: 1 ", "2 geometric (non-empty/wedge) directions (1 1 0)"],
            line => Assert.Contains(line, log));
        Mesh mesh = foam.Read("channel/channel.foam");
        Assert.Equal([0, 0.1], mesh.Levels(2));
        Assert.Equal(["empty", "empty", "wall", "wall", "patch"],
            ((string[])["front", "back", "cylinder", "walls", "inlet"]).Select(name => mesh.Group(name).Role.Split(':')[^1]));
        Assert.Equal(0.041, mesh.GroupMeasure(mesh.Group("inlet")), 1e-12);

        // Refinement has put its new vertices on the drawn circle, and has left the first layer as high as it was.
        double[] heights = [.. mesh.Points.Where(p => p.Z == 0).Select(p => double.Hypot(p.X - 0.2, p.Y - 0.2) - 0.05).Order()];
        int around = mesh.Group("cylinder").Members.Length;
        Assert.InRange(around, 50, 60);
        Assert.All(heights[..around], height => Assert.Equal(0, height, 1e-12));
        Assert.All(heights[around..(2 * around)], height => Assert.Equal(0.0012, height, 5e-5));
    }
}
