namespace MeshHub.Tests.Geometry;

/// <summary><c>generate</c> on closed surfaces.</summary>
public sealed class GenerateSurfaceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_shell_is_a_body_or_a_cavity_and_groups_keep_their_names()
    {
        List<Vec3[]> box = Cube(new(0, 0, 0), 4);
        RunResult result = Fill("0.8", ("lid", box[5..]), ("walls", box[..5]), ("void", Turned(Cube(new(0.5, 0.5, 0.5), 1))),
            ("core", Cube(new(2, 2, 2), 1.5)), ("spare", Turned(Cube(new(6, 0, 0), 2))));

        AssertMeasures(result.Mesh, ("body", 64 - 1 - 3.375), ("core", 3.375), ("spare", 8), ("lid", 16), ("walls", 80),
            ("void", 6), ("interface_body_core", 13.5), ("boundary", 24));
        Assert.Equal(96 + 6 + 24, result.Mesh.FreeBoundary(), 1e-9);
        Assert.Contains("faces the same way", Assert.Single(result.Warnings));
        Mesh mesh = result.Mesh;
        Assert.All(mesh.Group("void").Members, cell => Assert.True(
            CellMeasures.AreaVector(mesh.Points, mesh.Cells[cell]).Dot(new Vec3(1, 1, 1) - mesh.Points[mesh.Cells[cell][0]])
            > 0));
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1, 1)]
    [InlineData(0.4, 0.3, 0.2)]
    public void Shells_that_touch_or_overlap_are_filled_one_by_one(double x, double y, double z)
    {
        RunResult result = Fill("0.5", ("all", [.. Cube(default, 1), .. Cube(new(x, y, z), 1)]));

        AssertMeasures(result.Mesh, ("body_1", 1), ("body_2", 1), ("boundary", 12));
        Assert.Contains(result.Warnings, warning => warning.Contains("share no nodes"));
    }

    [Fact]
    public void Facets_may_face_either_way_come_twice_and_differ_by_rounding()
    {
        List<Vec3[]> cube = Cube(default, 1);
        cube[2] = [.. cube[2].Reverse().Select(p => p + new Vec3(2e-7, 0, 0))];

        Assert.Equal(1, Fill("0.5", ("all", [.. cube, cube[4]])).Mesh.TotalMeasure(), 1e-5);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.97)]
    public void The_slivers_of_a_tube_become_sound_cells_of_its_volume(double bore)
    {
        Mesh mesh = Fill("0.8", ("all", Tube(bore))).Mesh;

        MeshAssert.Valid(mesh);
        Assert.Empty(mesh.Classification.FindOff().Points);
        Assert.InRange(mesh.TotalMeasure() / (3 * 24 * Math.Sin(Math.Tau / 48) * (1 - (bore * bore))), 0.99, 1.01);
        Assert.InRange(mesh.LeastQuality(), bore < 0.9 ? 0.15 : 0.005, 1);
    }

    [Fact]
    public void Thickness_and_second_order_work_on_facets_too()
    {
        string path = Write(("all", [.. Cube(default, 1).Select(face => Array.ConvertAll(face, p => p with { Z = 0.2 * p.Z }))]));

        Mesh mesh = Pipeline.From(path).Then("generate", new Setting("size", "1"), new Setting("thickness", "2"))
            .Then("order").Run().Mesh;

        Assert.All(mesh.Cells.Blocks, block => Assert.Equal(2, block.Type.Order));
        Assert.InRange(mesh.Cells.CountOf(2) * 0.00433 / 2.8, 0.7, 1.5);
    }

    [Fact]
    public void A_hole_is_named_with_its_place() => Assert.Contains(
        "the surface is open: it has a hole of 4 edges, 2.83 across, around (1, 1, 2)",
        Assert.Throws<MeshHubException>(() => Fill("1", ("all", Cube(default, 2)[..5]))).Message);

    [Fact]
    public void A_wall_between_two_rooms_is_named_with_its_place() => Assert.Contains(
        "more than two facets meet at the edge through (",
        Assert.Throws<MeshHubException>(() => Fill("1", ("all", [.. Cube(default, 1), .. Cube(new(0, 0, -1), 1)[..5]]))).Message);

    [Fact]
    public void A_surface_that_passes_through_itself_is_named_with_its_place()
    {
        List<Vec3[]> dented =
            [.. Cube(default, 1).Select(face => Array.ConvertAll(face, p => p == new Vec3(1, 1, 1) ? new(0.6, 0.3, -0.5) : p))];

        Assert.Contains("passes through itself near (",
            Assert.Throws<MeshHubException>(() => Fill("0.3", ("all", dented))).Message);
    }

    private static void AssertMeasures(Mesh mesh, params (string Name, double Measure)[] expected) => Assert.Equal(
        expected.Order(), mesh.Groups.Select(group => (group.Name, Math.Round(mesh.GroupMeasure(group), 9))).Order());

    // Outward quadrilaterals, the top last.
    private static List<Vec3[]> Cube(Vec3 corner, double side) => [.. "0462 1375 0154 2673 0231 4576".Split(' ').Select(face =>
        face.Select(digit => corner + (side * new Vec3(digit & 1, (digit >> 1) & 1, (digit >> 2) & 1))).ToArray())];

    private static List<Vec3[]> Turned(List<Vec3[]> faces) => faces.ConvertAll(face => face.Reverse().ToArray());

    private static List<Vec3[]> Tube(double bore)
    {
        (double Radius, double Z)[] section = [(1, 0), (1, 3), (bore, 3), (bore, 0)];
        Vec3 At(int step, int k) => new(section[k % 4].Radius * Math.Cos(step % 48 * Math.Tau / 48),
            section[k % 4].Radius * Math.Sin(step % 48 * Math.Tau / 48), section[k % 4].Z);
        return [.. from step in Enumerable.Range(0, 48)
                   from k in Enumerable.Range(0, 4)
                   select (Vec3[])[At(step, k), At(step + 1, k), At(step + 1, k + 1), At(step, k + 1)]];
    }

    private string Write(params (string Name, List<Vec3[]> Faces)[] groups) => scratch.Write("part.obj", string.Concat(
        groups.Select(group => $"g {group.Name}\n" + string.Concat(group.Faces.Select(face =>
            string.Concat(face.Select(p => FormattableString.Invariant($"v {p.X:R} {p.Y:R} {p.Z:R}\n"))) + "f -4 -3 -2 -1\n")))));

    private RunResult Fill(string size, params (string Name, List<Vec3[]> Faces)[] groups) =>
        Pipeline.From(Write(groups)).Then("generate", new Setting("size", size)).Run();
}
