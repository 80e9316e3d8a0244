using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class SeparateTests
{
    // The group "crack" on x = 0.5 where a condition holds: as sides that face any way, as cells on those, or as points.
    private static Mesh WithCrack(Mesh mesh, Func<Vec3, bool> holds, GroupKind kind, Random random = null)
    {
        bool IsOn(int point) => mesh.Points[point].X == 0.5 && holds(mesh.Points[point]);
        (int Cell, int Side)[] sides = [.. mesh.Body()
            .SelectMany(cell => Enumerable.Range(0, mesh.Cells.SideCount(cell)).Select(side => (Cell: cell, Side: side)))
            .Where(side => mesh.Cells.Side(side.Cell, side.Side, new int[4]).ToArray().All(IsOn))
            .GroupBy(side => string.Join(' ', mesh.Cells.Side(side.Cell, side.Side, new int[4]).ToArray().Order()))
            .Select(both => both.ElementAt(random?.Next(2) ?? 0)).Order()];
        Group crack = kind == GroupKind.Points ? new("crack", kind, [.. Enumerable.Range(0, mesh.Points.Length).Where(IsOn)])
            : new("crack", GroupKind.Sides, [.. sides.Select(s => s.Cell)]) { Sides = [.. sides.Select(s => s.Side)] };
        mesh = mesh with { Groups = [.. mesh.Groups, crack] };
        return kind == GroupKind.Cells ? GroupCells.Convert(mesh, [crack]) : mesh;
    }

    private static int[] Owners(Mesh mesh, Group group) =>
        [.. group.Members.Select(cell => group.Kind == GroupKind.Sides ? cell : SideCells.OwnerOf(mesh, cell).Cell)];

    [Fact]
    public void A_crack_opens_but_for_its_front_and_each_face_has_a_group() => Rounds.ForSeeds(12, random =>
    {
        (int dimension, int order, var kind) = (random.Next(2, 4), random.Next(1, 3), (GroupKind)random.Next(3));
        Mesh whole = random.Next(2) == 0 ? Samples.Simplices(dimension, 4, 0) : dimension == 2 ? Samples.Quads(4)
            : Samples.Hexahedra(4);
        whole = WithCrack(whole.Shuffled(random.Next()).Stage("order", ("order", order)), p => p.Y <= 0.5, kind, random);
        Mesh open = whole.Stage("separate", ("group", "crack"));
        MeshAssert.Valid(open);
        Assert.Empty(MeshValidity.Faults(open));
        Assert.Equal(whole.Points.Count(p => p is { X: 0.5, Y: < 0.5 }), open.Points.Length - whole.Points.Length);
        MeshAssert.Close(whole.FreeBoundary() + 1, open.FreeBoundary());
        MeshAssert.Close(2 * dimension, open.GroupMeasure(open.Group("wall")));
        Assert.Equal(open.Points.Select(Samples.Linear), open.Values("linear"), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(whole.Body().Select(whole.CellNumber), open.Body().Select(open.CellNumber));

        Group[] faces = [open.Group(kind == GroupKind.Points ? "crack_face" : "crack"), open.Group("crack_shadow")];
        Assert.All(faces, face => MeshAssert.Close(0.5, open.GroupMeasure(face)));
        Assert.Distinct(faces.Select(face =>
            Assert.Single(Owners(open, face).Select(cell => open.Center(cell).X < 0.5).Distinct())));
    });

    [Theory]
    [InlineData("triangles", "COH2D4", "CIFQUAD", "INTER202")]
    [InlineData("tetrahedra", "COH3D6", "CIFPENT", "INTER205")]
    [InlineData("hexahedra", "COH3D8", "CIFHEX", "INTER205")]
    public void Cohesive_elements_close_the_crack_follow_a_refinement_and_are_written_as_such(
        string cells, string abaqus, string nastran, string ansys)
    {
        Mesh whole = cells == "triangles" ? Samples.Triangles(4) : cells == "tetrahedra" ? Samples.Tetrahedra(4)
            : Samples.Hexahedra(4);
        Mesh mesh = WithCrack(whole, p => p.Y <= 0.5, GroupKind.Sides).Stage("separate", ("group", "crack"), ("cohesive", true));
        Assert.True(MeshCheck.Of(mesh).IsValid);
        Assert.Equal(mesh.Group("crack_cohesive").Members.ToArray(), CellRoles.MarkedCells(mesh));
        MeshAssert.Close(whole.FreeBoundary(), mesh.FreeBoundary());

        // Pulled apart, the top of each lies above its bottom.
        Mesh pulled = mesh with
        {
            Points = [.. mesh.Points.Select((p, i) => i < whole.Points.Length ? p : p + new Vec3(0.01, 0, 0))],
        };
        Assert.Equal(0, CellQuality.Summarize(pulled).Inverted);
        Mesh fine = mesh.Stage("refine");
        Assert.True(MeshCheck.Of(fine).IsValid);
        Assert.Equal(CellRoles.MarkedCells(mesh).Length << (mesh.Dimension - 1), CellRoles.MarkedCells(fine).Length);

        using var scratch = new Scratch();
        foreach ((string file, string type) in ((string, string)[])[("a.inp", abaqus), ("a.bdf", nastran), ("a.cdb", ansys)])
        {
            Mesh read = Product.Host.Read(scratch.Write(file, mesh));
            Assert.Equal(CellRoles.MarkedCells(mesh).Length, read.Group(type).Members.Length);
            Assert.Equal(read.Group(type).Members.ToArray(), CellRoles.MarkedCells(read));
            Assert.True(MeshCheck.Of(read).IsValid, file);
        }
    }

    [Theory]
    [InlineData("x == 0.5", 25)]
    [InlineData("x == 0.5 and y < 0.6", 10)]
    public void A_set_of_points_opens_its_crack_into_the_corners_of_the_body(string where, int doubled)
    {
        Mesh mesh = Samples.Tetrahedra(4).Stage("group", ("name", "crack"), ("of", "points"), ("where", where));
        Assert.Equal(doubled, mesh.Stage("separate", ("group", "crack")).Points.Length - mesh.Points.Length);
    }

    [Fact]
    public void Bodies_that_meet_at_a_point_each_get_it_and_periodic_pairs_follow()
    {
        Mesh mesh = Samples.Quads(4).PeriodicInX().Stage("group", ("name", "low"), ("where", "y < 0.5"));
        RunResult result = mesh.RunStage("separate", ("group", "left"), ("group", "low"));
        Assert.Empty(result.Warnings);
        Assert.Equal(4 * 9, result.Mesh.Points.Length);
        result.Mesh.AssertPeriodic(6);
        PeriodicLink link = result.Mesh.Periodic[0];
        double Height(int point) => result.Mesh.Cells.PointCells[point].ToArray().Average(cell => result.Mesh.Center(cell).Y);
        Assert.Equal(link.Points.Select(Height), link.MasterPoints.Select(Height));
    }

    [Fact]
    public void OpenFOAM_takes_the_two_faces_of_a_baffle_as_patches()
    {
        using var foam = new FoamCase();
        Mesh mesh = WithCrack(Samples.Hexahedra(4), p => p.Y <= 0.5, GroupKind.Cells).Stage("separate", ("group", "crack"));
        Dictionary<string, int> patches = foam.Write(mesh).Check(64);
        Assert.Equal((8, 8), (patches["crack"], patches["crack_shadow"]));
    }

    [Fact]
    public void The_geometry_holds_through_a_cut_a_renumbering_and_a_crack_and_leaves_the_crack_alone()
    {
        using var scratch = new Scratch();
        RunResult result = Product.Host.Run(ExtrudeTests.Disk(scratch).Then("cut", ("at", "x - 3.2")).Then("renumber")
            .Then("separate", ("group", "interface")).Then("refine", ("levels", 2)));
        Assert.Empty(result.Warnings);
        IEnumerable<Vec3> On(string group) => result.Mesh.Group(group).Members
            .SelectMany(cell => result.Mesh.Cells[cell].ToArray()).Select(point => result.Mesh.Points[point]);
        Assert.All(On("rim"), p => Assert.Equal(1, double.Hypot(p.X - 3, p.Y), 9));
        Assert.All(On("interface").Concat(On("interface_shadow")), p => Assert.Equal(3.2, p.X, 9));
    }

    [Fact]
    public void A_crack_that_cannot_open_is_refused()
    {
        string Fault(Mesh mesh, string group) =>
            Assert.Throws<MeshHubException>(() => mesh.Stage("separate", ("group", group))).Message;
        Assert.Contains("nothing to open", Fault(Samples.Quads(4), "wall"));
        Assert.Contains("on its front", Fault(WithCrack(Samples.Quads(4), p => p.Y is 0.25 or 0.5, GroupKind.Sides), "crack"));
        Assert.Contains("nodes hang", Fault(Samples.Quads(4).Stage("refine", ("where", "y < 0.5"), ("hanging", true)), "left"));
    }
}
