using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class PeriodicTests
{
    private static Mesh Named(Mesh mesh, string name, string where) =>
        mesh.Stage("group", ("name", name), ("of", "boundary"), ("where", where));

    private static Mesh Sector(double degrees, int seed = 0) => Samples.Triangles(3, seed).Moved(p => p + new Vec3(1, 0, 0))
        .Stage("extrude", ("rotate", degrees), ("axis", "0,1,0"), ("layers", 5));

    private static void AssertPaired(Mesh mesh, int links)
    {
        Assert.Empty(MeshValidity.Faults(mesh));
        Assert.Equal(links, mesh.Periodic.Length);
        foreach (PeriodicLink link in mesh.Periodic)
            (mesh with { Periodic = [link] }).AssertPeriodic(link.Points.Length);

        // The boundaries still match face for face, and every node of theirs is in the links.
        RunResult again = mesh.RunStage("periodic");
        Assert.Equal((links, links), (again.Steps[^1].Notes["pairs"], again.Mesh.Periodic.Length));
    }

    [Fact]
    public void The_translations_of_a_box_are_found_and_kept_by_later_stages() => Rounds.ForSeeds(4, random =>
    {
        int dimension = random.Next(2, 4);
        Mesh box = Samples.Simplices(dimension, 4).Shuffled(random.Next())
            .Stage("transform", ("scale", "2,3,1"), ("rotate", random.Next(90)));
        Mesh rounded = box.Moved(p => new(Math.Round(p.X, 6), Math.Round(p.Y, 6), p.Z));
        Mesh mesh = rounded.Stage("periodic");
        AssertPaired(mesh, dimension);
        Assert.All(mesh.Periodic, link => Assert.Equal(dimension == 2 ? 5 : 25, link.Points.Length));

        mesh = box.Stage("periodic").Stage("refine", ("where", Rounds.RandomSpot(box, random, 20)));
        AssertPaired(mesh.Stage("adapt", ("size", "0.45 + 0.1 * y")).Stage("smooth"), dimension);
    });

    [Fact]
    public void A_rotation_is_found_about_any_axis() => Rounds.ForSeeds(5, random =>
    {
        double degrees = ((double[])[30, 72, 90, 120, 180])[random.Next(5)];
        Mesh mesh = Sector(degrees, random.Next(1, 99))
            .Stage("transform", ("rotate", random.Next(360)), ("axis", "1,2,3"), ("move", "3,1,2"));
        mesh.Stage("periodic", ("group", "back"), ("group", "front")).AssertPeriodic(16);
        RunResult found = mesh.RunStage("periodic");
        Assert.Contains(found.Warnings, warning => warning.Contains($"--rotate {degrees} "));
        AssertPaired(found.Mesh.Stage("refine"), found.Mesh.Periodic.Length);
    });

    [Fact]
    public void A_given_map_finds_its_sides_and_pairs_mid_nodes_and_the_axis()
    {
        Mesh sector = Samples.Quads(2).Stage("order", ("order", 2)).Stage("extrude", ("rotate", 50), ("axis", "0,1,0"));
        Mesh mesh = sector.Stage("periodic", ("rotate", 50), ("axis", "0,1,0"));
        mesh.AssertPeriodic(25);
        Assert.Equal(sector.Groups.Length, mesh.Groups.Length);
    }

    [Fact]
    public void The_walls_of_a_hole_and_typed_walls_are_no_pair()
    {
        Mesh frame = Samples.Quads(3).Stage("extract", ("where", "hypot(x - 0.5, y - 0.5) > 0.1"));
        Assert.Equal([4, 4], frame.Stage("periodic").Periodic.Select(link => link.Points.Length));
        Mesh slab = frame.Stage("extrude", ("along", "0,0,1"), ("ends", "empty"));
        Assert.Equal(2, slab.Stage("periodic").Periodic.Length);
    }

    [Fact]
    public void Boundaries_that_do_not_match_are_refused_with_the_cause()
    {
        Mesh mesh = Named(Named(Samples.Tetrahedra(4), "x0", "x == 0"), "x1", "x == 1");
        string Fault(Mesh other, params Setting[] more) => Assert.ThrowsAny<MeshHubException>(
            () => other.Stage("periodic", [("group", "x0"), ("group", "x1"), .. more])).Message;
        Assert.Contains("not meshed alike", Fault(mesh.Stage("refine", ("where", "x > 0.8"), ("levels", 3))));
        Assert.Contains("has no image", Fault(mesh.Moved(p => p == new Vec3(1, 0.5, 0.5) ? new(1, 0.55, 0.5) : p)));
        Assert.Contains("under that map", Fault(mesh, ("move", "2,0,0")));
    }

    [Theory]
    [InlineData("openfoam")]
    [InlineData("fluent")]
    public void The_formats_of_flow_solvers_write_the_pairs(string format)
    {
        using var foam = new FoamCase();
        Mesh mesh = Sector(60).Stage("periodic", ("group", "back"), ("group", "front")).Stage("refine");
        if (format == "openfoam")
            Assert.Equal(72, foam.Write(mesh).Check(mesh.Body().Length)["front"]);
        Mesh read = format == "openfoam" ? foam.Read()
            : Product.Host.Read(foam.Scratch.Write("sector.msh", mesh, ("to", format)));
        Assert.Equal(49, Assert.Single(read.Periodic).Points.Length);
    }

    [Fact]
    public void Gmsh_reads_the_pairs()
    {
        using var scratch = new Scratch();
        scratch.Write("box.msh", Samples.Tetrahedra(2));
        scratch.Write("paired.msh", scratch.Read("box.msh").Stage("periodic"));
        Assert.Equal("[[9, 8, 8], [9, 8, 8], [9, 8, 8]]", scratch.Python("""
            import gmsh, json
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open("paired.msh")
            mesh, found = gmsh.model.mesh, []
            for _, tag in gmsh.model.getEntities(2):
                master, nodes, originals, affine = mesh.getPeriodicNodes(2, tag)
                if master != tag:
                    steps = [mesh.getNode(a)[0] - mesh.getNode(b)[0] for a, b in zip(nodes, originals)]
                    exact = [step for step in steps if all(step == affine[3:12:4])]
                    found.append([len(exact)] + [len(mesh.getElements(2, one)[1][0]) for one in (tag, master)])
            print(json.dumps(found))
            """).GetRawText());
    }
}
